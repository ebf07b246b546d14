"""The tasks `optimum`, `lp` and `check`."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import ClassVar, Self

from hypothesis import strategies as st
from msgspec import Struct
from msgspec.structs import replace

from wkserver.errors import InputError, UndecidedError
from wkserver.exact import augmentation_factor
from wkserver.formats.json import models
from wkserver.formats.json.documents import CertificateDocument, MassEntry, MoveEntry, Rational
from wkserver.instance import Instance
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound, check_schedule
from wkserver_proofs.conformance import samples
from wkserver_proofs.conformance.edits import edits, sublists
from wkserver_proofs.conformance.protocol import (
    Ask,
    Expected,
    Fault,
    InstanceCase,
    feasible_cost,
    in_order_of_time,
    paid,
    require,
    require_cost,
)

LP_TOLERANCE = 1e-6


class OptimumReply(Struct, frozen=True, omit_defaults=True):
    """An optimal schedule, its cost, or both."""

    cost: Rational | None = None
    moves: list[MoveEntry] | None = None


class LpReply(Struct, frozen=True, omit_defaults=True):
    """The value of (LP), in at least one of these ways. A certificate must show all of it."""

    cost: Rational | None = None
    approximate_cost: Rational | None = None
    masses: list[MassEntry] | None = None
    certificate: CertificateDocument | None = None


class CheckReply(Struct, frozen=True, omit_defaults=True):
    """Whether the schedule is feasible, and if it is, its cost."""

    feasible: bool
    cost: Rational | None = None


class _InstanceAlone(InstanceCase, frozen=True):
    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        return _instances(requests).map(lambda drawn: cls(models.instance_to_document(drawn)))

    def variations(self) -> Iterator[Self]:
        return (replace(self, instance=edit.instance()) for edit in edits(self.instance))


class Optimum(_InstanceAlone, frozen=True, tag="optimum"):
    """Find a cheapest schedule."""

    reply: ClassVar[type[Struct]] = OptimumReply

    def expected(self) -> Expected:
        best = optimum(self.model)
        return _certified(best.lower_bound, best.cost)

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply = ask(self, OptimumReply)
        require(reply != OptimumReply(), "malformed", "the reply has neither 'moves' nor 'cost'")
        if reply.moves is not None:
            require_cost("the moves' cost", feasible_cost(self.model, reply.moves), expected.cost)
        require_cost("the cost", reply.cost, expected.cost)

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, OptimumReply) and isinstance(seen, OptimumReply)
        return mistaken.cost == (paid(seen.moves or []) if seen.cost is None else seen.cost)


class Lp(_InstanceAlone, frozen=True, tag="lp"):
    """Solve the relaxation (LP)."""

    reply: ClassVar[type[Struct]] = LpReply
    bounds: ClassVar[Mapping[str, str]] = {
        "approximate_cost": f"within {LP_TOLERANCE:g} × (value + 1) of the value"
    }

    def expected(self) -> Expected:
        lp = relax(self.model)
        return replace(_certified(lp.lower_bound, lp.cost), tolerance=LP_TOLERANCE)

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply, instance, right = ask(self, LpReply), self.model, expected.cost
        require(
            reply != LpReply(), "malformed", "the reply has no 'cost', nor any key in its place"
        )
        require_cost("the cost", reply.cost, right)
        if reply.approximate_cost is not None and right is not None:
            near = abs(reply.approximate_cost - right) <= Fraction(LP_TOLERANCE) * (right + 1)
            require(near, "wrong-answer", f"the approximate cost is too far from {right}")
        try:
            if reply.masses is not None:
                solution = models.fractional_from_entries(reply.masses, instance)
                require_cost("the masses' cost", solution.cost, right)
            if reply.certificate is not None:
                dual = models.certificate_from_document(reply.certificate, instance)
                require_cost("the certificate's bound", certificate_bound(instance, dual), right)
        except InputError as error:
            raise Fault("infeasible", str(error)) from None

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, LpReply) and isinstance(seen, LpReply)
        return mistaken.cost == (seen.approximate_cost if seen.cost is None else seen.cost)


class Check(InstanceCase, frozen=True, tag="check"):
    """Say whether the moves are feasible with ⌊augmentation·k⌋ of a class's k servers."""

    moves: list[MoveEntry]
    augmentation: Rational
    reply: ClassVar[type[Struct]] = CheckReply

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        return st.builds(
            lambda drawn, rng, factor: cls(
                models.instance_to_document(drawn), samples.moves(rng, drawn), Fraction(factor, 2)
            ),
            _instances(requests),
            st.randoms(use_true_random=True),
            st.integers(2, 4),
        )

    def expected(self) -> Expected:
        schedule = models.schedule_from_entries(self.moves)
        factor = augmentation_factor(self.augmentation)
        check = check_schedule(self.model, schedule, augmentation=factor, method="replay")
        return Expected(feasible=check.feasible, cost=check.cost if check.feasible else None)

    def judge(self, ask: Ask, expected: Expected) -> None:
        reply = ask(self, CheckReply)
        if expected.feasible:
            require(reply.feasible, "wrong-answer", "a feasible schedule is rejected")
            require_cost("the cost", reply.cost, expected.cost)
        elif reply.feasible:
            try:
                feasible_cost(self.model, self.moves, self.augmentation)
            except Fault as why:
                raise Fault("wrong-answer", f"the schedule is accepted, but at {why}") from None

    def variations(self) -> Iterator[Self]:
        for edit in edits(self.instance):
            yield replace(self, instance=edit.instance(), moves=edit.moves(self.moves))
        yield from (replace(self, moves=fewer) for fewer in sublists(self.moves))
        yield replace(self, augmentation=Fraction(1))

    def as_promised(self) -> Self:
        moves = models.schedule_to_entries(models.schedule_from_entries(self.moves))
        return replace(super().as_promised(), moves=in_order_of_time(moves))

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        assert isinstance(mistaken, CheckReply) and isinstance(seen, CheckReply)
        cost_agrees = not seen.feasible or seen.cost in (None, mistaken.cost)
        return seen.feasible == mistaken.feasible and cost_agrees


def _instances(requests: int) -> st.SearchStrategy[Instance]:
    return strategies.instances(max_requests=requests, weights=strategies.extreme_weights())


def _certified(lower_bound: Fraction, cost: Fraction) -> Expected:
    if lower_bound != cost:
        raise UndecidedError(f"the reference shows only a value from {lower_bound} to {cost}")
    return Expected(cost=cost)
