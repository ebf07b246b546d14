"""The JSON formats, each defined once: these types parse them, write them and give their schemas.

A `Rational` is read from a number or a string, exactly, and written as a string.
"""

from fractions import Fraction
from typing import Annotated

from msgspec import Meta, Struct

__all__ = [
    "VERSION",
    "AnswerDocument",
    "CertificateDocument",
    "FractionalDocument",
    "InstanceDocument",
    "MassEntry",
    "MoveEntry",
    "PointName",
    "Rational",
    "ResultDocument",
    "ScheduleDocument",
    "ServerEntry",
    "Version",
]

VERSION = 1

Version = Annotated[int, Meta(ge=1, le=VERSION)]
Rational = Annotated[
    Fraction,
    Meta(
        description='An exact number, such as 3, 0.1 or "7/2".',
        extra_json_schema={
            "type": ["number", "string"],
            "pattern": r"^\s*[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)\s*$",
        },
    ),
]
PointName = str | int


class ServerEntry(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """`count` servers of one weight, all on `start` or all unplaced."""

    weight: Rational
    count: Annotated[int, Meta(ge=1)] = 1
    start: PointName | None = None


class InstanceDocument(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Servers and requests. Entries of equal weight form one class."""

    version: Version = VERSION
    servers: Annotated[list[ServerEntry], Meta(min_length=1)]
    requests: list[PointName]


class MoveEntry(Struct, frozen=True, rename={"source": "from", "target": "to"}):
    """A move just before request `time`, counted from 1. From null, it places a server."""

    time: int
    weight: Rational
    source: PointName | None
    target: PointName


class ScheduleDocument(Struct, frozen=True, kw_only=True):
    """Moves in the order in which they happen. Other keys are ignored."""

    version: Version = VERSION
    moves: list[MoveEntry]
    cost: Rational | None = None


class CertificateDocument(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Multipliers of (LP), one a request: for covering, and by weight for packing."""

    version: Version = VERSION
    covering: list[Rational]
    packing: dict[str, list[Rational]]


class AnswerDocument(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The keys of a schedule or a result that must be well formed for it to be checked."""

    version: Version = VERSION
    cost: Rational | None = None
    lower_bound: Rational | None = None
    certified: bool | None = None
    moves: list[MoveEntry] | None = None
    certificate_bound: Rational | None = None
    certificate: CertificateDocument | None = None


class ResultDocument(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A line of `wkserver solve --json`. With `moves`, it is a schedule too."""

    version: Version
    algorithm: str
    cost: Rational
    lower_bound: Rational | None = None
    certified: bool | None = None
    solution_cost: Rational | None = None
    solution_certified: bool | None = None
    expected_cost: Rational | None = None
    fractional_cost: float | None = None
    seed: int | None = None
    servers_used: dict[str, int] | None = None
    augmentation: Rational | None = None
    moves: list[MoveEntry] | None = None
    certificate_bound: Rational | None = None
    certificate: CertificateDocument | None = None


class MassEntry(Struct, frozen=True, forbid_unknown_fields=True):
    """The class of this weight has `mass` on `point` from request `time` on, counted from 1."""

    time: Annotated[int, Meta(ge=1)]
    weight: Rational
    point: PointName
    mass: Rational


class FractionalDocument(Struct, frozen=True, kw_only=True):
    """A solution of (LP), by its changes from the start. Other keys are ignored."""

    version: Version = VERSION
    masses: list[MassEntry]
    cost: Rational | None = None
