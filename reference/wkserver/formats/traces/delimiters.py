"""Which character splits a table's columns, by the evidence of its first lines."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from wkserver.formats.traces.cells import is_quantity
from wkserver.formats.traces.headings import MOST_HEADINGS
from wkserver.formats.traces.notes import Notes, Readings, either
from wkserver.formats.traces.options import SPACES, WHOLE, delimiter_option
from wkserver.formats.traces.rows import split
from wkserver.formats.traces.sample import MARKS, Text

__all__ = ["choose_delimiter", "declared_delimiter", "plural"]

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_QUOTED_CELL = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"(?![^\s,;|])')
_PADDING = re.compile(r"(?<! ) ++(?=[\t,;|])|(?<=[\t,;|]) +")
_DATE = re.compile(r"(?=.*\d{4})(\d+ )?([A-Z][a-z]{2,8} )?\d[\d./-]*( \d{4})?( \d+:[\d:.]+)?")
_PATH = re.compile(r"(/|https?://)\S*,")

HasColumns = Callable[[str], bool]
"""Whether a delimiter gives the columns that the user asked for."""


class _Split(NamedTuple):
    """What one delimiter makes of the first lines: it splits so many `lines`, `rows` evenly."""

    delimiter: str
    lines: int
    rows: list[list[str]]

    @property
    def body(self) -> list[list[str]]:
        """The rows but for the first, which may be a header."""
        return self.rows[1:] or self.rows

    def has_column_of(self, test: Callable[[str], bool]) -> bool:
        """Whether it cuts out a column whose cells all pass the test."""
        return any(all(map(test, column)) for column in zip(*self.body, strict=True))

    def has_numbers(self) -> bool:
        """Whether it cuts out a column of numbers."""
        return self.has_column_of(is_quantity)

    def has_decimal_commas(self) -> bool:
        """Whether its cells have commas, and only within numbers."""
        with_commas = [cell for row in self.rows for cell in row if "," in cell]
        return bool(with_commas) and all(map(is_quantity, with_commas))

    def has_paths(self) -> bool:
        """Whether each row has a path or a URL that holds a comma."""
        return all(any(map(_PATH.match, row)) for row in self.body)

    def is_within_text(self) -> bool:
        """Whether it is spaces, and nothing between them is like the fields of a log."""
        return self.delimiter == SPACES and not (self.has_numbers() or self.has_paths())


def plural(delimiter: str) -> str:
    """A delimiter's name, as in "split by commas"."""
    return _DELIMITERS.get(delimiter, repr(delimiter))


def declared_delimiter(text: Text) -> str | None:
    """That of a first line such as `sep=;`, which spreadsheets write."""
    declaration = _DECLARATION.fullmatch(text.sample[0].strip(" "))
    return declaration[1] if declaration else None


def choose_delimiter(
    text: Text, quotes: bool | None, has_columns: HasColumns | None, notes: Notes
) -> str:
    """The delimiter that the evidence points to, or `WHOLE` if none splits most lines.

    Without `has_columns` the user is yet to be asked for a column, so a tie is not refused here.
    """
    if declared := declared_delimiter(text):
        return declared
    lines = [line for _, line in text.content if line.lstrip()[0] not in MARKS]
    if quotes is not False:
        lines = [_QUOTED_CELL.sub(_sealed, line) if '"' in line else line for line in lines]
    splits = [found for delimiter in _DELIMITERS if (found := _split(lines, delimiter))]
    if len(splits) <= 1:
        return splits[0].delimiter if splits else WHOLE
    best, reason = _by_evidence(splits, has_columns)
    chosen = best[0]
    if has_columns is None:
        return chosen.delimiter
    if len(best) > 1 and has_columns(chosen.delimiter):
        delimiters = [one.delimiter for one in best]
        cause = f"{' and '.join(map(plural, delimiters))} split the lines equally well"
        raise either(cause, _readings_by(delimiters))
    others = [one for one in splits if one is not chosen]
    if chosen.delimiter == SPACES or not all(_is_far_behind(one, chosen) for one in others):
        rivals = [one.delimiter for one in others]
        readings = _readings_by(list(filter(has_columns, rivals)))
        notes.add(f"split by {plural(chosen.delimiter)}, since {reason}", readings)
    return chosen.delimiter


