"""Stage II (Section 4.2): on each point, the cheapest intervals that cover its requests."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from operator import attrgetter

from wkserver.errors import InputError
from wkserver.exact import in_units
from wkserver.instance import Instance, Point
from wkserver.offline.stays import Stay, require_fit


def cover(instance: Instance, stays: Iterable[Stay]) -> tuple[Stay, ...]:
    """An optimal integral solution of each (LP_v), in O(N log N) time for N stays and requests.

    The paper solves (LP_v) and cites total unimodularity. This is a dynamic program with the
    same value (claim `interval-cover`). A stay costs W_j, or nothing if it begins at time 0.
    """
    times: defaultdict[Point, list[int]] = defaultdict(list)
    offers: defaultdict[Point, list[Stay]] = defaultdict(list)
    for time, point in enumerate(instance.requests, start=1):
        times[point].append(time)
    for stay in require_fit(instance, stays):
        offers[stay.point].append(stay)
    weights = in_units(instance.weights)[1]
    return tuple(stay for v in times for stay in _cover_point(v, times[v], offers[v], weights))


def _cover_point(
    point: Point, times: Sequence[int], offers: list[Stay], weights: Sequence[int]
) -> Iterator[Stay]:
    """A stay whose first request is number i extends the best cover of the i before it."""
    offers.sort(key=attrgetter("begin"), reverse=True)
    covers: list[tuple[int, int, Stay]] = []  # A heap of (cost, i, last stay).
    best: list[tuple[int, int, Stay]] = []  # The cheapest that covers requests 0, …, i.
    for i, time in enumerate(times):
        while offers and offers[-1].begin <= time:
            stay = offers.pop()
            price = weights[stay.class_index] if stay.begin else 0
            heappush(covers, (price + (best[-1][0] if best else 0), i, stay))
        while covers and covers[0][2].end <= time:
            heappop(covers)
        if not covers:
            raise InputError(f"time {time}: no interval covers the request on {point!r}")
        best.append(covers[0])
    left = len(times)
    while left:
        _, left, stay = best[left - 1]
        yield stay
