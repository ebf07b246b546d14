"""(LP) and (LP2) in PuLP, to read beside the paper and to hand to other solvers.

Both are repaired: they know the start, and a move costs its weight. Extreme weights are scaled,
with a warning (`objective_scale`).

PuLP computes in floats and writes 12 digits, so nothing here is certified; `relax` is.
Variables are named by index, x_POINT_CLASS_TIME, with points counted from 0 in the order of
`Instance.points`. A point's own name never gets into a file.
"""

import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, Protocol

from wkserver import limits
from wkserver.errors import LimitError
from wkserver.instance import Instance

_TERMS = 5_000_000
_LEAST_SAFE = Fraction(1, 10**4)
_MOST_SAFE = 10**12
"""Costs between these two are far from a solver's tolerance and from its infinity."""


class LpProblem(Protocol):
    """A `pulp.LpProblem`. PuLP ships no types, so a type checker sees only these members."""

    @property
    def objective(self) -> object: ...
    def variables(self) -> Sequence[object]: ...
    def solve(self, solver: object = None) -> object: ...
    def writeLP(self, filename: str, /) -> object: ...
    def writeMPS(self, filename: str, /) -> object: ...


def time_indexed_program(instance: Instance) -> LpProblem:
    """(LP) of Section 1.3, with x at time 0 fixed to the start and the cost Σ W_j·(rise of x)."""
    import pulp  # Slow to import, and `relax` has no need of it.

    points, classes = range(len(instance.points)), range(len(instance.classes))
    times, weights = range(1, len(instance.requests) + 1), _costs(instance)
    limits.require_at_most(_TERMS, 4 * len(points) * len(classes) * len(times), "terms in (LP)")
    lp = pulp.LpProblem(_name("LP", instance), pulp.LpMinimize)
    places = list(product(points, classes, times))
    x = {(v, j, t): lp.add_variable(f"x_{v}_{j}_{t}", 0, 1) for v, j, t in places}
    rise = {(v, j, t): lp.add_variable(f"rise_{v}_{j}_{t}", 0) for v, j, t in places}

    lp += pulp.lpSum(weights[j] * rise[v, j, t] for v, j, t in places)
    for v, j, t in places:
        before = x[v, j, t - 1] if t > 1 else int(_starts_on(instance, j, v))
        lp += rise[v, j, t] >= x[v, j, t] - before, f"rising_{v}_{j}_{t}"
    for j, t in product(classes, times):  # (1)
        lp += pulp.lpSum(x[v, j, t] for v in points) <= instance.counts[j], f"packing_{j}_{t}"
    for t, v in enumerate(_requests(instance), start=1):  # (2)
        lp += pulp.lpSum(x[v, j, t] for j in classes) >= 1, f"covering_{t}"
    return lp


def interval_program(instance: Instance) -> LpProblem:
    """(LP2) of Section 4, with y_POINT_CLASS_BEGIN_END for the interval [begin, end).

    An interval costs W_j, and nothing if it begins at time 0, which only those on a start point
    may. The paper charges ½·W_j and ignores the start (claim `lp-forms:printed`).
    """
    import pulp

    points, classes = range(len(instance.points)), range(len(instance.classes))
    times, weights = range(1, len(instance.requests) + 1), _costs(instance)
    terms = len(points) * len(classes) * (len(times) + 2) ** 3 // 6
    limits.require_at_most(_TERMS, terms, "terms in (LP2)")
    lp = pulp.LpProblem(_name("LP2", instance), pulp.LpMinimize)
    y = {
        (v, j, a, b): lp.add_variable(f"y_{v}_{j}_{a}_{b}", 0)
        for v, j in product(points, classes)
        for a, b in combinations(range(len(times) + 2), 2)
        if a > 0 or _starts_on(instance, j, v)
    }

    def x(v: int, j: int, t: int) -> "pulp.LpAffineExpression":  # (4)
        around = product(range(t + 1), range(t + 1, len(times) + 2))
        return pulp.lpSum(y[v, j, a, b] for a, b in around if (v, j, a, b) in y)

    lp += pulp.lpSum(weights[j] * mass for (_, j, a, _), mass in y.items() if a > 0)
    for t, v in enumerate(_requests(instance), start=1):  # (5)
        lp += pulp.lpSum(x(v, j, t) for j in classes) >= 1, f"covering_{t}"
    for j, t in product(classes, times):  # (6)
        lp += pulp.lpSum(x(v, j, t) for v in points) <= instance.counts[j], f"packing_{j}_{t}"
    return lp


def objective_scale(instance: Instance) -> Fraction:
    """What the weights are multiplied by in both programs. Divide a solver's optimum by it.

    Solvers take a cost near 1e-7 for 0, and one near 1e20 for infinity. So if the least positive
    weight is below 1e-4 or above 1e12, a power of ten brings it to between 1 and 10.

    >>> print(objective_scale(Instance.of("1@2,1@1")), objective_scale(Instance.of("1@3e-8")))
    1 100000000
    """
    return Fraction(10) ** _scale_exponent(instance)


def program_text(program: LpProblem, kind: Literal["lp", "mps"]) -> str:
    """The program as the text of an LP file, or of an MPS file in free format."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"program.{kind}")
        if kind == "lp":
            program.writeLP(str(path))
            return path.read_text()
        program.writeMPS(str(path))
        first_line, _, rest = path.read_text().partition("\n")  # PuLP looks for its own there.
        return f"{first_line}\n* This is free-format MPS. GLPK needs --freemps to read it.\n{rest}"


def _scale_exponent(instance: Instance) -> int:
    least = min((weight for weight in instance.weights if weight), default=Fraction(1))
    if _LEAST_SAFE <= least <= _MOST_SAFE:
        return 0
    exponent = len(str(least.denominator)) - len(str(least.numerator))
    return exponent if least * Fraction(10) ** exponent >= 1 else exponent + 1


def _name(program: str, instance: Instance) -> str:
    """The name that heads the program's file. It says how the costs are scaled, if they are."""
    exponent = _scale_exponent(instance)
    if exponent == 0:
        return program
    return f"{program}_costs_{'times' if exponent > 0 else 'over'}_1e{abs(exponent)}"


def _costs(instance: Instance) -> list[float]:
    """The weights as a solver can take them. It warns if they are scaled, or still unsafe."""
    exponent = _scale_exponent(instance)
    costs = [weight * objective_scale(instance) for weight in instance.weights]
    if max(costs) >= 1e300:
        raise LimitError("PuLP takes floats, so these weights are too far apart to be exported")
    if exponent:
        warnings.warn(
            f"the program's costs are the weights times 1e{exponent}, which solvers can take; "
            f"multiply its optimum by 1e{-exponent}",
            stacklevel=3,
        )
    if max(costs) > _MOST_SAFE:
        warnings.warn(
            "the weights are too far apart for any scale to suit them all, so a floating-point "
            "solver may give a wrong optimum for this program",
            stacklevel=3,
        )
    return [float(cost) for cost in costs]


def _starts_on(instance: Instance, j: int, v: int) -> bool:
    return instance.points[v] in instance.classes[j].starts


def _requests(instance: Instance) -> list[int]:
    index = {point: v for v, point in enumerate(instance.points)}
    return [index[point] for point in instance.requests]
