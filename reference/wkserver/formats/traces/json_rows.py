"""The requests of a JSON list or of JSON Lines. A record is a key, an object or a list."""

import json
import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from wkserver.errors import InputError, unknown_name
from wkserver.exact import rational
from wkserver.formats.places import at, quoted
from wkserver.formats.traces.cells import is_quantity, is_word
from wkserver.formats.traces.columns import index_of, is_name, parts_of
from wkserver.formats.traces.json_stream import JsonStream, Real
from wkserver.formats.traces.notes import Notes, either
from wkserver.formats.traces.options import Column, TraceOptions
from wkserver.formats.traces.points import Points
from wkserver.formats.traces.sample import SAMPLE_ROWS, Text

__all__ = ["JsonRows", "json_format"]

_Record = tuple[int, object]
_Path = tuple[str | int, ...]
"""The names or indices that lead from a record to one of its fields."""

_OPENING = re.compile(
    r'\s*(\{\s*"(?:[^"\\]|\\.)*+"\s*:|\[\s*([]\[{"]|(null|-?\d[\d.eE+-]*)\s*[],]))'
)
_DEEPEST_FIELD = 4


def json_format(lines: Sequence[str]) -> str | None:
    """What the first lines of data begin: "json" for a list, "jsonl" for values in a row."""
    text = "\n".join(line for line in lines if not line.lstrip().startswith("//")).strip()
    if not _OPENING.match(text):
        return None
    if text[0] == "{":
        return "jsonl"
    try:
        _, end = json.JSONDecoder(parse_int=str).raw_decode(text)
    except (json.JSONDecodeError, RecursionError):  # The list goes on, or its fault will be named.
        return "json"
    rest = text[end:].lstrip()
    if not rest:
        return "json"
    # A log's line may begin with "[1]", and a key a line may be in brackets.
    return "jsonl" if rest[0] == "[" and "," in text else None


class JsonRows:
    """An iterable of points. A field that holds a list requests each of its keys in turn."""

    def __init__(self, text: Text, options: TraceOptions, notes: Notes) -> None:
        options.refuse("delimiter", "quotes", reason="this is JSON")
        lines = [line for _, line in text.content]
        stream = JsonStream(text.pieces())
        self._is_list = "jsonl" not in (options.format, json_format(lines)) and stream.peek() == "["
        sample, self._rest = _sampled(stream.items() if self._is_list else stream.values())
        if not sample:
            next(self._rest, None)  # Raises the fault that left the sample empty, if one did.
            raise InputError("it holds no requests")
        first = sample[0][1]
        if isinstance(first, dict) and "servers" in first and "requests" in first:
            raise InputError(
                "this is a JSON instance, not a trace. It has its own servers: leave out --servers"
            )
        self._notes = notes
        self._sample, fields = _fields(sample, options, notes)
        self._key, self._span = _chosen(fields, options, sample[0][0])
        self._names = [name for path in self._key for name in fields if fields[name] == path]
        keys = (key for line, record in self._sample for key in self._keys(record, line))
        self._points = Points(options, list(keys) if options.has_addresses else [], notes)

    def __str__(self) -> str:
        form = "a JSON list" if self._is_list else "JSON Lines"
        return f"{form}, by {' and '.join(map(quoted, self._names))}" if self._names else form

    def __iter__(self) -> Iterator[str]:
        points = self._points
        is_one_cell = len(self._key) == 1 and self._span is None
        for line, record in chain(self._sample, self._rest):
            for key in self._keys(record, line):
                if not key:
                    self._notes.skipped.add("record(s) with no key", line)
                elif is_one_cell:
                    yield points.of_key(key, line)
                else:
                    prefix = [_cell(_field(record, path), line) for path in self._key[:-1]]
                    span = None if self._span is None else _cell(_field(record, self._span), line)
                    yield from points.of_row(prefix, key, span, line)

    def _keys(self, record: object, line: int) -> list[str]:
        path = self._key[-1]
        value = _field(record, path)
        if path and isinstance(value, list):
            return [_cell(item, line) for item in value]
        return [_cell(value, line)]


