"""The memory traces that `valgrind --tool=lackey --trace-mem=yes` writes."""

import re
from collections.abc import Iterator
from dataclasses import replace

from wkserver.errors import InputError
from wkserver.formats.places import quoted
from wkserver.formats.traces.notes import CutOffError, Notes, hints
from wkserver.formats.traces.options import TraceOptions
from wkserver.formats.traces.points import Points
from wkserver.formats.traces.sample import Text, non_data

__all__ = ["Accesses", "is_lackey"]

_ACCESS = re.compile(r"\s*[ILSM]\s+((?:0x)?[0-9a-fA-F]{1,16})\s*,\s*(\d{1,9})\s*")
_BEGUN = re.compile(r"\s*[ILSM](\s+[0-9a-fA-F]+(,.*)?)?\s*")
_MESSAGE = re.compile(r"(==|--|\*\*)\d+\1")
_SIZE_COLUMN = "3"


def is_lackey(text: Text) -> bool:
    """Whether most of the first lines, apart from Valgrind's messages, are accesses."""
    lines = [line for _, line in text.content if not _MESSAGE.match(line)]
    return 2 * sum(bool(_ACCESS.fullmatch(line)) for line in lines) > len(lines)


class Accesses:
    """An iterable of points: the address of each instruction, load, store and modification."""

    def __init__(self, text: Text, options: TraceOptions, notes: Notes) -> None:
        allowed = ("block_size", "size_column", "radix", "encoding")
        options.allow_only(
            *allowed, reason="lackey's lines are an operation, an address and a size"
        )
        if options.radix == 10:
            raise InputError("--radix 10 does not apply: lackey's addresses are hexadecimal")
        if options.size_column is not None and str(options.size_column) != _SIZE_COLUMN:
            raise InputError(f"lackey's sizes are --size-column {_SIZE_COLUMN}")
        if text.is_whole and not any(_ACCESS.fullmatch(line) for _, line in text.content):
            raise InputError(
                "it holds no requests: no line is like ' L 7ff0b010,8', "
                "which lackey writes when it is run with --trace-mem=yes"
            )
        self._text, self._options, self._notes = text, options, notes

    def __str__(self) -> str:
        return "lackey"

    def __iter__(self) -> Iterator[str]:
        options, notes = self._options, self._notes
        points = Points(replace(options, radix=16), [], notes)
        block_size = options.block_size
        advice = hints({"every block counts": f"--size-column {_SIZE_COLUMN}"})
        for number, line in enumerate(self._text.lines(), start=1):
            access = _ACCESS.fullmatch(line)
            if access is None:
                self._skip(number, line)
                continue
            address, size = access.groups()
            if options.size_column is not None:
                yield from points.of_row([], address, size, number)
                continue
            if block_size and int(address, 16) % block_size + int(size) > block_size:
                notes.kept.add("line(s) that touch several blocks, as one each", number, advice)
            yield points.of_key(address, number)

    def _skip(self, number: int, line: str) -> None:
        if _BEGUN.fullmatch(line):
            raise CutOffError(f"line {number}: {quoted(line)} is not a whole access")
        other = "message(s) of Valgrind" if _MESSAGE.match(line) else "line(s) of other output"
        self._notes.skipped.add(non_data(line.strip()) or other, number)
