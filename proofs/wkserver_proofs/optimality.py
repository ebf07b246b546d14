"""Is a given schedule optimal? The most independent evidence within reach decides."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from wkserver.algorithms import solve
from wkserver.budget import Budget, Progress
from wkserver.certificate import Certificate
from wkserver.display import short_repr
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
_SHARE_OF_THE_REFERENCE = 0.7


@short_repr
@dataclass(frozen=True)
class OptimalityCheck:
    """`method` is what showed the answer.

    If a feasible schedule is not optimal, a `cheaper` one comes with it.
    """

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
    """Whether a schedule is feasible and nothing is cheaper, or `UndecidedError`.

    In order: the given certificate; a cheaper schedule or a certificate from the reference, once
    checked; Z3; and where Z3 cannot tell in a few seconds, the reference's exact algorithms.
    """
    instance = instance.augmented(augmentation)
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    replay = check_schedule(instance, schedule, method="replay")
    if not replay.feasible:
        return OptimalityCheck(False, "replay", violations=replay.violations)
    if certificate and certificate_bound(instance, certificate, integral=True) >= schedule.cost:
        return OptimalityCheck(True, "certificate")
    method, cheaper = search_below(instance, schedule.cost, budget)
    return OptimalityCheck(True, method) if cheaper is None else beaten(schedule, cheaper)


def search_below(instance: Instance, cost: Fraction, budget: Budget) -> tuple[str, Schedule | None]:
    """What decided, and a feasible schedule below the cost, or None if there is none.

    Raises `UndecidedError` if nothing decides within the budget.
    """
    seconds = budget.part(_SHARE_OF_THE_REFERENCE).remaining
    best = solve(instance, time_limit=seconds, progress=budget.progress)
    if faults := check_result(instance, best).violations:
        raise UndecidedError(f"the reference's own answer fails its check: {faults[0]}")
    if best.cost < cost:
        return "cheaper schedule", best.schedule
    if best.certificate and certificate_bound(instance, best.certificate, integral=True) >= cost:
        return "certificate", None

    seconds = budget.remaining
    if best.certified:
        seconds = min(seconds, _SECOND_OPINION_SECONDS)
    with suppress(UndecidedError):
        cheaper = cheaper_schedule(instance, cost, time_limit=seconds)
        if cheaper is None:
            return "z3", None
        if cheaper.cost < cost and check_schedule(instance, cheaper).feasible:
            return "cheaper schedule", cheaper
    if best.certified:
        return str(best.route), None
    raise UndecidedError(f"the optimum is from {best.lower_bound} to {cost}; nothing decides which")


def beaten(schedule: Schedule, cheaper: Schedule) -> OptimalityCheck:
    """The verdict on a schedule that another beats, with the first move in which they differ."""
    differing = set(schedule.moves) ^ set(cheaper.moves) or set(schedule.moves)
    first = min(differing, key=lambda move: (move.time, Fraction(move.weight), move.target))
    message = (
        f"a schedule of cost {cheaper.cost} exists; it first differs in the move of weight "
        f"{first.weight} to {first.target!r}"
    )
    violation = Violation(first.time, message, first.target, first.weight)
    return OptimalityCheck(False, "cheaper schedule", cheaper, (violation,))