def _is_far_behind(one: _Split, chosen: _Split) -> bool:
    """Whether a delimiter fits so much worse than the chosen one that it needs no note."""
    is_less_even = len(one.rows) < len(chosen.rows)
    return is_less_even and (one.lines < chosen.lines or one.is_within_text())


def _readings_by(delimiters: Sequence[str]) -> Readings:
    return {f"{plural(one)} split the columns": delimiter_option(one) for one in delimiters}


def _by_evidence(splits: list[_Split], has_columns: HasColumns | None) -> tuple[list[_Split], str]:
    """The splits that pass the strongest tests, and the reason that narrowed them last."""

    def has_the_columns(one: _Split) -> bool:
        return has_columns is None or has_columns(one.delimiter)

    def is_widespread(one: _Split) -> bool:
        return 5 * one.lines >= 4 * max(other.lines for other in splits)

    def is_between_fields(one: _Split) -> bool:
        return not one.is_within_text()

    def is_most_even(one: _Split) -> bool:
        return len(one.rows) == max(len(other.rows) for other in splits)

    def is_tab(one: _Split) -> bool:
        return one.delimiter == "\t"

    def keeps_phrases_whole(one: _Split) -> bool:
        has_phrases = one.delimiter != "," and one.has_column_of(_is_phrase)
        return has_phrases or one.has_column_of(_is_spaced_date)

    # Text such as "10 Main Street" has numbers between spaces, so spaces win by neither of these.
    def has_decimal_commas(one: _Split) -> bool:
        return one.delimiter != SPACES and one.has_decimal_commas()

    def alone_has_numbers(one: _Split) -> bool:
        rivals = (other for other in splits if other is not one and other.has_numbers())
        return one.delimiter != SPACES and one.has_numbers() and all(map(is_like_text, rivals))

    def is_like_text(one: _Split) -> bool:
        return one.delimiter == SPACES and not (one.has_paths() or one.has_decimal_commas())

    tests = [
        (has_the_columns, "only they give the columns asked for"),
        (is_widespread, "they split the most lines"),
        (is_between_fields, "the spaces seem to be within text"),
        (is_most_even, "they split the lines most evenly"),
        (is_tab, "tabs are seldom within text"),
        (keeps_phrases_whole, "they keep dates or names whole"),
        (has_decimal_commas, "the commas are all within numbers"),
        (alone_has_numbers, "they cut out a column of numbers"),
    ]
    reason = ""
    for test, meaning in tests:
        passing = list(filter(test, splits))
        if 0 < len(passing) < len(splits):
            splits, reason = passing, meaning
    return splits, reason


def _split(lines: Sequence[str], delimiter: str) -> _Split | None:
    """None unless the delimiter splits most of the lines that are too far down to be titles."""
    if not any(delimiter in line for line in lines):
        return None
    if delimiter == SPACES:  # Those around another delimiter are only its padding.
        lines = [_PADDING.sub("", line).replace("\t", "_") for line in lines]
    rows = [split(line, delimiter, quotes=False) for line in lines]
    lower = rows[min(len(rows) // 4, MOST_HEADINGS) :]
    if 2 * sum(len(row) > 1 for row in lower) <= len(lower):
        return None
    widths = Counter(len(row) for row in rows if len(row) > 1)
    ((width, _),) = widths.most_common(1)
    return _Split(delimiter, widths.total(), [row for row in rows if len(row) == width])


def _is_phrase(cell: str) -> bool:
    return ", " in cell


def _is_spaced_date(cell: str) -> bool:
    return " " in cell and bool(_DATE.fullmatch(cell))


def _sealed(cell: re.Match[str]) -> str:
    """A quoted cell, in a form that no delimiter splits."""
    return re.sub(r'[\s,;|"]', "_", cell[0][1:-1]) or "_"
