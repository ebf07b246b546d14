"""The compact form of (LP): the same value (claim `lp-forms`) with O(ℓT) variables, whatever n is.

Mass need only arrive on a point when it is requested, and leave just after. So for each class j
and request t there is the mass *kept* on σ_t since its last request (or the start), the mass
*loaded* now, the mass *dropped* just after, and the class's *free* mass:

    minimize   Σ W_j · loaded[j,t]
    (flow)     kept[j,t] + loaded[j,t] = kept[j,next(t)] + dropped[j,t]
    (packing)  free[j,t] + loaded[j,t] = free[j,t−1] + dropped[j,t−1]
    (covering) Σ_j kept[j,t] + loaded[j,t] = 1 + surplus[t]

Before the first request, the free mass is k_j less all that is kept from the start.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from wkserver.exact import Exact
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.solvers.matrix import Exacts, Indices, Matrix
from wkserver.solvers.refinement import Program

_Scalar = TypeVar("_Scalar", bound=np.generic)
_Flags = NDArray[np.bool_]
_KEPT, _LOADED, _DROPPED, _FREE = range(4)


class Entry(NamedTuple):
    """Mass that a class may have on a point before the first request, and its price a unit."""

    mass: Exact
    price: int = 0


Entries = Sequence[Mapping[Point, Entry]]
"""By class."""


@dataclass(frozen=True)
class CompactForm:
    """The program for some requests, and the way to read its solutions."""

    program: Program
    classes: int
    requests: Sequence[Point]

    def kept(self, x: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """The mass on σ_t ever since its last request, as an ℓ × T array."""
        return self._block(x, _KEPT)

    def held(self, x: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """The mass on σ_t at time t, as an ℓ × T array."""
        held: NDArray[_Scalar] = np.add(self._block(x, _KEPT), self._block(x, _LOADED))
        return held

    def multipliers(self, y: Exacts) -> tuple[Exacts, Exacts]:
        """α and β of a `Certificate`: the reduced costs of the surplus and of the free mass."""
        reduced = np.maximum(self.program.reduced_costs(y), 0)
        return reduced[-len(self.requests) :], self._block(reduced, _FREE)

    def marked(self, kept: _Flags, loaded: _Flags, dropped: _Flags) -> _Flags:
        """A flag for each variable, from ℓ × T arrays. Every surplus has one, and no free mass."""
        surplus = np.ones(len(self.requests), dtype=np.bool_)
        return np.append([kept, loaded, dropped, np.zeros_like(kept)], surplus)

    def _block(self, x: NDArray[_Scalar], kind: int) -> NDArray[_Scalar]:
        size = self.classes * len(self.requests)
        return x[kind * size : (kind + 1) * size].reshape(self.classes, -1)


def start_entries(instance: Instance) -> Entries:
    """Mass 1 on each start point, for free."""
    return [dict.fromkeys(servers.starts, Entry(1)) for servers in instance.classes]


def previous_requests(requests: Sequence[Point]) -> Indices:
    """For each request, the index of the last one on the same point, or −1."""
    last: dict[Point, int] = {}
    previous = []
    for index, point in enumerate(requests):
        previous.append(last.get(point, -1))
        last[point] = index
    return np.array(previous, dtype=np.int64)


def compact_form(
    weights: Sequence[int],
    counts: Sequence[int],
    requests: Sequence[Point],
    entries: Entries,
    rewards: Sequence[Mapping[Point, int]] = (),
) -> CompactForm:
    """The compact form for at least one request, with weights in whole units.

    A class earns its `rewards` for each unit of mass that it has on those points at the end. Each
    such point is appended as a request that needs no covering.
    """
    real = len(requests)
    requests = [*requests, *dict.fromkeys(point for own in rewards for point in own)]
    ell, length = len(weights), len(requests)
    previous = previous_requests(requests)
    costs = np.zeros((4, ell, length), dtype=object)
    # No variable need pass Σk + 1. So that bound never binds, and has no multiplier.
    ample = sum(counts) + 1
    upper = np.full((4, ell, length), ample, dtype=object)
    first = np.flatnonzero(previous < 0)
    for j, offers in enumerate(entries):
        costs[_LOADED, j] = weights[j]
        offered = [offers.get(requests[t], Entry(0)) for t in first.tolist()]
        upper[_KEPT, j, first] = [entry.mass for entry in offered]
        costs[_KEPT, j, first] = [entry.price for entry in offered]
    for j, own in enumerate(rewards):
        costs[_KEPT, j, real:] -= np.array([own.get(v, 0) for v in requests[real:]], dtype=object)
        upper[_KEPT, j, real:] = np.minimum(upper[_KEPT, j, real:], 1)
    covering = np.zeros(length, dtype=object)
    covering[:real] = 1
    packing = np.zeros((ell, length), dtype=object)
    packing[:, 0] = counts
    program = Program(
        _constraints(ell, previous),
        costs=np.append(costs, np.zeros(length, dtype=object)),
        targets=np.append([np.zeros_like(packing), packing], covering),
        upper=np.append(upper, np.full(length, ample, dtype=object)),
    )
    return CompactForm(program, ell, requests)


def expand(instance: Instance, kept: Exacts, held: Exacts) -> FractionalSolution:
    """The solution of (LP) that a solution of the compact form stands for."""

    @cache
    def mass(value: Exact) -> Fraction:
        return Fraction(min(value, 1))

    masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
    for j, servers in enumerate(instance.classes):
        last = dict.fromkeys(servers.starts, 0)
        for time, (v, before, now) in enumerate(
            zip(instance.requests, kept[j], held[j], strict=True), start=1
        ):
            if v in last:
                masses[j, v][last.pop(v) + 1] = mass(before)
            if now:
                masses[j, v][time], last[v] = mass(now), time
        for v, time in last.items():
            if time < len(instance.requests):
                masses[j, v][time + 1] = mass(0)
    return FractionalSolution.of(instance, masses)


def _constraints(ell: int, previous: Indices) -> Matrix:
    length, size = len(previous), ell * len(previous)
    kept, loaded, dropped, free = np.arange(4 * size).reshape(4, ell, length)
    surplus = 4 * size + np.arange(length)
    flow, packing = np.arange(2 * size).reshape(2, ell, length)
    covering = 2 * size + np.arange(length)
    again = previous >= 0
    terms = [
        (flow, kept, 1),
        (flow, loaded, 1),
        (flow[:, previous[again]], kept[:, again], -1),
        (flow, dropped, -1),
        (packing, free, 1),
        (packing, loaded, 1),
        (packing[:, 1:], free[:, :-1], -1),
        (packing[:, 1:], dropped[:, :-1], -1),
        (packing[:, :1], kept[:, ~again], 1),
        (covering, kept, 1),
        (covering, loaded, 1),
        (covering, surplus, -1),
    ]
    rows, columns, entries = np.hstack(
        [np.reshape(np.broadcast_arrays(*t), (3, -1)) for t in terms]
    )
    return Matrix((2 * size + length, 4 * size + length), rows, columns, entries)
