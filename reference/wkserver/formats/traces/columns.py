"""From the columns that a user names or numbers to their places in a row."""

import re
from collections.abc import Sequence
from unicodedata import normalize

from wkserver.errors import InputError
from wkserver.formats.places import quoted
from wkserver.formats.traces.options import Column

__all__ = ["folded", "index_of", "is_name", "parts_of"]


def is_name(column: Column) -> bool:
    """Whether a column is given by its name, and not by its number."""
    return isinstance(column, str) and not re.fullmatch(r"[+-]?\d{1,9}", column.strip())


def folded(name: str) -> str:
    """A name without the differences of letter case and width."""
    return normalize("NFKC", name).strip().casefold()


def parts_of(column: Column, known: Sequence[str]) -> list[Column]:
    """The columns that make a key. Commas part them, unless the whole is a `known` name.

    >>> parts_of("volume, 2", []), parts_of("size, in bytes", ["Size, in bytes"])
    (['volume', '2'], ['size, in bytes'])
    """
    if not isinstance(column, str) or "," not in column:
        return [column]
    is_one_name = any(map(is_name, column.split(","))) and folded(column) in map(folded, known)
    if is_one_name:
        return [column]
    parts = [part.strip() for part in column.split(",")]
    if not all(parts):
        raise InputError(f"--column {quoted(column)} has a comma too many")
    return list(parts)


def index_of(name: str, header: Sequence[str]) -> int | None:
    """Where the header has this name, exactly if possible, and otherwise in any letter case."""
    exact = [index for index, cell in enumerate(header) if cell == name.strip()]
    matches = exact or [index for index, cell in enumerate(header) if folded(cell) == folded(name)]
    if len(matches) > 1:
        numbers = " or ".join(str(index + 1) for index in matches[:8])
        raise InputError(f"two columns are named {quoted(name)}; give its number, {numbers}")
    return matches[0] if matches else None
