"""Giving intervals to servers, with the servers on a heap by the time at which they fall idle."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from operator import attrgetter

from wkserver.instance import Instance, ServerClass
from wkserver.offline.fast.stays import require_fit
from wkserver.offline.stays import Stay
from wkserver.schedule import Move, Schedule


def schedule_stays(instance: Instance, stays: Iterable[Stay]) -> Schedule:
    """The moves of `assignment_steps`, in O(N log N) time for N stays.

    Each stay goes to a server of its class, with at most one move. A server is placed only when
    all others are busy. So a class uses no more servers than it has at the start, or than it has
    stays at one time.
    """
    by_class: list[list[Stay]] = [[] for _ in instance.classes]
    for stay in sorted(require_fit(instance, stays), key=attrgetter("begin")):
        by_class[stay.class_index].append(stay)
    moves: list[Move] = []
    for servers, own_stays in zip(instance.classes, by_class, strict=True):
        moves += _moves(servers, own_stays)
    return Schedule.merged(moves)


def _moves(servers: ServerClass, stays: list[Stay]) -> Iterator[Move]:
    """The moves of one class, whose stays come in the order in which they begin."""
    places = list(servers.starts)
    busy_until = [0] * len(places)
    server_on = {point: server for server, point in enumerate(places)}
    endings = [(0, server) for server in range(len(places))]  # Outdated entries stay in it.

    for _, point, begin, end in stays:
        server = server_on.get(point)
        if server is None:
            while endings and endings[0][0] != busy_until[endings[0][1]]:
                heappop(endings)
            if endings and endings[0][0] <= begin:
                _, server = heappop(endings)
                source = places[server]
                if server_on[source] == server:
                    del server_on[source]
                places[server] = point
                yield Move(begin, servers.weight, source, point)
            else:
                server = len(places)
                places.append(point)
                busy_until.append(0)
                yield Move(begin, servers.weight, None, point)
            server_on[point] = server
        if end > busy_until[server]:
            busy_until[server] = end
            heappush(endings, (end, server))
