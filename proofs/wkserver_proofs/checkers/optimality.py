"""Does anything cheaper exist? Z3 searches all schedules, so this is for small instances."""

import math
from fractions import Fraction
from itertools import product

import z3

from wkserver.errors import UndecidedError
from wkserver.instance import Instance, Point
from wkserver.schedule import Move, Schedule
from wkserver_proofs.smt import find_model, solver_for

VARIABLES = 10_000
"""The most that n·ℓ·T may be."""


def cheaper_schedule(
    instance: Instance, cost: Fraction, *, time_limit: float = 60
) -> Schedule | None:
    """A feasible schedule that costs less, None if Z3 shows that none does, or `UndecidedError`.

    >>> cheaper_schedule(Instance.of("1@2,1@1", "abab"), Fraction(4)).cost
    Fraction(3, 1)
    """
    points, classes = instance.points, range(len(instance.classes))
    times = range(1, len(instance.requests) + 1)
    if len(points) * len(classes) * len(times) > VARIABLES:
        raise UndecidedError(f"points × weights × requests is past Z3's limit of {VARIABLES:,}")
    on = {
        (j, v, t): z3.Bool(f"on_{j}_{i}_{t}") if t else z3.BoolVal(v in instance.classes[j].starts)
        for j, (i, v), t in product(classes, enumerate(points), [0, *times])
    }
    solver = solver_for()
    for t, request in zip(times, instance.requests, strict=True):
        solver.add(z3.Or(*(on[j, request, t] for j in classes)))
        for j in classes:
            solver.add(z3.AtMost(*(on[j, v, t] for v in points), instance.counts[j]))
            # A move can wait until its point is requested, at no extra cost.
            solver.add(*(z3.Implies(on[j, v, t], on[j, v, t - 1]) for v in points if v != request))
    scale = math.lcm(*(weight.denominator for weight in instance.weights))
    arrivals = [
        (on[j, v, t] & ~on[j, v, t - 1], int(instance.weights[j] * scale))
        for j, (t, v) in product(classes, enumerate(instance.requests, start=1))
    ]
    solver.add(_at_most(arrivals, math.ceil(cost * scale) - 1))
    model = find_model(solver, time_limit)
    if model is None:
        return None
    held = {place for place, there in on.items() if z3.is_true(model.eval(there, True))}
    return _schedule(instance, held)


def _at_most(weighted: list[tuple[z3.BoolRef, int]], bound: int) -> z3.BoolRef:
    """Z3's pseudo-Boolean constraints are much the faster, but hold 32 bits only."""
    if weighted and bound >= 0 and bound + sum(weight for _, weight in weighted) < 2**30:
        return z3.PbLe(weighted, bound)
    return z3.Sum([z3.IntVal(0), *(z3.If(paid, weight, 0) for paid, weight in weighted)]) <= bound


def _schedule(instance: Instance, held: set[tuple[int, Point, int]]) -> Schedule:
    moves = []
    places: list[list[Point | None]] = [
        [*c.starts, *[None] * min(c.count - len(c.starts), len(instance.points))]
        for c in instance.classes
    ]
    for t, request in enumerate(instance.requests, start=1):
        for j, own in enumerate(places):
            if (j, request, t) in held and request not in own:
                i = next(i for i, v in enumerate(own) if (j, v, t) not in held or v in own[:i])
                moves.append(Move(t, instance.weights[j], own[i], request))
                own[i] = request
    return Schedule(tuple(moves))
