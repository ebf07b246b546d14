"""What a cell looks like: a number, a word, or a short symbol."""

import re
from collections.abc import Sequence

__all__ = ["cell_at", "is_number", "is_quantity", "is_symbol", "is_word"]

_QUANTITY = re.compile(r"[+-]?\d+([.,]\d+)?(e[+-]?\d+)?", re.IGNORECASE)
_NUMBER = re.compile(r"(0x)?[0-9a-f]+|[+-]?\d[\d.,]*(e[+-]?\d+)?", re.IGNORECASE)
_MISSING = re.compile(r"|-+|n/?a|nan|null|none|[+-]?inf(inity)?|#.*", re.IGNORECASE)
_SYMBOL = re.compile(r"[^\W\d]|[a-z]*[_-]?\d+|0x[0-9a-f]+|(?=.*\d)[0-9a-f]+", re.IGNORECASE)


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number in decimal, such as 12, -0.5 or 1,5."""
    return bool(_QUANTITY.fullmatch(cell))


def is_number(cell: str) -> bool:
    """Whether a cell could be a number, if only a hexadecimal one, as `face` could."""
    return bool(_NUMBER.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor a mark for a missing one."""
    return not (is_number(cell) or _MISSING.fullmatch(cell))


def is_symbol(cell: str) -> bool:
    """Whether a cell names a page as a textbook would: 7, A, page3 or 0x1f."""
    return bool(_SYMBOL.fullmatch(cell))


def cell_at(cells: Sequence[str], index: int) -> str:
    """Empty beyond the row's end."""
    return cells[index] if index < len(cells) else ""
