"""Intervals in which a server stays on a point, and the schedule that they stand for."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from wkserver.errors import InputError
from wkserver.instance import Instance, Point, ServerClass
from wkserver.schedule import Move, Schedule


class Stay(NamedTuple):
    """A server of a class is on `point` at the times in [begin, end): one unit of y_{v,j,I}."""

    class_index: int
    point: Point
    begin: int
    end: int


def require_fit(instance: Instance, stays: Iterable[Stay]) -> list[Stay]:
    """The distinct stays, once each is seen to make sense for the instance."""
    distinct = list(dict.fromkeys(stays))
    starts = [set(servers.starts) for servers in instance.classes]
    end = len(instance.requests) + 1
    for stay in distinct:
        if not (0 <= stay.class_index < len(starts) and 0 <= stay.begin < stay.end <= end):
            raise InputError(f"{stay} needs a class of the instance and 0 ≤ begin < end ≤ {end}")
        if stay.begin == 0 and stay.point not in starts[stay.class_index]:
            raise InputError(f"{stay} begins at time 0, but its class does not start there")
    return distinct


def schedule_stays(instance: Instance, stays: Iterable[Stay]) -> Schedule:
    """Give each stay to a server of its class, with at most one move.

    A server is placed only when all others are busy. So a class uses no more servers than it
    has at the start, or than it has stays at one time.
    """
    by_class: list[list[Stay]] = [[] for _ in instance.classes]
    for stay in sorted(require_fit(instance, stays), key=lambda stay: stay.begin):
        by_class[stay.class_index].append(stay)
    return Schedule.merged(
        move
        for servers, own in zip(instance.classes, by_class, strict=True)
        for move in _moves(servers, own)
    )


def _moves(servers: ServerClass, stays: list[Stay]) -> Iterator[Move]:
    idle = OrderedDict.fromkeys(servers.start_points)
    spares = servers.spares()
    busy_until: dict[Point, int] = {}
    endings: list[tuple[int, Point]] = []
    for _, point, begin, end in stays:
        while endings and endings[0][0] <= begin:
            time, v = heappop(endings)
            if busy_until.get(v) == time:
                del busy_until[v]
                idle[v] = None
        if point in idle:
            del idle[point]
        elif point not in busy_until:
            source = idle.popitem(last=False)[0] if idle else next(spares)
            yield Move(begin, servers.weight, source, point)
        busy_until[point] = max(end, busy_until.get(point, end))
        heappush(endings, (end, point))
