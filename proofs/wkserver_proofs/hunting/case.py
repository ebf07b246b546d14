"""A sequence with its two costs, and the order in which one is worse than another."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

Requests = tuple[int, ...]
"""Points are numbered from 0: in the order of their first requests, unless their names matter."""
ROOT: Requests = (0,)
"""The shortest sequence."""
Ratio = Fraction | float
"""The only float is infinity."""


def cost_ratio(numerator: Fraction, denominator: Fraction) -> Ratio:
    """0/0 is 1, and x/0 is infinite. Only a weight of 0 leads to either.

    >>> cost_ratio(Fraction(0), Fraction(0)), cost_ratio(Fraction(3), Fraction(0))
    (Fraction(1, 1), inf)
    """
    if denominator:
        return numerator / denominator
    return math.inf if numerator else Fraction(1)


class Case(NamedTuple):
    """Requests, and what the two algorithms pay for them."""

    requests: Requests
    numerator: Fraction
    denominator: Fraction

    @property
    def ratio(self) -> Ratio:
        """By `cost_ratio`."""
        return cost_ratio(self.numerator, self.denominator)

    def beats(self, rival: "Case | None") -> bool:
        """The higher ratio wins, then the shorter, then the first in lexicographic order.

        The order is total, so the winner does not depend on how the work was shared out.
        """
        return rival is None or (
            (self.ratio, len(rival.requests), rival.requests)
            > (rival.ratio, len(self.requests), self.requests)
        )


class BatchResult(NamedTuple):
    """How many sequences a batch settled, and a case that may be a new record."""

    tried: int
    record: Case | None


Batch = Callable[[Case | None], BatchResult]
"""A piece of work that pickles. It is called with its rival, the case to beat."""


def renamed(points: Iterable[object]) -> Requests:
    """The points, numbered by first request.

    >>> renamed("cacb")
    (0, 1, 0, 2)
    """
    numbers: dict[object, int] = {}
    return tuple(numbers.setdefault(point, len(numbers)) for point in points)
