"""A bracket that narrows: rents raise its lower end, and beams bring down its upper end.

The work goes in rounds. Each cools the rents in stages, sends a beam after every stage, and then
tries the exhaustive search. A round does about twice the work of the one before.

Work is counted by estimates, in nanoseconds of an ordinary machine, and not by the clock. So the
answer is the same on every run, unless the time limit cuts it short.
"""

import math
from contextlib import suppress

import numpy as np

from wkserver.budget import Budget, OutOfTimeError
from wkserver.display import range_of
from wkserver.exact import in_units
from wkserver.fast.paging import serve_by_class
from wkserver.fractional import FractionalSolution
from wkserver.relaxation.beam import Finding
from wkserver.relaxation.fast.ascent import climb
from wkserver.relaxation.fast.beam import beam_search, slots
from wkserver.relaxation.fast.following import greedy_classes, soft_solution
from wkserver.relaxation.fast.sweeps import ExactCovers, SoftCovers
from wkserver.relaxation.fast.timeline import Timeline
from wkserver.schedule import Schedule

_FIRST_TEMPERATURES = (0.4, 0.1, 0.03, 0.008, 0.002)
_LATER_TEMPERATURES = (0.05, 0.012, 0.003, 0.0007, 0.0002)
_STAGES = len(_FIRST_TEMPERATURES)
_SOLUTION_TEMPERATURES = (0.1, 0.03)
"""In the lightest weight. Soft masses come nearest to fitting while they are warm."""
_STEPS, _FEWEST_STEPS = 100, 15
"""In a stage of the first round. A long instance gets fewer, so that the round fits its work."""
_SEARCH = 3
"""A configuration takes this many times as long in the exhaustive search as in a beam."""
_WORTHWHILE = 50
"""The rents are left alone after a round that takes less than 1/_WORTHWHILE off the bracket."""
_MOST_STATES, _MOST_SERVERS = 100_000_000, 20_000_000
"""For memory's sake: the configurations of one search, and the servers in those of one request."""


