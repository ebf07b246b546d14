"""A quick lower bound on (LP). Floats propose the multipliers, and exact arithmetic values them."""

from collections.abc import Callable
from fractions import Fraction

import highspy
import numpy as np

from wkserver.exact import in_units, narrow
from wkserver.instance import Instance
from wkserver.relaxation.compact import compact_form, start_entries
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.highs import FloatProgram, Floats

_GRID = 720_720
"""Multipliers are rounded to multiples of 1/_GRID, which keeps every denominator up to 16."""
_ITERATIONS_PER_ROW = 20
_new_solver: Callable[[], highspy.Highs] = highspy.Highs
"""Its constructor has no annotations."""


def dual_bound(instance: Instance) -> Fraction:
    """At most (LP), whatever HiGHS answers, and for ordinary weights nearly always equal to it.

    >>> dual_bound(Instance.of("1@2,1@1", "abcabc"))
    Fraction(16, 3)
    """
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    program = form.program.in_floats()
    unit = Fraction(max(weights), _GRID) / Fraction(program.costs.max() or 1)
    ticks, places = np.unique(np.rint(_multipliers(program) * _GRID), return_inverse=True)
    exact = np.array([narrow(int(tick) * unit) for tick in ticks], dtype=object)
    covering, packing = form.multipliers(exact[places])
    dual = RunningDual(instance)
    dual.extend(covering.tolist(), packing.tolist())
    bound, _ = dual.finish()
    return max(bound, Fraction(0))


def _multipliers(program: FloatProgram) -> Floats:
    """In this process, which is what makes it quick. A limit on iterations makes it stop."""
    matrix, lp = program.matrix, highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.costs, program.lower, program.upper
    lp.row_lower_ = lp.row_upper_ = program.targets
    order = np.argsort(matrix.columns, kind="stable")
    lp.a_matrix_.start_ = np.searchsorted(matrix.columns[order], range(lp.num_col_ + 1)).tolist()
    lp.a_matrix_.index_ = matrix.rows[order].tolist()
    lp.a_matrix_.value_ = matrix.entries[order].tolist()
    solver = _new_solver()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex
    solver.setOptionValue("simplex_iteration_limit", _ITERATIONS_PER_ROW * lp.num_row_)
    solver.passModel(lp)
    solver.run()
    solution = solver.getSolution()
    return np.array(solution.row_dual) if solution.dual_valid else np.zeros(lp.num_row_)
