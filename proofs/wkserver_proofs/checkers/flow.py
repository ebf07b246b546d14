"""The invariants of Section 5.1 on one run of the flow. They are in floats, to a tolerance."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from wkserver.display import counted, short_repr
from wkserver.instance import Instance, Point
from wkserver.schedule import Schedule
from wkserver_proofs.checkers.violation import Violation

Masses = Sequence[Mapping[Point | int, float]]


@short_repr
class FlowStep(NamedTuple):
    """The state after a request: x by class and point, who served, and the scaled cost so far.

    A run's first step is its start, which nobody serves.
    """

    masses: Masses
    serving: int | None
    cost: float


def check_flow(
    instance: Instance, steps: Sequence[FlowStep], tolerance: float = 1e-9
) -> list[Violation]:
    """(13), (15), (18) and (22) after every request, and that the cost is 2ℓ times the rise."""
    return [v for t in range(len(steps)) for v in _check_step(instance, steps, t, tolerance)]


def _check_step(
    instance: Instance, steps: Sequence[FlowStep], t: int, tolerance: float
) -> Iterator[Violation]:
    ell, (masses, serving, cost) = len(instance.classes), steps[t]
    for servers, x in zip(instance.classes, masses, strict=True):
        weight, mass = servers.weight, math.fsum(x.values())
        if not abs(mass - servers.count) <= tolerance * servers.count:
            yield Violation(t, f"(13): weight {weight} has mass {mass}", weight=weight)
        if len(x) < 2 * ell * servers.count:
            message = f"(18): weight {weight} is on {counted(len(x), 'point(s)')} only"
            yield Violation(t, message, weight=weight)
        for v in x:
            if not 0 < 2 * ell * x[v] <= 1 + tolerance:
                yield Violation(
                    t, f"(18): weight {weight} has mass {x[v]} on {v!r}", str(v), weight
                )
        for v in () if t else servers.starts:
            if not 2 * ell * x.get(v, 0) >= 1 - tolerance:
                yield Violation(t, f"weight {weight} does not start with δ on {v!r}", v, weight)
    if t:
        request = instance.requests[t - 1]
        if serving is None or not 2 * ell * masses[serving].get(request, 0) >= 1 - tolerance:
            yield Violation(t, f"(15), (22): the serving class lacks δ on {request!r}", request)
        before, paid, slack = steps[t - 1].masses, 0.0, tolerance * cost
        for weight, old, new in zip(instance.weights, before, masses, strict=True):
            paid += 2 * ell * weight * (new.get(request, 0) - old.get(request, 0))
            slack += 2 * ell * weight * new.get(request, 0) * tolerance  # Masses are no finer.
            for v in (v for v in new if v != request and new[v] > old.get(v, 0) * (1 + tolerance)):
                yield Violation(t, f"(16): weight {weight} gains mass on {v!r}", str(v), weight)
        if not abs(cost - steps[t - 1].cost - paid) <= slack:
            yield Violation(t, f"the step costs {paid}, not {cost - steps[t - 1].cost}", request)


def check_potential(
    instance: Instance, steps: Sequence[FlowStep], offline: Schedule, tolerance: float = 1e-9
) -> list[Violation]:
    """(19) at every request, against a feasible schedule with no extra servers."""
    ell = len(instance.classes)
    held: dict[float, Counter[Hashable]] = {
        float(c.weight): Counter(c.starts) for c in instance.classes
    }
    found = []
    for t, (before, after) in enumerate(pairwise(steps), start=1):
        change, paid = -potential(instance, before.masses, list(held.values())), 0.0
        for move in (move for move in offline.moves if move.time == t):
            held[float(move.weight)].update({move.target: 1})
            held[float(move.weight)].subtract({move.source: 1})
            paid += float(move.weight)
        change += potential(instance, after.masses, list(held.values()))
        left = _rise(instance, before.masses, after.masses) / (4 * ell) + change
        right = math.log(1 + 2 * ell) * paid
        if not left <= right + tolerance * instance.weights[0]:
            found.append(Violation(t, f"(19): {left} > {right}", instance.requests[t - 1]))
    return found


def potential(instance: Instance, masses: Masses, held: Sequence[Counter[Hashable]]) -> float:
    """Φ, where the offline schedule has the servers `held`, by class."""
    delta = 1 / (2 * len(instance.classes))
    return math.fsum(
        float(weight) * -math.log1p(-x[v] / (1 + delta))
        for weight, x, servers in zip(instance.weights, masses, held, strict=True)
        for v in x
        if servers[v] <= 0
    )


def _rise(instance: Instance, before: Masses, after: Masses) -> float:
    return math.fsum(
        float(weight) * max(new[v] - old.get(v, 0), 0)
        for weight, old, new in zip(instance.weights, before, after, strict=True)
        for v in new
    )
