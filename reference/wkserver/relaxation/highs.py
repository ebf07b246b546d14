"""Linear programs in standard form, and HiGHS's floating-point opinion of them."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from wkserver.budget import Budget
from wkserver.errors import UndecidedError
from wkserver.relaxation.isolation import isolated

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Exacts = NDArray[np.object_]
"""An array of `int` and `Fraction`."""


@dataclass(frozen=True)
class Matrix:
    """A sparse matrix of small integers, which multiplies exact vectors exactly."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    entries: Indices

    def times(self, vector: Exacts) -> Exacts:
        """A·vector."""
        product = np.zeros(self.shape[0], dtype=object)
        np.add.at(product, self.rows, self.entries.astype(object) * vector[self.columns])
        return product

    def transposed(self) -> "Matrix":
        """Aᵀ."""
        return Matrix((self.shape[1], self.shape[0]), self.columns, self.rows, self.entries)


@dataclass(frozen=True)
class FloatProgram:
    """Minimize costs·x subject to matrix·x = targets and lower ≤ x ≤ upper."""

    matrix: Matrix
    costs: Floats
    targets: Floats
    lower: Floats
    upper: Floats


def solve_linear(program: FloatProgram, budget: Budget) -> tuple[Floats, Floats]:
    """A vertex that HiGHS believes optimal, and the rows' multipliers."""
    return isolated(partial(_linprog, program), budget)


def solve_integer(program: FloatProgram, budget: Budget) -> Floats:
    """The best integral point that HiGHS finds. It is asked to stop before it must be stopped."""
    return isolated(partial(_milp, program, 0.8 * budget.remaining), budget)


def sparse(a: Matrix) -> "csc_array[np.float64]":
    """The matrix as SciPy takes it."""
    from scipy.sparse import csc_array

    return csc_array((a.entries.astype(np.float64), (a.rows, a.columns)), shape=a.shape)


def _linprog(program: FloatProgram) -> tuple[Floats, Floats]:
    from scipy import optimize  # Slow to import, and needed in the child only.

    result = optimize.linprog(
        program.costs,
        A_eq=cast(Floats, sparse(program.matrix)),  # The stubs know of dense matrices only.
        b_eq=program.targets,
        bounds=np.column_stack([program.lower, program.upper]).tolist(),
        method="highs-ds",
        options={"simplex_dual_edge_weight_strategy": "devex"},
    )
    if result.status != 0 or result.x is None:
        raise UndecidedError(f"HiGHS gave up: {result.message}")
    return result.x, np.asarray(result["eqlin"]["marginals"])


def _milp(program: FloatProgram, seconds: float) -> Floats:
    from scipy import optimize

    matrix = sparse(program.matrix)
    result = optimize.milp(
        program.costs,
        integrality=np.ones(len(program.costs), dtype=np.int64),
        bounds=optimize.Bounds(program.lower, program.upper),
        constraints=optimize.LinearConstraint(matrix, program.targets, program.targets),
        options={"time_limit": seconds, "mip_rel_gap": 0.0},
    )
    if result.x is None:
        raise UndecidedError(f"HiGHS gave up: {result.message}")
    return result.x
