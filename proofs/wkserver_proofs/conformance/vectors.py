"""Files of test vectors. A saved failure is such a file too."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

from msgspec import Meta, Struct

from wkserver.display import short_repr
from wkserver.formats.json.conversion import from_json, to_json
from wkserver.formats.json.documents import VERSION, Version
from wkserver.formats.json.files import read_json
from wkserver.formats.places import at
from wkserver.formats.streams.output import whole_file
from wkserver.formats.streams.source import FilePath
from wkserver_proofs.conformance.protocol import Case, Expected
from wkserver_proofs.conformance.tasks import AnyCase, task_named


@short_repr
class Vector(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A case, the mistake that it is known to catch, and what is expected of an answer."""

    id: str
    catches: str
    case: AnyCase
    expected: Expected
    mistaken_replies: list[str] | None = None
    """The lines, without their ids, in which the mistake answers the case. None if it crashes."""

    @classmethod
    def of(cls, name: str, catches: str, case: Case, expected: Expected) -> "Vector":
        """For a case of any task."""
        assert isinstance(case, AnyCase)
        return cls(name, catches, case, expected)


class VectorFile(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Vectors, to be run in this order."""

    version: Version = VERSION
    vectors: Annotated[list[Vector], Meta(min_length=1)]


def shipped_file(task: str) -> Path:
    """Where the package keeps a task's vectors."""
    return Path(__file__).with_name("data") / f"{task_named(task).task()}.json"


def shipped_vectors(task: str) -> list[Vector]:
    """The vectors of a task that come with the package, the smallest first."""
    return read_json(shipped_file(task), lambda data: from_json(data, VectorFile).vectors)


def read_vectors(path: FilePath) -> list[Vector]:
    """What is expected is worked out anew, so a case may have been edited."""
    return read_json(path, lambda data: list(_renewed(from_json(data, VectorFile).vectors)))


def write_vectors(path: FilePath, vectors: Iterable[Vector]) -> None:
    """Write a vector a line, whole or not at all."""
    lines = ",\n".join(json.dumps(to_json(vector), separators=(",", ":")) for vector in vectors)
    with whole_file(path) as file:
        file.write(f'{{"version":{VERSION},"vectors":[\n{lines}\n]}}\n'.encode())


def _renewed(vectors: Sequence[Vector]) -> Iterable[Vector]:
    for index, vector in enumerate(vectors):
        with at(f"vectors[{index}].case"):
            case = vector.case.as_promised()
            expected = case.expected()
        yield Vector(vector.id, vector.catches, case, expected)
