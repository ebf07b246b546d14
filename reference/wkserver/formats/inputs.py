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
_JSON_TRACE = re.compile(r"\s*(\[|\{.*\}\s*\n\s*\{)")
_MAYBE_JSON = re.compile(r"\s*([\[{]|//|/\*|```json|$)")


def read_input(
    path: FilePath, servers: str | None = None, options: TraceOptions | None = None
) -> tuple[Instance, FileReport]:
    """A JSON instance, or a trace with `servers` such as "4@10,12@1". The content tells which."""
    options = options or TraceOptions()
    with at("--servers"):
        fleet = None if servers is None else Instance.of(servers)
    with opened(path) as source:
        if fleet is None and _is_instance(source, options):
            return _instance_in(source, options)
        if fleet is None:
            raise InputError(
                "this is not a JSON instance; as a trace it needs --servers, such as 4@10,12@1"
            )
        if options.format is None and _is_broken_json(source, options):
            options = replace(options, format="json")
        trace = trace_in(source, options)
    return replace(fleet, requests=trace.requests), trace.report


def _is_instance(source: Source, options: TraceOptions) -> bool:
    """Whether a file that comes with no servers is to be read as JSON, and its faults named."""
    if options.format not in (None, "json"):
        return False
    if is_binary(source, options.encoding):
        return options.format == "json"
    text = opening(source, options.encoding)
    if _JSON_TRACE.match(text) and '"servers"' not in text:
        return False
    return bool(options.format or _JSON_NAME.search(source.name) or _MAYBE_JSON.match(text))


def _is_broken_json(source: Source, options: TraceOptions) -> bool:
    """Whether a file is meant as a JSON object, so that its lines must not pass for keys."""
    text = opening(source, options.encoding).lstrip()
    return bool(_JSON_NAME.search(source.name)) and text.startswith(("{", "/*")) and ":" in text


def _instance_in(source: Source, options: TraceOptions) -> tuple[Instance, FileReport]:
    options.allow_only("encoding", reason="this is a JSON instance")
    instance = instance_from_json(json_in(source, options.encoding))
    if options.limit is not None:
        instance = replace(instance, requests=instance.requests[: options.limit])
    summary = sizes(len(instance.requests), len(set(instance.requests)), options.limit)
    return instance, FileReport(source.name, summary, tuple(source.notes))
