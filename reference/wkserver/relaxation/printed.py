"""(LP) and (LP2) in PuLP, to read beside the paper and to hand to other solvers.

PuLP computes in floats and writes 12 digits, so nothing here is certified; `relax` is.
Variables are named by index, x_POINT_CLASS_TIME, with points counted from 0 in the order of
`Instance.points`. A point's own name never gets into a file.
"""

from itertools import combinations, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal

from wkserver import limits
from wkserver.errors import LimitError
from wkserver.instance import Instance

if TYPE_CHECKING:
    from pulp import LpProblem

_TERMS = 5_000_000


def time_indexed_program(instance: Instance) -> "LpProblem":
    """(LP) of Section 1.3, with x at time 0 fixed to the start and the cost Σ W_j·(rise of x)."""
    import pulp  # Slow to import, and `relax` has no need of it.

    points, classes = range(len(instance.points)), range(len(instance.classes))
    times, weights = range(1, len(instance.requests) + 1), _floats(instance)
    limits.require_at_most(_TERMS, 4 * len(points) * len(classes) * len(times), "terms in (LP)")
    lp = pulp.LpProblem("LP", pulp.LpMinimize)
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


def interval_program(instance: Instance) -> "LpProblem":
    """(LP2) of Section 4, with y_POINT_CLASS_BEGIN_END for the interval [begin, end).

    An interval costs W_j, and nothing if it begins at time 0, which only those on a start point
    may. The paper charges ½·W_j and ignores the start (claim `lp-forms:printed`).
    """
    import pulp

    points, classes = range(len(instance.points)), range(len(instance.classes))
    times, weights = range(1, len(instance.requests) + 1), _floats(instance)
    terms = len(points) * len(classes) * (len(times) + 2) ** 3 // 6
    limits.require_at_most(_TERMS, terms, "terms in (LP2)")
    lp = pulp.LpProblem("LP2", pulp.LpMinimize)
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


def program_text(program: "LpProblem", kind: Literal["lp", "mps"]) -> str:
    """The program as the text of an LP or an MPS file."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"program.{kind}")
        (program.writeLP if kind == "lp" else program.writeMPS)(str(path))
        return path.read_text()


def _floats(instance: Instance) -> list[float]:
    if any(weight and not 1e-300 < weight < 1e300 for weight in instance.weights):
        raise LimitError("PuLP takes floats, so weights must be 0 or from 1e-300 to 1e300")
    return [float(weight) for weight in instance.weights]


def _starts_on(instance: Instance, j: int, v: int) -> bool:
    return instance.points[v] in instance.classes[j].starts


def _requests(instance: Instance) -> list[int]:
    index = {point: v for v, point in enumerate(instance.points)}
    return [index[point] for point in instance.requests]
