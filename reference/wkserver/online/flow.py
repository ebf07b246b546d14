"""The fractional online algorithm (Section 5.1, Theorem 5.1), from event to event.

With z = 1 − x, σ the request, and S_j the other places on which class j has mass, the paper has

    (15)  stop once z_σ ≤ 1 − δ in some class j          `_covering_classes`
    (16)  dz_v/ds = (z_v + δ)/(W_j·|S_j|) on S_j         `_move_mass`
    (17)  dz_σ/ds = −(the sum of (16) over S_j)          `_move_mass`

While S_j stays the same, (16) says that z + δ grows at the relative rate 1/(W_j·|S_j|) on each of
its points. So after a time s it has grown by the factor e^(s/(W_j·|S_j|)), and no differential
equation is left to integrate. S_j changes only when one of its points runs empty, and the flow
ends when a class reaches δ on the request. Those are the *events*.

The times of events are logarithms, so the numbers here are not exact. They are decimals, with
enough digits that the heaviest class still moves while the lightest does.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.instance import Instance, Point, ServerClass
from wkserver.online import rules
from wkserver.online.events import (
    Dummy,
    Flowed,
    FlowEvent,
    Masses,
    Place,
    Requested,
    Served,
    Started,
)

TOLERANCE = 1e-9
"""What the flow's masses, and its costs relative to their size, are tested to."""

_DIGITS = 20
"""Kept beyond those of the ratio of the weights. As many again take up the rounding errors."""
_WEIGHT_RANGE = 10**100
_MOST_SLOTS = 20_000
_EMPTY = Decimal(1)
"""z on a place with no mass."""


@dataclass
class FlowState:
    """The fractional solution between two events."""

    weights: list[Decimal]
    delta: Decimal
    z: list[dict[Place, Decimal]]
    """The anti-page variables z = 1 − x by class, wherever they are below 1."""
    cost: Decimal
    """The objective (12) so far, before scaling."""
    arithmetic: Context
    noise: Decimal
    """Two values of z that are this close count as equal."""


def flow_steps(instance: Instance) -> Iterator[FlowEvent]:
    """Serve the requests online with fractional servers, so that one class covers each of them.

    Args:
        instance: Its weights must be positive.

    Yields:
        `Started`, and then for each request: `Requested`, one `Flowed` for each event until (15)
        holds, and `Served`.

    Guarantee:
        Scaled by 2ℓ, the serving class has a whole server on the request, and class j has 2ℓk_j
        in all. The scaled cost is at most 2ℓ(2ℓ + 1)/(2ℓ − 1) times LP (claim `online-linear`),
        where Theorem 5.1 has O(ℓ² log ℓ). An event takes time linear in the places with mass.

    Example:
        With ℓ = 2, δ is 1/4, and each class starts on four dummies, where z + δ is 1. The light
        class is at δ on "a" once each dummy has given 1/16, at s = 4·ln(17/16). By then z + δ has
        grown by √(17/16) in the class of weight 2, which has so moved 4·(√(17/16) − 1).

        >>> started, requested, flowed, served = flow_steps(Instance.of("1@2,1@1", "a"))
        >>> round(flowed.duration, 4), flowed.filled
        (0.2425, (1,))
        >>> [round(masses["a"], 4) for masses in flowed.masses]
        [0.1231, 0.25]
        >>> served.class_index, served.shares
        (1, {'a': 1.0})
    """
    flow = start_flow(instance.classes)
    yield Started(0, float(flow.delta), _masses(flow))
    for time, request in enumerate(instance.requests, start=1):
        yield Requested(time, request)
        while not _covering_classes(flow, request):
            yield _flow_to_next_event(flow, time, request)
        yield _served(flow, time, request)


def start_flow(classes: Sequence[ServerClass]) -> FlowState:
    """Put mass δ on 2ℓk_j places in class j: its own start points, and then dummies.

    The paper leaves the start open. From an integral one, (18) is false (claim `eq-18:printed`).
    """
    require_within_limits(classes)
    ell = len(classes)
    digits = _DIGITS + len(str(math.ceil(classes[0].weight / classes[-1].weight)))
    arithmetic = Context(prec=digits + _DIGITS)
    with localcontext(arithmetic):
        delta = rules.threshold(Decimal(ell))
        weights = []
        z = []
        for servers in classes:
            weights.append(Decimal(servers.weight.numerator) / servers.weight.denominator)
            dummies = rules.slots(ell, servers.count) - len(servers.start_points)
            places: list[Place] = list(servers.start_points)
            places += [Dummy(number) for number in range(1, dummies + 1)]
            z.append(dict.fromkeys(places, 1 - delta))
        return FlowState(weights, delta, z, Decimal(0), arithmetic, noise=Decimal(10) ** -digits)


