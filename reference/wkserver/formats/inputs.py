"""An instance from a file that may be either JSON or a trace."""

import re
from dataclasses import replace

from wkserver.errors import InputError
from wkserver.formats.json.files import json_in
from wkserver.formats.json.models import instance_from_json
from wkserver.formats.places import at
from wkserver.formats.report import FileReport
from wkserver.formats.streams.source import FilePath, Source, opened
from wkserver.formats.streams.text import is_binary, opening
from wkserver.formats.traces.reading import TraceOptions, sizes, trace_in
from wkserver.instance import Instance

__all__ = ["read_input"]

_JSON_NAME = re.compile(r"\.json(\.\w+)?$", re.IGNORECASE)
_JSON_OBJECT = re.compile(r'\s*\{\s*"')
_MAYBE_JSON = re.compile(r"\s*([\[{]|//|/\*|```json|$)")


def read_input(
    path: FilePath, servers: str | None = None, options: TraceOptions | None = None
) -> tuple[Instance, FileReport]:
    """A JSON instance, or a trace with `servers` such as "4@10,12@1". The content tells which."""
    options = options or TraceOptions()
    with at("--servers"):
        fleet = None if servers is None else Instance.of(servers)
    with opened(path) as source:
        if _is_json(source, options, has_servers=fleet is not None):
            if fleet:
                raise InputError(
                    "--servers does not apply: this is JSON, and an instance has its own. "
                    "To read it as a key a line, give --format lines"
                )
            return _instance_in(source, options)
        if not fleet:
            raise InputError(
                "this is no JSON instance; as a trace it needs --servers, such as 4@10,12@1"
            )
        trace = trace_in(source, options)
    return replace(fleet, requests=trace.requests), trace.report


def _is_json(source: Source, options: TraceOptions, has_servers: bool) -> bool:
    if options.format:
        return options.format == "json"
    if is_binary(source, options.encoding):
        return False
    text = opening(source, options.encoding)
    if has_servers:
        return bool(_JSON_OBJECT.match(text) or (_JSON_NAME.search(source.name) and "[" in text))
    return bool(_JSON_NAME.search(source.name) or _MAYBE_JSON.match(text))


def _instance_in(source: Source, options: TraceOptions) -> tuple[Instance, FileReport]:
    options.refuse("column", "block_size", "header", "delimiter", reason="this is a JSON instance")
    instance = instance_from_json(json_in(source, options.encoding))
    if options.limit is not None:
        instance = replace(instance, requests=instance.requests[: options.limit])
    summary = sizes(len(instance.requests), len(set(instance.requests)), options.limit)
    return instance, FileReport(source.name, summary, tuple(source.notes))
