"""Files in and out. docs/formats.md describes them, and `documents` defines the JSON ones."""

from wkserver.formats.conversion import JsonObject, from_json, to_json
from wkserver.formats.files import (
    read_answer,
    read_fractional,
    read_instance,
    read_json,
    read_schedule,
    write_fractional,
    write_instance,
    write_schedule,
)
from wkserver.formats.graphs import GraphFile, read_graph
from wkserver.formats.inputs import read_input
from wkserver.formats.models import (
    Answer,
    answer_from_json,
    certificate_from_json,
    certificate_to_json,
    fractional_from_json,
    fractional_to_json,
    instance_from_json,
    instance_to_json,
    schedule_from_json,
    schedule_to_json,
)
from wkserver.formats.output import whole_file, write_json
from wkserver.formats.results import result_to_json
from wkserver.formats.strict_json import parse_json
from wkserver.formats.traces import Report, Trace, TraceOptions, read_trace

__all__ = [
    "Answer",
    "GraphFile",
    "JsonObject",
    "Report",
    "Trace",
    "TraceOptions",
    "answer_from_json",
    "certificate_from_json",
    "certificate_to_json",
    "fractional_from_json",
    "fractional_to_json",
    "from_json",
    "instance_from_json",
    "instance_to_json",
    "parse_json",
    "read_answer",
    "read_fractional",
    "read_graph",
    "read_input",
    "read_instance",
    "read_json",
    "read_schedule",
    "read_trace",
    "result_to_json",
    "schedule_from_json",
    "schedule_to_json",
    "to_json",
    "whole_file",
    "write_fractional",
    "write_instance",
    "write_json",
    "write_schedule",
]
