"""How values show themselves: in a line at a prompt, and as a table in a notebook.

Both are for people, and cut long things short. Programs use the fields, or `wkserver.formats`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from html import escape
from itertools import islice
from typing import TypeVar

__all__ = ["brief", "counted", "exact", "fleet", "html_table", "printable", "short_repr"]

_Record = TypeVar("_Record")

_LONGEST_NUMBER = 24
_LONGEST_TEXT = 60
_LONGEST_CELL = 200
_LONGEST_LIST = 100
_MOST_ITEMS = 8
_MOST_ROWS = 20


def exact(number: Fraction | int) -> str:
    """The number itself, unless that is too long to read.

    >>> exact(Fraction(23, 2)), exact(Fraction(10**30, 3))
    ('23/2', '≈3.33333e+29')
    """
    # Python refuses to write an integer of thousands of digits, so the size is looked at first.
    is_small = max(abs(number.numerator), number.denominator) < 10**_LONGEST_NUMBER
    if is_small and len(str(number)) <= _LONGEST_NUMBER:
        return str(number)
    return f"≈{Decimal(number.numerator) / number.denominator:.6g}"


def range_of(low: Fraction, high: Fraction) -> str:
    """Two ends. An end that is no simple fraction is rounded outwards, to eight digits.

    >>> range_of(Fraction(23, 2), Fraction(12)), range_of(Fraction(1, 300), Fraction(2, 303))
    ('23/2 to 12', '0.0033333333 to 0.0066006601')
    """

    def end(number: Fraction, rounding: str) -> str:
        if number.denominator <= 100 and abs(number) < 10**_LONGEST_NUMBER:
            return str(number)
        digits = Context(prec=8, rounding=rounding)
        return f"{digits.divide(number.numerator, number.denominator):g}"

    return f"{end(low, ROUND_FLOOR)} to {end(high, ROUND_CEILING)}"


def counted(count: int | Fraction, noun: str) -> str:
    """A count with its noun, in which "(s)" marks the plural.

    >>> counted(1, "row(s) of text"), counted(1200, "row(s) of text")
    ('1 row of text', '1,200 rows of text')
    >>> counted(Fraction(1), "interval(s)"), counted(Fraction(5, 2), "interval(s)")
    ('1 interval', '5/2 intervals')
    """
    number = f"{count.numerator:,}" if count.denominator == 1 else str(count)
    return f"{number} {noun.replace('(s)', '' if count == 1 else 's')}"


def fleet(counts: Mapping[Fraction, int]) -> str:
    """Counts by weight, as --servers takes them.

    >>> fleet({Fraction(10): 4, Fraction(1): 12})
    '4@10,12@1'
    """
    entries = [f"{count}@{exact(weight)}" for weight, count in islice(counts.items(), _MOST_ITEMS)]
    return ",".join(entries) + (",…" if len(counts) > _MOST_ITEMS else "")


def printable(text: str) -> str:
    r"""The text with control characters spelled out, so that it cannot drive a terminal.

    >>> print(printable("é\x1b[2J\n"))
    é\x1b[2J\n
    """
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def brief(value: object) -> str:
    """Like `repr`, but with fractions as people write them, and long things cut short.

    >>> brief({Fraction(7, 2): ("a",)}), brief(list(range(1000)))
    ("{7/2: ('a',)}", '[0, 1, 2, 3, 4, 5, 6, 7, … 1,000 in all]')
    """
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return exact(value)
    if isinstance(value, str):
        return repr(_cut(value, _LONGEST_TEXT))
    if isinstance(value, Mapping):
        entries = (f"{brief(key)}: {brief(item)}" for key, item in value.items())
        return f"{{{_listed(entries, len(value))}}}"
    if isinstance(value, list):
        return f"[{_listed(map(brief, value), len(value))}]"
    if type(value) is tuple:
        comma = "," if len(value) == 1 else ""
        return f"({_listed(map(brief, value), len(value))}{comma})"
    return _cut(_brief_record(value), _LONGEST_CELL)


def _brief_record(value: object) -> str:
    """A msgspec struct by the fields that it has a value for, and anything else by its `repr`."""
    names: Sequence[str] = getattr(value, "__struct_fields__", ())
    if not names:
        return repr(value)
    return _with_fields(value, [name for name in names if getattr(value, name) is not None])


def _with_fields(record: object, names: Iterable[str]) -> str:
    shown = (f"{name}={brief(getattr(record, name))}" for name in names)
    return f"{type(record).__name__}({', '.join(shown)})"


def short_repr(kind: type[_Record]) -> type[_Record]:
    """Give a dataclass or a named tuple a `repr` in which every field is `brief`.

    Unless it has a table of its own, a notebook shows it as a table of its fields.

    >>> from typing import NamedTuple
    >>> @short_repr
    ... class Bound(NamedTuple):
    ...     value: Fraction
    >>> Bound(Fraction(23, 2))
    Bound(value=23/2)
    """
    if is_dataclass(kind):
        names = [field.name for field in fields(kind) if field.repr]
    else:
        names = list(kind.__annotations__)

    def show(record: object) -> str:
        return _with_fields(record, names)

    def tabulate(record: object) -> str:
        rows = [(name, getattr(record, name)) for name in names]
        return html_table(type(record).__name__, [], rows, len(rows))

    type.__setattr__(kind, "__repr__", show)
    if not hasattr(kind, "_repr_html_"):
        type.__setattr__(kind, "_repr_html_", tabulate)
    return kind


def html_table(
    caption: str,
    headers: Sequence[str],
    rows: Iterable[Collection[object]],
    length: int | None = None,
    *,
    whole: bool = False,
) -> str:
    """A table for `_repr_html_`. Every cell is text, never markup, and None is an empty cell.

    Only the first rows are taken from `rows`. Give their `length` to have it said how many follow.
    With `whole`, no row is left out and no text is cut, as a statement must not lose its end.
    """
    first_rows = list(rows if whole else islice(rows, _MOST_ROWS + 1))
    shown = first_rows if whole else first_rows[:_MOST_ROWS]
    lines = [f'<caption style="text-align: left">{_text(caption)}</caption>']
    if headers:
        lines.append(f"<thead>{_row('th', headers)}</thead>")
    lines += ["<tbody>", *(_row("td", row, whole) for row in shown)]
    if len(first_rows) > len(shown):
        more = "more rows" if length is None else counted(length - _MOST_ROWS, "more row(s)")
        lines.append(f'<tr><td colspan="{len(first_rows[0])}">… and {more}</td></tr>')
    # These classes keep a notebook from typesetting a name such as $x$.
    opening = '<table class="tex2jax_ignore mathjax_ignore">'
    return "\n".join([opening, *lines, "</tbody>", "</table>"])


def _row(tag: str, cells: Collection[object], whole: bool = False) -> str:
    marked_up = (f'<{tag} style="text-align: left">{_text(cell, whole)}</{tag}>' for cell in cells)
    return f"<tr>{''.join(marked_up)}</tr>"


def _text(cell: object, whole: bool = False) -> str:
    if cell is None:
        return ""
    text = cell if isinstance(cell, str) else brief(cell)
    if whole:
        return "<br/>".join(escape(printable(line)) for line in text.split("\n"))
    return escape(printable(_cut(text, _LONGEST_CELL)))


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _listed(items: Iterable[str], length: int) -> str:
    """The first item, as many more as fit on a line, and the number of all if any is left out."""
    shown: list[str] = []
    for item in islice(items, _MOST_ITEMS):
        if shown and len(", ".join([*shown, item])) > _LONGEST_LIST:
            break
        shown.append(item)
    if len(shown) < length:
        shown.append(f"… {length:,} in all")
    return ", ".join(shown)
