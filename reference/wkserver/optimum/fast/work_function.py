"""The twin of `work_functions`, on arrays. It is exact for any weights.

A state S gives each class j a set S_j of at most k_j points. w_t(S) is the least cost of serving
t requests and then having servers on all of S, so the optimum is w_T(∅). With σ = σ_t,

    w_t(S) = min over j of   w_{t−1}(S with σ added to S_j)             if that fits,
                             w_{t−1}(S with σ in place of v) + W_j      for v in S_j, if not.

The array has an axis for each class. It holds w_t − w_t(∅), which is at most Σ k_j·W_j, in the
narrowest type that fits.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from wkserver.display import counted
from wkserver.errors import LimitError
from wkserver.exact import in_units
from wkserver.instance import Point, ServerClass

Values = NDArray[np.uint64]
"""Or narrower, or Python integers where 64 bits are too few."""
State = tuple[int, ...]
"""An index into `Values`. All zeros is ∅."""

_STATES = 20_000_000
_SUBSETS = 500_000
_CACHED_INDICES = 20_000_000
_OBJECT_SLOWDOWN = 40


def step_effort(classes: Sequence[ServerClass], points: int) -> float:
    """Roughly the machine operations for one request; infinite if the tables are too large."""
    sizes = [min(servers.count, points) for servers in classes]
    if max(sizes) > math.log2(_SUBSETS) or len(classes) > math.log2(_STATES):
        return math.inf
    subsets = [sum(math.comb(points, i) for i in range(size + 1)) for size in sizes]
    states = math.prod(subsets) * (_OBJECT_SLOWDOWN if _dtype(classes, points).hasobject else 1)
    return states * sum(sizes) if states <= _STATES and max(subsets) <= _SUBSETS else math.inf


def _dtype(classes: Sequence[ServerClass], points: int) -> np.dtype[np.generic]:
    weights = in_units([servers.weight for servers in classes])[1]
    spread = sum(w * min(c.count, points) for w, c in zip(weights, classes, strict=True))
    return np.min_scalar_type(spread + max(weights))


class _Subsets:
    """One axis: the sets of at most `size` of the points 0, …, n − 1."""

    def __init__(self, n: int, size: int) -> None:
        sets = [chosen for i in range(size + 1) for chosen in combinations(range(n), i)]
        self.index = {chosen: i for i, chosen in enumerate(sets)}
        width = max(size, 1)
        self.members = np.full((width, len(sets)), -1)
        self._without = np.zeros((width, len(sets)), dtype=np.intp)
        for i, chosen in enumerate(sets):
            for place, v in enumerate(chosen):
                self.members[place, i] = v
                self._without[place, i] = self.index[chosen[:place] + chosen[place + 1 :]]
        self.sources = lru_cache(max(1, _CACHED_INDICES // self.members.size))(self._sources)

    def _sources(self, point: int) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """For each set, the sets with `point` that the recurrence reads, and whether it pays."""
        places, having = np.nonzero(self.members == point)
        added = np.full(len(self.index), -1, dtype=np.intp)
        added[self._without[places, having]] = having
        added[having] = having
        pays = added < 0
        return np.where(pays, added[self._without], added), pays


class WorkFunction:
    """The recurrence for some servers on a fixed list of points, in whole multiples of `unit`."""

    def __init__(self, classes: Sequence[ServerClass], points: Sequence[Point]) -> None:
        if step_effort(classes, len(points)) == math.inf:
            total = sum(servers.count for servers in classes)
            raise LimitError(
                f"with {counted(total, 'server(s)')} on {counted(len(points), 'point(s)')}, "
                "there are too many configurations for the dynamic program"
            )
        self.unit, self.weights = in_units([servers.weight for servers in classes])
        self._classes = classes
        self._number = {point: v for v, point in enumerate(points)}
        self._axes = [_Subsets(len(points), min(c.count, len(points))) for c in classes]
        self._dtype = _dtype(classes, len(points))
        self._prices = [np.array([0, weight], dtype=self._dtype) for weight in self.weights]
        indices = sum(axis.members.size for axis in self._axes)
        self._options = lru_cache(max(1, _CACHED_INDICES // indices))(self._options_for)

    def start(self) -> Values:
        """w_0: a point costs W_j unless the class starts on it."""
        values: Values = np.zeros([len(axis.index) for axis in self._axes], dtype=self._dtype)
        for j, (servers, axis) in enumerate(zip(self._classes, self._axes, strict=True)):
            free = [-1, *(self._number[point] for point in servers.starts)]
            for place in axis.members:
                values += self._priced(j, ~np.isin(place, free))
        return values

    def step(self, values: Values, point: Point) -> tuple[Values, int]:
        """The array after one more request, and how much that adds to the optimum."""
        best = self.served(values, point)
        rise = int(best.flat[0])
        if rise:
            best -= best.flat[0]
        return best, rise

    def served(self, values: Values, point: Point) -> Values:
        """The recurrence alone, with nothing subtracted. `values` may be a stack of arrays."""
        first, *others = self._options(point)
        best = _served_by(values, *first)
        for option in others:
            np.minimum(best, _served_by(values, *option), out=best)
        return best

    def step_back(self, values: Values, point: Point, state: State) -> tuple[int, State]:
        """The class and the earlier state that give `state` its value, after `values` stepped."""
        options = []
        for j, axis in enumerate(self._axes):
            sources, pays = axis.sources(self._number[point])
            price = self.weights[j] if pays[state[j]] else 0
            for source in sources[:, state[j]].tolist():
                earlier = (*state[:j], source, *state[j + 1 :])
                options.append((values.item(earlier) + price, j, earlier))
        return min(options)[1:]

    def state(self, held: Iterable[Iterable[Point]]) -> State:
        """The index of the state in which each class holds these points."""
        sets = (tuple(sorted({self._number[point] for point in points})) for points in held)
        return tuple(axis.index[chosen] for axis, chosen in zip(self._axes, sets, strict=True))

    def _options_for(self, point: Point) -> list[tuple[int, list[NDArray[np.intp]], Values]]:
        """For each class: its axis from the end, the sets that it reads, and what it pays."""
        options = []
        for j, axis in enumerate(self._axes):
            sources, pays = axis.sources(self._number[point])
            options.append((j - len(self._axes), list(sources), self._priced(j, pays)))
        return options

    def _priced(self, j: int, pays: NDArray[np.bool_]) -> Values:
        """W_j wherever `pays`, along axis j."""
        prices: Values = self._prices[j].take(pays.view(np.uint8))
        return prices.reshape(-1, *[1] * (len(self._axes) - 1 - j))


def _served_by(
    values: Values, axis: int, sources: Sequence[NDArray[np.intp]], prices: Values
) -> Values:
    """The recurrence, if the class of this axis must serve."""
    best: Values = values.take(sources[0], axis=axis)
    for row in sources[1:]:
        np.minimum(best, values.take(row, axis=axis), out=best)
    best += prices
    return best
