"""Giving intervals to servers: the step from Stage II to a schedule, which the paper leaves out."""

from collections.abc import Sequence
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.instance import Instance, Point
from wkserver.offline.stays import Stay, check_stays
from wkserver.positions import Positions
from wkserver.steps import Steps


@short_repr
class Assigned(NamedTuple):
    """An interval goes to a `server` of its class, numbered from 0.

    The server comes from `source`. That is None if it was unplaced, and is the interval's own
    point if it need not move.
    """

    stay: Stay
    server: int
    source: Point | None


def assign_class(
    instance: Instance, stays: Sequence[Stay], class_index: int
) -> Steps[Assigned, Positions]:
    """Give each interval of one class to a server, at the time when the interval begins."""
    places = list(instance.classes[class_index].starts)
    busy_until = [0] * len(places)
    positions: Positions = []
    for t in range(len(instance.requests) + 1):
        for stay in stays:
            if stay.class_index == class_index and stay.begin == t:
                server = choose_server(places, busy_until, stay)
                if server == len(places):
                    yield Assigned(stay, server, None)
                    places.append(stay.point)
                    busy_until.append(stay.end)
                else:
                    yield Assigned(stay, server, places[server])
                    places[server] = stay.point
                    busy_until[server] = max(busy_until[server], stay.end)
        positions.append(list(places))
    return positions


def choose_server(places: Sequence[Point], busy_until: Sequence[int], stay: Stay) -> int:
    """The server that takes an interval. `len(places)` stands for an unplaced server.

    A server that is already on the point goes first, and then the one that has been idle for
    longest. A new one is placed only if all the others are busy.
    """
    chosen = len(places)
    idle_since = stay.begin + 1
    for server, until in enumerate(busy_until):
        if until < idle_since:
            chosen = server
            idle_since = until
    for server, place in enumerate(places):
        if place == stay.point:
            chosen = server
    return chosen


def assignment_steps(instance: Instance, stays: Sequence[Stay]) -> Steps[Assigned, list[Positions]]:
    """Turn intervals into a schedule, in which each interval has a server on its point throughout.

    Args:
        instance: The servers' start points, and the number of requests.
        stays: The intervals, usually those that Stage II has chosen.

    Yields:
        Class by class and in order of time, each interval with the server that takes it.

    Returns:
        For each class, the positions of its servers. `schedule_of` lists them as moves.

    Guarantee:
        An interval takes at most one move, and none if it begins at time 0. A class uses no more
        servers than it has at the start, or than it has intervals at one time (claim `tradeoff`).

    Example:
        The second interval overlaps the first and needs a second server. The third does not.

        >>> from wkserver import result_of
        >>> instance = Instance.of("1@1", "abc")
        >>> stays = [Stay(0, "a", 1, 3), Stay(0, "b", 2, 4), Stay(0, "c", 3, 4)]
        >>> result_of(assignment_steps(instance, stays))
        [[[], ['a'], ['a', 'b'], ['c', 'b']]]
    """
    check_stays(instance, stays)
    positions: list[Positions] = []
    for j in range(len(instance.classes)):
        own_positions = yield from assign_class(instance, stays, j)
        positions.append(own_positions)
    return positions
