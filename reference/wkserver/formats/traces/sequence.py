"""Requests in a row: every word is one, on one line of any length or on many."""

from collections.abc import Iterator
from dataclasses import replace

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats.places import quoted
from wkserver.formats.traces.notes import Notes
from wkserver.formats.traces.options import TraceOptions
from wkserver.formats.traces.points import Points
from wkserver.formats.traces.sample import Line, Text, non_data
from wkserver.formats.traces.shape import Shape, shape_of
from wkserver.formats.traces.words import Splitter, without_remark

__all__ = ["Words"]

_PART = 1 << 15
"""A line is cut into parts once so many of its characters are waiting."""


class Words:
    """An iterable of points, one for each word."""

    def __init__(self, text: Text, options: TraceOptions, notes: Notes) -> None:
        options.refuse("count_column", "size_column", reason="every word is a request")
        if options.column is not None:
            notes.add("--column was not used, since every word is a request")
        shape = shape_of(text, options)
        if shape.titles and not options.header:
            number, title = shape.titles[0]
            notes.add(
                f"line {number} ({quoted(title.strip())}) is unlike the rest, but was read too",
                {f"the requests begin on line {shape.lines[0].number}": "--header"},
            )
            shape = shape_of(text, replace(options, header=False))
        _note_omissions(shape, options, notes)
        self._text, self._shape, self._notes = text, shape, notes
        self._points = Points(options, shape.words, notes)
        self._has_addresses = options.has_addresses

    def __str__(self) -> str:
        return "every word a request"

    def __iter__(self) -> Iterator[str]:
        shape = self._shape
        label = shape.label
        last_title = shape.titles[-1].number if shape.titles else 0
        for number, part in self._data():
            if number <= last_title:
                continue
            words = shape.splitter.words(part.removeprefix(label))
            label = ""
            if "..." in words or "…" in words:
                raise InputError(f"line {number}: an ellipsis stands for requests that are missing")
            if part.isascii() and not self._has_addresses:
                yield from words
            else:
                yield from (self._points.of_key(word, number) for word in words)

    def _data(self) -> Iterator[Line]:
        """The parts of lines, without comments."""
        begun = ended = 0
        for number, part in _parts(self._text.pieces(), self._shape.splitter):
            if number == ended:
                continue
            kind = non_data(part.strip()) if number > begun else None
            begun = number
            data = "" if kind else without_remark(part)
            if kind or data != part:
                self._notes.skipped.add(kind or "comment(s) at the end of a line", number)
                ended = number
            if data:
                yield Line(number, data)


def _note_omissions(shape: Shape, options: TraceOptions, notes: Notes) -> None:
    for number, title in shape.titles:
        notes.add(f"skipped line {number} as a header ({quoted(title.strip())})")
    if shape.label:
        keep = {"its words are requests": "--format sequence --no-header"}
        otherwise = None if options.header else keep
        notes.add(f"skipped the label {quoted(shape.label.strip())}", otherwise)
    if shape.splitter.drops_punctuation:
        notes.add("took brackets and punctuation to stand between the requests")


def _parts(pieces: Iterator[str], splitter: Splitter) -> Iterator[Line]:
    """The lines. A long one comes in several parts with the same number, cut between words."""
    number, partial = 1, ""
    for piece in pieces:
        *lines, partial = (partial + piece).split("\n")
        for line in lines:
            yield Line(number, line)
            number += 1
        if len(partial) > _PART and (cut := splitter.safe_cut(partial)):
            yield Line(number, partial[:cut])
            partial = partial[cut:]
        if len(partial) > limits.LINE_LENGTH:
            raise LimitError(
                f"line {number}: a word is past the limit of {limits.LINE_LENGTH:,} characters"
            )
    if partial:
        yield Line(number, partial)
