"""What an algorithm returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from wkserver.certificate import Certificate
from wkserver.fractional import FractionalSolution
from wkserver.offline import Rounding
from wkserver.schedule import Schedule

__all__ = ["Guarantee", "Result"]


@dataclass(frozen=True)
class Guarantee:
    """The cost (the expected cost, if there is one) is at most `ratio` times (LP).

    An algorithm that rounds a solution has this ratio to that solution, optimal or not.
    `claim` is the id in the ledger that says how far this has been shown.
    """

    ratio: Fraction
    claim: str


@dataclass(frozen=True)
class Result:
    """One algorithm's answer on one instance. What does not apply to the algorithm is None."""

    algorithm: str
    cost: Fraction
    schedule: Schedule | None = field(repr=False)
    servers_used: Mapping[Fraction, int]
    """By weight. For `lp`, the servers that it may use."""
    augmentation: Fraction = Fraction(1)
    """The algorithm may use ⌊augmentation·k_j⌋ servers of class j."""
    guarantee: Guarantee | None = None
    lower_bound: Fraction | None = None
    """Exact and always valid: on the optimum for `optimum`, and on (LP) for `lp`."""
    certified: bool | None = None
    """Whether exact arithmetic showed the cost to equal that bound."""
    certificate: Certificate | None = field(default=None, repr=False)
    """A dual solution for the augmented instance. It bounds (LP), and so the optimum."""
    route: str | None = None
    solution: FractionalSolution | None = field(default=None, repr=False)
    """The solution that `lp` found, or that `rounding` or `scaling` started from."""
    solution_certified: bool | None = None
    """Whether the solution that was rounded is known to be optimal."""
    rounding: Rounding | None = field(default=None, repr=False)
    expected_cost: Fraction | None = None
    fractional_cost: float | None = None
    seed: int | None = None
