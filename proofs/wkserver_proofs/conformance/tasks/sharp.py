"""The task `sharp`: a rounding with C times the servers, within the exact integrality gap."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Annotated, ClassVar, Self

from hypothesis import strategies as st
from msgspec import Meta, Struct
from msgspec.structs import replace

from wkserver.formats.json import models
from wkserver.formats.json.documents import MassEntry
from wkserver.fractional import FractionalSolution
from wkserver.instance import as_point
from wkserver.offline.copies import exact_gap, whole_augmentation
from wkserver_proofs import strategies
from wkserver_proofs.conformance.edits import edits, sublists
from wkserver_proofs.conformance.protocol import (
    Ask,
    Expected,
    InstanceCase,
    feasible_cost,
    in_order_of_time,
    require,
    require_cost,
    servers_allowed,
)
from wkserver_proofs.conformance.tasks.offline import RoundingReply


class Sharp(InstanceCase, frozen=True, tag="sharp"):
    """Round a feasible solution of (LP), with C = `copies` of each point, for a whole C ≥ ℓ.

    Right programs differ, even in cost, as Belady's rule may break ties in any way. All keep
    within C/(C − ℓ + 1) times the solution's cost, and within C·k servers.
    """

    masses: list[MassEntry]
    copies: Annotated[int, Meta(ge=1)]
    reply: ClassVar[type[Struct]] = RoundingReply
    bounds: ClassVar[Mapping[str, str]] = {
        "moves": "feasible, and within the cost and the servers that the sharp rounding guarantees"
    }

    @classmethod
    def of(cls, solution: FractionalSolution, extra: int) -> Self:
        """The case that has this `solution`, and C = ℓ + `extra`."""
        instance = solution.instance
        masses = models.fractional_to_entries(solution)
        return cls(models.instance_to_document(instance), masses, len(instance.classes) + extra)

    @property
    def solution(self) -> FractionalSolution:
        """x."""
        return models.fractional_from_entries(self.masses, self.model)

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        weights = strategies.extreme_weights()
        instances = strategies.instances(max_points=12, max_requests=requests, weights=weights)
        return st.builds(cls.of, strategies.fractional_solutions(instances), st.integers(0, 4))

    def expected(self) -> Expected:
        ell = len(self.model.classes)
        c = whole_augmentation(ell, self.copies)
        return Expected(
            most_cost=exact_gap(ell, c) * self.solution.cost,
            most_servers=servers_allowed(self.model, Fraction(c)),
        )

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply, most = ask(self, RoundingReply), expected.most_cost
        cost = feasible_cost(self.model, reply.moves, Fraction(self.copies))
        message = f"the moves cost {cost}, but the sharp rounding keeps within {most}"
        require(most is not None and cost <= most, "wrong-answer", message)
        require_cost("the stated cost of the moves", reply.cost, cost)

    def variations(self) -> Iterator[Self]:
        for edit in edits(self.instance):
            yield replace(self, instance=edit.instance(), masses=edit.masses(self.masses))
        yield from (replace(self, masses=fewer) for fewer in sublists(self.masses))
        yield from (replace(self, copies=fewer) for fewer in range(1, self.copies))

    def as_promised(self) -> Self:
        masses = [replace(entry, point=as_point(entry.point)) for entry in self.masses]
        return replace(super().as_promised(), masses=in_order_of_time(masses))

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, RoundingReply) and isinstance(seen, RoundingReply)
        return Counter(mistaken.moves) == Counter(seen.moves)
