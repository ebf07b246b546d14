"""The lower bound that multipliers α, β ≥ 0 give, exactly and without a solver.

Moving (1) and (2) into the objective leaves each class and point to itself. It earns α_t for
being on σ_t at time t, pays the rent β_{j,t} while it is there, and pays W_j to come. Then

    LP ≥ Σ α_t − Σ k_j·β_{j,t} − Σ_{j,v} (the most that class j can gain on point v).
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from wkserver.certificate import Certificate
from wkserver.exact import Exact, in_units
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
        done = self.length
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

    def worth(self, begin: int, end: int) -> list[dict[Point, Exact]]:
        """By class: what it gains on the requests [begin, end) by being on a point before them."""
        requests, worths = self._instance.requests, []
        for weight, rents in zip(self._weights, self._packing, strict=True):
            rent: Exact = 0  # From the request at hand to the end.
            ahead: dict[
                Point, Exact
            ] = {}  # The worth at a point's next request, and the rent then.
            for t in reversed(range(begin, end)):
                staying = max(ahead.get(requests[t], 0) - rent, 0)
                rent += rents[t]
                gain = self._covering[t] - rents[t] + staying
                ahead[requests[t]] = min(max(gain, 0), weight) + rent
            worths.append({v: value - rent for v, value in ahead.items() if value > rent})
        return worths

    @property
    def length(self) -> int:
        """How many requests have their multipliers."""
        return len(self._covering)

    def finish(self) -> tuple[Fraction, Certificate]:
        """The bound and its certificate, in the instance's own weights.

        Requests that have no multipliers yet get those that need no solver: some server must come
        to each point that has never had one.
        """
        seen = set().union(*self._loss)
        covering: list[Exact] = []
        for point in self._instance.requests[self.length :]:
            covering.append(0 if point in seen else self._weights[-1])
            seen.add(point)
        self.extend(covering, [[0] * len(covering)] * len(self._weights))
        rows = [self._covering, *self._packing]
        scaled = {value: value * self._unit for value in set().union(*rows)}
        alpha, *betas = (tuple(scaled[value] for value in row) for row in rows)
        return self._value * self._unit, Certificate(alpha, tuple(betas))