class Narrowing:
    """The best `covers` and the best `schedule` so far, and whether that is shown `is_optimal`."""

    def __init__(self, timeline: Timeline, schedule: Schedule) -> None:
        self._line = timeline
        self._unit = in_units(timeline.instance.weights)[0]
        self._soft = SoftCovers(timeline)
        self._rents = np.zeros(timeline.starts.shape)
        self.covers = ExactCovers.near(timeline, self._rents)
        self.schedule = schedule
        self._rounds = 0
        self._is_rising, self._can_widen, self._is_exhausted = True, True, False
        self._begin(0, Budget())

        servers, classes = int(slots(timeline).sum()), len(timeline.counts)
        self._step_work = 50_000 + 45 * classes * len(timeline)
        self._greedy_work = 3_000 * classes * len(timeline)
        self._state_work = 150 + 6 * servers + 50 * classes
        self._widest = max(_MOST_SERVERS // servers, 1)

    @property
    def is_optimal(self) -> bool:
        """Whether the bound, or an exhaustive search, leaves no room for a cheaper schedule."""
        return self._is_exhausted or self.schedule.cost - self._unit < self.covers.bound

    def narrow(self, work: float, budget: Budget, rounds: float = math.inf) -> None:
        """Go on until the schedule is optimal, or the work, the time or the rounds are spent."""
        self._begin(work, budget)
        with suppress(OutOfTimeError):
            if not self._rounds:
                self._first_round()
            while self._rounds < rounds and self._left > 0 and not self.is_optimal:
                if not (self._is_rising or self._can_widen):
                    break
                self._later_round()

    def cheaper_solution(self, work: float, budget: Budget) -> FractionalSolution | None:
        """Soft masses that cost less than the schedule, if about this much more work finds some."""
        steps = int(min(work / self._step_work / len(_SOLUTION_TEMPERATURES), 10 * _STEPS))
        best, rents = None, self._rents
        with suppress(OutOfTimeError):
            for temperature in _SOLUTION_TEMPERATURES:
                budget.require_time()
                budget.report("fractional solution", 0, 1)
                rents = climb(self._soft, rents, temperature, steps, budget.part(0.3))
                self._soft.sweep(rents, temperature)
                covers = ExactCovers.near(self._line, rents)
                ceiling = (best or self.schedule).cost
                best = soft_solution(self._soft, covers, ceiling, budget) or best
        return best

    def _begin(self, work: float, budget: Budget) -> None:
        self._allowed = self._left = work
        self._budget, self._seconds = budget, budget.remaining

    def _first_round(self) -> None:
        self._rounds += 1
        steps = max(self._affordable(_STEPS), _FEWEST_STEPS)
        work = steps * self._step_work
        for stage, temperature in enumerate(_FIRST_TEMPERATURES):
            if self.is_optimal:
                break
            covers = self._cool(temperature, steps, _STAGES - stage)
            self._send_beam(covers, stage * work / 8, must=stage in (0, _STAGES - 1))
        self._snap()
        self._search(work)

    def _later_round(self) -> None:
        wanted = _STEPS * 2**self._rounds
        self._rounds += 1
        steps = self._affordable(wanted)
        if self._is_rising and steps >= _STEPS / 2:
            before = self.covers.bound
            for stage, temperature in enumerate(_LATER_TEMPERATURES):
                if self.is_optimal:
                    break
                covers = self._cool(temperature, steps, _STAGES - stage)
                self._send_beam(covers, steps * self._step_work / 2)
            self._snap()
            rise = self.covers.bound - before
            self._is_rising = rise * _WORTHWHILE > self.schedule.cost - before
        work = 4 * wanted * self._step_work
        self._send_beam(self.covers, min(work, self._left))
        is_last = self._left <= work
        self._search(min(work, self._left))
        if is_last:
            self._left = 0
        self._can_widen = work < _SEARCH * self._state_work * _MOST_STATES

    def _affordable(self, steps: int) -> int:
        """Up to so many steps for each stage of a round, with work left for its beams."""
        return int(min(steps, 0.6 * self._left / (_STAGES * self._step_work)))

    def _cool(self, temperature: float, steps: int, stages_left: int) -> ExactCovers:
        """One stage. It takes no more than its share of the time, so the last is reached."""
        self._report()
        self._budget.require_time()
        self._left -= steps * self._step_work
        share = self._budget.part(1 / (stages_left + 1))
        self._rents = climb(self._soft, self._rents, temperature, steps, share)
        covers = ExactCovers.near(self._line, self._rents)
        if covers.bound > self.covers.bound:
            self.covers = covers
        return covers

    def _snap(self) -> None:
        """The best rents are often whole or half units, and then rounding may hit them exactly."""
        for parts in (1, 2):
            self._budget.require_time()
            grain = self._unit / parts / self._line.tick
            if grain.denominator == 1:
                covers = ExactCovers.near(self._line, self._rents, int(grain))
                if covers.bound > self.covers.bound:
                    self.covers = covers

    def _send_beam(self, covers: ExactCovers, work: float, *, must: bool = False) -> None:
        """Send the widest beam that the work pays for, or if one `must` go, the narrowest."""
        length = len(self._line)
        width = min(int(work / (length * self._state_work)), _MOST_STATES // length, self._widest)
        if self.is_optimal or not (width > 0 or must or work > self._greedy_work):
            return
        self._report()
        width = max(width, 1)
        work = width * length * self._state_work
        if width == 1 and work > self._greedy_work:
            self._left -= self._greedy_work
            self._take(Finding(greedy_classes(covers, self._budget), exhaustive=False))
        else:
            self._left -= work
            self._take(beam_search(covers, self.schedule.cost - self._unit, width, self._budget))

    def _search(self, work: float) -> None:
        """Search exhaustively. What it finds is optimal for rounded weights, so it looks again."""
        states = min(int(work / (_SEARCH * self._state_work)), _MOST_STATES)
        width = min(states // 16, self._widest)
        if self.is_optimal or width < 1:
            return
        self._report()
        self._left -= work
        while not self.is_optimal:
            cost = self.schedule.cost
            self._take(beam_search(self.covers, cost - self._unit, width, self._budget, states))
            if self.schedule.cost == cost:
                break

    def _take(self, finding: Finding) -> None:
        if finding.serving is None:
            self._is_exhausted |= finding.exhaustive
            return
        self._left -= 2_000 * len(self._line)
        schedule = serve_by_class(self._line.instance, finding.serving)
        if schedule.cost < self.schedule.cost:
            self.schedule = schedule

    def _report(self) -> None:
        ends = range_of(self.covers.bound, self.schedule.cost)
        # Either amount may be infinite, and the time may be 0.
        shares = [(self._left, self._allowed), (self._budget.remaining, self._seconds)]
        left = min(part / whole if 0 < whole < math.inf else 1 for part, whole in shares)
        self._budget.report(f"bracket {ends}", round(100 * (1 - max(left, 0))), 100)
