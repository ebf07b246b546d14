"""How a text trace is laid out, as told by its first lines: delimiter, header and key column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode
from unicodedata import normalize

from wkserver.errors import InputError, unknown_name
from wkserver.formats.places import quoted
from wkserver.formats.rows import SPACES, WHOLE, Row, Tally, counted, rows_of, split

__all__ = ["Layout", "find_delimiter", "find_layout", "is_number"]

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_NUMBER = re.compile(r"(0x)?[0-9a-f]+|[+-]?\d[\d.,]*(e[+-]?\d+)?", re.IGNORECASE)
_MISSING = re.compile(r"|-+|n/?a|nan|null|none|[+-]?inf(inity)?|#.*", re.IGNORECASE)
_KEY_NAME = re.compile(
    r"(key|page|point|request|obj|object|item|block|addr|address|lba|url|id)s?([ _-]?id)?",
    re.IGNORECASE,
)
_MOST_HEADINGS = 30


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
        name = f" ({quoted(self.header[self.column])})" if _cell(self.header, self.column) else ""
        delimiter = _DELIMITERS.get(self.delimiter, repr(self.delimiter))
        return f"column {self.column + 1}{name} of {self.width}, split by {delimiter}"


def is_number(cell: str) -> bool:
    """Whether a cell is a decimal or a hexadecimal number."""
    return bool(_NUMBER.fullmatch(cell))


def find_delimiter(sample: Sequence[str]) -> str:
    """The one that splits most lines, and most evenly. Spaces are the last resort."""
    if declared := _DECLARATION.fullmatch(sample[0].strip(" ")):
        return declared[1]
    lines = [line for line in sample if line.strip() and line.strip()[0] not in "#*`"]
    lines = lines[min(len(lines) // 4, _MOST_HEADINGS) :]
    evenness: dict[str, int] = {}
    for delimiter in _DELIMITERS:
        widths = Counter(len(split(line, delimiter)) for line in lines if delimiter in line.strip())
        del widths[1]
        if 2 * widths.total() > len(lines) and not (delimiter == SPACES and evenness):
            evenness[delimiter] = max(widths.values())
    return max(evenness, key=evenness.__getitem__, default=WHOLE)


def find_layout(
    sample: Sequence[str], delimiter: str, column: str | int | None, header: bool | None
) -> Layout:
    """`column` is a name or a number from 1. `header`, unless None, says whether there is one."""
    rows = _sample_rows(sample, delimiter)
    if not rows:
        raise InputError("it holds no requests")
    width = mode(map(len, reversed(_body(rows))))
    headings: list[Row] = []
    if isinstance(column, str) and not re.fullmatch(r"[+-]?\d{1,9}", column.strip()):
        if header is False:
            raise InputError("with --no-header, --column takes a number")
        named, index = _header_named(column, sample, rows, delimiter, width)
        below = [row for row in rows if row[0] > named[0]]
        headings, names = [named, *_headings(below, index, width, below_header=True)], named[1]
    else:
        index = _numbered(column, rows, width)
        if header is not False:
            headings = _headings(rows, index, width, below_header=False)
        if header and not headings:
            headings = rows[: 1 + [len(cells) for _, cells in rows].index(width)]
        names = next((cells for _, cells in reversed(headings) if len(cells) == width), [])
    last = headings[-1][0] if headings else int(_is_declaration(sample[0]))
    data = [row for row in rows if row[0] > last]
    keys = tuple(_cell(cells, index) for _, cells in data)
    unsure = header is None and not headings and _could_be_header(data, index, width)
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


def _cell(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _folded(name: str) -> str:
    return normalize("NFKC", name).strip().casefold()


def _body(rows: Sequence[Row]) -> list[list[str]]:
    """Rows that are far enough down to be data. Joined files repeat their first row."""
    lower = [cells for _, cells in rows[min(len(rows) // 2, _MOST_HEADINGS) :]]
    first = rows[0][1] if rows else []
    header = first if sum(map(_is_word, first)) > 1 and not any(map(is_number, first)) else None
    return [cells for cells in lower if cells != header] or lower


def _header_named(
    name: str, sample: Sequence[str], rows: Sequence[Row], delimiter: str, width: int
) -> tuple[Row, int]:
    """The header that has this name, even behind a `#`, and the name's index in it."""
    comments = (
        (number, split(line.strip().lstrip("#"), delimiter))
        for number, line in enumerate(sample[: rows[0][0]], start=1)
        if line.lstrip().startswith("#")
    )
    candidates = [row for row in comments if len(row[1]) == width][::-1]
    candidates += sorted(rows[:_MOST_HEADINGS], key=lambda row: len(row[1]) != width)
    for number, cells in candidates:
        matches = [i for i, cell in enumerate(cells) if cell == name.strip()]
        matches = matches or [i for i, cell in enumerate(cells) if _folded(cell) == _folded(name)]
        if len(matches) > 1:
            raise InputError(f"line {number}: two columns are named {quoted(name)}; give a number")
        if matches and matches[0] < width:
            return (number, cells), matches[0]
    if known := [_folded(cell)[:40] for cell in candidates[0][1][:20] if _is_word(cell)]:
        raise unknown_name("column", name, known)
    raise InputError(f"no header names a column {quoted(name)}; give --column a number")


