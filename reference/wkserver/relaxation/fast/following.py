"""Feasible solutions that follow the rents in one pass, in O(ℓT log T) time for any k.

The covers may want more servers than a class has. Then it gives up the stays of least worth.
"""

from fractions import Fraction
from heapq import heappop, heappush

import numpy as np

from wkserver.budget import Budget
from wkserver.fractional import FractionalSolution
from wkserver.relaxation.compact import expand
from wkserver.relaxation.fast.sweeps import ExactCovers, SoftCovers
from wkserver.relaxation.fast.timeline import Integers

_GRID = 840
"""Masses are whole multiples of 1/_GRID."""
_REQUESTS_BETWEEN_CLOCKS = 4096


class _Stays:
    """The mass that one class keeps until later requests, with `whole` for a whole server."""

    def __init__(self, covers: ExactCovers, j: int, whole: int) -> None:
        ranks, savings = covers.ranked
        self._ranks, self._savings, self._paid = ranks[:, j], savings[j], covers.paid[:, j]
        self._heap: list[tuple[int, int]] = []
        self.until = [0] * len(ranks)
        self.room = int(covers.timeline.counts[j]) * whole

    def keep(self, then: int, mass: int) -> None:
        """Keep mass until request `then`, if there is such a request."""
        if mass and then < len(self.until) - 1:
            self.until[then] = mass
            self.room -= mass
            heappush(self._heap, (self._ranks.item(then), then))

    def worth(self, then: int, t: int) -> int:
        """What a whole server saves by staying from request t until request `then`."""
        return max(self._savings.item(self._ranks.item(then)) + self._paid.item(t + 1), 0)

    def least(self, t: int) -> int:
        """The end of the stay of least worth, among those that last beyond request t."""
        while self._heap[0][1] <= t or not self.until[self._heap[0][1]]:
            heappop(self._heap)
        return self._heap[0][1]

    def serve(self, t: int, loaded: int) -> int:
        """Make room for the mass that comes. Return all that is on the request, and free it."""
        while self.room < loaded:
            then = self.least(t)
            given_up = min(self.until[then], loaded - self.room)
            self.until[then] -= given_up
            self.room += given_up
        self.room += self.until[t]
        return self.until[t] + loaded


def greedy_classes(covers: ExactCovers, budget: Budget) -> list[int]:
    """The class that serves each request in a beam of width 1, however many servers there are."""
    line = covers.timeline
    weights, classes = line.weights.tolist(), range(len(line.weights))
    stays = [_Stays(covers, j, whole=1) for j in classes]
    for t, j in np.argwhere(line.starts).tolist():
        stays[j].keep(t, 1)

    serving = []
    for t, then in enumerate(line.following.tolist()):
        if t % _REQUESTS_BETWEEN_CLOCKS == 0:
            budget.require_time()
        prices = {j: 0 for j in classes if stays[j].until[t]}
        if not prices:
            for j, own in enumerate(stays):
                prices[j] = weights[j] + (0 if own.room else own.worth(own.least(t), t))
        _, best = min((price - stays[j].worth(then, t), j) for j, price in prices.items())
        for j, own in enumerate(stays):
            own.serve(t, loaded=int(j == best and not own.until[t]))
        stays[best].keep(then, 1)
        serving.append(best)
    return [*line.repeated(np.array(serving)).tolist()]


def soft_solution(
    soft: SoftCovers, covers: ExactCovers, ceiling: Fraction, budget: Budget
) -> FractionalSolution | None:
    """The masses of the last soft sweep, made to fit, if they then cost less than `ceiling`."""
    line = covers.timeline
    stays = [_Stays(covers, j, _GRID) for j in range(len(line.weights))]
    for t, j in np.argwhere(line.starts).tolist():
        stays[j].keep(t, int(soft.kept[t, j] * _GRID))

    held = np.zeros(line.starts.shape, dtype=np.int64)
    for t, then in enumerate(line.following.tolist()):
        if t % _REQUESTS_BETWEEN_CLOCKS == 0:
            budget.require_time()
        lacking = max(_GRID - sum(own.until[t] for own in stays), 0)
        for j, own in reversed(list(enumerate(stays))):
            loaded = round(lacking * soft.coming.item(t, j))
            lacking -= loaded
            held[t, j] = mass = own.serve(t, loaded)
            own.keep(then, round(mass * soft.staying.item(t, j)))

    kept = np.array([own.until[:-1] for own in stays]).T
    loads = (held - kept).sum(axis=0).tolist()
    if sum(w * load for w, load in zip(line.instance.weights, loads, strict=True)) >= (
        ceiling * _GRID
    ):
        return None
    held = line.repeated(held)
    kept_or_repeated: Integers = held.copy()
    kept_or_repeated[line.times] = kept
    masses = np.array([Fraction(mass, _GRID) for mass in range(_GRID + 1)], dtype=object)
    return expand(line.instance, masses[kept_or_repeated.T], masses[held.T])
