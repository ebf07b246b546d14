"""Files in and out. docs/formats.md describes them, and `json.documents` defines the JSON ones."""

from wkserver.formats.graphs import GraphFile, read_graph
from wkserver.formats.json.files import (
    read_fractional,
    read_instance,
    read_schedule,
    write_fractional,
    write_instance,
    write_schedule,
)
from wkserver.formats.json.models import (
    certificate_from_json,
    certificate_to_json,
    instance_from_json,
    instance_to_json,
    schedule_from_json,
    schedule_to_json,
)
from wkserver.formats.json.results import result_to_json
from wkserver.formats.report import FileReport
from wkserver.formats.traces.reading import Trace, TraceOptions, read_trace

__all__ = [
    "FileReport",
    "GraphFile",
    "Report",
    "Trace",
    "TraceOptions",
    "certificate_from_json",
    "certificate_to_json",
    "instance_from_json",
    "instance_to_json",
    "read_fractional",
    "read_graph",
    "read_instance",
    "read_schedule",
    "read_trace",
    "result_to_json",
    "schedule_from_json",
    "schedule_to_json",
    "write_fractional",
    "write_instance",
    "write_schedule",
]

Report = FileReport
"""The name that `FileReport` had in release 0.1.0."""
