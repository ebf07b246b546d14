"""Lines of text to rows of cells, with quotation marks read as in CSV unless they are stray."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from typing import NamedTuple

from wkserver.errors import InputError
from wkserver.formats.traces.notes import CutOffError, Notes, either, hints
from wkserver.formats.traces.options import SPACES, WHOLE
from wkserver.formats.traces.sample import MARKS, non_data

__all__ = ["Dialect", "Row", "rows_of", "split"]

Row = tuple[int, list[str]]
"""A line's number and its cells, which may still have spaces around them."""

_STRAY = "row(s) whose quotation marks enclose no cell"
_NO_QUOTES = {"quotation marks are part of the keys": "--no-quotes"}


class Dialect(NamedTuple):
    """How lines are split. Most have `width` cells. `quotes` is as in `TraceOptions`."""

    delimiter: str
    width: int
    quotes: bool | None

    @property
    def separator(self) -> str | None:
        """The delimiter, as `str.split` takes it."""
        return None if self.delimiter == SPACES else self.delimiter


def rows_of(lines: Iterable[str], dialect: Dialect, notes: Notes) -> Iterator[Row]:
    """The lines that hold data, split. A quoted cell may run on over several lines."""
    numbered = enumerate(lines, start=1)
    quoting = _Quoting(numbered, dialect, notes)
    separator = dialect.separator
    for number, line in numbered:
        bare = line.strip()
        if not bare or bare[0] in MARKS:
            yield from quoting.rows_from(number, line)
        elif '"' not in bare or dialect.quotes is False:
            yield number, line.split(separator)
        elif cells := _csv_row([line], dialect.delimiter):
            yield number, cells
        else:
            yield from quoting.rows_from(number, line)


def split(line: str, delimiter: str, quotes: bool | None = None) -> list[str]:
    """The cells of one line taken alone, without the spaces around them."""
    cells = None if '"' not in line or quotes is False else _csv_row([line], delimiter)
    if cells is None:
        cells = line.split(None if delimiter == SPACES else delimiter)
    return [cell.strip() for cell in cells]


class _Quoting:
    """Reads the lines that need care. It looks ahead in `numbered` to see where a cell closes."""

    def __init__(self, numbered: Iterator[tuple[int, str]], dialect: Dialect, notes: Notes) -> None:
        self._numbered = numbered
        self._dialect = dialect
        self._notes = notes
        self._waiting: deque[tuple[int, str]] = deque()

    def rows_from(self, number: int, line: str) -> Iterator[Row]:
        """The row that begins on this line, and those on any lines that were looked at for it."""
        self._waiting.append((number, line))
        while self._waiting:
            number, line = self._waiting.popleft()
            if kind := non_data(line.strip()):
                self._notes.skipped.add(kind, number)
            elif '"' not in line or self._dialect.quotes is False:
                yield number, line.split(self._dialect.separator)
            else:
                yield number, _csv_row([line], self._dialect.delimiter) or self._odd(number, line)

    def _odd(self, number: int, line: str) -> list[str]:
        """A line that is no CSV by itself: a cell runs on, or a quotation mark is stray."""
        dialect = self._dialect
        ahead: list[tuple[int, str]] = []
        cells = _csv_row(chain([line], self._look_ahead(ahead)), dialect.delimiter)
        if cells is not None:
            each_fits = self._fits(line) and all(self._fits(text) for _, text in ahead)
            if dialect.quotes is None and each_fits:
                raise either(
                    f"line {number}: a quotation mark is closed only on line {ahead[-1][0]}, "
                    "and each of those lines could be a row of its own",
                    {"they are one row": "--quotes", **_NO_QUOTES},
                )
            self._notes.kept.add("row(s) with a quoted cell of several lines", number)
            return cells
        self._waiting.extendleft(reversed(ahead))
        is_open = line.count('"') % 2 == 1
        may_be_cut_off = is_open and not self._waiting and self._is_at_end()
        cause = f"line {number}: a quotation mark is never closed"
        if may_be_cut_off and not self._notes.kept.counts[_STRAY]:
            raise CutOffError(f"{cause}; {hints(_NO_QUOTES)}")
        if dialect.quotes is None and self._fits(line):
            self._notes.kept.add(_STRAY, number, hints({"no cell is ever quoted": "--no-quotes"}))
            return line.split(dialect.separator)
        loose = None if is_open else _csv_row([line], dialect.delimiter, strict=False)
        if loose is None:
            raise InputError(cause) if dialect.quotes else either(cause, _NO_QUOTES)
        self._notes.kept.add("row(s) with text after a closing quotation mark", number)
        return loose

    def _fits(self, line: str) -> bool:
        """Whether a line is like the others, when its quotation marks are taken for text."""
        is_full = len(line.split(self._dialect.separator)) == self._dialect.width
        return is_full or bool(non_data(line.strip()))

    def _look_ahead(self, ahead: list[tuple[int, str]]) -> Iterator[str]:
        """The next lines. Each that is taken is put into `ahead`."""
        while not self._is_at_end():
            ahead.append(self._waiting.popleft())
            yield ahead[-1][1]

    def _is_at_end(self) -> bool:
        if not self._waiting:
            self._waiting.extend(islice(self._numbered, 1))
        return not self._waiting


def _csv_row(lines: Iterable[str], delimiter: str, strict: bool = True) -> list[str] | None:
    """The first row by the rules of CSV, or None if it breaks them. It takes no line too many."""
    if delimiter == WHOLE:
        line = next(iter(lines)).strip()
        is_wrapped = len(line) > 1 and line[0] == line[-1] == '"'
        return [line[1:-1].replace('""', '"') if is_wrapped else line]
    prepared = map(_prepared, lines, repeat(delimiter))
    try:
        return next(csv.reader(prepared, delimiter=delimiter, skipinitialspace=True, strict=strict))
    except csv.Error:
        return None


def _prepared(line: str, delimiter: str) -> str:
    """A line as Python's reader of CSV needs it: ended, with no space after a closing mark."""
    if delimiter == SPACES:
        return line.strip().replace("\t", " ") + "\n"
    if '" ' in line or (delimiter != "\t" and '"\t' in line):
        ends = re.escape(delimiter)
        line = re.sub(rf'("(?:[^"]|"")*+")(?:[^\S{ends}]+(?={ends}|$))?', r"\1", line)
    return line + "\n"
