"""What all tasks share: the envelope of a message, a case, and the ways to fail one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import ClassVar, Literal, Protocol, Self, TypeVar

from hypothesis.strategies import SearchStrategy
from msgspec import Struct
from msgspec.structs import replace

from wkserver.formats.json.conversion import JsonObject, to_json
from wkserver.formats.json.documents import (
    VERSION,
    InstanceDocument,
    MassEntry,
    MoveEntry,
    PointName,
    Rational,
    Version,
)
from wkserver.formats.json.models import (
    instance_from_document,
    instance_to_document,
    schedule_from_entries,
)
from wkserver.instance import Instance
from wkserver_proofs.checkers import check_schedule

Kind = Literal["crash", "time-out", "malformed", "wrong-id", "infeasible", "wrong-answer"]
Reply = TypeVar("Reply", bound=Struct)
_Timed = TypeVar("_Timed", MoveEntry, MassEntry)


class Fault(Exception):
    """How a program failed a case."""

    def __init__(self, kind: Kind, message: str) -> None:
        super().__init__(message)
        self.kind: Kind = kind
        self.replies: tuple[Struct, ...] = ()
        """The answers that the program had given to the case."""

    @property
    def is_in_the_answer(self) -> bool:
        """Whether the program kept to the protocol, and only its answer is wrong."""
        return self.kind in ("infeasible", "wrong-answer")


class Envelope(Struct, frozen=True, kw_only=True):
    """In every message and reply, beside the task's own keys. A reply has its message's id."""

    version: Version = VERSION
    id: int


class StayEntry(Struct, frozen=True):
    """A server of this weight is on `point` at the times from `begin` to before `end`."""

    weight: Rational
    point: PointName
    begin: int
    end: int


class Expected(Struct, frozen=True, omit_defaults=True):
    """What all right answers to a case have in common. A task uses only some of the keys."""

    feasible: bool | None = None
    cost: Rational | None = None
    most_cost: Rational | None = None
    most_servers: dict[str, int] | None = None
    stays: list[StayEntry] | None = None
    fractional_costs: list[float] | None = None
    tolerance: float | None = None
    instance: InstanceDocument | None = None


class Ask(Protocol):
    """Send a message to the program, and give its reply or raise `Fault`."""

    def __call__(self, message: Struct, kind: type[Reply], /) -> Reply: ...


class Case(Struct, frozen=True, omit_defaults=True, tag_field="task"):
    """A question to a program. Each task is a subclass, tagged with its name."""

    reply: ClassVar[type[Struct]]
    bounds: ClassVar[Mapping[str, str]] = {}
    """The keys of a reply that are held to a bound only, each with that bound in words."""

    @classmethod
    def task(cls) -> str:
        """The task's name."""
        return str(cls.__struct_config__.tag)

    @classmethod
    def generated(cls, requests: int) -> SearchStrategy[Self]:
        """Valid cases, whose instances have at most so many requests."""
        raise NotImplementedError

    @property
    def length(self) -> int:
        """The number of requests."""
        raise NotImplementedError

    def expected(self) -> Expected:
        """From the reference. A case that makes no sense is an `InputError`."""
        raise NotImplementedError

    def judge(self, ask: Ask, expected: Expected) -> None:
        """Put the case to a program, and raise `Fault` unless the answer is right."""
        raise NotImplementedError

    def variations(self) -> Iterator[Self]:
        """Cases to try when shrinking, the boldest first. They need not be valid."""
        raise NotImplementedError

    def as_promised(self) -> Self:
        """The same case, in the order and the spelling that the protocol promises to programs."""
        return self

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        """Whether a program's reply says what a known mistake's does, perhaps in another way."""
        return mistaken == seen

    def shown(self, replies: Sequence[Struct]) -> JsonObject | list[JsonObject]:
        """The program's replies to this case, as a failure shows them."""
        return to_json(replies[-1])


class InstanceCase(Case, frozen=True):
    """A case that is about an instance."""

    instance: InstanceDocument

    @property
    def length(self) -> int:
        return len(self.instance.requests)

    @property
    def model(self) -> Instance:
        """The instance, as the reference takes it."""
        return instance_from_document(self.instance)

    def as_promised(self) -> Self:
        return replace(self, instance=instance_to_document(self.model))


def require(holds: bool, kind: Kind, message: str) -> None:
    """Raise `Fault` unless it holds."""
    if not holds:
        raise Fault(kind, message)


def require_cost(what: str, cost: Fraction | None, right: Fraction | None) -> None:
    """A cost that is given must be the right one, exactly."""
    require(cost in (None, right), "wrong-answer", f"{what} is {cost}, but should be {right}")


def paid(entries: Iterable[MoveEntry]) -> Fraction:
    """What moves cost, feasible or not."""
    return sum((move.weight for move in entries), Fraction(0))


def in_order_of_time(entries: Iterable[_Timed]) -> list[_Timed]:
    """Entries of one time keep their order."""
    return sorted(entries, key=lambda entry: entry.time)


def feasible_cost(
    instance: Instance, moves: Iterable[MoveEntry], augmentation: Fraction | int = 1
) -> Fraction:
    """The cost of moves that must be feasible."""
    schedule = schedule_from_entries(moves)
    check = check_schedule(instance, schedule, augmentation=augmentation, method="replay")
    if check.violations:
        raise Fault("infeasible", str(check.violations[0]))
    return check.cost


def servers_allowed(instance: Instance, augmentation: Fraction | int) -> dict[str, int]:
    """⌊augmentation·k_j⌋, by weight."""
    return {str(c.weight): augmentation * c.count // 1 for c in instance.classes}
