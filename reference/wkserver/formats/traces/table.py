"""The requests of a table: a key a line, or some of its columns."""

from collections.abc import Iterable, Iterator

from wkserver.display import counted
from wkserver.formats.places import quoted
from wkserver.formats.traces.cells import cell_at
from wkserver.formats.traces.first_row import question_count
from wkserver.formats.traces.layout import layout_of, split_by
from wkserver.formats.traces.notes import CutOffError, Notes
from wkserver.formats.traces.options import TraceOptions
from wkserver.formats.traces.points import Points
from wkserver.formats.traces.rows import Dialect, Row, rows_of, split
from wkserver.formats.traces.sample import Text

__all__ = ["Table"]


class Table:
    """An iterable of points. The layout is found at once, and the rows are read as it is used."""

    def __init__(self, text: Text, options: TraceOptions, notes: Notes) -> None:
        self.layout = layout = layout_of(text, options, notes)
        self._text, self._options, self._notes = text, options, notes
        self._points = Points(options, layout.keys, notes)
        self._last_used = max(*layout.prefix, layout.column, layout.span or 0)
        self._is_even = True

    def __str__(self) -> str:
        return str(self.layout)

    def __iter__(self) -> Iterator[str]:
        layout, options = self.layout, self._options
        column, width, headings = layout.column, layout.width, layout.headings
        name = cell_at(layout.header, column) if width > 1 else ""
        is_one_cell = not layout.prefix and layout.span is None
        is_text = is_one_cell and not options.has_addresses
        dialect = Dialect(layout.delimiter, width, options.quotes)
        taken = 0
        held: Row | None = None  # A row that is cut off within its key, if it is the last.
        for number, cells in rows_of(self._text.lines(), dialect, self._notes):
            if held and "".join(cells).strip():
                yield from self._points_of(*held)
                held = None
            key = cells[column].strip() if len(cells) == width and number > headings else ""
            if not key or key == name:
                was_even = self._is_even
                if not self._is_request(number, cells):
                    continue
                if was_even and len(cells) == self._last_used + 1 < width:
                    held = number, cells
                    continue
                key = cells[column].strip()
            taken += 1
            if is_text and key.isascii():
                yield key
            elif is_one_cell:
                yield self._points.of_key(key, number)
            else:
                yield from self._points_of(number, cells)
        if held:
            raise self._cut_off(*held)
        self._question_size(taken)

    def _question_size(self, rows: int) -> None:
        """Doubts that only the number of rows can raise."""
        layout = self.layout
        number, line = self._text.content[0]
        if len(self._text.content) == 1 and len(line.strip()) > 1:
            is_row = len(line.replace(",", " ").split()) > 1
            otherwise = {"every word is a request": "--format sequence"} if is_row else None
            self._notes.add(f"the only line, {quoted(line.strip())}, was one row", otherwise)
        if not layout.headings and self._options.header is None:
            first = number, split(line, layout.delimiter, self._options.quotes)
            question_count(first, layout.keys, rows, self._notes)

    def _points_of(self, number: int, cells: list[str]) -> Iterable[str]:
        layout = self.layout
        prefix = [cells[index].strip() for index in layout.prefix]
        span = None if layout.span is None else cells[layout.span].strip()
        return self._points.of_row(prefix, cells[layout.column].strip(), span, number)

    def _is_request(self, number: int, cells: list[str]) -> bool:
        """Judge a row that is not like the others, and count it."""
        layout, skipped = self.layout, self._notes.skipped
        cells = [cell.strip() for cell in cells]
        if not any(cells):
            skipped.add("blank line(s)", number)
        elif number <= layout.headings:
            return False
        elif tuple(cells) == layout.header:
            skipped.add("repeat(s) of the header", number)
        elif len(cells) <= self._last_used:
            raise self._cut_off(number, cells)
        elif not any(cells[index] for index in (*layout.prefix, layout.column)):
            skipped.add("row(s) with an empty key", number)
        else:
            if len(cells) < layout.width or any(cells[layout.width :]):
                self._is_even = False
                kind = f"row(s) with other than {counted(layout.width, 'column(s)')}"
                self._notes.kept.add(f"{kind} when {split_by(layout.delimiter)}", number)
            return True
        return False

    def _cut_off(self, number: int, cells: list[str]) -> CutOffError:
        return CutOffError(
            f"line {number}: {counted(len(cells), 'column(s)')} where the others have "
            f"{self.layout.width}, {split_by(self.layout.delimiter)}"
        )
