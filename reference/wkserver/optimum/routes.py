"""The choice of a route to the optimum."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from itertools import repeat
from typing import Literal, get_args

from wkserver.budget import Budget, OutOfTimeError, Progress
from wkserver.certificate import Certificate
from wkserver.display import short_repr
from wkserver.errors import InputError, LimitError, unknown_name
from wkserver.exact import RationalLike, in_units
from wkserver.fast.paging import serve_by_class, serve_by_shares
from wkserver.instance import Instance
from wkserver.optimum.fast.dynamic_program import dynamic_program, effort
from wkserver.optimum.integer_program import integer_program
from wkserver.relaxation.beam import beam_search
from wkserver.relaxation.bracket import (
    FOR_A_SCHEDULE,
    Bracket,
    SharedBracket,
    bracket_within,
    require_passes,
    work_of_passes,
)
from wkserver.relaxation.solution import SHORT, WHOLE, Relaxation, relax_within
from wkserver.schedule import Schedule
from wkserver.solvers.highs import GaveUpError

Route = Literal["belady", "dynamic-program", "linear-program", "rents", "search", "integer-program"]

_QUICK_EFFORT = 5e9
"""The dynamic program goes first up to this effort, which takes a few seconds."""
_EFFORT_PER_SECOND = 2e9
_PLAIN_STATES = 20_000
"""The configurations that the search of a short instance may keep before it is compiled."""
_WITHIN_REACH = Fraction(1002, 1000)
"""Past this factor and 2 units, a bracket from rents is taken for a gap that HiGHS cannot close."""


@short_repr
@dataclass(frozen=True)
class Optimum:
    """lower_bound ≤ OPT ≤ cost. A `certificate` is there if the bound rests on (LP)."""

    schedule: Schedule
    lower_bound: Fraction
    route: Route
    certificate: Certificate | None = None

    @property
    def cost(self) -> Fraction:
        """The cost of the schedule."""
        return self.schedule.cost

    @property
    def certified(self) -> bool:
        """Whether exact arithmetic has shown the schedule to be optimal."""
        return self.lower_bound == self.cost


def optimum(
    instance: Instance,
    *,
    augmentation: RationalLike = 1,
    route: Route | None = None,
    passes: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """The cheapest schedule with ⌊augmentation·k_j⌋ servers in class j.

    With no `route` named, they are tried in turn until one certifies a schedule: Belady's rule for
    one class, the dynamic program for few configurations, (LP) if it is short, and then rents with
    a beam and an exhaustive search. docs/optimum.md has the whole order.

    Args:
        instance: The servers and the requests.
        augmentation: The factor on the number of servers in each class.
        route: The one route to take. "rents" and "search" are the same work: the result's route
            says whether a certificate or the search gave its bound.
        passes: How much work rents and the beam get, as a multiple of the usual amount.
        time_limit: In seconds; by default 60, and 1 for each 500 requests. If it is given and
            `passes` is not, the beam is widened while time remains.
        progress: Is told what is being done, and the bracket so far.

    Returns:
        A feasible schedule and an exact lower bound. If they do not meet, it is not `certified`.

    >>> best = optimum(Instance.of("1@10,1@1", "ab" * 20))
    >>> best.cost, best.certified
    (Fraction(11, 1), True)
    """
    instance = instance.augmented(augmentation)
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    require_passes(passes)
    relaxation = partial(relax_within, instance, budget, passes)
    match route:
        case None:
            return optimum_within(instance, budget, relaxation, passes)
        case "belady":
            return _by_belady(instance)
        case "dynamic-program":
            return _by_dynamic_program(instance, budget)
        case "linear-program":
            return _by_relaxation(relaxation())
        case "rents" | "search":
            bracket = bracket_within(instance, budget, passes)
            return _by_rents(instance, _while_time_remains(bracket, budget, passes))
        case "integer-program":
            rounded = _by_relaxation(relaxation())
            return replace(rounded, schedule=integer_program(instance, budget), route=route)
    raise unknown_name("route", route, get_args(Route))


def optimum_within(
    instance: Instance,
    budget: Budget,
    relaxation: Callable[[], Relaxation],
    passes: int | None = None,
    shared: SharedBracket | None = None,
) -> Optimum:
    """`optimum`, for a caller who shares the budget, (LP) and `bracket_within` with other work."""
    if len(instance.classes) == 1:
        return _by_belady(instance)
    if effort(instance) <= _QUICK_EFFORT and not instance.is_free:
        with suppress(OutOfTimeError, LimitError):
            return _by_dynamic_program(instance, budget.part(0.75))

    size = len(instance.classes) * len(instance.requests)
    rounded = cache(lambda: _by_relaxation(relaxation()))
    best = None
    if size <= SHORT or instance.is_free:
        best = _searched(instance, rounded(), budget)
        if best.certified:
            return best

    if size <= WHOLE:
        bracket = bracket_within(instance, budget, rounds=1)
        best = _better(_by_rents(instance, bracket), best)
        bracket, best = _with_highs(instance, bracket, best, rounded, budget, passes)
    else:
        bracket = (shared or partial(bracket_within, instance, budget, passes))(FOR_A_SCHEDULE)
        best = _by_rents(instance, bracket)

    rest = bracket.spare(budget, FOR_A_SCHEDULE)
    if not best.certified and effort(instance) < _EFFORT_PER_SECOND * rest.remaining:
        with suppress(OutOfTimeError, LimitError):
            return _by_dynamic_program(instance, rest)
    if best.certified:
        return best
    return _better(best, _by_rents(instance, _while_time_remains(bracket, budget, passes)))


def _with_highs(
    instance: Instance,
    bracket: Bracket,
    best: Optimum,
    rounded: Callable[[], Optimum],
    budget: Budget,
    passes: int | None,
) -> tuple[Bracket, Optimum]:
    """Go on from the first round of rents, where the instance is not too long for HiGHS."""
    rest = bracket.spare(budget, FOR_A_SCHEDULE)
    # Where the weights' unit is tiny, only exact multipliers close the last part of a move.
    if 0 < best.cost - best.lower_bound < instance.weights[-1] / 2 and rest.remaining:
        best = _better(best, rounded())
    if not best.certified:
        bracket = bracket.narrowed(work_of_passes(instance, passes), rest)
        best = _better(_by_rents(instance, bracket), best)
    if _is_within_reach(instance, best) and rest.remaining:
        best = _better(best, rounded())
        best = _with_integer_program(instance, best, rest.part(0.5))
    return bracket, best


def _while_time_remains(bracket: Bracket, budget: Budget, passes: int | None) -> Bracket:
    """A time limit that the user chose is there to be used, unless `passes` says how much to do."""
    if budget.is_chosen and passes is None:
        return bracket.narrowed(math.inf, bracket.spare(budget, FOR_A_SCHEDULE))
    return bracket


def _better(best: Optimum, other: Optimum | None) -> Optimum:
    """The cheaper schedule with the higher bound."""
    if other is None:
        return best
    bounding = other if other.lower_bound > best.lower_bound else best
    return replace(bounding, schedule=other.schedule if other.cost < best.cost else best.schedule)


def _is_within_reach(instance: Instance, best: Optimum) -> bool:
    """Whether the bracket is open, but so narrow that the exact (LP) might close it."""
    unit = in_units(instance.weights)[0]
    reach = max(best.lower_bound * _WITHIN_REACH, best.lower_bound + 2 * unit)
    return not best.certified and best.cost <= reach


def _searched(instance: Instance, best: Optimum, budget: Budget) -> Optimum:
    """Close a short instance's bracket if the plain search can, with (LP)'s own rents."""
    if best.certified or best.certificate is None:
        return best
    ceiling = best.cost - in_units(instance.weights)[0]
    width = _PLAIN_STATES // (len(instance.requests) * sum(instance.counts))
    with suppress(OutOfTimeError):
        found = beam_search(instance, best.certificate.packing, ceiling, width, budget)
        if found.serving is not None:
            best = replace(best, schedule=serve_by_class(instance, found.serving))
        if found.exhaustive and not best.certified:
            return Optimum(best.schedule, best.cost, "search")
    return best


def _with_integer_program(instance: Instance, best: Optimum, budget: Budget) -> Optimum:
    if not best.certified:
        with suppress(OutOfTimeError, GaveUpError):
            schedule = integer_program(instance, budget)
            if schedule.cost < best.cost:
                return replace(best, schedule=schedule, route="integer-program")
    return best


def _by_belady(instance: Instance) -> Optimum:
    if len(instance.classes) > 1:
        raise InputError(f"Belady's rule is for one weight, not {len(instance.classes)}")
    schedule = serve_by_class(instance, repeat(0, len(instance.requests)))
    return Optimum(schedule, schedule.cost, "belady")


def _by_dynamic_program(instance: Instance, budget: Budget) -> Optimum:
    value, schedule = dynamic_program(instance, budget)
    return Optimum(schedule, value, "dynamic-program")


def _by_relaxation(lp: Relaxation) -> Optimum:
    bound = _rounded_up(lp.solution.instance, lp.lower_bound)
    return Optimum(serve_by_shares(lp.solution), bound, "linear-program", lp.certificate)


def _by_rents(instance: Instance, bracket: Bracket) -> Optimum:
    schedule, bound = bracket.schedule, _rounded_up(instance, bracket.lower_bound)
    if bound < schedule.cost and bracket.is_optimal:
        return Optimum(schedule, schedule.cost, "search")
    return Optimum(schedule, bound, "rents", bracket.certificate)


def _rounded_up(instance: Instance, bound: Fraction) -> Fraction:
    """Every schedule costs a whole number of units, so a bound may be rounded up to one."""
    unit = in_units(instance.weights)[0]
    return math.ceil(bound / unit) * unit
