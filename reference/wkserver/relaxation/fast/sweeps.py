"""The twins of the sweeps in `wkserver.relaxation.rents`: soft in floats, and hard in integers.

Every table has a row for each request and a column for each class.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from wkserver.certificate import Certificate
from wkserver.relaxation.fast.compiling import compiled
from wkserver.relaxation.fast.timeline import ROOM, Flags, Integers, Ranks, Timeline
from wkserver.solvers.matrix import Floats


class SoftCovers:
    """The tables of the soft sweeps, which each call of `sweep` fills anew.

    Money is counted in the lightest weight.
    """

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._weights: Floats = timeline.weights / timeline.weights[-1]
        shape = (len(timeline) + 1, len(timeline.counts))
        self._fresh = np.zeros(len(timeline) + 1)
        self._holding = np.zeros(shape)
        self.coming = np.zeros(shape)
        """The share that a class takes of what the lighter ones leave, when a server must come."""
        self.staying = np.zeros(shape)
        """The share of a class's mass on the request that stays until the point's next one."""
        self.kept = np.zeros(shape)
        """The mass that is on the request already."""
        self.excess = np.zeros(timeline.starts.shape)
        """The mean number of servers in use, less k_j: the bound's slope in each rent."""

    def sweep(self, rents: Floats, temperature: float) -> float:
        """The soft bound. It only guides the ascent, and is never reported."""
        line = self.timeline
        choices = (self.coming, self.staying, self.kept)
        bound = _soft_covers(
            line.following,
            line.first,
            line.starts,
            self._weights,
            line.counts,
            rents,
            temperature,
            self._fresh,
            self._holding,
            *choices,
        )
        _occupancy(line.following, line.first, line.counts, *choices, self.excess)
        return bound


@dataclass(frozen=True)
class ExactCovers:
    """The cheapest covers under rents that are whole numbers of ticks."""

    timeline: Timeline
    rents: Integers
    paid: Integers
    """The sum of the rents before each request, and in a last row of all."""
    fresh: Integers
    """The cost of a point's cover from this request on, if no server is there. At T it is 0."""
    onward: Integers
    """The cost of the rest of the cover, once the class has served this request."""
    whole: Integers
    """The cost of the whole cover of the request's point."""

    @classmethod
    def near(cls, timeline: Timeline, proposed: Floats, grain: int = 1) -> Self:
        """Round rents, counted in the lightest weight, to multiples of `grain` ticks.

        It is the running totals that are rounded, so that no stay's rent is off by over a grain.
        Rents that are absurdly high, or no numbers, count as 0.
        """
        totals = np.cumsum(np.maximum(proposed, 0) * timeline.weights[-1], axis=0)
        if not (totals[-1] * timeline.counts).sum() < ROOM:
            totals[:] = 0
        paid = (totals / grain).round().astype(np.int64) * grain
        return cls.of(timeline, np.diff(paid, axis=0, prepend=0))

    @classmethod
    def of(cls, timeline: Timeline, rents: Integers) -> Self:
        """Sweep. The rents must not be negative, and Σ k_j·β_{j,t} must be within `ROOM`."""
        paid = np.zeros((len(timeline) + 1, len(timeline.counts)), dtype=np.int64)
        np.cumsum(rents, axis=0, out=paid[1:])
        fresh, whole = np.zeros((2, len(timeline) + 1), dtype=np.int64)
        onward = np.zeros_like(rents)
        requests = (timeline.following, timeline.first, timeline.starts)
        _exact_covers(*requests, timeline.weights, paid, fresh, onward, whole)
        return cls(timeline, rents, paid, fresh, onward, whole)

    @property
    def bound(self) -> Fraction:
        """The lower bound on (LP), in the instance's own weights."""
        line = self.timeline
        ticks = self.whole[:-1][line.first].sum() - self.paid[-1] @ line.counts
        return int(ticks) * line.tick

    @cached_property
    def ranked(self) -> tuple[Ranks, Integers]:
        """The rank of each class's stay until each request, and by class the savings of each rank.

        After request t, a stay is worth its savings and all the rents so far, or else 0. So the
        order of a class's stays never changes. Of two that save the same, the one that ends later
        ranks lower. Rank 0, which request T has, is an idle server's.
        """
        savings = self.fresh[:-1, np.newaxis] - self.onward - self.paid[1:]
        length, classes = savings.shape
        ranks = np.zeros((length + 1, classes), dtype=np.int32)
        by_rank = np.full((classes, length + 1), -4 * ROOM)
        for j in range(classes):
            order = length - 1 - np.argsort(savings[::-1, j], kind="stable")
            ranks[order, j] = np.arange(1, length + 1)
            by_rank[j, 1:] = savings[order, j]
        return ranks, by_rank

    def certificate(self) -> Certificate:
        """The twin of `certificate_of`. A request that repeats the one before gets nothing."""
        line = self.timeline
        rest = np.minimum(self.fresh, self.whole)
        covering = line.exact(rest[:-1] - rest[line.following])
        return Certificate(covering, tuple(line.exact(row) for row in self.rents.T))


