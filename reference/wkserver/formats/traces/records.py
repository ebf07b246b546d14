"""The keys of a binary trace, which is records of one size and no header."""

import re
from collections.abc import Iterator
from struct import Struct

from wkserver import limits
from wkserver.errors import InputError
from wkserver.formats.report import Tally
from wkserver.formats.streams.source import Source
from wkserver.formats.traces.notes import CutOffError

__all__ = ["RECORDS", "record_keys"]

RECORDS = {
    "int32be": Struct(">I"),
    "int32le": Struct("<I"),
    "int64be": Struct(">Q"),
    "int64le": Struct("<Q"),
    "oracle-general": Struct("<4xQ12x"),  # libCacheSim: time, key, size, next access.
}
_TEXT = re.compile(rb"(?:[\t\r -~]*+\n){2,}+[\t\r -~]*+")


def record_keys(
    source: Source, name: str, block_size: int, kept: Tally | None = None
) -> Iterator[str]:
    """Each record's key, divided by the block size. `kept` counts the odd records among them."""
    if _TEXT.fullmatch(source.head):
        raise InputError(f"this is text, not {name}; leave out --format")
    record, partial, count = RECORDS[name], b"", 0
    for block in source.blocks(limits.FILE_BYTES):
        data = partial + block
        whole = len(data) // record.size
        data, partial = data[: whole * record.size], data[whole * record.size :]
        keys = [str(key // block_size) for (key,) in record.iter_unpack(data)]
        if kept and name == "oracle-general" and 0 in _sizes(data):
            yield from _counting_empty(keys, data, count, kept)
        else:
            yield from keys
        count += whole
    if partial:
        raise CutOffError(
            f"record {count + 1} is cut off after {len(partial)} of its {record.size} bytes, "
            "or --format is wrong"
        )


def _sizes(data: bytes) -> list[int]:
    """The fourth of the six words in each of libCacheSim's records. Byte order leaves 0 as 0."""
    return memoryview(data).cast("I")[3::6].tolist()


def _counting_empty(keys: list[str], data: bytes, before: int, kept: Tally) -> Iterator[str]:
    """The keys, one by one, so that no record is counted beyond the last that is used."""
    for index, size in enumerate(_sizes(data)):
        if size == 0:
            kept.add("record(s) of size 0", before + index + 1, "libCacheSim skips those")
        yield keys[index]
