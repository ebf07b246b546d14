"""Belady's rule on a heap, and with it the best schedule for any split of the requests by class."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, ServerClass
from wkserver.paging import Loads
from wkserver.schedule import Move, Schedule


def belady(requests: Sequence[Point], slots: int, start: Sequence[Point]) -> Loads:
    """The misses of `belady_steps`, in O(T log k) time. The cache is a heap of next uses.

    The start points must be distinct. Among points that are never requested again, the twins may
    give up different ones.
    """
    owners, first_use, next_use = _next_uses(requests, start)
    held = bytearray(len(owners))
    heap = [-first_use[point] for point in start]
    heapify(heap)
    for use in heap:
        held[-use] = True
    free = slots - len(start)
    for index, use in enumerate(next_use):
        if held[index]:
            if len(heap) > 2 * slots + 64:  # Each hit leaves an entry that lies in the past.
                heap = [entry for entry in heap if -entry > index]
                heapify(heap)
        elif free:
            free -= 1
            yield index, None
        else:
            furthest = -heappop(heap)
            held[furthest] = False
            yield index, owners[furthest]
        held[use] = True
        heappush(heap, -use)


def _next_uses(
    requests: Sequence[Point], start: Sequence[Point]
) -> tuple[list[Point], dict[Point, int], list[int]]:
    """Extend the requests by one for each point, so that everything has a next use."""
    points = dict.fromkeys([*start, *requests])
    upcoming = {point: index for index, point in enumerate(points, start=len(requests))}
    next_use = [0] * len(requests)
    for index in range(len(requests) - 1, -1, -1):
        point = requests[index]
        next_use[index] = upcoming[point]
        upcoming[point] = index
    return [*requests, *points], upcoming, next_use


def serve_by_class(instance: Instance, assignment: Iterable[int]) -> Schedule:
    """The cheapest schedule in which class `assignment[t]` serves request t, counted from 0.

    Every assignment gives a feasible schedule, so floats may choose one without harm.
    """
    times: list[list[int]] = [[] for _ in instance.classes]
    for time, j in enumerate(assignment, start=1):
        times[j].append(time)
    return Schedule.merged(
        move
        for servers, own in zip(instance.classes, times, strict=True)
        for move in _moves(servers, own, [instance.requests[time - 1] for time in own])
    )


def serve_by_shares(solution: FractionalSolution, instance: Instance | None = None) -> Schedule:
    """Give each request to the class that has most mass on it, the heaviest of several.

    `instance` may have more servers than the solution's own.
    """
    assignment = (shares.index(max(shares)) for shares in solution.shares())
    return serve_by_class(instance or solution.instance, assignment)


def _moves(servers: ServerClass, times: list[int], requests: list[Point]) -> Iterator[Move]:
    spares = servers.spares()
    for index, victim in belady(requests, servers.count, servers.start_points):
        source = next(spares) if victim is None else victim
        yield Move(times[index], servers.weight, source, requests[index])
