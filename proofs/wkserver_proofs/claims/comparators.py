"""The online algorithms that the paper's is compared with: each makes the moves of its rule."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from wkserver.algorithms import solve
from wkserver.instance import Instance, Point, Server
from wkserver.online import FirstInFirstOut, LeastRecentlyUsed, Memoryless, WorkFunctionAlgorithm
from wkserver.schedule import Move
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import crowded_instances, scattered
from wkserver_proofs.evidence import Listed, Tested

_Configuration = tuple[Point | None, ...]
"""Where each server is, lightest first. An unplaced one is on None."""


def _moves(instance: Instance, algorithm: str, seed: int = 0) -> list[Move]:
    schedule = solve(instance, algorithm, seed=seed).schedule
    assert schedule is not None
    return list(schedule.moves)


def _unplaced(instance: Instance) -> Instance:
    return Instance.of([Server(c.weight, c.count) for c in instance.classes], instance.requests)


def _moves_the_oldest(algorithm: str, instance: Instance) -> Iterator[str]:
    """For lru a server's age counts from its last request, and for fifo from its last move."""
    unplaced = sorted(c.weight for c in instance.classes for _ in range(c.count))
    weight_on: dict[Point, Fraction] = {}
    since: dict[Point, int] = {}
    expected = []
    for time, point in enumerate(instance.requests, start=1):
        if point not in weight_on:
            source = None if unplaced else min(weight_on, key=since.__getitem__)
            weight_on[point] = unplaced.pop(0) if source is None else weight_on.pop(source)
            expected.append(Move(time, weight_on[point], source, point))
            since[point] = time
        elif algorithm == "lru":
            since[point] = time
    if _moves(instance, algorithm) != expected:
        yield f"{algorithm} does not move the oldest server"


def _keep_their_queues(instance: Instance) -> Iterator[str]:
    for algorithm in ("lru", "fifo"):
        yield from _moves_the_oldest(algorithm, instance)


def _follows_the_work_function(instance: Instance) -> Iterator[str]:
    """For one server a class, with the work function as a table of all configurations."""
    weights = sorted(instance.weights)
    servers = range(len(weights))
    configurations = list(product([None, *instance.points], repeat=len(weights)))
    work = {
        places: sum((weights[i] for i in servers if places[i] is not None), Fraction(0))
        for places in configurations
    }
    now: _Configuration = (None,) * len(weights)
    expected = []
    for time, point in enumerate(instance.requests, start=1):
        work = {
            places: work[places]
            if point in places
            else min(weights[i] + work[_moved(places, i, point)] for i in servers)
            for places in configurations
        }
        if point not in now:
            _, mover = min((weights[i] + work[_moved(now, i, point)], i) for i in servers)
            expected.append(Move(time, weights[mover], now[mover], point))
            now = _moved(now, mover, point)
    if _moves(instance, "work-function") != expected:
        yield "work-function does not make the move of least weight plus work"


def _moved(places: _Configuration, server: int, point: Point) -> _Configuration:
    return (*places[:server], point, *places[server + 1 :])


def _has_inverse_odds(servers: str) -> Iterator[str]:
    """Every request is new, so each is a draw. The counts must lie within five deviations."""
    misses = 2_000
    instance = Instance.of(servers, range(misses))
    moves = _moves(instance, "memoryless")
    total_odds = sum(c.count / c.weight for c in instance.classes)
    for c in instance.classes:
        expected = misses * c.count / c.weight / total_odds
        found = sum(move.weight == c.weight for move in moves)
        if abs(found - expected) > 5 * math.sqrt(expected):
            yield f"weight {c.weight} moves {found} times, and not about {round(expected)}"
    if moves == _moves(instance, "memoryless", seed=1):
        yield "two seeds give the same moves"


CLAIMS = (
    Claim(
        "comparators",
        "From unplaced servers, lru, fifo, work-function and memoryless make the moves of their "
        "rules.",
        where="Not in the paper: these are what its online algorithm is compared with.",
        code=[FirstInFirstOut, LeastRecentlyUsed, WorkFunctionAlgorithm, Memoryless],
        evidence=[
            Tested(
                "crowded instances, for lru and fifo",
                crowded_instances(30).map(_unplaced),
                _keep_their_queues,
                share=1 / 2,
            ),
            Tested(
                "crowded instances, for work-function",
                crowded_instances(16, max_count=1).map(_unplaced),
                _follows_the_work_function,
                share=1 / 5,
            ),
            Listed("scattered sequences, for lru and fifo", scattered, _keep_their_queues),
            Listed("scattered sequences, for work-function", scattered, _follows_the_work_function),
            Listed(
                "sets of servers, for the odds of memoryless",
                lambda: ["1@3,1@1", "1@6,2@3/2,1@1"],
                _has_inverse_odds,
            ),
        ],
    ),
)