@compiled
def _soft_minimum(best: float, cost: float, temperature: float) -> tuple[float, float]:
    """The soft minimum of two, and the share of `cost`."""
    saving = best - cost
    share = min(max(0.5 + saving * (0.5 / temperature), 0.0), 1.0)
    return best - share * (saving + temperature * (1 - share)), share


@compiled
def _soft_covers(
    following: Integers,
    first: Flags,
    starts: Flags,
    weights: Floats,
    counts: Integers,
    rents: Floats,
    temperature: float,
    fresh: Floats,
    holding: Floats,
    coming: Floats,
    staying: Floats,
    kept: Floats,
) -> float:
    """`holding` is the cost of the rest of the cover, less all the rent after the request."""
    length, classes = rents.shape
    ahead = np.zeros(classes)
    for t in range(length - 1, -1, -1):
        then = following[t]
        best = 0.0
        for j in range(classes):
            onward, staying[t, j] = 0.0, 0.0
            if then < length:
                stay = holding[then, j] + ahead[j]
                onward, staying[t, j] = _soft_minimum(fresh[then], stay, temperature)
            holding[t, j] = onward - ahead[j]
            ahead[j] += rents[t, j]
            arrival = weights[j] + rents[t, j] + onward
            if j == 0:
                best, coming[t, j] = arrival, 1.0
            else:
                best, coming[t, j] = _soft_minimum(best, arrival, temperature)
        fresh[t] = best

    bound = 0.0
    for t in range(length):
        if first[t]:
            best = fresh[t]
            for j in range(classes):
                kept[t, j] = 0.0
                if starts[t, j]:
                    best, kept[t, j] = _soft_minimum(best, holding[t, j] + ahead[j], temperature)
                    for earlier in range(j):
                        kept[t, earlier] *= 1 - kept[t, j]
            bound += best
    for j in range(classes):
        bound -= counts[j] * ahead[j]
    return bound


@compiled
def _occupancy(
    following: Integers,
    first: Flags,
    counts: Integers,
    coming: Floats,
    staying: Floats,
    kept: Floats,
    excess: Floats,
) -> None:
    length, classes = excess.shape
    in_use = np.zeros(classes)
    for t in range(length):
        if first[t]:
            for j in range(classes):
                in_use[j] += kept[t, j]
    for t in range(length):
        lacking = 1.0
        for j in range(classes):
            lacking -= kept[t, j]
        for j in range(classes - 1, -1, -1):
            loaded = lacking * coming[t, j]
            lacking -= loaded
            excess[t, j] = in_use[j] + loaded - counts[j]
            stays = (kept[t, j] + loaded) * staying[t, j]
            in_use[j] += stays - kept[t, j]
            kept[following[t], j] = stays


@compiled
def _exact_covers(
    following: Integers,
    first: Flags,
    starts: Flags,
    weights: Integers,
    paid: Integers,
    fresh: Integers,
    onward: Integers,
    whole: Integers,
) -> None:
    length, classes = onward.shape
    for t in range(length - 1, -1, -1):
        then = following[t]
        for j in range(classes):
            if then < length:
                stay = paid[then + 1, j] - paid[t + 1, j] + onward[then, j]
                onward[t, j] = min(fresh[then], stay)
            arrival = weights[j] + paid[t + 1, j] - paid[t, j] + onward[t, j]
            fresh[t] = arrival if j == 0 else min(fresh[t], arrival)
    for t in range(length):
        if first[t]:
            whole[t] = fresh[t]
            for j in range(classes):
                if starts[t, j]:
                    whole[t] = min(whole[t], paid[t + 1, j] + onward[t, j])
        if following[t] < length:
            whole[following[t]] = whole[t]
