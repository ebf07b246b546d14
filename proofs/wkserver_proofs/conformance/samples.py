"""Random parts of cases. They call only `Random.random`, whose values Python keeps stable."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import TypeVar

from wkserver.formats.json.documents import MoveEntry
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.offline import Parameters, Stay

_Item = TypeVar("_Item")
_WHOLE = 12
"""Masses are twelfths, so that scaled ones often fall exactly on a threshold."""


def pick(rng: Random, options: Sequence[_Item]) -> _Item:
    """One of the options."""
    return options[int(rng.random() * len(options))]


def instance(rng: Random, length: int, weights: Sequence[str]) -> Instance:
    """Up to three entries of servers, and requests in phases that repeat."""
    points = "abcdefgh"[: pick(rng, range(2, min(length // 2, 5) + 4))]
    servers = [
        Server(pick(rng, weights), pick(rng, (1, 1, 1, 2)), pick(rng, [None, pick(rng, points)]))
        for _ in range(pick(rng, (1, 2, 2, 2, 3)))
    ]
    requests: list[Point] = []
    while len(requests) < length:
        phase = pick(rng, [list(points), [pick(rng, points) for _ in range(pick(rng, (1, 2, 3)))]])
        requests += phase * pick(rng, (1, 1, 2, 3))
    return Instance.of(servers, requests[:length])


def parameters(rng: Random, classes: int) -> Parameters:
    """The printed ones, the repaired ones, or a small whole scale with a plain gap."""
    epsilon, gap = Fraction(pick(rng, ("1/4", "1/2", "3/4"))), Fraction(1, pick(rng, (2, 3, 4)))
    named = [Parameters.printed(classes, epsilon), Parameters.repaired(classes, epsilon)]
    return pick(rng, [*named, Parameters(classes, Fraction(classes + pick(rng, (0, 1))), gap)])


def solution(rng: Random, instance: Instance) -> FractionalSolution:
    """The classes split each request at random, and take the mass from their oldest points."""
    now = [dict.fromkeys(servers.starts, _WHOLE) for servers in instance.classes]
    masses: dict[tuple[int, Point], dict[int, Fraction]] = {}
    for t, request in enumerate(instance.requests, start=1):
        cuts = [0, *sorted(pick(rng, range(_WHOLE + 1)) for _ in now[1:]), _WHOLE]
        for j, x in enumerate(now):
            x.pop(request, None)
            x[request] = cuts[j + 1] - cuts[j]
            for v in x:
                excess = max(sum(x.values()) - _WHOLE * instance.counts[j], 0)
                x[v] -= 0 if v == request else min(x[v], excess + pick(rng, (0, 0, 0, 1)))
                masses.setdefault((j, v), {})[t] = Fraction(x[v], _WHOLE)
    return FractionalSolution.of(instance, masses)


def stays(rng: Random, instance: Instance) -> list[Stay]:
    """Distinct intervals: one from each start, and one or two around each request."""
    end = len(instance.requests) + 1
    offers = [
        Stay(j, v, 0, pick(rng, range(1, end + 1)))
        for j, servers in enumerate(instance.classes)
        for v in servers.start_points
    ]
    for t, v in enumerate(instance.requests, start=1):
        for _ in range(pick(rng, (1, 1, 2))):
            span = max(t - pick(rng, range(4)), 1), min(t + pick(rng, range(1, 6)), end)
            offers.append(Stay(pick(rng, range(len(instance.classes))), v, *span))
    return list(dict.fromkeys(offers))


def moves(rng: Random, instance: Instance) -> list[MoveEntry]:
    """A schedule with detours and perhaps extra servers. Half the time, one move is spoiled."""
    extra = pick(rng, (0, 0, 1))
    weights = [c.weight for c in instance.classes for _ in range(c.count + extra)]
    places: list[Point | None] = [
        v
        for c in instance.classes
        for v in [*c.starts, *[None] * (c.count + extra - len(c.starts))]
    ]
    made = []
    for t, request in enumerate(instance.requests, start=1):
        for target in pick(rng, [[request]] * 3 + [[pick(rng, instance.points), request]]):
            if target != request or request not in places:
                i = pick(rng, range(len(places)))
                made.append(MoveEntry(t, weights[i], places[i], target))
                places[i] = target
    return _spoiled(rng, instance, made) if made and rng.random() < 0.5 else made


def _spoiled(rng: Random, instance: Instance, moves: list[MoveEntry]) -> list[MoveEntry]:
    i = pick(rng, range(len(moves)))
    move, point = moves[i], pick(rng, instance.points)
    replacements = [
        [],
        [MoveEntry(move.time, move.weight, point, move.target)],
        [MoveEntry(move.time + 1, move.weight, move.source, move.target)],
        [move, MoveEntry(move.time, move.weight, move.target, point)],
        [move, MoveEntry(move.time, instance.weights[0] + 1, None, point)],
        [move, MoveEntry(pick(rng, (0, len(instance.requests) + 1)), move.weight, None, point)],
    ]
    return sorted([*moves[:i], *pick(rng, replacements), *moves[i + 1 :]], key=lambda m: m.time)
