"""Traces: requests without servers, as text or as binary records."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import islice

from wkserver import limits
from wkserver.display import counted, short_repr
from wkserver.errors import InputError, LimitError
from wkserver.formats.report import FileReport, Tally
from wkserver.formats.streams.source import FilePath, Source, opened
from wkserver.formats.streams.text import is_binary, refuse_stray_control, text_pieces
from wkserver.formats.traces.doubts import doubts_about
from wkserver.formats.traces.json_rows import JsonRows, json_format
from wkserver.formats.traces.lackey import Accesses, is_lackey
from wkserver.formats.traces.notes import CutOffError, Notes, either
from wkserver.formats.traces.options import FORMATS, TraceOptions
from wkserver.formats.traces.records import RECORDS, record_keys
from wkserver.formats.traces.sample import Text
from wkserver.formats.traces.sequence import Words
from wkserver.formats.traces.shape import evidence_of_sequence
from wkserver.formats.traces.table import Table
from wkserver.instance import Point

__all__ = ["FORMATS", "Trace", "TraceOptions", "read_trace", "sizes", "trace_in"]

_BATCH = 1 << 16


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
    if options.format is not None and options.format in RECORDS:
        options.allow_only("block_size", reason="the trace is binary")
        notes = Notes(kept=Tally("record"))
        keys = record_keys(source, options.format, options.block_size or 1, notes.kept)
        requests, points = _collect(keys, options.limit)
        form = options.format
    else:
        notes = Notes()
        reader = _text_reader(source, options, notes)
        requests, points = _collect(reader, options.limit)
        form = str(reader)
        notes.sentences.extend(doubts_about(points))
    if options.block_size:
        form += f", in blocks of {options.block_size:,}"
    summary = f"{sizes(len(requests), len(points), options.limit)} ({form})"
    return Trace(requests, FileReport(source.name, summary, (*source.notes, *notes)))


def sizes(requests: int, points: int, limit: int | None) -> str:
    """How much was read, and whether the limit ended it."""
    if requests == limit == 1:
        return "the first request, to 1 point"
    first = "the first " if requests == limit else ""
    return f"{first}{counted(requests, 'request(s)')} to {counted(points, 'point(s)')}"


def _text_reader(source: Source, options: TraceOptions, notes: Notes) -> Iterable[str]:
    """The points of a text. As a string, the reader says how it reads them."""
    if is_binary(source, options.encoding):
        refuse_stray_control(source, options.encoding)
        raise InputError(f"this is binary data; name its --format: {', '.join(RECORDS)}")
    text = Text(text_pieces(source, options.encoding))
    if not text.content:
        raise InputError("it holds no requests")
    if options.format in (None, "text"):
        options = replace(options, format=_format_of(text, options, notes))
    match options.format:
        case "json" | "jsonl":
            return JsonRows(text, options, notes)
        case "lackey":
            return Accesses(text, options, notes)
        case "sequence":
            return Words(text, options, notes)
        case _:
            return Table(text, options, notes)


def _format_of(text: Text, options: TraceOptions, notes: Notes) -> str:
    """A text is a table, unless its first lines show otherwise."""
    if options.format is None and options.delimiter is None:
        if json := json_format([line for _, line in text.content]):
            return json
        if is_lackey(text) and options.column is not None:
            readings = {
                "it is Valgrind's": "--format lackey and no --column",
                "commas split the columns": "--delimiter comma",
            }
            raise either("this looks like a trace of Valgrind's lackey", readings)
        if is_lackey(text):
            return "lackey"
    is_unsaid = options.column is None and options.span_column is None
    if is_unsaid and (reason := evidence_of_sequence(text, options)):
        notes.add(f"took every word as a request, since {reason}")
        return "sequence"
    return "text"


def _collect(keys: Iterable[str], limit: int | None) -> tuple[tuple[Point, ...], Collection[Point]]:
    """The requests, with one string for each point, and the points."""
    wanted = islice(keys, None if limit is None else min(limit, limits.REQUESTS + 1))
    requests: list[Point] = []
    points: dict[Point, Point] = {}
    while batch := _next_batch(wanted, len(requests)):
        requests += map(points.setdefault, batch, batch)
        if len(requests) > limits.REQUESTS or len(points) > limits.TRACE_POINTS:
            raise LimitError(
                f"past the limit of {limits.REQUESTS:,} requests or {limits.TRACE_POINTS:,} "
                "points; --limit N reads the first N requests"
            )
    if not requests and limit != 0:
        raise InputError("it holds no requests")
    return tuple(requests), points


def _next_batch(keys: Iterable[str], taken: int) -> list[str]:
    batch: list[str] = []
    try:
        batch.extend(islice(keys, _BATCH))
    except CutOffError as error:
        whole = taken + len(batch)
        readings = {"the file is cut off there": f"--limit {whole}"}
        raise (either(str(error), readings) if whole else InputError(str(error))) from None
    return batch
