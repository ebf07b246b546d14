"""The choice of a route to the optimum."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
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
from wkserver.relaxation.solution import WHOLE, Relaxation, relax_within
from wkserver.schedule import Schedule
from wkserver.solvers.highs import GaveUpError

Route = Literal["belady", "dynamic-program", "linear-program", "integer-program"]

_QUICK_EFFORT = 5e9
"""The dynamic program goes first up to this effort, which takes a few seconds."""
_EFFORT_PER_SECOND = 2e9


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

    With no `route` named: Belady's rule for one class, and the dynamic program for few
    configurations. Otherwise (LP), rounded; if that leaves a gap, the integer program and then
    the dynamic program. What none can close in time comes back as a bracket. `passes` is as
    for `relax`.

    >>> best = optimum(Instance.of("1@10,1@1", "ab" * 20))
    >>> best.cost, best.certified
    (Fraction(11, 1), True)
    """
    instance = instance.augmented(augmentation)
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    relaxation = partial(relax_within, instance, budget, passes)
    match route:
        case None:
            return optimum_within(instance, budget, relaxation)
        case "belady":
            return _by_belady(instance)
        case "dynamic-program":
            return _by_dynamic_program(instance, budget)
        case "linear-program":
            return _by_relaxation(relaxation())
        case "integer-program":
            bracket = _by_relaxation(relaxation())
            return replace(bracket, schedule=integer_program(instance, budget), route=route)
    raise unknown_name("route", route, get_args(Route))


def optimum_within(
    instance: Instance, budget: Budget, relaxation: Callable[[], Relaxation]
) -> Optimum:
    """`optimum`, for a caller who shares the budget and the relaxation with other work."""
    if len(instance.classes) == 1:
        return _by_belady(instance)
    if effort(instance) <= _QUICK_EFFORT and not instance.is_free:
        with suppress(OutOfTimeError, LimitError):
            return _by_dynamic_program(instance, budget.part(0.75))
    best = _by_relaxation(relaxation())
    if not best.certified and len(instance.classes) * len(instance.requests) <= WHOLE:
        with suppress(OutOfTimeError, GaveUpError):
            schedule = integer_program(instance, budget.part(0.5))
            if schedule.cost < best.cost:
                best = replace(best, schedule=schedule, route="integer-program")
    if not best.certified and effort(instance) < _EFFORT_PER_SECOND * budget.remaining:
        with suppress(OutOfTimeError, LimitError):
            return _by_dynamic_program(instance, budget)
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
    """Every schedule costs a whole number of units, so the bound may be rounded up to one."""
    unit = in_units(lp.solution.instance.weights)[0]
    bound = math.ceil(lp.lower_bound / unit) * unit
    return Optimum(serve_by_shares(lp.solution), bound, "linear-program", lp.certificate)
