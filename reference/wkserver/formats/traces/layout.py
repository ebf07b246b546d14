"""How a table is laid out, as told by its first lines: delimiter, header and key columns."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from statistics import mode

from wkserver.display import counted
from wkserver.errors import InputError, unknown_name
from wkserver.formats.places import at, quoted
from wkserver.formats.traces.cells import cell_at, is_word
from wkserver.formats.traces.columns import folded, index_of, is_name, parts_of
from wkserver.formats.traces.delimiters import choose_delimiter, declared_delimiter, plural
from wkserver.formats.traces.first_row import count_of_given_header, is_header, shown
from wkserver.formats.traces.headings import MOST_HEADINGS, body_of, could_be_header, headings_of
from wkserver.formats.traces.notes import Notes, either
from wkserver.formats.traces.options import WHOLE, Column, TraceOptions
from wkserver.formats.traces.rows import Dialect, Row, rows_of, split
from wkserver.formats.traces.sample import Text
from wkserver.formats.traces.shape import other_readings, question_rows

__all__ = ["Layout", "layout_of", "split_by"]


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
    """Whether the first row, which is taken as data, could as well be a header of words."""
    prefix: tuple[int, ...] = ()
    """The key's other columns, such as a volume before its block."""
    span: int | None = None
    """The column that says how far a row reaches."""

    def __str__(self) -> str:
        if self.width == 1:
            return "a key a line"
        key = [self._described(index) for index in (*self.prefix, self.column)]
        columns = f"columns {' and '.join(key)}" if self.prefix else f"column {key[0]}"
        span = "" if self.span is None else f", with lengths in column {self._described(self.span)}"
        return f"{columns} of {self.width}, {split_by(self.delimiter)}{span}"

    def _described(self, index: int) -> str:
        name = cell_at(self.header, index)
        return f"{index + 1} ({quoted(name)})" if name else str(index + 1)


@dataclass(frozen=True)
class _Top:
    """The first rows of a text, as one delimiter splits them. Most have `width` cells."""

    text: Text
    delimiter: str
    rows: list[Row]
    width: int


def split_by(delimiter: str) -> str:
    """The delimiter that was assumed, for a message about columns."""
    return "with no delimiter" if delimiter == WHOLE else f"split by {plural(delimiter)}"


def layout_of(text: Text, options: TraceOptions, notes: Notes) -> Layout:
    """Find out whatever the options leave open."""
    top = _top(text, _delimiter(text, options, notes), options.quotes)
    named, indices = _columns(top, options)
    span = None if options.span_column is None else indices.pop()
    if span in indices:
        raise InputError("a row's length must be in another column than its key")
    if len(set(indices)) < len(indices):
        notes.add("--column has the same column twice, which adds nothing to the key")
    *prefix, column = indices
    if named:
        below = [row for row in top.rows if row[0] > named[0]]
        headings = [named, *headings_of(below, column, top.width, below_header=True)]
        names = named[1]
    else:
        headings = _unnamed_headings(top, column, options.header, notes)
        names = next((cells for _, cells in reversed(headings) if len(cells) == top.width), [])
    if headings:
        number, cells = headings[-1]
        above = f", and {counted(len(headings) - 1, 'row(s)')} above it" if headings[1:] else ""
        is_guess = options.header is None and not named
        otherwise = {"it is a request": "--no-header"} if is_guess else None
        notes.add(f"skipped line {number} as a header ({shown(cells)}){above}", otherwise)
    last = headings[-1][0] if headings else int(declared_delimiter(text) is not None)
    data = [row for row in top.rows if row[0] > last]
    keys = tuple(cell_at(cells, column) for _, cells in data)
    unsure = options.header is None and not headings and could_be_header(data, column, top.width)
    return Layout(
        top.delimiter, top.width, column, last, tuple(names), keys, unsure, tuple(prefix), span
    )


def _delimiter(text: Text, options: TraceOptions, notes: Notes) -> str:
    def has_columns(delimiter: str) -> bool:
        try:
            _columns(_top(text, delimiter, options.quotes), options)
        except InputError:
            return False
        return True

    if options.format == "lines":
        options.refuse("delimiter", reason="--format lines takes each line whole")
        return WHOLE
    if options.delimiter is not None:
        return options.delimiter
    test = None if options.column is None else has_columns
    delimiter = choose_delimiter(text, options.quotes, test, notes)
    if delimiter == WHOLE:
        question_rows(text, options)
    return delimiter


