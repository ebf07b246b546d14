"""The costs of many similar sequences, with no more work than it takes to compare them."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from wkserver.optimum.fast.work_function import WorkFunction, step_effort
from wkserver_proofs.hunting.case import Case, Requests
from wkserver_proofs.hunting.dual_bound import dual_bound
from wkserver_proofs.hunting.quarry import Quarry, Side, exact_cost, named

_STEP_EFFORT = 1e7
"""Past this, each sequence gets a `solve` of its own, on just the points that it uses."""
_KEPT_STATES = 20_000_000
_PREFIX = 200


class Meter:
    """Both costs, for one quarry. `effort` stands in for the time spent, and is repeatable."""

    def __init__(self, quarry: Quarry) -> None:
        sides = quarry.numerator, quarry.denominator
        self.numerator, self._denominator = (_costs(side, quarry.usable_points) for side in sides)
        self._below = quarry.denominator
        steps = (_step_effort(side, quarry.usable_points) for side in sides)
        self._effort_per_request = 1 + min(sum(steps), _STEP_EFFORT) / 200_000
        self.effort = 0.0

    def estimate(self, requests: Requests, rival: Case | None) -> Case:
        """A case whose denominator may be too low, so that its ratio is never too low.

        (LP) takes quadratic time, so a long sequence is dropped if a prefix shows that it loses.
        """
        self.effort += 20 + len(requests) * self._effort_per_request
        if self._below.algorithm != "lp":
            return self.measure(requests)
        numerator, end = self.numerator(requests), _PREFIX
        while True:
            prefix = requests[:end] if 2 * end < len(requests) else requests
            self.effort += len(prefix) ** 2 / 1000
            case = Case(requests, numerator, dual_bound(self._below.instance(prefix)))
            if prefix == requests or not case.beats(rival):
                return case
            end *= 2

    def measure(self, requests: Requests) -> Case:
        """The exact costs."""
        return Case(requests, self.numerator(requests), self._denominator(requests))

    def record(self, estimate: Case, rival: Case | None) -> Case | None:
        """The exact case, if it beats the rival. It is measured only if its estimate does."""
        if estimate.beats(rival) and (case := self.measure(estimate.requests)).beats(rival):
            return case
        return None


def _step_effort(side: Side, points: int) -> float:
    uses_tables = side.algorithm in ("optimum", "work-function")
    return step_effort(side.servers.classes, points) if uses_tables else 0


def _costs(side: Side, points: int) -> Callable[[Requests], Fraction]:
    if side.algorithm == "optimum" and _step_effort(side, points) <= _STEP_EFFORT:
        return _Optima(side, points).cost
    return lru_cache(1)(lambda requests: exact_cost(side.solve(requests)))


class _Optima:
    """The optimum, from the work function of the longest prefix shared with the last sequence."""

    def __init__(self, side: Side, points: int) -> None:
        self._names = named(range(points))
        self._work = WorkFunction(side.servers.classes, self._names)
        self._last: Requests = ()
        self._prefixes = [(self._work.start(), 0)]

    def cost(self, requests: Requests) -> Fraction:
        shared, most = 0, min(len(requests), len(self._prefixes) - 1)
        while shared < most and requests[shared] == self._last[shared]:
            shared += 1
        del self._prefixes[shared + 1 :]
        self._last, (values, total) = requests, self._prefixes[shared]
        for point in requests[shared:]:
            values, rise = self._work.step(values, self._names[point])
            total += rise
            if len(self._prefixes) * values.size < _KEPT_STATES:
                self._prefixes.append((values, total))
        return total * self._work.unit
