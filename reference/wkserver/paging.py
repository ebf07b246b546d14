"""Belady's rule, which is the optimum for servers of one weight."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.instance import Point
from wkserver.positions import Positions
from wkserver.steps import Steps

__all__ = ["Miss", "belady_steps"]


@short_repr
class Miss(NamedTuple):
    """The point requested at `time` had no server, and the server in `slot` came to it.

    That server left the point `given_up`, or was unplaced if that is None.
    """

    time: int
    point: Point
    slot: int
    given_up: Point | None


def belady_steps(
    requests: Sequence[Point | None], slots: int, start: Sequence[Point] = ()
) -> Steps[Miss, Positions]:
    """Serve requests with servers of one weight, in the fewest moves.

    This is paging: the servers are the slots of a cache. On a miss, the rule gives up the point
    whose next request lies furthest in the future.

    Args:
        requests: The point requested at each time from 1 on, or None if nothing is asked then.
        slots: How many servers there are.
        start: Where the servers that are already placed stand at time 0.

    Yields:
        Each miss.

    Returns:
        The positions of the servers at each time from 0 to T.

    Guarantee:
        No fractional cache of as many slots pays less (claim `belady`).

    Example:
        On the request for c, a is needed sooner than b, so b goes.

        >>> for miss in belady_steps("abcab", slots=2):
        ...     print(miss)
        Miss(time=1, point='a', slot=0, given_up=None)
        Miss(time=2, point='b', slot=1, given_up=None)
        Miss(time=3, point='c', slot=1, given_up='b')
        Miss(time=5, point='b', slot=0, given_up='a')
    """
    if slots < 1 or slots < len(start):
        raise InputError(f"there must be a slot, and one for each start point, not {slots}")
    cache = list(start)
    positions: Positions = [list(cache)]
    for t, point in enumerate(requests, start=1):
        if point is not None and point not in cache:
            slot = choose_slot(cache, slots, requests, t)
            if slot == len(cache):
                yield Miss(t, point, slot, None)
                cache.append(point)
            else:
                yield Miss(t, point, slot, cache[slot])
                cache[slot] = point
        positions.append(list(cache))
    return positions


def choose_slot(
    cache: Sequence[Point], slots: int, requests: Sequence[Point | None], time: int
) -> int:
    """The slot that takes a miss at this time. `len(cache)` stands for an unplaced server.

    A server that shares its point with another goes first, and then an unplaced one, since neither
    uncovers a point. Failing those, the point that is requested furthest in the future goes.
    """
    chosen = len(cache)
    if len(cache) == slots:
        furthest = -1
        for slot, point in enumerate(cache):
            due = next_request(requests, point, time)
            if due > furthest:
                chosen = slot
                furthest = due
    for slot, point in enumerate(cache):
        if cache.count(point) > 1:
            chosen = slot
    return chosen


def next_request(requests: Sequence[Point | None], point: Point, time: int) -> int:
    """The first time after `time` at which the point is requested, or T + 1 if there is none."""
    due = len(requests) + 1
    for t, request in enumerate(requests, start=1):
        if request == point and time < t < due:
            due = t
    return due


Loads = Iterator[tuple[int, Point | None]]
"""For each miss, the request's index from 0, and the point given up or None for a free slot."""


def plain_belady(requests: Sequence[Point], slots: int, start: Sequence[Point]) -> Loads:
    """The misses of `belady_steps`, in the form in which its tuned twin gives them."""
    for miss in belady_steps(requests, slots, start):
        yield miss.time - 1, miss.given_up
