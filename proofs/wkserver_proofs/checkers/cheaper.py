"""Does anything cheaper exist? Z3 searches all schedules, so this is for small instances."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product

from wkserver.errors import UndecidedError
from wkserver.instance import Instance, Point
from wkserver.schedule import Move, Schedule
from wkserver_proofs.smt import solve_script

VARIABLES = 10_000
"""The most that n·ℓ·T may be."""

_Place = tuple[int, Point, int]
"""A class, a point and a time."""
_Formulas = dict[_Place, str]
"""For each place, the formula that says that a server of the class is on the point at the time."""


def cheaper_schedule(
    instance: Instance, cost: Fraction, *, time_limit: float = 60
) -> Schedule | None:
    """A feasible schedule that costs less, None if Z3 shows that none does, or `UndecidedError`.

    >>> cheaper_schedule(Instance.of("1@2,1@1", "abab"), Fraction(4)).cost
    Fraction(3, 1)
    """
    if len(instance.points) * len(instance.classes) * len(instance.requests) > VARIABLES:
        raise UndecidedError(f"points × weights × requests is past Z3's limit of {VARIABLES:,}")
    on: _Formulas = {}
    script = []
    for (j, servers), point in product(enumerate(instance.classes), instance.points):
        on[j, point, 0] = "true" if point in servers.starts else "false"
        for t in range(1, len(instance.requests) + 1):
            on[j, point, t] = f"on{len(on)}"
            script.append(f"(declare-const {on[j, point, t]} Bool)")
    formulas = [*_feasibility(instance, on), _costs_less(instance, on, cost)]
    script += [f"(assert {formula})" for formula in formulas]

    model = solve_script("\n".join(script), time_limit)
    if model is None:
        return None
    return _schedule(instance, lambda place: bool(model.get(on[place])))


def _feasibility(instance: Instance, on: _Formulas) -> Iterator[str]:
    """Each request has a server, and no class is on more points than it has servers."""
    for t, request in enumerate(instance.requests, start=1):
        serving = (on[j, request, t] for j in range(len(instance.classes)))
        yield f"(or false {' '.join(serving)})"
        for j, count in enumerate(instance.counts):
            occupied = (on[j, point, t] for point in instance.points)
            yield f"((_ at-most {min(count, len(instance.points))}) {' '.join(occupied)})"
            # A move can wait until its point is requested, at no extra cost.
            for point in instance.points:
                if point != request:
                    yield f"(=> {on[j, point, t]} {on[j, point, t - 1]})"


def _costs_less(instance: Instance, on: _Formulas, cost: Fraction) -> str:
    """The weights of the arrivals sum to less than the cost. All are scaled to integers."""
    scale = math.lcm(*(weight.denominator for weight in instance.weights))
    most = math.ceil(cost * scale) - 1
    if most < 0:
        return "false"
    arrivals, prices = [], []
    for j, weight in enumerate(instance.weights):
        for t, request in enumerate(instance.requests, start=1):
            arrivals.append(f"(and {on[j, request, t]} (not {on[j, request, t - 1]}))")
            prices.append(int(weight * scale))
    # Z3's pseudo-Boolean constraints are much the faster, but hold 32 bits only.
    if arrivals and most + sum(prices) < 2**30:
        return f"((_ pble {most} {' '.join(map(str, prices))}) {' '.join(arrivals)})"
    paid = (f"(ite {arrival} {price} 0)" for arrival, price in zip(arrivals, prices, strict=True))
    return f"(<= (+ 0 0 {' '.join(paid)}) {most})"


def _schedule(instance: Instance, is_held: Callable[[_Place], bool]) -> Schedule:
    """The moves that put a server on each requested point on which the model has one."""
    moves = []
    for j, servers in enumerate(instance.classes):
        unplaced = min(servers.count - len(servers.starts), len(instance.points))
        places: list[Point | None] = [*servers.starts, *[None] * unplaced]
        for t, request in enumerate(instance.requests, start=1):
            if is_held((j, request, t)) and request not in places:
                spare = next(
                    i
                    for i, point in enumerate(places)
                    if point is None or not is_held((j, point, t)) or point in places[:i]
                )
                moves.append(Move(t, servers.weight, places[spare], request))
                places[spare] = request
    return Schedule.merged(moves)
