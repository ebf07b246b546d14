"""Rents and a beam within a budget. Numba is imported only when they are asked for."""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from wkserver.budget import Budget
from wkserver.certificate import Certificate
from wkserver.errors import InputError
from wkserver.fast.paging import serve_by_class
from wkserver.instance import Instance
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.fast.timeline import Timeline
from wkserver.schedule import Schedule

if TYPE_CHECKING:
    from wkserver.relaxation.fast.narrowing import Narrowing

_LEAST_SECONDS = 0.5
"""With less time than this, Numba is not worth loading."""
_FINISHING = 8
"""Writing out an answer and checking it take about this many times as long as `first_schedule`."""


@dataclass(frozen=True)
class Bracket:
    """lower_bound ≤ LP ≤ OPT ≤ the schedule's cost. The certificate shows the first."""

    schedule: Schedule
    lower_bound: Fraction
    certificate: Certificate
    finishing: float
    """The seconds to keep back, from any further work, for writing out an answer."""
    is_optimal: bool = False
    """Whether the schedule is shown to be optimal, by the bound or by an exhaustive search."""
    narrowing: "Narrowing | None" = None
    """The rents that gave the bracket, if there was time for any."""

    def narrowed(self, work: float, budget: Budget, rounds: float = math.inf) -> "Bracket":
        """The bracket after this much more work."""
        if self.narrowing is None:
            return self
        self.narrowing.narrow(work, budget.less(self.finishing), rounds)
        return _read(self.narrowing, self.finishing)


def bracket_within(
    instance: Instance, budget: Budget, passes: int | None = None, rounds: float = math.inf
) -> Bracket:
    """A bracket from the work of so many `passes`, in at most so many `rounds`."""
    require_passes(passes)
    began = time.monotonic()
    schedule = first_schedule(instance)
    finishing = _FINISHING * (time.monotonic() - began)
    own = budget.less(finishing)
    if instance.is_free or own.remaining < _LEAST_SECONDS:
        return Bracket(schedule, *RunningDual(instance).finish(), finishing)

    budget.report("loading the compiled code", 0, 1)
    from wkserver.relaxation.fast.narrowing import Narrowing

    narrowing = Narrowing(Timeline.of(instance), schedule)
    narrowing.narrow(work_of_a_pass(instance), own, rounds)
    if passes is not None and passes > 1:
        narrowing.narrow(min(passes - 1, 10**9) * work_of_a_pass(instance), own, rounds)
    return _read(narrowing, finishing)


def work_of_a_pass(instance: Instance) -> float:
    """In nanoseconds: up to 6 s by the size of (LP), and 15 µs for each request and class."""
    size = len(instance.classes) * len(instance.requests)
    return min(max(size * 1e6, 2e9), 6e9) + 15_000 * size


def first_schedule(instance: Instance) -> Schedule:
    """Servers serve their start points and the lightest do the rest: optimal if that is free."""
    holder = {v: j for j, servers in enumerate(instance.classes) for v in servers.starts}
    lightest = len(instance.classes) - 1
    return serve_by_class(instance, (holder.get(v, lightest) for v in instance.requests))


def require_passes(passes: int | None) -> None:
    """Refuse a number of passes that is not positive."""
    if passes is not None and passes < 1:
        raise InputError(f"passes must be at least 1, not {passes}")


def _read(narrowing: "Narrowing", finishing: float) -> Bracket:
    covers = narrowing.covers
    ends = (narrowing.schedule, covers.bound, covers.certificate())
    return Bracket(*ends, finishing, narrowing.is_optimal, narrowing)
