"""Stage II, with the covers that reach the current request on a heap."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from wkserver.errors import InputError
from wkserver.exact import in_units
from wkserver.instance import Instance, Point
from wkserver.offline.fast.stays import require_fit
from wkserver.offline.stays import Stay

_Cover = tuple[int, int, int]
"""Its cost, the index of its last stay, and how many requests come before that stay."""


def cover(instance: Instance, stays: Iterable[Stay]) -> tuple[Stay, ...]:
    """The intervals that `stage_two_steps` chooses, in O(N log N) time for N stays and requests.

    They are an optimal integral solution of each (LP_v). A stay costs W_j, or nothing if it begins
    at time 0.
    """
    times: defaultdict[Point, list[int]] = defaultdict(list)
    for time, point in enumerate(instance.requests, start=1):
        times[point].append(time)
    offers: defaultdict[Point, list[Stay]] = defaultdict(list)
    for stay in require_fit(instance, stays):
        offers[stay.point].append(stay)
    _, weights = in_units(instance.weights)
    chosen: list[Stay] = []
    for point in instance.points:
        chosen += _cover_point(point, times[point], offers[point], weights)
    return tuple(chosen)


def _cover_point(
    point: Point, times: Sequence[int], offers: Sequence[Stay], weights: Sequence[int]
) -> list[Stay]:
    """Each stay joins the heap at the first request that it holds, and leaves once it has ended."""
    begins = [stay.begin for stay in offers]
    waiting = sorted(range(len(offers)), key=begins.__getitem__, reverse=True)
    heap: list[_Cover] = []
    best: list[_Cover] = []  # best[i] covers the requests 0, …, i.
    cost_so_far = 0
    for done, time in enumerate(times):
        while waiting and begins[waiting[-1]] <= time:
            index = waiting.pop()
            price = weights[offers[index].class_index] if begins[index] else 0
            heappush(heap, (cost_so_far + price, index, done))
        while heap and offers[heap[0][1]].end <= time:
            heappop(heap)
        if not heap:
            raise InputError(f"time {time}: no interval covers the request on {point!r}")
        best.append(heap[0])
        cost_so_far = heap[0][0]

    chosen = []
    uncovered = len(times)
    while uncovered:
        _, index, uncovered = best[uncovered - 1]
        chosen.append(offers[index])
    return chosen[::-1]
