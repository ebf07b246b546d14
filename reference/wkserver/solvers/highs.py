"""HiGHS's floating-point opinion of a program. This is the only module that calls HiGHS."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wkserver.budget import Budget
from wkserver.errors import UndecidedError
from wkserver.solvers.matrix import FloatProgram, Floats
from wkserver.solvers.process import isolated

if TYPE_CHECKING:
    from highspy import Highs

_Options = Mapping[str, bool | int | float | str]

_DUAL_SIMPLEX: _Options = {
    "solver": "simplex",
    "simplex_strategy": 1,  # The dual simplex method, on one core.
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which is the quickest on the compact form.
}
_ITERATIONS_PER_ROW = 20
_SHARE_OF_TIME = 0.8


class GaveUpError(UndecidedError):
    """The solver ran to its end, and has no answer."""


def solve_linear(
    program: FloatProgram, budget: Budget, unlikely: NDArray[np.bool_] | None = None
) -> tuple[Floats, Floats]:
    """A vertex that HiGHS believes optimal, and the rows' multipliers.

    It starts from the best vertex at which the `unlikely` variables are at their lower bounds.
    """
    return isolated(partial(_optimal_vertex, program, unlikely), budget)


def solve_integer(program: FloatProgram, budget: Budget) -> Floats:
    """The best integral point that HiGHS finds. It is asked to stop before it must be stopped."""
    seconds = _SHARE_OF_TIME * budget.remaining
    return isolated(partial(_best_integral_point, program, seconds), budget)


def guess_multipliers(program: FloatProgram) -> Floats:
    """Multipliers for the rows of a small program, which are nearly always optimal.

    HiGHS runs in this process, which saves the journey to a child. A limit on its iterations
    makes it stop.
    """
    rows = program.matrix.shape[0]
    limit = _ITERATIONS_PER_ROW * rows
    options = {**_DUAL_SIMPLEX, "presolve": "off", "simplex_iteration_limit": limit}
    solution = _run(program, options).getSolution()
    return np.array(solution.row_dual) if solution.dual_valid else np.zeros(rows)


def _optimal_vertex(
    program: FloatProgram, unlikely: NDArray[np.bool_] | None
) -> tuple[Floats, Floats]:
    from highspy import HighsModelStatus

    if unlikely is None:
        solver = _run(program, _DUAL_SIMPLEX)
    else:
        held_down = np.where(unlikely, program.lower, program.upper)
        solver = _run(replace(program, upper=held_down), _DUAL_SIMPLEX)
        columns = np.arange(len(unlikely), dtype=np.int32)
        solver.changeColsBounds(len(columns), columns, program.lower, program.upper)
        solver.run()
    if solver.getModelStatus() != HighsModelStatus.kOptimal:
        raise _gave_up(solver)
    solution = solver.getSolution()
    return np.array(solution.col_value), np.array(solution.row_dual)


def _best_integral_point(program: FloatProgram, seconds: float) -> Floats:
    solver = _run(program, {"time_limit": seconds, "mip_rel_gap": 0.0}, integral=True)
    solution = solver.getSolution()
    if not solution.value_valid:
        raise _gave_up(solver)
    return np.array(solution.col_value)


def _gave_up(solver: "Highs") -> GaveUpError:
    return GaveUpError(f"HiGHS gave up: {solver.modelStatusToString(solver.getModelStatus())}")


def _run(program: FloatProgram, options: _Options, *, integral: bool = False) -> "Highs":
    import highspy  # Most callers need it in the child process only.

    matrix = program.matrix
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = program.costs
    model.col_lower_, model.col_upper_ = program.lower, program.upper
    model.row_lower_ = model.row_upper_ = program.targets
    if integral:
        model.integrality_ = [highspy.HighsVarType.kInteger] * model.num_col_

    by_column = np.lexsort((matrix.rows, matrix.columns))
    column_starts = np.searchsorted(matrix.columns[by_column], np.arange(model.num_col_ + 1))
    model.a_matrix_.start_ = column_starts.tolist()
    model.a_matrix_.index_ = matrix.rows[by_column].tolist()
    model.a_matrix_.value_ = matrix.entries[by_column].tolist()

    new_solver: Callable[[], Highs] = highspy.Highs  # Its constructor has no annotations.
    solver = new_solver()
    solver.setOptionValue("output_flag", False)
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    solver.run()
    return solver
