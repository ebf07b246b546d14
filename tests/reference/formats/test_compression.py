"""Several streams in one file: nothing after the first is dropped in silence."""

import bz2
import gzip
import lzma
import struct

import pytest

from wkserver.errors import InputError
from wkserver.formats.streams import compression
from wkserver.formats.streams.compression import zstd

each_compressor = pytest.mark.parametrize(
    "compress",
    [gzip.compress, bz2.compress, lzma.compress, zstd.compress],
    ids=["gzip", "bzip2", "xz", "zstd"],
)
FIRST, SECOND = b"1\n2\n", b"3\n4\n"
ALL = ("1", "2", "3", "4")


@each_compressor
@pytest.mark.parametrize("padding", [0, 4, 200_000])
def test_streams_are_read_across_their_padding(read, compress, padding):
    streams = [compress(FIRST), compress(b""), compress(SECOND), b""]
    assert read(bytes(padding).join(streams)).requests == ALL


@each_compressor
def test_a_stream_may_end_anywhere_in_a_block(read, compress, monkeypatch):
    data = compress(FIRST * 50) + bytes(4) + compress(SECOND)
    for block in range(10, 40):
        monkeypatch.setattr(compression, "_BLOCK", block)
        assert read(data).requests == ALL[:2] * 50 + ALL[2:]


@each_compressor
def test_a_later_stream_that_is_cut_off_is_refused(read, compress):
    second = compress(SECOND)
    for length in range(1, len(second)):
        with pytest.raises(InputError, match="cut off in stream 2"):
            read(compress(FIRST) + second[:length])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_damage_to_a_later_stream_is_refused_or_harmless(read, compress):
    refused = 0
    for place in range(len(compress(SECOND))):
        second = bytearray(compress(SECOND))
        second[place] ^= 0x55
        try:
            assert read(compress(FIRST) + second).requests == ALL
        except InputError as error:
            assert "in stream 2" in str(error)
            refused += 1
    assert 2 * refused > len(second)


@each_compressor
def test_text_after_a_stream_is_refused(read, compress):
    with pytest.raises(InputError, match="damaged in stream 2"):
        read(compress(FIRST) + SECOND * 10)


def test_the_padding_of_xz_comes_in_fours(read):
    with pytest.raises(InputError, match="damaged after stream 1"):
        read(lzma.compress(FIRST) + bytes(3) + lzma.compress(SECOND))


def test_the_skippable_frames_of_zstd_are_skipped(read):
    skippable = struct.pack("<II", 0x184D2A50, 4) + b"size"
    assert (
        read(skippable + zstd.compress(FIRST) + skippable + zstd.compress(SECOND)).requests == ALL
    )
