"""An instance as arrays of machine integers, for the compiled sweeps."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from wkserver.exact import in_units
from wkserver.instance import Instance
from wkserver.relaxation.compact import previous_requests

Integers = NDArray[np.int64]
Ranks = NDArray[np.int32]
Flags = NDArray[np.bool_]
_Scalar = TypeVar("_Scalar", bound=np.generic)

ROOM = 2**58
"""No schedule's cost in ticks, and no total of rents, is above this. So no sum overflows."""
_FINENESS = 16
"""The lightest weight is at least 2^16 ticks, if there is room."""


@dataclass(frozen=True)
class Timeline:
    """The requests of an instance that is not free, without those that repeat the one before.

    Money is counted in ticks. A weight that is no whole number of them is rounded down, and so is
    one too heavy ever to be moved. Lower weights keep every lower bound valid.
    """

    instance: Instance
    times: Integers
    """Where each request stands in the instance."""
    following: Integers
    """The next request to the same point, or T."""
    first: Flags
    """Whether a request is the first to its point."""
    starts: Flags
    """By request and class: whether it is the first to a start point of the class."""
    counts: Integers
    weights: Integers
    tick: Fraction

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """Encode an instance that has a request, and no weight of 0."""
        previous = previous_requests(instance.requests)
        is_new = previous != np.arange(len(previous)) - 1
        is_new[0] = True
        times = np.flatnonzero(is_new)
        run = np.cumsum(is_new) - 1
        first = previous[times] < 0
        following = np.full(len(times), len(times))
        following[run[previous[times[~first]]]] = np.flatnonzero(~first)

        opening = {instance.requests[time]: int(run[time]) for time in times[first].tolist()}
        starts = np.zeros((len(times), len(instance.classes)), dtype=np.bool_)
        for j, servers in enumerate(instance.classes):
            starts[[opening[v] for v in servers.start_points if v in opening], j] = True
        tick, weights = _in_ticks(instance, len(times))
        counts = np.array(instance.counts)
        return cls(instance, times, following, first, starts, counts, np.array(weights), tick)

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def crowd(self) -> Integers:
        """For each request, the number of points on which a server could be of use then."""
        started = self.starts.any(axis=1)
        joins = self.first & ~started
        leaves = self.following == len(self)
        crowd: Integers = started.sum() + np.cumsum(joins) - np.cumsum(leaves) + leaves
        return crowd

    def repeated(self, values: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """An entry for each of the instance's requests: a repeat has that of the request before."""
        return np.repeat(values, np.diff(self.times, append=len(self.instance.requests)), axis=0)

    def exact(self, ticks: Integers) -> tuple[Fraction, ...]:
        """An amount for each of the instance's requests, in its own weights. A repeat has 0."""
        spread = np.zeros(len(self.instance.requests), dtype=np.int64)
        spread[self.times] = ticks
        distinct, places = np.unique(spread, return_inverse=True)
        numerator, denominator = self.tick.as_integer_ratio()
        amounts = [Fraction(value * numerator, denominator) for value in distinct.tolist()]
        return tuple(np.array(amounts, dtype=object)[places].tolist())


def _in_ticks(instance: Instance, length: int) -> tuple[Fraction, list[int]]:
    unit, weights = in_units(instance.weights)
    # The lightest class can do the work of any one move for less than this.
    prohibitive = 2 * length * weights[-1] + 1
    weights = [min(weight, prohibitive) for weight in weights]
    fine_enough = min(0, weights[-1].bit_length() - 1 - _FINENESS)
    fitting = (weights[0] * length).bit_length() - ROOM.bit_length() + 1
    size = Fraction(2) ** max(fine_enough, fitting)
    return unit * size, [math.floor(weight / size) for weight in weights]
