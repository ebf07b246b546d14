"""Servers that follow a cache lazily: the last step of Lemma 5.2's rounding.

A cache may load a point that is not requested, but a server moves only to a request. A server is
*idle* if its cache has given up the point that it stands on. It is a *spare* if it is unplaced, or
shares its start point with another.
"""

from collections.abc import Sequence

from wkserver.instance import Point
from wkserver.online.events import Followed
from wkserver.steps import Steps

Row = Sequence[Point]
"""The points in one cache, or the places of one outcome's servers."""


def follow(
    row: Row, cache: Row, idle: Row, slots: int, time: int, outcome: int, request: Point
) -> Steps[Followed, Row]:
    """Bring a spare to a request that has no server, or else the server that is longest idle."""
    doubles = doubled_servers(row)
    places = list(row)
    if len(doubles) > 0:
        yield Followed(time, outcome, None, request)
        places[doubles[0]] = request
    elif len(row) < slots:
        yield Followed(time, outcome, None, request)
        places.append(request)
    else:
        server = longest_idle(row, cache, idle)
        yield Followed(time, outcome, row[server], request)
        places[server] = request
    return places


def doubled_servers(row: Row) -> list[int]:
    """The servers that share their point with another."""
    doubles: list[int] = []
    for server, v in enumerate(row):
        if row.count(v) > 1:
            doubles.append(server)
    return doubles


def longest_idle(row: Row, cache: Row, idle: Row) -> int:
    """The idle server whose point comes first in `idle`.

    There is one: the cache has the request, so it lacks one of the K points that have a server.
    """
    chosen = len(row)
    earliest = len(idle) + 1
    for server, v in enumerate(row):
        if cache.count(v) == 0 and place_in(idle, v) < earliest:
            chosen = server
            earliest = place_in(idle, v)
    return chosen


def update_idle(idle: Row, changed: Row, caches: Sequence[Row], servers: Sequence[Row]) -> Row:
    """The points with an idle server, after a change on some points. Newly idle ones come last."""
    points = list(idle)
    points.extend(changed)
    after: list[Point] = []
    for v in points:
        is_idle = changed.count(v) == 0 or has_idle_server(v, caches, servers)
        if is_idle and after.count(v) == 0:
            after.append(v)
    return after


def has_idle_server(v: Point, caches: Sequence[Row], servers: Sequence[Row]) -> bool:
    """Whether some outcome has a server on the point, which its cache has given up."""
    found = False
    for outcome, cache in enumerate(caches):
        if not found and cache.count(v) == 0 and servers[outcome].count(v) > 0:
            found = True
    return found


def place_in(row: Row, v: Point) -> int:
    """The index of a point in a row without doubles, or the row's length if it is not there."""
    place = len(row)
    for i, u in enumerate(row):
        if u == v:
            place = i
    return place
