"""The tasks `discretize` (Stage I), `cover` (Stage II) and `rounding` (both, to a schedule).

The fractional solution comes with the case, so that no answer depends on a solver's choice.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Annotated, ClassVar, Self

from hypothesis import strategies as st
from msgspec import Meta, Struct
from msgspec.structs import replace

from wkserver import offline
from wkserver.errors import InputError
from wkserver.formats.json import models
from wkserver.formats.json.documents import MassEntry, MoveEntry, Rational
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, as_point
from wkserver.offline import Parameters, Stay
from wkserver_proofs import strategies
from wkserver_proofs.conformance import samples
from wkserver_proofs.conformance.edits import edits, sublists
from wkserver_proofs.conformance.protocol import (
    Ask,
    Expected,
    Fault,
    InstanceCase,
    StayEntry,
    feasible_cost,
    in_order_of_time,
    require,
    require_cost,
    servers_allowed,
)


class DiscretizeReply(Struct, frozen=True):
    """A stay for each stretch in which a level is up, in any order."""

    stays: list[StayEntry]


class CoverReply(Struct, frozen=True, omit_defaults=True):
    """A cheapest cover, its cost, or both."""

    cost: Rational | None = None
    stays: list[StayEntry] | None = None


class RoundingReply(Struct, frozen=True, omit_defaults=True):
    """The schedule, and perhaps its cost."""

    moves: list[MoveEntry]
    cost: Rational | None = None


class SolutionCase(InstanceCase, frozen=True):
    """A case with a feasible solution of (LP), and the parameters of Stage I."""

    masses: list[MassEntry]
    scale: Rational
    gap: Rational

    @classmethod
    def of(cls, solution: FractionalSolution, parameters: Parameters) -> Self:
        """The case that has this `solution` and these `parameters`."""
        instance = models.instance_to_document(solution.instance)
        masses = models.fractional_to_entries(solution)
        return cls(instance, masses, parameters.scale, parameters.gap)

    @property
    def solution(self) -> FractionalSolution:
        """x."""
        return models.fractional_from_entries(self.masses, self.model)

    @property
    def parameters(self) -> Parameters:
        """s and g."""
        return Parameters(len(self.model.classes), self.scale, self.gap)

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        def with_parameters(x: FractionalSolution) -> st.SearchStrategy[Self]:
            return strategies.parameters(len(x.instance.classes)).map(lambda p: cls.of(x, p))

        weights = strategies.extreme_weights()
        instances = strategies.instances(max_points=8, max_requests=requests, weights=weights)
        return strategies.fractional_solutions(instances).flatmap(with_parameters)

    def variations(self) -> Iterator[Self]:
        for edit in edits(self.instance):
            yield replace(self, instance=edit.instance(), masses=edit.masses(self.masses))
        yield from (replace(self, masses=fewer) for fewer in sublists(self.masses))
        yield from (replace(self, scale=Fraction(s)) for s in range(1, int(self.scale) + 2))
        yield replace(self, gap=Fraction(1, 2))
        for i, entry in enumerate(self.masses):
            for mass in (Fraction(0), Fraction(1), Fraction(1, 2)):
                masses = [*self.masses[:i], replace(entry, mass=mass), *self.masses[i + 1 :]]
                yield replace(self, masses=masses)

    def as_promised(self) -> Self:
        masses = [replace(entry, point=as_point(entry.point)) for entry in self.masses]
        return replace(super().as_promised(), masses=in_order_of_time(masses))


class Discretize(SolutionCase, frozen=True, tag="discretize"):
    """Run Stage I on all levels, or as the paper prints it, up to a `highest_level`."""

    highest_level: Annotated[int, Meta(ge=1)] | None = None
    reply: ClassVar[type[Struct]] = DiscretizeReply

    def expected(self) -> Expected:
        stays = offline.discretize(self.solution, self.parameters, highest_level=self.highest_level)
        return Expected(stays=to_entries(self.model, sorted(stays)))

    def judge(self, ask: Ask, expected: Expected) -> None:
        given, right = (
            Counter(map(_described, stays))
            for stays in (ask(self, DiscretizeReply).stays, expected.stays or [])
        )
        for stay in right | given:
            message = f"{given[stay]} of the stays, not {right[stay]}, have {stay}"
            require(given[stay] == right[stay], "wrong-answer", message)

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, DiscretizeReply) and isinstance(seen, DiscretizeReply)
        return sorted(map(_described, mistaken.stays)) == sorted(map(_described, seen.stays))


class Cover(InstanceCase, frozen=True, tag="cover"):
    """Choose the cheapest of the stays that cover all requests. Those from time 0 are free."""

    stays: list[StayEntry]
    reply: ClassVar[type[Struct]] = CoverReply

    @classmethod
    def of(cls, instance: Instance, stays: Iterable[Stay]) -> Self:
        """The case that offers these stays."""
        return cls(models.instance_to_document(instance), to_entries(instance, stays))

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        return st.builds(
            lambda drawn, rng: cls.of(drawn, samples.stays(rng, drawn)),
            strategies.instances(max_requests=requests, weights=strategies.extreme_weights()),
            st.randoms(use_true_random=True),
        )

    def expected(self) -> Expected:
        instance = self.model
        chosen = offline.cover(instance, _from_entries(instance, self.stays))
        return Expected(cost=price(to_entries(instance, chosen)))

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply = ask(self, CoverReply)
        require(reply != CoverReply(), "malformed", "the reply has neither 'stays' nor 'cost'")
        if reply.stays is not None:
            self._require_cover(reply.stays)
            require_cost("the stays' cost", price(reply.stays), expected.cost)
        require_cost("the cost", reply.cost, expected.cost)

    def _require_cover(self, stays: list[StayEntry]) -> None:
        offered = set(map(_described, self.stays))
        for stay in map(_described, stays):
            require(stay in offered, "infeasible", f"no stay on offer has {stay}")
        for t, v in enumerate(self.model.requests, start=1):
            if not any(as_point(s.point) == v and s.begin <= t < s.end for s in stays):
                raise Fault("infeasible", f"time {t}: no stay covers the request on {v!r}")

    def variations(self) -> Iterator[Self]:
        for edit in edits(self.instance):
            yield replace(self, instance=edit.instance(), stays=edit.stays(self.stays))
        yield from (replace(self, stays=fewer) for fewer in sublists(self.stays))

    def as_promised(self) -> Self:
        stays = [replace(stay, point=as_point(stay.point)) for stay in self.stays]
        return replace(super().as_promised(), stays=stays)

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, CoverReply) and isinstance(seen, CoverReply)
        return _cost_of(mistaken) == _cost_of(seen)


class Rounding(SolutionCase, frozen=True, tag="rounding"):
    """Run both stages, and give the chosen stays to servers.

    Right programs differ, even in cost: Section 4.2 allows any cover that costs no more than ȳ/d,
    and any choice of servers. All keep within that cost, and within ⌊s·k/(1 − g)⌋ servers.
    """

    reply: ClassVar[type[Struct]] = RoundingReply
    bounds: ClassVar[Mapping[str, str]] = {
        "moves": "feasible, and within the cost and the servers that the rounding guarantees"
    }

    def expected(self) -> Expected:
        instance, parameters = self.model, self.parameters
        stays = to_entries(instance, offline.discretize(self.solution, parameters))
        return Expected(
            most_cost=price(stays) / parameters.coverage,
            most_servers=servers_allowed(instance, parameters.server_factor),
        )

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply, most = ask(self, RoundingReply), expected.most_cost
        cost = feasible_cost(self.model, reply.moves, self.parameters.server_factor)
        message = f"the moves cost {cost}, but Stage II keeps within {most}"
        require(most is not None and cost <= most, "wrong-answer", message)
        require_cost("the stated cost of the moves", reply.cost, cost)

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, RoundingReply) and isinstance(seen, RoundingReply)
        return Counter(mistaken.moves) == Counter(seen.moves)


def price(stays: Iterable[StayEntry]) -> Fraction:
    """A stay costs its weight, unless it begins at time 0."""
    return sum((stay.weight for stay in stays if stay.begin), Fraction(0))


def _cost_of(reply: CoverReply) -> Fraction:
    return price(reply.stays or []) if reply.cost is None else reply.cost


def to_entries(instance: Instance, stays: Iterable[Stay]) -> list[StayEntry]:
    """Stays as messages have them, by weight."""
    return [StayEntry(instance.weights[j], point, begin, end) for j, point, begin, end in stays]


def _from_entries(instance: Instance, entries: Iterable[StayEntry]) -> Iterator[Stay]:
    for index, stay in enumerate(entries):
        if stay.weight not in instance.weights:
            raise InputError(f"stays[{index}]: no server has weight {stay.weight}")
        yield Stay(instance.weights.index(stay.weight), as_point(stay.point), stay.begin, stay.end)


def _described(stay: StayEntry) -> str:
    return f"weight {stay.weight} on {as_point(stay.point)!r} during [{stay.begin}, {stay.end})"