def _top(text: Text, delimiter: str, quotes: bool | None) -> _Top:
    widths = [len(split(line, delimiter, quotes)) for _, line in text.content[-MOST_HEADINGS:]]
    dialect = Dialect(delimiter, mode(widths or [1]), quotes)
    first_line = 2 if declared_delimiter(text) else 1
    rows: list[Row] = []
    try:
        for number, cells in rows_of(text.sample, dialect, Notes()):
            if number >= first_line and "".join(cells).strip():
                rows.append((number, [cell.strip() for cell in cells]))
    except InputError:  # The sample may end within a quoted cell. A true fault is met again later.
        if not rows:
            raise
    if not rows:
        raise InputError("it holds no requests")
    *upper, last = (len(cells) for _, cells in rows)
    may_be_cut_off = len(upper) > 1 and last < min(upper)
    body = body_of(rows[:-1] if may_be_cut_off else rows)
    return _Top(text, delimiter, rows, mode(map(len, reversed(body))))


def _unnamed_headings(top: _Top, column: int, header: bool | None, notes: Notes) -> list[Row]:
    """The rows above the data, when no column was asked for by name."""
    if header is False:
        return []
    rows, width = top.rows, top.width
    count = len(headings_of(rows, column, width, below_header=False))
    while count < min(len(rows) - 1, MOST_HEADINGS) and _is_padded_title(rows[count][1], column):
        count += 1
    has_header = any(len(cells) == width and all(cells) for _, cells in rows[:count])
    if header:
        count = count_of_given_header(rows, column, width, count)
    elif rows[count:] and not has_header:
        with at(split_by(top.delimiter)) if width > 1 else nullcontext():
            count += is_header(rows[count:], column, width, notes)
    return rows[:count]


def _is_padded_title(cells: Sequence[str], column: int) -> bool:
    """A spreadsheet fills a title's row with empty cells."""
    return column > 0 and is_word(cells[0]) and not any(cells[1:])


def _columns(top: _Top, options: TraceOptions) -> tuple[Row | None, list[int]]:
    """The header that has the names asked for, and the indices: the key's, and then the span's."""
    known = [cell for _, cells in top.rows[:MOST_HEADINGS] for cell in cells]
    key = (
        [_only_column(top, options)] if options.column is None else parts_of(options.column, known)
    )
    wanted = key if options.span_column is None else [*key, options.span_column]
    names = [str(column) for column in wanted if is_name(column)]
    if names and options.header is False:
        raise InputError("with --no-header, --column takes a number")
    named = _header_with(names[0], top) if names else None
    return named, [_index(column, named, top) for column in wanted]


def _only_column(top: _Top, options: TraceOptions) -> int:
    """The number of the only column that is filled."""
    filled = {index for cells in body_of(top.rows) for index, cell in enumerate(cells) if cell}
    if len(filled) == 1:
        return filled.pop() + 1
    number, cells = next(row for row in top.rows if len(row[1]) == top.width)
    listed = ", ".join(map(quoted, cells[:8]))
    raise either(
        f"line {number} has {top.width} columns ({listed}), {split_by(top.delimiter)}",
        other_readings(top.text, options, top.delimiter),
    )


def _index(column: Column, named: Row | None, top: _Top) -> int:
    if named and is_name(column):
        index = index_of(str(column), named[1][: top.width])
        if index is None:
            raise _unknown(str(column), named[1], top)
        return index
    if not 1 <= int(column) <= top.width:
        raise InputError(
            f"there is no column {column}: {split_by(top.delimiter)}, the rows have "
            f"{counted(top.width, 'column(s)')}, counted from 1; see also --delimiter"
        )
    return int(column) - 1


def _header_with(name: str, top: _Top) -> Row:
    """The header that has this name, even behind a `#`."""
    rows = top.rows[:MOST_HEADINGS]
    comments = [
        (number, split(line.strip().lstrip("#"), top.delimiter))
        for number, line in enumerate(top.text.sample[: rows[-1][0]], start=1)
        if line.lstrip().startswith("#")
    ]
    first, *others = sorted(rows, key=lambda row: len(row[1]) != top.width)
    commented = [row for row in comments[::-1] if len(row[1]) == top.width and row[0] < first[0]]
    has_numbers = not all(map(is_word, filter(None, first[1])))
    candidates = [*commented, first, *others] if has_numbers else [first, *commented, *others]
    for number, cells in candidates:
        with at(f"line {number}, {split_by(top.delimiter)}"):
            if index_of(name, cells[: top.width]) is not None:
                return number, cells
    raise _unknown(name, candidates[0][1], top)


def _unknown(name: str, header: Sequence[str], top: _Top) -> InputError:
    known = [folded(cell)[:40] for cell in header[:20] if is_word(cell)]
    unnamed = f"no header names a column {quoted(name)}, so give its number"
    cause = unknown_name("column", name, known) if known else unnamed
    return InputError(f"{split_by(top.delimiter)}: {cause}")
