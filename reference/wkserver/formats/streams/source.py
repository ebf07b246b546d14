"""The one way in: a file or standard input, as a stream of decompressed bytes."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from wkserver.errors import InputError, LimitError
from wkserver.formats.places import at

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

__all__ = ["FilePath", "Source", "opened"]

FilePath = str | os.PathLike[str]

_BLOCK = 1 << 16
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[BinaryIO], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda file: gzip.GzipFile(fileobj=file)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.BZ2File),
    "xz": (rb"\xfd7zXZ\x00", lzma.LZMAFile),
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", zstd.ZstdFile),
}
_ARCHIVES = {
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "a workbook; save the sheet as CSV",
    rb"(?s:.{257})ustar(\x0000|  \x00)": "a tar archive; unpack it",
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
        blocks = _decompressed(file)
        head = next(blocks, b"")
        for magic, kind in _ARCHIVES.items():
            if re.match(magic, head):
                raise InputError(f"this is {kind}")
        yield Source(name, head, blocks)


def _standard_input() -> nullcontext[BinaryIO]:
    if not sys.stdin:
        raise InputError("it is closed")
    return nullcontext(sys.stdin.buffer)


def _decompressed(file: BinaryIO) -> Iterator[bytes]:
    head = file.read(_BLOCK)
    for name, (magic, reader) in _COMPRESSIONS.items():
        if re.match(magic, head):
            return _unpacked(name, reader(io.BufferedReader(_Rewound(head, file))))
    return chain([head], iter(lambda: file.read(_BLOCK), b"") if len(head) == _BLOCK else ())


def _unpacked(compression: str, file: io.BufferedIOBase) -> Iterator[bytes]:
    try:
        with file:
            while block := file.read(_BLOCK):
                yield block
    except EOFError:
        raise InputError(f"the {compression} data is cut off before its end") from None
    except (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
        raise InputError(f"the {compression} data is damaged ({error})") from None


class _Rewound(io.RawIOBase):
    """A file with its first bytes put back, as a pipe cannot seek."""

    def __init__(self, head: bytes, file: BinaryIO) -> None:
        self._head, self._file = io.BytesIO(head), file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        data = self._head.read(len(view)) or self._file.read(len(view))
        view[: len(data)] = data
        return len(data)
