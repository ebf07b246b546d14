"""The items of a JSON list, or values one after another, read as the text comes."""

import json
import re
from collections.abc import Iterator

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats.places import quoted
from wkserver.formats.traces.notes import CutOffError, hints

__all__ = ["JsonStream", "Real"]

_GAP = re.compile(r"(?:\s+|(?:#|//|```)[^\n]*)*+")
_LOOKAHEAD = 16
"""So close to the end of the text at hand, a value or a fault may yet turn out otherwise."""
_AS_WORDS = hints({"it is only words in a row": "--format sequence"})


class Real(str):
    """A number that has a point or an exponent, as it was written."""


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise InputError("a key appears twice in one object")
    return members


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object, parse_int=str, parse_float=Real, parse_constant=lambda _: None
)


class JsonStream:
    """Values, each with its first line. An integer comes as its digits, and NaN as None."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self._text = ""
        self._position = 0
        self._line = 1

    def values(self) -> Iterator[tuple[int, object]]:
        """Values one after another, as in JSON Lines."""
        while self.peek():
            yield self._line, self._value()

    def items(self) -> Iterator[tuple[int, object]]:
        """The items of the one list that the text holds."""
        self.peek()
        self._position += 1
        while (mark := self.peek()) not in ("]", ""):
            line, value = self._line, self._value()
            mark = self.peek()
            if not mark:  # A number may have lost digits.
                break
            if mark not in ",]":
                raise self._fault("expected a comma", self._position)
            self._position += mark == ","
            yield line, value
        if not mark:
            raise CutOffError(f"line {self._line}: the JSON list is never closed")
        self._position += 1
        if self.peek():
            raise self._fault("more follows the list", self._position)

    def peek(self) -> str:
        """Move on to the next character that is in no white space or comment, if there is one."""
        mark = self._text[self._position : self._position + 1]
        if mark and mark not in " \t\n#/`":
            return mark
        while True:
            gap = _GAP.match(self._text, self._position)
            end = gap.end() if gap else self._position
            if end + _LOOKAHEAD < len(self._text) or not self._read_more():
                self._move_to(end)
                return self._text[end : end + 1]

    def _value(self) -> object:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._position)
            except json.JSONDecodeError as error:
                is_open = error.msg.startswith("Unterminated string")
                is_near_end = is_open or error.pos + _LOOKAHEAD > len(self._text)
                if is_near_end and self._read_more():
                    continue
                if is_open or not self._text[error.pos :].strip():
                    raise CutOffError(f"line {self._line}: the JSON ends too soon") from None
                raise self._fault(error.msg.removesuffix(" at").lower(), error.pos) from None
            except RecursionError:
                raise LimitError(f"line {self._line}: the brackets are nested too deeply") from None
            except InputError as error:
                raise InputError(f"line {self._line}: {error}") from None
            if end + _LOOKAHEAD < len(self._text) or not self._read_more():
                self._move_to(end)
                return value

    def _move_to(self, position: int) -> None:
        self._line += self._text.count("\n", self._position, position)
        self._position = position

    def _read_more(self) -> bool:
        """At least double what is still unread, so that a long value is parsed only a few times."""
        waiting = len(self._text) - self._position
        limits.require_at_most(limits.JSON_BYTES, waiting, "characters in one JSON value")
        more, size = [], 0
        while size <= waiting and (piece := next(self._pieces, None)) is not None:
            more.append(piece)
            size += len(piece)
        if size:
            self._text = self._text[self._position :] + "".join(more)
            self._position = 0
            limits.require_at_most(limits.JSON_VALUES, sum(map(self._text.count, ",[{")), "values")
        return size > 0

    def _fault(self, cause: str, position: int) -> InputError:
        line = self._line + self._text.count("\n", self._position, position)
        rest = self._text[position : position + 80].partition("\n")[0]
        advice = "" if "{" in self._text else f"; {_AS_WORDS}"
        return InputError(f"line {line}: not valid JSON: {cause} at {quoted(rest)}{advice}")
