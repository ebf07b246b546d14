"""One class's fractional mass, drained by (16) in closed form.

On all of S_j, z + δ grows by one common factor. Its logarithm is the class's *clock*. A point is
stored as its *deadline*, the clock at which it runs empty, so draining touches no point at all.

Clock and deadlines are whole numbers of *ticks*. A float clock would stop, as a class 10^18 times
heavier than another advances by less than one part in 10^16 a request.
"""

import math
from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from itertools import count

from wkserver.instance import Point
from wkserver.online import rules

Place = Point | int
"""An `int` is a dummy point, which nobody requests."""


class Reservoir:
    """Use it by `open`, then `drain` any number of times, then `close`."""

    def __init__(self, weight: float, delta: float, full: Iterable[Place], bits: int) -> None:
        self._weight, self._delta, self._tick = weight, delta, 2.0**-bits
        self._when_empty, self._when_full = rules.shifted(0.0, delta), rules.shifted(delta, delta)
        self._lifetime = round(math.log(self._when_empty / self._when_full) / self._tick)
        self._clock = self._summed_at = 0
        self._deadlines = dict.fromkeys(full, self._lifetime)  # S_j
        self._serial = count()
        self._queue: list[tuple[int, int, Place]] = []  # A heap. Outdated entries are skipped.
        self._total = 0.0  # Σ z + δ over S_j
        self._rebuild()
        # Of the open point, whose mass is δ − deficit.
        self._mass = self._deficit = self.gain = 0.0

    def mass(self, point: Place) -> float:
        """x on a point that is not open."""
        left = self._deadlines.get(point, self._clock) - self._clock
        if left == self._lifetime:
            return self._delta
        return -self._when_empty * math.expm1(-left * self._tick)

    def masses(self) -> dict[Place, float]:
        """x, wherever it is positive."""
        return {point: self.mass(point) for point in self._deadlines}

    def is_full(self, point: Point) -> bool:
        """Whether the point has mass δ, as (15) asks."""
        return self._deadlines.get(point) == self._clock + self._lifetime

    def open(self, point: Point) -> None:
        """Take the requested point out of S_j, for the mass to flow to."""
        self._mass, self._deficit, self.gain = self.mass(point), self._delta, 0.0
        if point in self._deadlines:
            age = self._lifetime - (self._deadlines.pop(point) - self._clock)
            self._deficit = self._when_full * math.expm1(age * self._tick)
            self._total -= rules.shifted(self._mass, self._delta)

    def next_event(self) -> tuple[float, int, bool]:
        """The time s and the ticks to it, and whether it is the open point's reaching δ."""
        queue = self._queue
        while self._deadlines.get(queue[0][2]) != queue[0][0]:
            heappop(queue)
        to_empty = queue[0][0] - self._clock
        to_fill = round(math.log1p(max(self._deficit - self.gain, 0) / self._total) / self._tick)
        ticks = min(to_empty, to_fill)
        return ticks * self._tick / self._rate(), ticks, to_fill <= to_empty

    def ticks_in(self, time: float) -> int:
        """How far the clock goes in a time s with no event."""
        return round(time * self._rate() / self._tick)

    def drain(self, ticks: int) -> None:
        """Advance the clock, at most to the next event. By (17), what S_j loses is the `gain`."""
        moved = self._total * math.expm1(ticks * self._tick)
        self._total += moved
        self.gain += moved
        self._clock += ticks
        while self._queue and self._queue[0][0] <= self._clock:
            deadline, _, point = heappop(self._queue)
            if self._deadlines.get(point) == deadline:
                del self._deadlines[point]
                self._total -= self._when_empty

    def close(self, point: Point, filled: bool) -> None:
        """Put the requested point back into S_j. A `filled` one has exactly δ."""
        mass = self._mass + self.gain
        if filled or mass > self._delta / 2:  # Work from the nearer end, where floats are dense.
            deficit = 0.0 if filled else max(self._deficit - self.gain, 0)
            left = self._lifetime - round(math.log1p(deficit / self._when_full) / self._tick)
        else:
            left = round(-math.log1p(-mass / self._when_empty) / self._tick)
        if left:
            self._deadlines[point] = self._clock + left
            heappush(self._queue, (self._clock + left, next(self._serial), point))
            self._total += rules.shifted(mass, self._delta)
        outdated = len(self._queue) > 2 * len(self._deadlines) + 16
        if outdated or self._clock - self._summed_at > self._lifetime:
            self._rebuild()

    def _rate(self) -> float:
        return rules.growth_rate(self._weight, float(len(self._deadlines)))

    def _rebuild(self) -> None:
        """Sum afresh, as an error in the total grows with it, and drop the outdated entries."""
        self._total = math.fsum(rules.shifted(x, self._delta) for x in self.masses().values())
        self._summed_at = self._clock
        self._queue = [(end, next(self._serial), v) for v, end in self._deadlines.items()]
        heapify(self._queue)
