"""A file's bytes, unpacked if they are compressed.

A compressed file may be several streams, one after another. Python's own readers of xz, bzip2 and
zstd files take whatever they cannot read after the first for the file's end, and so drop data in
silence. Here everything after a stream must be zeros or another stream.
"""

import bz2
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from typing import BinaryIO, NamedTuple, Protocol

from wkserver.errors import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

__all__ = ["unpacked_blocks"]

_BLOCK = 1 << 16


class _Decompressor(Protocol):
    """What unpacks one stream."""

    def decompress(self, data: bytes, max_length: int) -> bytes: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...


class _Gzip:
    """zlib's decompressor, made to keep the input that it has not used yet, as the others do."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
        self.needs_input = True
        self.eof = False
        self.unused_data = b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        output = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.needs_input = len(output) < max_length
        self.eof = self._zlib.eof
        self.unused_data = self._zlib.unused_data
        return output


class _Compression(NamedTuple):
    name: str
    magic: bytes
    """A pattern for the file's first bytes."""
    decompressor: Callable[[], _Decompressor]
    padding_unit: int = 1


_COMPRESSIONS = (
    _Compression("gzip", rb"\x1f\x8b\x08", _Gzip),
    _Compression("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.BZ2Decompressor),
    _Compression("xz", rb"\xfd7zXZ\x00", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), 4),
    _Compression("zstd", rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", zstd.ZstdDecompressor),
)


def unpacked_blocks(file: BinaryIO) -> Iterator[bytes]:
    """The content, in blocks of at least 64 KiB but for the last. The file need not be seekable."""
    head = file.read(_BLOCK)
    # After a short read, a terminal would wait for a second end of input.
    rest = iter(lambda: file.read(_BLOCK), b"") if len(head) == _BLOCK else iter(())
    for compression in _COMPRESSIONS:
        if re.match(compression.magic, head):
            return _gathered(_streams(compression, head, rest))
    return chain([head], rest)


def _streams(compression: _Compression, data: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
    """The content of each stream in turn. `data` is the input at hand, and `rest` what follows."""
    number = 1
    while data:
        where = f" in stream {number:,}" if number > 1 else ""
        decompressor = compression.decompressor()
        while not decompressor.eof:
            if decompressor.needs_input and not data:
                data = next(rest, b"")
                if not data:
                    raise InputError(f"the {compression.name} data is cut off{where}")
            try:
                output = decompressor.decompress(data, _BLOCK)
            except (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
                raise InputError(
                    f"the {compression.name} data is damaged{where} ({error})"
                ) from None
            data = b""
            yield output
        data, zeros = _after_padding(decompressor.unused_data, rest)
        if zeros % compression.padding_unit:
            raise InputError(
                f"the {compression.name} data is damaged after stream {number:,} "
                f"(its padding is not a multiple of {compression.padding_unit} bytes)"
            )
        number += 1


def _after_padding(data: bytes, rest: Iterator[bytes]) -> tuple[bytes, int]:
    """The next input that does not begin with a zero byte, if any, and the zeros before it."""
    zeros = 0
    for block in chain([data], rest):
        content = block.lstrip(b"\0")
        zeros += len(block) - len(content)
        if content:
            return content, zeros
    return b"", zeros


def _gathered(pieces: Iterator[bytes]) -> Iterator[bytes]:
    block = bytearray()
    for piece in pieces:
        block += piece
        if len(block) >= _BLOCK:
            yield bytes(block)
            block.clear()
    if block:
        yield bytes(block)
