"""What an algorithm returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction

from wkserver.certificate import Certificate
from wkserver.display import exact, fleet, html_table, printable, short_repr
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Rounding, SharpRounding
from wkserver.schedule import Schedule

__all__ = ["Guarantee", "Result", "RoundedRun"]


@short_repr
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
    """The solution that `lp` found, or that `rounding`, `sharp` or `scaling` started from."""
    solution_certified: bool | None = None
    """Whether the solution that was rounded is known to be optimal."""
    rounding: Rounding | None = field(default=None, repr=False)
    expected_cost: Fraction | None = None
    fractional_cost: float | None = None
    seed: int | None = None
    sharp: SharpRounding | None = field(default=None, repr=False)
    rounded: "RoundedRun | None" = field(default=None, repr=False)
    """With `round_weights`, the run whose moves the true servers have made."""

    def __repr__(self) -> str:
        servers = fleet(self.servers_used)
        name = printable(self.algorithm)
        return f"<Result of {name}: cost {describe_cost(self)}, servers {servers}>"

    def _repr_html_(self) -> str:
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        values["servers_used"] = fleet(self.servers_used)
        rows = [(name, value) for name, value in values.items() if value is not None]
        return html_table("Result", [], rows)


@short_repr
@dataclass(frozen=True)
class RoundedRun:
    """An `instance` whose weights were rounded up to powers of 2, and the `result` on it."""

    instance: Instance
    result: Result


def describe_cost(result: Result) -> str:
    """The cost, with what is known of it: an optimum that is not certified never passes for one."""
    cost = exact(result.cost)
    if result.certified:
        return f"{cost} (certified)"
    if result.lower_bound is not None:
        return f"{cost} (not certified, lower bound {exact(result.lower_bound)})"
    if result.expected_cost is not None:
        return f"{cost} (mean {exact(result.expected_cost)})"
    return cost
