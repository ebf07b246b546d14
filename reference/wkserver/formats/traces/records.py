"""The keys of a binary trace, which is records of one size and no header."""

import re
from collections.abc import Iterator
from struct import Struct

from wkserver import limits
from wkserver.errors import InputError
from wkserver.formats.streams.source import Source

__all__ = ["RECORDS", "record_keys"]

RECORDS = {
    "int32be": Struct(">I"),
    "int32le": Struct("<I"),
    "int64be": Struct(">Q"),
    "int64le": Struct("<Q"),
    "oracle-general": Struct("<4xQ12x"),  # libCacheSim: time, key, size, next access.
}
_TEXT = re.compile(rb"(?:[\t\r -~]*+\n){2,}+[\t\r -~]*+")


def record_keys(source: Source, name: str, block_size: int) -> Iterator[str]:
    """Each record's key, divided by the block size."""
    if _TEXT.fullmatch(source.head):
        raise InputError(f"this is text, not {name}; leave out --format")
    record, partial, count = RECORDS[name], b"", 0
    for block in source.blocks(limits.FILE_BYTES):
        data = partial + block
        whole = len(data) // record.size
        data, partial = data[: whole * record.size], data[whole * record.size :]
        yield from [str(key // block_size) for (key,) in record.iter_unpack(data)]
        count += whole
    if partial:
        raise InputError(
            f"record {count + 1} is cut off after {len(partial)} of its {record.size} bytes; "
            f"check --format, or read the whole records with --limit {count}"
        )
