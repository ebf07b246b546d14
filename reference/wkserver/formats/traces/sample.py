"""A text whose first lines are at hand, to tell its layout by, while the rest is still to come."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from wkserver import limits
from wkserver.formats.streams.text import split_lines

__all__ = ["MARKS", "SAMPLE_ROWS", "Line", "Text", "non_data"]

SAMPLE_ROWS = 1_000
MARKS = "#*`"
"""A line that begins with none of these holds data, unless it is blank."""

_SAMPLE_CHARACTERS = 1_000_000
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)")


class Line(NamedTuple):
    """A line and its number, from 1."""

    number: int
    text: str


class Text:
    """The text of a trace. It can be read once, by `pieces` or by `lines`."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._taken: list[str] = []
        self._rest = pieces
        self.sample: list[str] = []
        """The first lines, however many comments come first. A very long one may lack its end."""
        self.content: list[Line] = []
        """Those of them that hold data."""
        self.is_whole = self._read_sample()
        """Whether the sample is all of the text."""

    def pieces(self) -> Iterator[str]:
        """All of the text, in pieces that may end anywhere."""
        return chain(self._taken, self._rest)

    def lines(self) -> Iterator[str]:
        """All the lines, none of which may be past the limit on their length."""
        return chain.from_iterable(split_lines(self.pieces()))

    def _read_sample(self) -> bool:
        partial, size = "", 0
        for piece in self._rest:
            self._taken.append(piece)
            *lines, partial = (partial + piece).split("\n")
            for line in lines:
                if len(self.content) == SAMPLE_ROWS:
                    return False
                self._keep(line)
            size += len(piece)
            if size > _SAMPLE_CHARACTERS and len(partial) > limits.LINE_LENGTH:
                self._keep(partial)
                return False
            if size > _SAMPLE_CHARACTERS and self.content:
                return False
        self._keep(partial)
        return True

    def _keep(self, line: str) -> None:
        self.sample.append(line)
        if not non_data(line.strip()):
            self.content.append(Line(len(self.sample), line))
        others = len(self.sample) - len(self.content)
        limits.require_at_most(limits.LEADING_LINES, others, "lines without a request")


def non_data(bare: str) -> str | None:
    """What a line is, as a noun for `counted`, if it holds no data. `bare` is the line stripped."""
    if not bare:
        return "blank line(s)"
    if bare[0] == "#" and not _SPREADSHEET_ERROR.match(bare):
        return "comment line(s)"
    if bare == "*":  # The traces of the LIRS authors have these between their phases.
        return "line(s) of just '*'"
    return "code fence(s)" if bare.startswith("```") else None
