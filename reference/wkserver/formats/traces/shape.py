"""Whether a text is requests in a row, and where they begin, by the shape of its first lines."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from wkserver.formats.places import quoted
from wkserver.formats.traces.cells import is_quantity, is_symbol
from wkserver.formats.traces.notes import Readings, either
from wkserver.formats.traces.options import SPACES, TraceOptions, delimiter_option
from wkserver.formats.traces.rows import split
from wkserver.formats.traces.sample import Line, Text
from wkserver.formats.traces.words import Splitter, label_of, without_remark

__all__ = ["Shape", "evidence_of_sequence", "other_readings", "question_rows", "shape_of"]

_SEQUENCE = "--format sequence"
_GROUPED_NUMBER = re.compile(r"\d{1,3}([, \xa0\u202f]\d{3}){1,3}")
_FEW = 2
"""A line of so few numbers above a longer one may state how many pages and frames there are."""
_LEAST_WRAPPED = 5
"""Shorter lines are too much like the rows of a table."""


@dataclass(frozen=True)
class Shape:
    """The first lines as words. `titles` are unlike the `lines` below, whose words are `rows`."""

    splitter: Splitter
    titles: list[Line]
    lines: list[Line]
    rows: list[list[str]]
    label: str
    """What stands before the first request, on its line or above its bracket."""
    is_bracketed: bool

    @property
    def words(self) -> list[str]:
        """All the words below the titles."""
        return list(chain.from_iterable(self.rows))


def shape_of(text: Text, options: TraceOptions) -> Shape:
    """The shape of a text, were it requests in a row."""
    plain = Splitter(options.delimiter, options.quotes is not False)
    loose = plain._replace(drops_punctuation=options.delimiter is None)
    lines = [Line(number, without_remark(line)) for number, line in text.content]
    count = 0 if options.header is False else _count_titles(lines, loose)
    label = label_of(lines[count].text) if lines and options.header is not False else ""
    if options.header and not (count or label):
        count = 1
    titles, lines = lines[:count], lines[count:]
    texts = [line for _, line in lines]
    unlabelled = [line.removeprefix(label) for line in texts[:1]] + texts[1:]
    is_bracketed = _is_bracketed("\n".join(unlabelled).strip(), text.is_whole)
    rows = [loose.words(line) for line in unlabelled]
    if is_bracketed or _are_symbols(rows) or (label and options.header):
        splitter = loose if rows != [plain.words(line) for line in unlabelled] else plain
        return Shape(splitter, titles, lines, rows, label, is_bracketed)
    return Shape(plain, titles, lines, [plain.words(line) for line in texts], "", False)


def evidence_of_sequence(text: Text, options: TraceOptions) -> str | None:
    """Why the text is requests in a row and no table, if there is reason enough."""
    shape = shape_of(text, options)
    rows, words = shape.rows, shape.words
    if len(words) < 2 or (shape.titles and not options.header):
        return None
    if shape.is_bracketed:
        return "they are in one pair of brackets"
    are_symbols = _are_symbols(rows)
    if sum(line.count("(") + line.count("[") for _, line in shape.lines) > 1:
        return None
    if len(rows) == 1:
        # Names show themselves by coming again, but commas may part names that have spaces.
        are_names = "and" not in words and not any(map(str.isdecimal, words))
        has_repeats = are_names and len(set(words)) < len(words)
        has_one_reading = "," not in shape.lines[0].text or _cells(shape, ",") == words
        is_row = are_symbols or (has_repeats and (has_one_reading or options.delimiter))
        return "they are all on one line" if is_row else None
    *upper, last = (line.rstrip() for _, line in shape.lines)
    ends_in_commas = all(line.endswith(",") for line in upper) and not last.endswith(",")
    if are_symbols and ends_in_commas and last.count(",") < upper[0].count(","):
        return "commas carry the list on from line to line"
    if are_symbols and _is_wrapped(rows):
        return "the lines differ in length, and the same keys stand in any column"
    return None


def other_readings(text: Text, options: TraceOptions, delimiter: str) -> Readings:
    """All that a text of several columns may be, when no column was asked for."""
    shape = shape_of(text, options)
    are_symbols = _are_symbols(shape.rows)
    readings = _sequence_readings(text, shape, options)
    if not are_symbols and delimiter != SPACES and _cells(shape, delimiter) != shape.words:
        by_cells = {"every cell is a request": f"{_SEQUENCE} {delimiter_option(delimiter)}"}
        readings = {**by_cells, **readings} if delimiter == "," else by_cells
    widths = [len(split(line, delimiter, options.quotes)) for _, line in text.content]
    if widths.count(max(widths)) == 1 == len(shape.rows):  # A table has more rows than one.
        return readings
    whole = {} if are_symbols else {"each whole line is a key": "--format lines"}
    return {"a column holds the keys": "--column NAME or --column N", **whole, **readings}


def question_rows(text: Text, options: TraceOptions) -> None:
    """Refuse to take whole lines for keys, if one of them looks like requests in a row."""
    lines = [Line(number, line.strip()) for number, line in text.content]
    found = _row_among_keys([line for _, line in lines], has_header=bool(options.header))
    if found is None:
        return
    row, other = lines[found], lines[0 if found else 1]
    readings = _sequence_readings(text, shape_of(text, options), options)
    if len(lines) > 2 and found == 0 and options.header is None:
        readings[f"line {row.number} is no request"] = "--header"
    has_names = not (other.text.isdecimal() or _are_symbols([Splitter().words(row.text)]))
    if len(lines) > 2 or has_names:
        readings["each whole line is a key"] = "--format lines" + ("" if found else " --no-header")
    raise either(
        f"line {row.number} ({quoted(row.text)}) looks like requests in a row, "
        f"but line {other.number} ({quoted(other.text)}) stands alone",
        readings,
    )


def _row_among_keys(lines: Sequence[str], has_header: bool) -> int | None:
    """The index of a line of several words below counts or a title, or among single symbols."""
    splitter = Splitter(drops_punctuation=True)
    rows = [splitter.words(line.removeprefix(label_of(line))) for line in lines]
    long = [index for index, row in enumerate(rows) if len(row) > 1]
    if len(lines) > 2:
        long = [index for index in long if not _is_one_number(lines[index])]
    if len(lines) < 2 or not long or (long == [0] and has_header):
        return None
    start = next((index for index in long if len(rows[index]) > _FEW), 0)
    if start > 0 and all(len(row) > _FEW for row in rows[start:-1]):
        is_below_counts = all(map(str.isdecimal, chain.from_iterable(rows[:start])))
        is_list = "," in lines[start] or len(set(rows[start])) < len(rows[start])
        if is_below_counts or (start <= _FEW and is_list):
            return start
    if not _are_symbols(rows[1:]):
        return None
    return next((index for index in long if _are_symbols([rows[index]])), None)


def _sequence_readings(text: Text, shape: Shape, options: TraceOptions) -> dict[str, str]:
    """With and without the lines above and below that are unlike the rest."""
    readings = {}
    has_titles = bool(shape.titles) and options.header is None
    below = f"{_SEQUENCE} --header" if has_titles else _SEQUENCE
    first = shape.lines[0].number if shape.lines else 1
    if text.is_whole and 0 < len(shape.rows) - 1 <= _FEW < len(shape.rows[0]):
        others = (line.removeprefix(label_of(line)) for _, line in shape.lines[1:])
        if all(len(shape.splitter.words(line)) == 1 for line in others):
            only_first = shape_of(Text(iter([shape.lines[0].text])), TraceOptions())
            header = " --header" if has_titles or only_first.label else ""
            only = f"{_SEQUENCE}{header} --limit {len(only_first.words)}"
            readings[f"only line {first} holds requests"] = only
    if has_titles:
        readings[f"every word from line {first} on is a request"] = below
        if _are_symbols([shape.splitter.words(line) for _, line in shape.titles]):
            readings["every word is a request"] = f"{_SEQUENCE} --no-header"
    else:
        readings["every word is a request"] = _SEQUENCE
    return readings


def _count_titles(lines: Sequence[Line], splitter: Splitter) -> int:
    """The leading lines that are much shorter than the longest, or of another kind."""
    texts = [line.removeprefix(label_of(line)) for _, line in lines]
    rows = [splitter.words(line) for line in texts]
    longest = max(map(len, rows), default=0)
    for count, row in enumerate(rows[:-1]):
        text = texts[count].strip()
        is_short = 2 * len(row) <= longest or len(row) <= _FEW < longest
        if not _are_symbols([row]):
            is_title = is_short or _are_symbols(rows[count + 1 :])
        elif not any(map(is_symbol, rows[count + 1])):
            is_title = True
        else:
            is_title = is_short and (count == 0 or len(row) <= 1)
        if not is_title or text.startswith(("[", "(", "{")) or text.endswith(","):
            return count
    return max(len(rows) - 1, 0)


def _is_bracketed(body: str, is_whole: bool) -> bool:
    """Whether one pair of brackets, and no other, holds everything."""
    return bool(re.fullmatch(r"[\[({][^][(){}]*" + (r"[\])}][;.]?" if is_whole else ""), body))


def _is_wrapped(rows: Sequence[list[str]]) -> bool:
    """Whether lines were filled and broken, so that a word's column means nothing."""
    lengths = [len(row) for row in rows]
    are_filled = min(lengths[:-1]) >= _LEAST_WRAPPED and 2 * min(lengths[:-1]) > max(lengths)
    if not are_filled or len(set(lengths)) == 1 or lengths[1] <= _FEW:
        return False
    places = defaultdict(set)
    for row in rows:
        for index, word in enumerate(row):
            places[word].add(index)
    wandering = sum(len(indices) > 1 for indices in places.values())
    columns = zip(*rows[:-1], strict=False)
    return 3 * wandering >= len(places) and not any(map(_is_orderly, columns))


def _is_orderly(column: Sequence[str]) -> bool:
    """Whether a column is constant, counts in even steps or keeps rising, as a field may."""
    if len(column) < 3:
        return False
    if not all(word.isdecimal() and len(word) < 20 for word in column):
        return len(set(column)) == 1
    steps = {int(lower) - int(upper) for upper, lower in pairwise(column)}
    return len(steps) == 1 or (len(column) > 5 and min(steps) >= 0)


def _cells(shape: Shape, delimiter: str) -> list[str]:
    splitter = Splitter(delimiter, shape.splitter.quotes)
    return [cell for _, line in shape.lines for cell in splitter.words(line)]


def _are_symbols(rows: Sequence[list[str]]) -> bool:
    return all(map(is_symbol, chain.from_iterable(rows)))


def _is_one_number(line: str) -> bool:
    return is_quantity(line) or bool(_GROUPED_NUMBER.fullmatch(line))