def _numbered(column: str | int | None, rows: Sequence[Row], width: int) -> int:
    """The index of the chosen column, or of the only one that is filled."""
    if column is not None:
        if not 1 <= int(column) <= width:
            there = counted(width, "column(s)")
            raise InputError(f"there is no column {column}: the rows have {there}, counted from 1")
        return int(column) - 1
    filled = {index for cells in _body(rows) for index, cell in enumerate(cells) if cell}
    if len(filled) == 1:
        return filled.pop()
    number, cells = next(row for row in rows if len(row[1]) == width)
    raise InputError(
        f"line {number} has {width} columns ({', '.join(map(quoted, cells[:8]))}); choose the key "
        "with --column NAME or --column N, or take whole lines with --format lines"
    )


def _headings(rows: Sequence[Row], column: int, width: int, below_header: bool) -> list[Row]:
    """The leading rows that are no data, down to the last that has words above numbers.

    A usual name for a column of keys marks a header too. Below one, only units may follow.
    """
    numeric = _numeric_columns(rows, width)
    telling = [column] if column in numeric else numeric
    count = 0
    for position, (_, cells) in enumerate(rows[:_MOST_HEADINGS], start=1):
        key = _cell(cells, column)
        if _recurs(cells, rows, column) or (
            below_header and key[:1].isalnum() and column not in numeric
        ):
            break
        if telling and sum(map(bool, cells)) > 1:
            heading = all(_is_word(_cell(cells, index)) for index in telling)
        else:
            lone_word = column in numeric and _is_word(key) and len(rows) > 3
            heading = lone_word or bool(_KEY_NAME.fullmatch(key))
        if heading:
            count = position
        if _is_full(cells, column, width) and not (heading and telling):
            break
    if width == 1 and sum(" " not in cells[0] for _, cells in rows[:count]) > 1:
        return []  # Several single words are keys, whatever follows them.
    return list(rows[:count])


def _is_full(cells: Sequence[str], column: int, width: int) -> bool:
    """False for what may be a title: a row with too few cells, or a phrase above single keys."""
    if width == 1:
        return len(cells) == 1 and " " not in cells[0]
    return len(cells) == width and bool(cells[column]) and sum(map(bool, cells)) > 1


def _recurs(cells: list[str], rows: Sequence[Row], column: int) -> bool:
    """Whether a row's key is requested again. A repeat of a whole header is no request."""
    key = _cell(cells, column)
    same = [other for _, other in rows if key and _cell(other, column) == key]
    return len(same) > (same.count(cells) if sum(map(bool, cells)) > 1 else 1)


def _could_be_header(rows: Sequence[Row], column: int, width: int) -> bool:
    cells = rows[0][1]
    only_words = not any(map(is_number, cells)) and not _numeric_columns(rows, width)
    return only_words and not _recurs(cells, rows, column)


def _numeric_columns(rows: Sequence[Row], width: int) -> list[int]:
    body = _body(rows)
    columns = ([_cell(cells, index) for cells in body] for index in range(width))
    return [
        index
        for index, cells in enumerate(columns)
        if not any(map(_is_word, cells)) and re.search(r"\d", "".join(filter(is_number, cells)))
    ]


def _is_word(cell: str) -> bool:
    return not (is_number(cell) or _MISSING.fullmatch(cell))
