"""The lower bound that multipliers α, β ≥ 0 give, exactly and without a solver.

Moving (1) and (2) into the objective leaves each class and point to itself. It earns α_t for
being on σ_t at time t, pays the rent β_{j,t} while it is there, and pays W_j to come. Then

    LP ≥ Σ α_t − Σ k_j·β_{j,t} − Σ_{j,v} (the most that class j can gain on point v).
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from wkserver.certificate import Certificate
from wkserver.exact import Exact, in_units, narrow
from wkserver.instance import Instance, Point


class RunningDual:
    """The multipliers for the requests so far, in whole units of weight, and their bound."""

    def __init__(self, instance: Instance) -> None:
        self._unit, self._weights = in_units(instance.weights)
        self._instance = instance
        self._value: Exact = 0
        self._covering: list[Exact] = []
        self._packing: list[list[Exact]] = [[] for _ in instance.classes]
        self._rent: list[Exact] = [0] * len(instance.classes)
        # By class and point: what staying on after its last request had lost, less the rent then.
        self._loss: list[dict[Point, Exact]] = [
            dict.fromkeys(servers.starts, 0) for servers in instance.classes
        ]

    def extend(self, covering: Sequence[Exact], packing: Iterable[Sequence[Exact]]) -> None:
        """Take the multipliers of the next few requests."""
        done = len(self._covering)
        requests = self._instance.requests[done : done + len(covering)]
        self._covering += covering
        self._value += sum(covering)
        for j, rents in enumerate(packing):
            self._packing[j] += rents
            self._value -= self._instance.classes[j].count * sum(rents)
            for point, alpha, beta in zip(requests, covering, rents, strict=True):
                gain = alpha - beta - self.price(j, point)
                self._value -= max(gain, 0)
                self._rent[j] += beta
                self._loss[j][point] = max(-gain, 0) - self._rent[j]

    def price(self, j: int, point: Point) -> Exact:
        """What it costs class j to be on `point` now: to have stayed, or W_j to come."""
        loss = self._loss[j].get(point)
        return self._weights[j] if loss is None else min(self._weights[j], loss + self._rent[j])

    @property
    def bound(self) -> Fraction:
        """A lower bound on (LP)."""
        return self._value * self._unit

    def certificate(self) -> Certificate:
        """The multipliers in the instance's own weights, with 0 for the requests still to come."""
        rest = [0] * (len(self._instance.requests) - len(self._covering))
        rows = [self._covering + rest, *(row + rest for row in self._packing)]
        scaled = {value: value * self._unit for value in set().union(*rows)}
        covering, *packing = (tuple(scaled[value] for value in row) for row in rows)
        return Certificate(covering, tuple(packing))


def first_visits(instance: Instance) -> RunningDual:
    """The dual that needs no solver: some server must come to each point that holds none."""
    lightest = narrow(instance.weights[-1] / in_units(instance.weights)[0])
    seen = {point for servers in instance.classes for point in servers.starts}
    covering: list[Exact] = []
    for point in instance.requests:
        covering.append(0 if point in seen else lightest)
        seen.add(point)
    dual = RunningDual(instance)
    dual.extend(covering, [[0] * len(covering)] * len(instance.classes))
    return dual
