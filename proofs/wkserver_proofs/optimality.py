"""Is a given schedule optimal? The most independent evidence within reach decides."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from wkserver.algorithms import solve
from wkserver.budget import Budget, Progress
from wkserver.certificate import Certificate
from wkserver.errors import UndecidedError
from wkserver.exact import RationalLike
from wkserver.instance import Instance
from wkserver.schedule import Schedule
from wkserver_proofs.checkers import (
    Violation,
    certificate_bound,
    cheaper_schedule,
    check_result,
    check_schedule,
)

__all__ = ["OptimalityCheck", "check_optimal"]

_SECOND_OPINION_SECONDS = 3


@dataclass(frozen=True)
class OptimalityCheck:
    """`method` is what showed the answer. If it is no, a cheaper schedule comes with it."""

    optimal: bool
    method: str
    cheaper: Schedule | None = None
    violations: tuple[Violation, ...] = ()


def check_optimal(
    instance: Instance,
    schedule: Schedule,
    *,
    augmentation: RationalLike = 1,
    certificate: Certificate | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> OptimalityCheck:
    """Whether nothing is cheaper than a feasible schedule, or `UndecidedError`.

    In order: the given certificate; a cheaper schedule or a certificate from the reference, once
    checked; Z3; and where Z3 cannot tell in a few seconds, the reference's exact algorithms.
    """
    instance, cost = instance.augmented(augmentation), schedule.cost
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    if certificate and certificate_bound(instance, certificate, integral=True) >= cost:
        return OptimalityCheck(True, "certificate")
    best = solve(instance, time_limit=budget.part(0.7).remaining, progress=progress)
    if faults := check_result(instance, best).violations:
        raise UndecidedError(f"the reference's own answer fails its check: {faults[0]}")
    if best.schedule and best.cost < cost:
        return _beaten(schedule, best.schedule)
    if best.certified and best.certificate:
        return OptimalityCheck(True, "certificate")
    seconds = min(budget.remaining, _SECOND_OPINION_SECONDS if best.certified else budget.remaining)
    with suppress(UndecidedError):
        cheaper = cheaper_schedule(instance, cost, time_limit=seconds)
        if cheaper is None:
            return OptimalityCheck(True, "z3")
        if check_schedule(instance, cheaper).feasible:
            return _beaten(schedule, cheaper)
    if best.certified:
        return OptimalityCheck(True, str(best.route))
    raise UndecidedError(f"the optimum is from {best.lower_bound} to {cost}; nothing decides which")


def _beaten(schedule: Schedule, cheaper: Schedule) -> OptimalityCheck:
    differing = set(schedule.moves) ^ set(cheaper.moves) or set(schedule.moves)
    first = min(differing, key=lambda move: (move.time, Fraction(move.weight), move.target))
    message = (
        f"a schedule of cost {cheaper.cost} exists; it first differs in the move of weight "
        f"{first.weight} to {first.target!r}"
    )
    violation = Violation(first.time, message, first.target, first.weight)
    return OptimalityCheck(False, "cheaper schedule", cheaper, (violation,))
