"""The twin of `online.flow`: the same flow in floats, with no pass over S_j at an event."""

import math
from collections.abc import Sequence

from wkserver.budget import Budget
from wkserver.instance import Instance, Point, ServerClass
from wkserver.online import rules
from wkserver.online.fast.reservoir import Place, Reservoir
from wkserver.online.flow import require_within_limits


class Flow:
    """Equations (15) to (17), solved in closed form between events.

    An event is a point running empty or a class reaching δ. A request takes O(ℓ(ℓ + log n))
    amortized steps for each class. After scaling by 2ℓ, class j holds mass 2ℓk_j, and the cost
    is at most 2ℓ(2ℓ+1)/(2ℓ−1) times LP (claim `online-linear`).

    Class j starts with mass δ on 2ℓk_j points, its own and then dummies. From the paper's
    integral start, (18) is false (claim `eq-18:printed`).

    When a `budget` runs out, building or serving raises `UndecidedError`, and the flow is spent.

    >>> flow = Flow(Instance.of("1@2,1@1").classes)
    >>> flow.serve("a"), flow.share(1, "a"), round(flow.share(0, "a"), 6)
    (1, 1.0, 0.492423)
    """

    _budget = Budget()  # No limit. A flow that an earlier release pickled has none of its own.

    def __init__(self, classes: Sequence[ServerClass], *, budget: Budget | None = None) -> None:
        if budget is not None:
            self._budget = budget
        classes = Instance(tuple(classes), ()).classes
        require_within_limits(classes)
        self._weights = [float(servers.weight) for servers in classes]
        self._delta = rules.threshold(float(len(classes)))
        bits = 80 + math.ceil(classes[0].weight / classes[-1].weight).bit_length()
        self._reservoirs: list[Reservoir] = []
        for servers in classes:
            self._budget.require_time()
            weight = float(servers.weight / classes[-1].weight)
            self._reservoirs.append(Reservoir(weight, self._delta, _start(servers, classes), bits))
        self._moved = [0.0] * len(classes)

    def serve(self, point: Point) -> int:
        """Move mass to the point until some class has δ there. Return the lightest that has."""
        lightest_first = range(len(self._reservoirs) - 1, -1, -1)
        for j in lightest_first:
            if self._reservoirs[j].is_full(point):
                return j
        for reservoir in self._reservoirs:
            reservoir.open(point)
        filled = False
        while not filled:
            self._budget.require_time()
            first, filled = self._to_next_event()
        for j, reservoir in enumerate(self._reservoirs):
            reservoir.close(point, filled=j == first)
            self._moved[j] += reservoir.gain
        return next(j for j in lightest_first if self._reservoirs[j].is_full(point))

    def _to_next_event(self) -> tuple[int, bool]:
        """Drain all classes up to the first event. Whose was it, and did that class reach δ?"""
        events = [reservoir.next_event() for reservoir in self._reservoirs]
        first = events.index(min(events))
        time, _, filled = events[first]
        for j, (reservoir, (_, ticks, _)) in enumerate(zip(self._reservoirs, events, strict=True)):
            reservoir.drain(ticks if j == first else min(ticks, reservoir.ticks_in(time)))
        return first, filled

    def share(self, class_index: int, point: Point) -> float:
        """x̃ = 2ℓ·x, from 0 to 1."""
        return self._reservoirs[class_index].mass(point) / self._delta

    def masses(self) -> list[dict[Place, float]]:
        """x before scaling, by class, wherever it is positive. Dummy points are integers."""
        return [reservoir.masses() for reservoir in self._reservoirs]

    @property
    def cost(self) -> float:
        """Σ W_j·(rise of x̃) so far."""
        moved = math.fsum(w * x for w, x in zip(self._weights, self._moved, strict=True))
        return moved / self._delta


def _start(servers: ServerClass, classes: Sequence[ServerClass]) -> list[Place]:
    slots = rules.slots(len(classes), servers.count)
    return [*servers.start_points, *range(slots - len(servers.start_points))]
