"""From the cells of a row to the points that it requests."""

import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats.places import quoted
from wkserver.formats.traces.notes import Notes, either
from wkserver.formats.traces.options import TraceOptions

__all__ = ["Points"]

_BARE_HEX = re.compile(r"[0-9]*[a-f][0-9a-f]*", re.IGNORECASE)
_PADDED = re.compile(r"0\d+")
_ENOUGH_ADDRESSES = 32
"""So many different hexadecimal addresses would hardly all lack the digits a to f."""
_HEXADECIMAL = {"the addresses are hexadecimal": "--radix 16"}
_DECIMAL = {"the addresses are decimal": "--radix 10"}


class Points:
    """Turns keys into points, as the options ask. `sample` has the first keys, for their radix."""

    def __init__(self, options: TraceOptions, sample: Sequence[str], notes: Notes) -> None:
        self._options = options
        self._notes = notes
        self._has_addresses = options.has_addresses
        self._radix = options.radix or (_radix_of(sample, notes) if self._has_addresses else 10)
        self._block_size = options.block_size or 1
        self._sector_size = options.sector_size or 1
        self._spanned = 0

    def of_key(self, key: str, line: int) -> str:
        """The point of a key that is one cell."""
        if self._has_addresses:
            return str(self._address(key, line) // self._block_size)
        return key if key.isascii() else normalize("NFC", key)

    def of_row(self, prefix: Sequence[str], key: str, span: str | None, line: int) -> Iterable[str]:
        """The points of a key that has other cells before it, or that spans several blocks."""
        start = "".join(f"{_escaped(normalize('NFC', cell))}," for cell in prefix)
        if span is None:
            point = self.of_key(key, line)
            return [start + _escaped(point) if prefix else point]
        return (f"{start}{block}" for block in self._blocks(key, span, line))

    def _blocks(self, key: str, span: str, line: int) -> range:
        options = self._options
        address, length = self._address(key, line), _number(span, 10)
        if length is None:
            raise InputError(f"line {line}: a length must be a whole number, not {quoted(span)}")
        if length == 0:
            self._notes.skipped.add("row(s) of length 0", line)
            return range(0)
        first = address // self._block_size
        if options.size_column is None and options.sector_size is None:
            count = length
        else:
            size = length * self._sector_size if options.size_column is None else length
            count = (address + size - 1) // self._block_size - first + 1
        if options.limit is not None:
            count = min(count, options.limit - self._spanned)
        self._spanned += count
        if self._spanned > limits.REQUESTS or count > limits.TRACE_POINTS:
            raise LimitError(
                f"line {line}: a length of {quoted(span)} is past the limit of "
                f"{limits.REQUESTS:,} requests or {limits.TRACE_POINTS:,} points; "
                "--limit N reads the first N requests"
            )
        return range(first, first + count)

    def _address(self, key: str, line: int) -> int:
        """In bytes, if the key counts sectors."""
        address = _number(key, self._radix)
        if address is not None:
            return address * self._sector_size
        other = "--radix" if self._options.span_column is None else "--count-column"
        option = "--block-size" if self._options.block_size else other
        kind = "hexadecimal" if self._radix == 16 else "decimal or 0x…"
        cause = f"line {line}: {option} needs a {kind} address, not {quoted(key)}"
        is_hexadecimal = _number(key, 16) is not None
        raise either(cause, _HEXADECIMAL) if is_hexadecimal else InputError(cause)


def _number(cell: str, radix: int) -> int | None:
    """A whole number with no sign, which is hexadecimal if it begins with 0x."""
    if not cell.isalnum() or len(cell) > limits.DIGITS:
        return None
    try:
        return int(cell, 16 if cell[1:2] in ("x", "X") else radix)
    except ValueError:
        return None


def _radix_of(addresses: Sequence[str], notes: Notes) -> int:
    """That of the addresses which do not begin with 0x."""
    if any(map(_BARE_HEX.fullmatch, addresses)):
        notes.add("some addresses have the digits a to f, so all were read as hexadecimal")
        return 16
    in_doubt = {address for address in addresses if address.isdecimal() and address.lstrip("0")[1:]}
    padded = next(filter(_PADDED.fullmatch, addresses), None)
    if in_doubt and padded and len(in_doubt) < _ENOUGH_ADDRESSES:
        raise either(
            f"addresses such as {quoted(padded)} are padded as hexadecimal ones often are, "
            "but none has the digits a to f",
            {**_HEXADECIMAL, **_DECIMAL},
        )
    if in_doubt:
        notes.add("no address has the digits a to f, so they were read as decimal", _HEXADECIMAL)
    return 10


def _escaped(cell: str) -> str:
    """Quoted as in CSV, so that different cells never join into the same key."""
    is_plain = "," not in cell and '"' not in cell
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'
