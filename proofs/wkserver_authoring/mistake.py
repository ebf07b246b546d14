"""A mistake that an implementer may make, as the replies that it leads to."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from msgspec import Struct

from wkserver.formats.json.conversion import to_json
from wkserver.instance import Instance, Server, ServerClass
from wkserver_proofs.conformance.protocol import Case, Expected, Fault, Reply

_Case = TypeVar("_Case", bound=Case)
Replies = Struct | list[Struct]
"""A list has one for each message of the case."""
COMPARED_AS_DOUBLES = "costs are exact, but are compared as floating-point numbers"
_CRASHES = (ArithmeticError, LookupError)
"""How a mistake may crash, such as on a weight of 0."""


@dataclass(frozen=True)
class Mistake:
    """Unless it is `sampled`, only cases that were built for it catch it."""

    task: type[Case]
    name: str
    description: str
    replies: Callable[[Case], list[Struct]]
    sampled: bool

    @property
    def id(self) -> str:
        """The beginning of its vectors' ids."""
        return f"{self.task.task()}/{self.name}"

    def answers(self, case: Case) -> list[str] | None:
        """The replies that answer the case, as a vector stores them. None if it crashes."""
        try:
            replies = self.replies(case)
        except _CRASHES:
            return None
        answers = (reply for reply in replies if isinstance(reply, case.reply))
        return [json.dumps(to_json(answer), separators=(",", ":")) for answer in answers]

    def fails(self, case: Case, expected: Expected) -> bool:
        """Whether the runner's own judge catches it on this case."""
        try:
            replies = iter(self.replies(case))
        except _CRASHES:
            return True

        def ask(_message: Struct, kind: type[Reply]) -> Reply:
            reply = next(replies)
            assert isinstance(reply, kind)
            return reply

        try:
            case.judge(ask, expected)
        except Fault:
            return True
        return False


def mistake(
    task: type[_Case], name: str, description: str, *, sampled: bool = True
) -> Callable[[Callable[[_Case], Replies]], Mistake]:
    """Make a function from case to replies a `Mistake`."""

    def decorate(answer: Callable[[_Case], Replies]) -> Mistake:
        def replies(case: Case) -> list[Struct]:
            assert isinstance(case, task)
            given = answer(case)
            return given if isinstance(given, list) else [given]

        return Mistake(task, name, description, replies, sampled)

    return decorate


def with_classes(instance: Instance, change: Callable[[ServerClass], ServerClass]) -> Instance:
    """The instance with each class changed. Those that come to weigh the same are merged."""
    changed = map(change, instance.classes)
    return Instance.of((server for c in changed for server in _servers(c)), instance.requests)


def unplaced(instance: Instance) -> Instance:
    """The instance without its start."""
    return with_classes(instance, lambda c: replace(c, starts=()))


def single(instance: Instance) -> Instance:
    """The instance with one server in each class."""
    return with_classes(instance, lambda c: replace(c, count=1, starts=c.starts[:1]))


def as_double(number: Fraction) -> Fraction:
    """The nearest floating-point number."""
    return Fraction(float(number))


def least_as_doubles(costs: Iterable[Fraction]) -> Fraction:
    """The dearest of the costs that floating point takes for the least."""
    return min(costs, key=lambda cost: (float(cost), -cost))


def _servers(servers: ServerClass) -> Iterable[Server]:
    places = [*servers.starts, *[None] * (servers.count - len(servers.starts))]
    return (Server(servers.weight, start=place) for place in places)
