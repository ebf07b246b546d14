"""Traces: requests without servers, as text or as binary records."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, filterfalse, islice
from unicodedata import normalize

from wkserver import limits
from wkserver.display import counted, short_repr
from wkserver.errors import InputError, LimitError, unknown_name
from wkserver.formats.places import quoted
from wkserver.formats.report import FileReport
from wkserver.formats.streams.source import FilePath, Source, opened
from wkserver.formats.streams.text import is_binary, line_batches
from wkserver.formats.traces.headings import is_number
from wkserver.formats.traces.records import RECORDS, record_keys
from wkserver.formats.traces.rows import SPACES, WHOLE
from wkserver.formats.traces.text_keys import TextKeys
from wkserver.instance import Point

__all__ = ["FORMATS", "Trace", "TraceOptions", "read_trace", "trace_in"]

FORMATS = ("json", "text", "lines", *RECORDS)

_SYNONYMS = {"csv": "text", "tsv": "text", "txt": "text", "oraclegeneral": "oracle-general"}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}
_BATCH = 1 << 16


@dataclass(frozen=True)
class TraceOptions:
    """How to read a trace. Whatever is None is told from the content."""

    format: str | None = None
    """One of `FORMATS`. "text" may have columns, while "lines" takes each line whole."""
    column: str | int | None = None
    """The key's name in the header, or its number from 1."""
    block_size: int | None = None
    """Keys are addresses, and the point is ⌊address / block_size⌋."""
    limit: int | None = None
    """Read only this many requests."""
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None:
            object.__setattr__(self, "format", _SYNONYMS.get(name := self.format.lower(), name))
            if self.format not in FORMATS:
                raise unknown_name("format", name, FORMATS)
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            object.__setattr__(self, "delimiter", delimiter)
            if len(delimiter) != 1 or delimiter in '"\r\n':
                raise InputError(f"--delimiter is one character, tab or space, not {delimiter!r}")
        if self.block_size is not None and self.block_size < 1:
            raise InputError(f"--block-size must be at least 1, not {self.block_size}")
        if self.limit is not None and self.limit < 0:
            raise InputError(f"--limit must not be negative, but is {self.limit}")

    def refuse(self, *names: str, reason: str) -> None:
        """Refuse these options, if any is set, as it would be ignored."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"--{name.replace('_', '-')} does not apply: {reason}")


@short_repr
@dataclass(frozen=True)
class Trace:
    """The requests of a file, for `Instance.of`."""

    requests: tuple[Point, ...]
    report: FileReport


def read_trace(path: FilePath, options: TraceOptions | None = None) -> Trace:
    """Read a trace, compressed or not, and no further than the limit in `options` needs."""
    with opened(path) as source:
        return trace_in(source, options or TraceOptions())


def trace_in(source: Source, options: TraceOptions) -> Trace:
    """The trace that an open input holds."""
    if options.format == "json":
        raise InputError("JSON holds an instance, not a trace")
    if options.format is not None and options.format in RECORDS:
        options.refuse("column", "header", "delimiter", "encoding", reason="the trace is binary")
        keys = record_keys(source, options.format, options.block_size or 1)
        requests, points = _collect(keys, options.limit)
        form = options.format
    else:
        text = _text_keys(source, options)
        requests, points = _collect(text, options.limit)
        source.notes.extend(chain(text.notes(), _doubts(points)))
        form = str(text.layout)
    if options.block_size:
        form += f", in blocks of {options.block_size:,}"
    summary = f"{sizes(len(requests), len(points), options.limit)} ({form})"
    return Trace(requests, FileReport(source.name, summary, tuple(source.notes)))


def sizes(requests: int, points: int, limit: int | None) -> str:
    """How much was read, and whether the limit ended it."""
    first = "the first " if requests == limit else ""
    return f"{first}{counted(requests, 'request(s)')} to {counted(points, 'point(s)')}"


def _text_keys(source: Source, options: TraceOptions) -> TextKeys:
    if is_binary(source, options.encoding):
        raise InputError(f"this is binary data; name its --format: {', '.join(RECORDS)}")
    if options.format == "lines":
        options.refuse("delimiter", reason="--format lines takes each line whole")
    lines = chain.from_iterable(line_batches(source, options.encoding))
    delimiter = WHOLE if options.format == "lines" else options.delimiter
    return TextKeys(lines, delimiter, options.column, options.header, options.block_size)


def _collect(keys: Iterable[str], limit: int | None) -> tuple[tuple[Point, ...], Collection[Point]]:
    """The requests, with one string for each point, and the points."""
    wanted = islice(keys, None if limit is None else min(limit, limits.REQUESTS + 1))
    requests: list[Point] = []
    points: dict[Point, Point] = {}
    while batch := list(islice(wanted, _BATCH)):
        requests += map(points.setdefault, batch, batch)
        if len(requests) > limits.REQUESTS or len(points) > limits.TRACE_POINTS:
            raise LimitError(
                f"past the limit of {limits.REQUESTS:,} requests or {limits.TRACE_POINTS:,} "
                "points; --limit N reads the first N requests"
            )
    if not requests and limit != 0:
        raise InputError("it holds no requests")
    return tuple(requests), points


def _doubts(points: Collection[Point]) -> Iterator[str]:
    """Keys are text. Point out those that may have been meant otherwise."""
    others = list(filterfalse(str.isdecimal, points))
    words = list(islice(filterfalse(is_number, others), len(points) // 10 + 2))
    if words and len(words) <= len(points) // 10 + 1 and 2 * len(words) < len(points):
        yield f"most keys are numbers, but {quoted(words[0])} is not; it was kept as a point"
    spellings: dict[str, Point] = {}
    for point in points if others else ():
        plain = point if point.isascii() else normalize("NFKC", point)
        twin = spellings.setdefault(plain.casefold().removesuffix(".0").removesuffix("."), point)
        if twin != point:
            yield f"keys are text, so {quoted(twin)} and {quoted(point)} are different points"
            return
