"""The names by which version 0.1.0 solved long instances in windows. Rents now answer for them."""

from wkserver.budget import Budget
from wkserver.exact import in_units, narrow
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.solution import relax_within

WINDOW = 1_000
"""Nothing depends on this."""


def in_windows(
    instance: Instance, size: int, budget: Budget, earlier: RunningDual | None = None
) -> tuple[FractionalSolution, RunningDual]:
    """The solution and the multipliers of `relax`. `size` and `earlier` have no effect."""
    relaxation = relax_within(instance, budget)
    unit, _ = in_units(instance.weights)
    rows = (relaxation.certificate.covering, *relaxation.certificate.packing)
    covering, *packing = ([narrow(value / unit) for value in row] for row in rows)
    dual = RunningDual(instance)
    dual.extend(covering, packing)
    return relaxation.solution, dual