def _covering_classes(flow: FlowState, request: Point) -> list[int]:
    """The classes that satisfy the relaxed covering constraint, heaviest first."""
    covering = []
    with localcontext(flow.arithmetic):
        for j, z in enumerate(flow.z):
            if z.get(request, _EMPTY) <= 1 - flow.delta + flow.noise:  # (15)
                covering.append(j)
    return covering


def _flow_to_next_event(flow: FlowState, time: int, request: Point) -> Flowed:
    """Advance s in all classes at once, until the first event in any of them."""
    every_class = range(len(flow.z))
    with localcontext(flow.arithmetic):
        sizes = [len(_support(z, request)) for z in flow.z]
        # 1/(W_j·|S_j|), the factor in (16) and (17).
        rates = [rules.growth_rate(flow.weights[j], Decimal(sizes[j])) for j in every_class]
        s = min(_growth_to_event(flow, j, request).ln() / rates[j] for j in every_class)
        growths = [(rate * s).exp() for rate in rates]
        for j in every_class:
            _move_mass(flow, j, request, growths[j])
        emptied = [_remove_empty_places(flow, j, request) for j in every_class]
    return Flowed(
        time,
        duration=float(s),
        support_sizes=tuple(sizes),
        growths=tuple(map(float, growths)),
        emptied=tuple(emptied),
        filled=tuple(_covering_classes(flow, request)),
        masses=_masses(flow),
    )


def _support(z: dict[Place, Decimal], request: Point) -> list[Place]:
    """S_j: the places with z < 1, not including the request."""
    return [v for v in z if v != request]


def _growth_to_event(flow: FlowState, j: int, request: Point) -> Decimal:
    """The factor by which z + δ can grow on S_j before class j has an event."""
    z, delta = flow.z[j], flow.delta
    shifted = [z[v] + delta for v in _support(z, request)]
    until_one_is_empty = (1 + delta) / max(shifted)
    still_needed = z.get(request, _EMPTY) - (1 - delta)
    until_covered = 1 + still_needed / sum(shifted)
    return min(until_one_is_empty, until_covered)


def _move_mass(flow: FlowState, j: int, request: Point, growth: Decimal) -> None:
    """Solve (16) and (17) over a time s with no event, in which e^(s/(W_j·|S_j|)) is `growth`."""
    z, delta = flow.z[j], flow.delta
    moved = Decimal(0)
    for v in _support(z, request):
        before = z[v]
        z[v] = (before + delta) * growth - delta  # (16)
        moved += z[v] - before
    z[request] = z.get(request, _EMPTY) - moved  # (17)
    flow.cost += flow.weights[j] * moved  # (12)


def _remove_empty_places(flow: FlowState, j: int, request: Point) -> tuple[Place, ...]:
    """Take the places that have reached z = 1 out of S_j, and name them."""
    z = flow.z[j]
    emptied = [v for v in _support(z, request) if z[v] >= 1 - flow.noise]
    for v in emptied:
        del z[v]
    return tuple(emptied)


def _served(flow: FlowState, time: int, request: Point) -> Served:
    """The lightest covering class serves. Its masses are scaled by 2ℓ = 1/δ, which gives (22)."""
    j = _covering_classes(flow, request)[-1]
    shares = {}
    with localcontext(flow.arithmetic):
        for v, z in flow.z[j].items():
            if not isinstance(v, Dummy):
                shares[v] = float((1 - z) / flow.delta)
        return Served(time, request, j, shares, cost=float(flow.cost / flow.delta))


def _masses(flow: FlowState) -> Masses:
    masses = []
    with localcontext(flow.arithmetic):
        for z in flow.z:
            masses.append({v: float(1 - z[v]) for v in z})
    return tuple(masses)


def require_within_limits(classes: Sequence[ServerClass]) -> None:
    """Refuse servers that the flow cannot take. The classes are in order, heaviest first."""
    if classes[-1].weight == 0:
        raise InputError("the flow divides by each weight, so none may be 0")
    if classes[0].weight > _WEIGHT_RANGE or classes[-1].weight < Fraction(1, _WEIGHT_RANGE):
        raise LimitError("the online flow is in floats, and takes weights from 1e-100 to 1e100")
    for servers in classes:
        slots = rules.slots(len(classes), servers.count)
        what = "servers (2ℓk) in a class of the online algorithm"
        limits.require_at_most(_MOST_SLOTS, slots, what)
