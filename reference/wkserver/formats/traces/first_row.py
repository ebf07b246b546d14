"""Whether a table's first row is a header, when it is not plainly words above numbers."""

from collections.abc import Sequence
from itertools import pairwise

from wkserver.display import counted
from wkserver.formats.places import quoted
from wkserver.formats.traces.cells import cell_at, is_number, is_word
from wkserver.formats.traces.headings import could_be_header, recurs
from wkserver.formats.traces.notes import Notes, either
from wkserver.formats.traces.rows import Row

__all__ = ["count_of_given_header", "is_header", "question_count", "shown"]

_SKIP = {"it is no request": "--header"}
_BOTH = {**_SKIP, "it is a request": "--no-header"}
_LEAST_TELLING_COUNT = 5
"""A smaller first key may well equal the number of the others by chance."""


def shown(cells: Sequence[str]) -> str:
    """A row, for a message."""
    return quoted(", ".join(cells))


def is_header(rows: Sequence[Row], column: int, width: int, notes: Notes) -> bool:
    """Judge the first row by those below it. A doubt gets a note, and a tie is refused."""
    number, first = rows[0]
    below = [cells for _, cells in rows[1:]]
    if not below:
        return False
    place = f"line {number} ({shown(first)})"
    key = cell_at(first, column)
    comes_again = recurs(first, rows, column)
    keys_are_decimal = {cell_at(cells, column).isdecimal() for cells in below}
    is_unlike = bool(key) and key.isdecimal() not in keys_are_decimal and not comes_again
    leftmost = [cells[0] for cells in below]

    if len(first) < width and not comes_again and all(len(cells) >= width for cells in below[:-1]):
        cause = f"{place} has {counted(len(first), 'column(s)')} where the others have {width}"
        raise either(cause, _BOTH if key else _SKIP)

    # Above the rows' index, pandas and R leave the corner empty, or put a word there.
    has_index = all(map(str.isdecimal, leftmost)) and len(set(leftmost)) == len(leftmost)
    if width > 1 and key and has_index and not is_number(first[0]):
        counts_from_0 = leftmost[0] == "0" and _counts_up(leftmost)
        if counts_from_0 or (first[1:] and _numbers_the_columns(first[1:])):
            return True
        if not first[0] and not comes_again:
            raise either(f"{place} has an empty corner, as a header above an index has", _BOTH)

    if _numbers_the_columns(first) and not any(map(_counts_up, below[:5] if width > 2 else [])):
        is_first_of_many = _counts_up([first[0], *leftmost])
        if width > 1 and not is_first_of_many and is_unlike:
            return True
        if is_unlike or (width > 1 and not is_first_of_many):
            raise either(f"{place} could be a header that numbers the columns", _BOTH)
        is_doubtful = width > 1 or not (comes_again or leftmost[0] == "1")
    else:
        has_stray_word = has_index and is_word(first[0])
        is_doubtful = is_unlike or has_stray_word or could_be_header(rows, column, width)
    if is_doubtful:
        notes.add(f"took {quoted(key)} as the first request", _SKIP)
    return False


def count_of_given_header(rows: Sequence[Row], column: int, width: int, titles: int) -> int:
    """How many rows --header skips, of which `titles` are plainly no data.

    Those down to the first full row go. That goes too, unless it is data below a title or a count.
    """
    padded = {number for number, cells in rows[:titles] if width > 1 and not any(cells[1:])}
    are_full = [len(cells) == width and number not in padded for number, cells in rows]
    short = are_full.index(True) if any(are_full) else 0
    if titles > short or (titles and width == 1):
        return titles
    full = rows[short][1]
    below_counts = all(cell.isdecimal() for _, cells in rows[:short] for cell in cells)
    has_names = not any(map(is_number, full)) and not recurs(full, rows, column)
    is_named = has_names and not below_counts
    is_numbered = not full[0] or _numbers_the_columns(full)
    return short + 1 if short == 0 or is_named or (is_numbered and not below_counts) else short


def question_count(first: Row, keys: Sequence[str], total: int, notes: Notes) -> None:
    """Ask about a first row that begins with the number of the others. There are `total` rows."""
    number, cells = first
    if total < 3 or cells[0] != str(total - 1):
        return
    cause = f"line {number} ({shown(cells)}) could be a count of the rows below it"
    is_telling = total > _LEAST_TELLING_COUNT or not any(map(str.isdecimal, keys[1:]))
    if len(cells) == 1 and is_telling and cells[0] not in keys[1:]:
        raise either(cause, _BOTH)
    notes.add(f"{cause}, but was taken as a request", _SKIP)


def _numbers_the_columns(cells: Sequence[str]) -> bool:
    """Whether a row is 0, 1, 2, … as pandas writes it, or a longer run such as of years."""
    return _counts_up(cells) and (cells[0] == "0" or len(cells) > 2)


def _counts_up(cells: Sequence[str]) -> bool:
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    return all(int(right) == int(left) + 1 for left, right in pairwise(cells))
