"""Rents and a beam within a budget. Numba is imported only when they are asked for."""

import math
import sys
import time
from collections.abc import Callable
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

FOR_A_SCHEDULE, FOR_MASSES = 5, 18
"""How long it takes to finish and check an answer, in multiples of the time of `first_schedule`.
Masses must be written out, and may then be rounded."""
_LOADING_SECONDS = 1
"""With less time than this, Numba is not worth loading."""
_CHECKING_SECONDS = 2
"""Z3 takes up to about this long to check a schedule, even a short one."""
_MOST_PASSES = 10**9


@dataclass(frozen=True)
class Bracket:
    """lower_bound ≤ LP ≤ OPT ≤ the schedule's cost. The certificate shows the first."""

    schedule: Schedule
    lower_bound: Fraction
    certificate: Certificate
    pace: float
    """The seconds that `first_schedule` took."""
    is_optimal: bool = False
    """Whether the schedule is shown to be optimal, by the bound or by an exhaustive search."""
    narrowing: "Narrowing | None" = None
    """The rents that gave the bracket, if there was time for any."""

    def spare(self, budget: Budget, finishing: float) -> Budget:
        """The part of a budget that is not needed for finishing."""
        return _spare(budget, finishing * self.pace)

    def narrowed(self, work: float, budget: Budget) -> "Bracket":
        """The bracket after this much more work."""
        if self.narrowing is None or self.is_optimal or not budget.remaining:
            return self
        self.narrowing.narrow(work, budget)
        return _read(self.narrowing, self.pace)


SharedBracket = Callable[[float], Bracket]
"""Gives `bracket_within` for an amount of `finishing`, or what it gave an earlier caller."""


def bracket_within(
    instance: Instance,
    budget: Budget,
    passes: int | None = None,
    finishing: float = FOR_A_SCHEDULE,
    rounds: float = math.inf,
) -> Bracket:
    """A bracket from the work of so many `passes`, in at most so many `rounds`."""
    require_passes(passes)
    began = time.monotonic()
    schedule = first_schedule(instance)
    pace = time.monotonic() - began
    own = _spare(budget, finishing * pace)
    loading = 0 if "numba" in sys.modules else _LOADING_SECONDS
    if instance.is_free or own.remaining <= loading + pace:
        return Bracket(schedule, *RunningDual(instance).finish(), pace)

    budget.report("loading the compiled code", 0, 1)
    from wkserver.relaxation.fast.narrowing import Narrowing

    narrowing = Narrowing(Timeline.of(instance), schedule)
    narrowing.narrow(work_of_passes(instance), own, rounds)
    if passes is not None and passes > 1:
        narrowing.narrow(work_of_passes(instance, passes - 1), own, rounds)
    return _read(narrowing, pace)


def work_of_passes(instance: Instance, passes: int | None = None) -> float:
    """In nanoseconds. A pass has 2 to 6 s by the size ℓ·T, and 15 µs more for each unit of it."""
    size = len(instance.classes) * len(instance.requests)
    one_pass = min(max(size * 1e6, 2e9), 6e9) + 15_000 * size
    return min(passes or 1, _MOST_PASSES) * one_pass


def first_schedule(instance: Instance) -> Schedule:
    """Servers serve their start points and the lightest do the rest: optimal if that is free."""
    holder = {v: j for j, servers in enumerate(instance.classes) for v in servers.starts}
    lightest = len(instance.classes) - 1
    return serve_by_class(instance, (holder.get(v, lightest) for v in instance.requests))


def require_passes(passes: int | None) -> None:
    """Refuse a number of passes that is not positive."""
    if passes is not None and passes < 1:
        raise InputError(f"passes must be at least 1, not {passes}")


def _spare(budget: Budget, seconds: float) -> Budget:
    return budget.less(seconds + min(_CHECKING_SECONDS, budget.remaining / 4))


def _read(narrowing: "Narrowing", pace: float) -> Bracket:
    covers = narrowing.covers
    ends = (narrowing.schedule, covers.bound, covers.certificate())
    return Bracket(*ends, pace, narrowing.is_optimal, narrowing)
