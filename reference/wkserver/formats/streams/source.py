"""The one way in: a file or standard input, as a stream of decompressed bytes."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from wkserver.errors import InputError, LimitError
from wkserver.formats.places import at
from wkserver.formats.streams.compression import unpacked_blocks

__all__ = ["FilePath", "Source", "opened"]

FilePath = str | os.PathLike[str]

_ARCHIVES = {
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "a workbook; save the sheet as CSV",
    rb"(?s:.{257})ustar(\x0000|  \x00)": "a tar archive; unpack it",
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07": "a 7z or RAR archive; unpack it",
    rb"\x04\x22\x4d\x18[\x40-\x7f]": "compressed with LZ4; unpack it",
    rb"\x93NUMPY": "a NumPy array; save it as text, with numpy.savetxt and fmt='%d'",
    rb"PAR1\x15": "a Parquet table; save it as CSV",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with `git lfs pull`",
}


@dataclass(frozen=True)
class Source:
    """An open input, to be read once. `head` is its first block, for telling what it is.

    Readers add to `notes` whatever they skipped or had to assume.
    """

    name: str
    head: bytes
    rest: Iterator[bytes]
    notes: list[str] = field(default_factory=list)

    def blocks(self, limit: int) -> Iterator[bytes]:
        """All the bytes, a block at a time, but never more than `limit`."""
        size = 0
        for block in chain([self.head], self.rest):
            size += len(block)
            if size > limit:
                raise LimitError(f"the content is past the limit of {limit:,} bytes")
            yield block


@contextmanager
def opened(path: FilePath) -> Iterator[Source]:
    """Open a file, or standard input for `-`. Every `InputError` inside gets its name."""
    piped = os.fspath(path) == "-"
    name = "standard input" if piped else os.fspath(path)
    with at(name), _standard_input() if piped else Path(path).open("rb") as file:
        blocks = unpacked_blocks(file)
        head = next(blocks, b"")
        for magic, kind in _ARCHIVES.items():
            if re.match(magic, head):
                raise InputError(f"this is {kind}")
        yield Source(name, head, blocks)


def _standard_input() -> nullcontext[BinaryIO]:
    if not sys.stdin:
        raise InputError("it is closed")
    return nullcontext(sys.stdin.buffer)
