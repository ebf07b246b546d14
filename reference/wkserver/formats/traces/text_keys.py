"""The keys of a text trace: a key a line, or one column of a table."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from unicodedata import normalize

from wkserver import limits
from wkserver.display import counted
from wkserver.errors import InputError
from wkserver.formats.places import quoted
from wkserver.formats.report import Tally
from wkserver.formats.traces.layout import Layout, find_delimiter, find_layout
from wkserver.formats.traces.rows import Row, rows_of

__all__ = ["TextKeys"]

_SAMPLE_ROWS = 1_000
_SAMPLE_CHARACTERS = 1_000_000
_BARE_HEX = re.compile(r"[0-9]*[a-f][0-9a-f]*", re.IGNORECASE)


class TextKeys:
    """An iterable of keys. The first lines are read at once, and the rest as it is used."""

    def __init__(
        self,
        lines: Iterator[str],
        delimiter: str | None,
        column: str | int | None,
        header: bool | None,
        block_size: int | None,
    ) -> None:
        sample = _first_lines(lines)
        self.layout: Layout = find_layout(
            sample, delimiter or find_delimiter(sample), column, header
        )
        self._lines = chain(sample, lines)
        self._block_size = block_size
        self._guessed = header is None and (column is None or str(column).isdecimal())
        self._base = 16 if any(map(_BARE_HEX.fullmatch, self.layout.keys)) else 10
        self._skipped, self._uneven = Tally(), Tally()
        self._headings: list[Row] = []

    def __iter__(self) -> Iterator[str]:
        layout = self.layout
        column, width, headings = layout.column, layout.width, layout.headings
        name = layout.header[column] if width > 1 and column < len(layout.header) else ""
        cells: list[str] = []
        number, key, taken = 0, "", 0
        for number, cells in rows_of(self._lines, layout.delimiter, self._skipped):
            key = cells[column].strip() if len(cells) == width and number > headings else ""
            if (not key or key == name) and not (key := self._odd_key(number, cells, taken)):
                continue
            taken += 1
            if self._block_size:
                yield str(self._address(key, number) // self._block_size)
            else:
                yield key if key.isascii() else normalize("NFC", key)
        if len(cells) == column + 1 < width and key and self._uneven.counts.total() == 1:
            raise self._cut_off(number, cells, taken - 1)

    def notes(self) -> Iterator[str]:
        """What was skipped or assumed in the lines that were used."""
        if self._headings:
            number, cells = self._headings[-1]
            above = counted(len(self._headings) - 1, "row(s)")
            yield (
                f"skipped line {number} as a header ({quoted(', '.join(map(str.strip, cells)))})"
                + (f", and {above} above it" if self._headings[1:] else "")
                + ("; --no-header keeps it" if self._guessed else "")
            )
        if self.layout.unsure:
            yield f"took {quoted(self.layout.keys[0])} as the first request; --header skips it"
        yield from self._skipped.notes("skipped")
        yield from self._uneven.notes("kept")
        if self._block_size and self._base == 16:
            yield "some addresses have the digits a to f, so all were read as hexadecimal"

    def _odd_key(self, number: int, cells: list[str], taken: int) -> str:
        """The key of a row that is not like the others, or "" if the row is skipped."""
        layout, cells = self.layout, [cell.strip() for cell in cells]
        if not any(cells):
            self._skipped.add("blank line(s)", number)
        elif number <= layout.headings:
            self._headings.append((number, cells))
        elif tuple(cells) == layout.header:
            self._skipped.add("repeat(s) of the header", number)
        elif len(cells) <= layout.column:
            raise self._cut_off(number, cells, taken)
        elif not cells[layout.column]:
            self._skipped.add("row(s) with an empty key", number)
        else:
            if len(cells) < layout.width or any(cells[layout.width :]):
                self._uneven.add(f"row(s) with other than {layout.width} columns", number)
            return cells[layout.column]
        return ""

    def _cut_off(self, number: int, cells: list[str], taken: int) -> InputError:
        return InputError(
            f"line {number}: {counted(len(cells), 'column(s)')} where the others have "
            f"{self.layout.width}; if the file is cut off, --limit {taken} reads what comes before"
        )

    def _address(self, key: str, number: int) -> int:
        try:
            if key.isalnum() and len(key) <= limits.DIGITS:
                return int(key, 16 if key[1:2] in ("x", "X") else self._base)
        except ValueError:
            pass
        kind = "hexadecimal" if self._base == 16 else "decimal or 0x…"
        raise InputError(f"line {number}: --block-size needs a {kind} address, not {quoted(key)}")


def _first_lines(lines: Iterable[str]) -> list[str]:
    """Enough to tell the layout by, however many comments come first."""
    sample, rows, size = [], 0, 0
    for line in lines:
        sample.append(line)
        rows += line.strip()[:1] not in ("", "#")
        size += len(line)
        if rows == _SAMPLE_ROWS or (rows and size > _SAMPLE_CHARACTERS):
            break
        limits.require_at_most(limits.LEADING_LINES, len(sample) - rows, "lines without a request")
    return sample or [""]