def _sampled(records: Iterator[_Record]) -> tuple[list[_Record], Iterator[_Record]]:
    """The first records and the rest. A fault waits in the rest, as --limit may stop before it."""

    def failing(error: InputError) -> Iterator[_Record]:
        yield from ()
        raise error

    sample: list[_Record] = []
    try:
        sample.extend(islice(records, SAMPLE_ROWS))
    except InputError as error:
        return sample, failing(error)
    return sample, records


def _fields(
    sample: list[_Record], options: TraceOptions, notes: Notes
) -> tuple[list[_Record], dict[str, _Path]]:
    """The records that are data, and their fields by name, in order. A bare key has none."""
    line, first = sample[0]
    if not isinstance(first, list):
        options.refuse("header", reason="only JSON records that are lists can have a header")
        return sample, {".".join(map(str, path)): path for _, one in sample for path in _paths(one)}
    second = sample[1][1] if sample[1:] else []
    has_names = all(isinstance(cell, str) and is_word(cell) for cell in first)
    has_numbers = isinstance(second, list) and any(is_quantity(str(cell)) for cell in second)
    is_named = options.column is not None and any(map(is_name, parts_of(options.column, [])))
    is_header = (
        has_names and (has_numbers or is_named) if options.header is None else options.header
    )
    guessed = options.header is None and not is_named
    if is_header:
        otherwise = {"it is a request": "--no-header"} if guessed else None
        notes.add(f"skipped the first record, on line {line}, as a header", otherwise)
    elif guessed and has_names and all(record != first for _, record in sample[1:]):
        notes.add("took the first record as a request", {"it is no request": "--header"})
    names = list(map(str, first))
    if not is_header or len(set(names)) < len(names):
        width = max(len(record) for _, record in sample if isinstance(record, list))
        names = [str(index + 1) for index in range(width)]
    return sample[is_header:], {name: (index,) for index, name in enumerate(names)}


def _paths(record: object, start: _Path = ()) -> Iterator[_Path]:
    for name, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and len(start) < _DEEPEST_FIELD:
            yield from _paths(value, (*start, name))
        else:
            yield (*start, name)


def _chosen(
    fields: dict[str, _Path], options: TraceOptions, line: int
) -> tuple[list[_Path], _Path | None]:
    """The fields of the key, and that of the span."""
    if not fields:
        options.refuse("column", "count_column", "size_column", reason="the JSON has bare keys")
        return [()], None
    names = list(fields)
    if options.column is None and len(names) > 1:
        readings = {
            f"{quoted(name)} is the key": f"--column {shlex.quote(name[:80])}" for name in names[:8]
        }
        if fields[names[0]] == (0,):
            readings["every item of every list is a request"] = "--format sequence"
        raise either(f"line {line}: the JSON records have {len(names):,} fields", readings)

    def path_of(column: Column) -> _Path:
        index = index_of(column, names) if isinstance(column, str) and is_name(column) else None
        if not is_name(column) and 1 <= int(column) <= len(names):
            index = int(column) - 1
        if index is None:
            raise unknown_name("field", str(column), [name[:40] for name in names[:20]])
        return fields[names[index]]

    key = [
        path_of(part) for part in parts_of(1 if options.column is None else options.column, names)
    ]
    return key, None if options.span_column is None else path_of(options.span_column)


def _field(record: object, path: _Path) -> object:
    """None if the record lacks it."""
    for step in path:
        if isinstance(record, dict):
            record = record.get(step)
        elif isinstance(record, list) and isinstance(step, int) and step < len(record):
            record = record[step]
        else:
            return None
    return record


def _cell(value: object, line: int) -> str:
    """A key as text. As in an instance, 7, 7.0 and "7" are the same."""
    if isinstance(value, Real):
        with at(f"line {line}"):
            number = rational(str(value), "a key")
        return str(number.numerator if number.denominator == 1 else value)
    if value is None or isinstance(value, str):
        return value or ""
    kind = "true or false" if isinstance(value, bool) else "a list or an object"
    raise InputError(f"line {line}: a key must be a string or a number, not {kind}")
