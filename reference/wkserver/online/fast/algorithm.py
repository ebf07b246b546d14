"""The twin of `online.algorithm`: the tuned flow, rounded by the tuned rounding."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from wkserver.budget import Budget
from wkserver.instance import Instance, Point, ServerClass, as_point
from wkserver.online import rules
from wkserver.online.algorithm import require_valid_draws
from wkserver.online.fast.flow import Flow
from wkserver.online.fast.paging_rounding import PagingRounding
from wkserver.schedule import Move


class PaperAlgorithm:
    """The paper's online algorithm, following outcome `draws[j]` in class j.

    Every outcome is feasible with 2ℓk_j servers in class j. The expected cost is at most
    8ℓ(2ℓ+1)/(2ℓ−1) times LP (Theorem 1.4; claim `theorem-1.4`).

    When a `budget` runs out, building or serving raises `UndecidedError`, and the object is spent.

    >>> from wkserver.online import draw
    >>> classes = Instance.of("1@2,1@1").classes
    >>> PaperAlgorithm(classes, draw(classes, seed=0)).serve("a")
    [Move(time=1, weight=1, source=None, target='a')]
    """

    def __init__(
        self, classes: Sequence[ServerClass], draws: Sequence[int], *, budget: Budget | None = None
    ) -> None:
        self._classes = Instance(tuple(classes), ()).classes
        require_valid_draws(self._classes, draws)
        # A class of weight 0 serves everything, and no mass need flow.
        self._flow = Flow(self._classes, budget=budget) if self._classes[-1].weight else None
        self._paging = [
            PagingRounding(rules.slots(len(classes), servers.count), servers.start_points)
            for servers in self._classes
        ]
        self._draws = tuple(draws)
        self._spares = [servers.spares() for servers in self._classes]
        self._time = 0

    def serve(self, point: Point) -> list[Move]:
        """The moves for the next request: one at most."""
        self._time += 1
        point = as_point(point)
        j = self._flow.serve(point) if self._flow else len(self._classes) - 1
        share = partial(self._flow.share, j) if self._flow else lambda _: 0
        for source, outcomes in self._paging[j].serve(point, share).items():
            if outcomes >> self._draws[j] & 1:
                origin = next(self._spares[j]) if source is None else source
                return [Move(self._time, self._classes[j].weight, origin, point)]
        return []

    @property
    def expected_cost(self) -> Fraction:
        """The exact mean of the cost so far, over all draws."""
        costs = (
            c.weight * p.expected_loads for c, p in zip(self._classes, self._paging, strict=True)
        )
        return sum(costs, Fraction(0))

    @property
    def fractional_cost(self) -> float:
        """The flow's cost so far, after scaling by 2ℓ."""
        return self._flow.cost if self._flow else 0.0
