"""Reading and writing the JSON formats. A path of `-` is standard input or output."""

import json
import warnings
from collections.abc import Callable
from typing import TypeVar

from wkserver.errors import InputError
from wkserver.formats.json import models
from wkserver.formats.json.answers import Answer, answer_from_json
from wkserver.formats.json.conversion import JsonObject
from wkserver.formats.json.strict import parse_json
from wkserver.formats.streams.output import whole_file
from wkserver.formats.streams.source import FilePath, Source, opened
from wkserver.formats.streams.text import is_binary, whole_text
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.schedule import Schedule

_Value = TypeVar("_Value")


def read_json(
    path: FilePath, convert: Callable[[object], _Value], encoding: str | None = None
) -> _Value:
    """Parse a file and `convert` it, naming the file in any error. A guessed encoding warns."""
    with opened(path) as source:
        value = convert(json_in(source, encoding))
    for note in source.notes:
        warnings.warn(f"{source.name}: {note}", UnicodeWarning, stacklevel=3)
    return value


def json_in(source: Source, encoding: str | None = None) -> object:
    """The one JSON value that an open input holds."""
    if is_binary(source, encoding):
        raise InputError("expected JSON, but this is binary data")
    return parse_json(whole_text(source, encoding))


def read_instance(path: FilePath, encoding: str | None = None) -> Instance:
    """An instance in JSON. For a trace, see `read_trace`."""
    return read_json(path, models.instance_from_json, encoding)


def read_schedule(path: FilePath, encoding: str | None = None) -> Schedule:
    """The moves of a schedule or of a result line."""
    return read_json(path, models.schedule_from_json, encoding)


def read_answer(path: FilePath, instance: Instance, encoding: str | None = None) -> Answer:
    """A schedule or a result line, with the cost and the certificate that it states."""
    return read_json(path, lambda data: answer_from_json(data, instance), encoding)


def read_fractional(
    path: FilePath, instance: Instance, encoding: str | None = None
) -> FractionalSolution:
    """A fractional solution, which must be feasible for the instance."""
    return read_json(path, lambda data: models.fractional_from_json(data, instance), encoding)


def write_json(path: FilePath, data: JsonObject) -> None:
    """Write an object on one line, in ASCII."""
    with whole_file(path) as file:
        file.write(json.dumps(data, allow_nan=False).encode() + b"\n")


def write_instance(path: FilePath, instance: Instance) -> None:
    """Write what `read_instance` reads, whole or not at all."""
    write_json(path, models.instance_to_json(instance))


def write_schedule(path: FilePath, schedule: Schedule) -> None:
    """Write what `read_schedule` reads, whole or not at all."""
    write_json(path, models.schedule_to_json(schedule))


def write_fractional(path: FilePath, solution: FractionalSolution) -> None:
    """Write what `read_fractional` reads, whole or not at all."""
    write_json(path, models.fractional_to_json(solution))
