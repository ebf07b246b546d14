"""The optimum and the work function, by dynamic programming over configurations.

A configuration says where the servers are: it gives each class j a set of at most k_j points.
Servers of one class are alike, so it need not say which is where. A server that it does not
account for is unplaced, or shares a point with another of its class, which is no better.

Everything here takes time exponential in the number of servers. It is the definition that
`wkserver.optimum.fast` is tested against.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice, product

from wkserver.instance import Instance, Point
from wkserver.schedule import Move, Schedule

Configuration = tuple[frozenset[Point], ...]
"""For each class, heaviest first, the points on which it has a server."""


@dataclass(frozen=True)
class _Way:
    """A way to serve the requests so far: its moves, and what they cost."""

    cost: Fraction
    moves: tuple[Move, ...]


def optimum_over_configurations(instance: Instance) -> Schedule:
    """The cheapest schedule, found by keeping the cheapest way into every configuration.

    The problem is that of Section 1.3: have a server on σ_t at each time t, and pay W_j for each
    move of a server of class j. Some optimal schedule is lazy: it moves nothing while the
    requested point has a server, and otherwise moves one server there. So those are the only
    moves that are tried.

    Args:
        instance: The servers and the requests.

    Returns:
        The schedule.

    Guarantee:
        It is feasible, and no other costs less. Each request takes a step for each server and
        each configuration, of which there are up to Π_j binom(n, ≤ k_j) on n points.

    Example:
        The light server alone would pay 4 here. It is cheaper to place the heavy one too.

        >>> schedule = optimum_over_configurations(Instance.of("1@2,1@1", "abab"))
        >>> for move in schedule.moves:
        ...     print(f"time {move.time}: weight {move.weight} to {move.target}")
        time 1: weight 2 to a
        time 2: weight 1 to b
        >>> print(schedule.cost)
        3
    """
    cheapest = {_start(instance): _Way(Fraction(0), ())}
    for time, point in enumerate(instance.requests, start=1):
        reached: dict[Configuration, _Way] = {}
        for configuration, way in cheapest.items():
            for after, longer in _ways_to_serve(instance, configuration, way, time, point):
                if after not in reached or longer.cost < reached[after].cost:
                    reached[after] = longer
        cheapest = reached
    ways = list(cheapest.values())
    best = ways[0]
    for way in ways:
        if way.cost < best.cost:
            best = way
    return Schedule(best.moves)


def work_functions(instance: Instance) -> Iterator[dict[Configuration, Fraction]]:
    """The work function at each time from 0 to T.

    w_t(S) is the least cost of serving the first t requests, and then having servers on all the
    points of S. With d(C, S) for the cost of bringing servers from C to all of S,

        w_0(S) = d(start, S),
        w_t(S) = the least w_{t−1}(C) + d(C, S), over the C that have a server on σ_t.

    Args:
        instance: The servers and the requests.

    Yields:
        w_0, …, w_T, each with a value for every configuration on the instance's points.

    Guarantee:
        The least value of w_t is the optimum of the first t requests.

    Example:
        To end with the heavy server on a and the light one on b costs 3 from the start, and that
        serves both requests on the way. The optimum moves only the light server.

        >>> before, _, after = work_functions(Instance.of("1@2,1@1", "ab"))
        >>> both_placed = (frozenset("a"), frozenset("b"))
        >>> print(before[both_placed], after[both_placed], min(after.values()))
        3 3 2
    """
    configurations = _all_configurations(instance)
    start = _start(instance)
    work = {target: _distance(instance, start, target) for target in configurations}
    yield work
    for point in instance.requests:
        serving = [via for via in configurations if _has_server_on(via, point)]
        earlier = work
        work = {}
        for target in configurations:
            work[target] = min(earlier[via] + _distance(instance, via, target) for via in serving)
        yield work


def _ways_to_serve(
    instance: Instance, configuration: Configuration, way: _Way, time: int, point: Point
) -> list[tuple[Configuration, _Way]]:
    """Each lazy way to serve one more request, with the configuration that it leads to."""
    if _has_server_on(configuration, point):
        return [(configuration, way)]
    ways = []
    for j, servers in enumerate(instance.classes):
        held = configuration[j]
        if len(held) < servers.count:  # A server that holds no point loses nothing by moving.
            spares_used = len(held) - len(servers.start_points)
            spare = next(islice(servers.spares(), spares_used, None))
            choices = [(spare, held)]
        else:
            choices = [(source, held - {source}) for source in sorted(held)]
        for source, staying in choices:
            after = list(configuration)
            after[j] = staying | {point}
            move = Move(time, servers.weight, source, point)
            ways.append((tuple(after), _Way(way.cost + servers.weight, (*way.moves, move))))
    return ways


def _start(instance: Instance) -> Configuration:
    return tuple(frozenset(servers.starts) for servers in instance.classes)


def _has_server_on(configuration: Configuration, point: Point) -> bool:
    return any(point in held for held in configuration)


def _distance(instance: Instance, source: Configuration, target: Configuration) -> Fraction:
    """Each point of `target` on which its class has no server yet costs that class's weight."""
    cost = Fraction(0)
    for weight, held, wanted in zip(instance.weights, source, target, strict=True):
        cost += weight * len(wanted - held)
    return cost


def _all_configurations(instance: Instance) -> list[Configuration]:
    sets_by_class = []
    for count in instance.counts:
        sets: list[frozenset[Point]] = []
        for size in range(min(count, len(instance.points)) + 1):
            sets += map(frozenset, combinations(instance.points, size))
        sets_by_class.append(sets)
    return list(product(*sets_by_class))
