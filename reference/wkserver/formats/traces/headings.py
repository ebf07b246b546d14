"""Telling titles and headers from data, by the first rows of a table."""

import re
from collections.abc import Sequence

from wkserver.formats.traces.cells import cell_at, is_number, is_quantity, is_word
from wkserver.formats.traces.rows import Row

__all__ = ["MOST_HEADINGS", "body_of", "could_be_header", "headings_of", "recurs"]

MOST_HEADINGS = 30
_KEY_NAME = re.compile(
    r"(key|page|point|request|obj|object|item|block|addr|address|lba|url|id)s?([ _-]?id)?",
    re.IGNORECASE,
)


def body_of(rows: Sequence[Row]) -> list[list[str]]:
    """Rows that are far enough down to be data. Joined files repeat their first row."""
    lower = [cells for _, cells in rows[min(len(rows) // 2, MOST_HEADINGS) :]]
    first = rows[0][1] if rows else []
    header = first if sum(map(is_word, first)) > 1 and not any(map(is_number, first)) else None
    return [cells for cells in lower if cells != header] or lower


def headings_of(rows: Sequence[Row], column: int, width: int, below_header: bool) -> list[Row]:
    """The leading rows that are no data, down to the last that has words above numbers.

    A usual name for a column of keys marks a header too. Below one, only units may follow.
    """
    numeric = _numeric_columns(rows, width)
    body = body_of(rows)
    count = 0
    for position, (_, cells) in enumerate(rows[:MOST_HEADINGS], start=1):
        key = cell_at(cells, column)
        is_key = (
            below_header and key[:1] not in "([" and (column not in numeric or len(numeric) == 1)
        )
        if is_key or recurs(cells, rows, column):
            break
        if numeric and sum(map(bool, cells)) > 1:
            heading = _names_numbers(cells, body, numeric)
        else:
            lone_word = column in numeric and is_word(key) and len(rows) > 3
            title = len(cells) == 1 < width and not below_header
            heading = lone_word or title or bool(_KEY_NAME.fullmatch(key))
        if heading:
            count = position
        if _is_full(cells, column, width) and not (heading and numeric):
            break
    return [] if width == 1 and _are_keys(rows, count) else list(rows[:count])


def _names_numbers(cells: list[str], body: Sequence[list[str]], numeric: Sequence[int]) -> bool:
    """Whether a row has names, and no numbers, above the columns of numbers."""

    def is_name(index: int) -> bool:
        cell = cell_at(cells, index)
        hexadecimal = any(not is_quantity(cell_at(row, index) or "0") for row in body)
        return is_word(cell) or (cell.isalpha() and is_number(cell) and not hexadecimal)

    others = (cell_at(cells, index) for index in numeric if not is_name(index))
    return any(map(is_name, numeric)) and not any(map(is_number, others))


def _are_keys(rows: Sequence[Row], count: int) -> bool:
    """A single word above numbers is a key after all, if there are other such words."""
    words = [cells[0] for _, cells in rows if is_word(cells[0]) and " " not in cells[0]]
    return len(words) > 1 and not (count and _KEY_NAME.fullmatch(rows[count - 1][1][0]))


def could_be_header(rows: Sequence[Row], column: int, width: int) -> bool:
    """Whether nothing shows the first row to be data."""
    cells = rows[0][1]
    only_words = not any(map(is_number, cells)) and not _numeric_columns(rows, width)
    return only_words and not recurs(cells, rows, column)


def _is_full(cells: Sequence[str], column: int, width: int) -> bool:
    """False for what may be a title: a row with too few cells, or a phrase above single keys."""
    if width == 1:
        return len(cells) == 1 and " " not in cells[0]
    return len(cells) == width and bool(cells[column]) and sum(map(bool, cells)) > 1


def recurs(cells: list[str], rows: Sequence[Row], column: int) -> bool:
    """Whether a row's key is requested again. A repeat of a whole header is no request."""
    key = cell_at(cells, column)
    same = [other for _, other in rows if key and cell_at(other, column) == key]
    return len(same) > (same.count(cells) if sum(map(bool, cells)) > 1 else 1)


def _numeric_columns(rows: Sequence[Row], width: int) -> list[int]:
    body = body_of(rows)
    columns = ([cell_at(cells, index) for cells in body] for index in range(width))
    return [
        index
        for index, cells in enumerate(columns)
        if not any(map(is_word, cells)) and re.search(r"\d", "".join(filter(is_number, cells)))
    ]
