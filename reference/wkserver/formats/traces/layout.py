"""How a text trace is laid out, as told by its first lines: delimiter, header and key column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode
from unicodedata import normalize

from wkserver.display import counted
from wkserver.errors import InputError, unknown_name
from wkserver.formats.places import quoted
from wkserver.formats.report import Tally
from wkserver.formats.traces.headings import (
    MOST_HEADINGS,
    body_of,
    cell_at,
    could_be_header,
    headings_of,
    is_word,
)
from wkserver.formats.traces.rows import SPACES, WHOLE, Row, rows_of, split

__all__ = ["Layout", "find_delimiter", "find_layout"]

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """Data starts after line `headings`, with `width` cells a row and the key at index `column`."""

    delimiter: str
    width: int
    column: int
    headings: int
    header: tuple[str, ...]
    keys: tuple[str, ...]
    """Those of the first lines."""
    unsure: bool
    """Whether the first row, which is taken as data, could as well be a header."""

    def __str__(self) -> str:
        if self.width == 1:
            return "a key a line"
        name = f" ({quoted(self.header[self.column])})" if cell_at(self.header, self.column) else ""
        delimiter = _DELIMITERS.get(self.delimiter, repr(self.delimiter))
        return f"column {self.column + 1}{name} of {self.width}, split by {delimiter}"


def find_delimiter(sample: Sequence[str]) -> str:
    """The one that splits most lines, and most evenly. Spaces are the last resort."""
    if declared := _DECLARATION.fullmatch(sample[0].strip(" ")):
        return declared[1]
    lines = [line for line in sample if line.strip() and line.strip()[0] not in "#*`"]
    titles = min(len(lines) // 4, MOST_HEADINGS)
    evenness: dict[str, int] = {}
    for delimiter in _DELIMITERS:
        widths = [len(split(line, delimiter)) if delimiter in line else 1 for line in lines]
        splits_most = 2 * sum(width > 1 for width in widths[titles:]) > len(widths[titles:])
        if splits_most and not (delimiter == SPACES and evenness):
            evenness[delimiter] = max(Counter(width for width in widths if width > 1).values())
    return max(evenness, key=evenness.__getitem__, default=WHOLE)


def find_layout(
    sample: Sequence[str], delimiter: str, column: str | int | None, header: bool | None
) -> Layout:
    """`column` is a name or a number from 1. `header`, unless None, says whether there is one."""
    rows = _sample_rows(sample, delimiter)
    if not rows:
        raise InputError("it holds no requests")
    width = mode(map(len, reversed(body_of(rows))))
    headings: list[Row] = []
    if isinstance(column, str) and not re.fullmatch(r"[+-]?\d{1,9}", column.strip()):
        if header is False:
            raise InputError("with --no-header, --column takes a number")
        named, index = _header_named(column, sample, rows, delimiter, width)
        below = [row for row in rows if row[0] > named[0]]
        headings, names = [named, *headings_of(below, index, width, below_header=True)], named[1]
    else:
        index = _numbered(column, rows, width)
        if header is not False:
            headings = headings_of(rows, index, width, below_header=False)
        if header and not headings:
            headings = rows[: 1 + [len(cells) for _, cells in rows].index(width)]
        names = next((cells for _, cells in reversed(headings) if len(cells) == width), [])
    last = headings[-1][0] if headings else int(_is_declaration(sample[0]))
    data = [row for row in rows if row[0] > last]
    keys = tuple(cell_at(cells, index) for _, cells in data)
    unsure = header is None and not headings and could_be_header(data, index, width)
    return Layout(delimiter, width, index, last, tuple(names), keys, unsure)


def _is_declaration(line: str) -> bool:
    return bool(_DECLARATION.fullmatch(line.strip(" ")))


def _sample_rows(sample: Sequence[str], delimiter: str) -> list[Row]:
    rows: list[Row] = []
    try:
        for number, cells in rows_of(sample, delimiter, Tally()):
            if "".join(cells).strip() and not (number == 1 and _is_declaration(sample[0])):
                rows.append((number, [cell.strip() for cell in cells]))
    except InputError:  # The sample may end within a quoted cell.
        if not rows:
            raise
    return rows


def _folded(name: str) -> str:
    return normalize("NFKC", name).strip().casefold()


def _header_named(
    name: str, sample: Sequence[str], rows: Sequence[Row], delimiter: str, width: int
) -> tuple[Row, int]:
    """The header that has this name, even behind a `#`, and the name's index in it."""
    top = rows[:MOST_HEADINGS]
    comments = [
        (number, split(line.strip().lstrip("#"), delimiter))
        for number, line in enumerate(sample[: top[-1][0]], start=1)
        if line.lstrip().startswith("#")
    ]
    first, *others = sorted(top, key=lambda row: len(row[1]) != width)
    commented = [row for row in reversed(comments) if len(row[1]) == width and row[0] < first[0]]
    has_numbers = not all(map(is_word, filter(None, first[1])))
    candidates = [*commented, first, *others] if has_numbers else [first, *commented, *others]
    for number, cells in candidates:
        matches = [i for i, cell in enumerate(cells) if cell == name.strip()]
        matches = matches or [i for i, cell in enumerate(cells) if _folded(cell) == _folded(name)]
        if len(matches) > 1:
            raise InputError(f"line {number}: two columns are named {quoted(name)}; give a number")
        if matches and matches[0] < width:
            return (number, cells), matches[0]
    if known := [_folded(cell)[:40] for cell in candidates[0][1][:20] if is_word(cell)]:
        raise unknown_name("column", name, known)
    raise InputError(f"no header names a column {quoted(name)}; give --column a number")


def _numbered(column: str | int | None, rows: Sequence[Row], width: int) -> int:
    """The index of the chosen column, or of the only one that is filled."""
    if column is not None:
        if not 1 <= int(column) <= width:
            there = counted(width, "column(s)")
            raise InputError(f"there is no column {column}: the rows have {there}, counted from 1")
        return int(column) - 1
    filled = {index for cells in body_of(rows) for index, cell in enumerate(cells) if cell}
    if len(filled) == 1:
        return filled.pop()
    number, cells = next(row for row in rows if len(row[1]) == width)
    raise InputError(
        f"line {number} has {width} columns ({', '.join(map(quoted, cells[:8]))}); choose the key "
        "with --column NAME or --column N, or take whole lines with --format lines"
    )
