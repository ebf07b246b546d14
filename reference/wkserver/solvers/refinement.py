"""An exact optimum of a linear program, from a floating-point solver.

This is iterative refinement. Each round measures exactly what is still wrong, magnifies that, and
has HiGHS solve for a correction. It ends only when exact arithmetic shows the optimality
conditions to hold. Ordinary weights need one round; weights 10^18 apart need two or three.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wkserver.budget import Budget
from wkserver.exact import Exact, narrow
from wkserver.solvers.highs import GaveUpError, solve_linear
from wkserver.solvers.matrix import Exacts, FloatProgram, Floats, Matrix

_ROUNDS = 200
_REACH = 2**24
"""HiGHS is shown no number larger than this."""
_GRID = 2**30
"""A float that is no simple fraction is rounded to a multiple of 1/_GRID."""


@dataclass(frozen=True)
class Program:
    """Minimize costs·x subject to matrix·x = targets and 0 ≤ x ≤ upper, in exact numbers.

    The costs are integers, and no upper bound is below 0.
    """

    matrix: Matrix
    costs: Exacts
    targets: Exacts
    upper: Exacts

    def reduced_costs(self, dual: Exacts) -> Exacts:
        """c − Aᵀy."""
        reduced: Exacts = self.costs - self.matrix.transposed().times(dual)
        return reduced

    def in_floats(self) -> FloatProgram:
        """The program as HiGHS can take it, with large costs scaled down."""
        scale = Fraction(1, 1 + int(self.costs.max()) // _REACH)
        lower = np.zeros(len(self.costs))
        costs = _floats(self.costs, scale)
        return FloatProgram(self.matrix, costs, _floats(self.targets), lower, _floats(self.upper))


def solve_exactly(
    program: Program, budget: Budget, unlikely: NDArray[np.bool_] | None = None
) -> tuple[Exacts, Exacts]:
    """An optimal x and the rows' multipliers y, or `UndecidedError`.

    `unlikely` marks variables that are probably 0. It affects the time, and not the value.
    """
    rows, columns = program.matrix.shape
    x, y = np.zeros(columns, dtype=object), np.zeros(rows, dtype=object)
    x_zoom, y_zoom = Fraction(1), min(Fraction(1), _zoom(program.costs.max()) * 2**10)
    solve = partial(solve_linear, budget=budget)
    for _ in range(_ROUNDS):
        x, y = _corrected(program, x, y, x_zoom, y_zoom, partial(solve, unlikely=unlikely))
        unlikely = None
        x_error, y_error = _errors(program, x, y)
        if not x_error and not y_error:
            return x, y
        guess = _simplest(x, x_zoom), _simplest(y, y_zoom)
        if not any(_errors(program, *guess)):
            return guess
        x_zoom = min(_zoom(x_error), x_zoom * _GRID) if x_error else Fraction(1)
        y_zoom = _zoom(y_error) if y_error else y_zoom
    raise GaveUpError(f"the linear program was not solved exactly in {_ROUNDS} rounds")


def _errors(program: Program, x: Exacts, y: Exacts) -> tuple[Exact, Exact]:
    """How far x is from feasible, and the largest reduced cost that x does not heed."""
    residuals = [np.abs(program.targets - program.matrix.times(x)), -x, x - program.upper]
    reduced = program.reduced_costs(y)
    unheeded = ((reduced > 0) & (x > 0)) | ((reduced < 0) & (x < program.upper))
    return np.concatenate(residuals).max(), np.abs(reduced[unheeded]).max(initial=0)


def _corrected(
    program: Program,
    x: Exacts,
    y: Exacts,
    x_zoom: Fraction,
    y_zoom: Fraction,
    solve: Callable[[FloatProgram], tuple[Floats, Floats]],
) -> tuple[Exacts, Exacts]:
    shifted = FloatProgram(
        program.matrix,
        costs=_floats(program.reduced_costs(y), y_zoom),
        targets=_floats(program.targets - program.matrix.times(x), x_zoom),
        lower=_floats(-x, x_zoom),
        upper=_floats(program.upper - x, x_zoom),
    )
    dx, dy = solve(shifted)
    x = x + _snapped(dx, x_zoom)
    within_reach = np.abs(dx) < _REACH
    x[(dx <= shifted.lower) & within_reach] = 0
    x = np.where((dx >= shifted.upper) & within_reach, program.upper, x)
    return x, y + _snapped(dy, y_zoom)


def _zoom(error: Exact) -> Fraction:
    """A power of two that brings `error` near to 1."""
    return Fraction(2) ** (error.denominator.bit_length() - error.numerator.bit_length())


def _floats(vector: Exacts, zoom: Exact = 1) -> Floats:
    zoomed = vector if zoom == 1 else vector * narrow(zoom)
    return np.asarray(np.clip(zoomed, -_REACH, _REACH), dtype=np.float64)


def _snapped(vector: Floats, zoom: Fraction) -> Exacts:
    """vector / zoom, taking each float for the simple fraction that it seems to be."""
    distinct, places = np.unique(vector.round(10), return_inverse=True)
    return np.array([narrow(_snap(v) / zoom) for v in distinct.tolist()], dtype=object)[places]


def _snap(value: float) -> Fraction:
    simple = Fraction(value).limit_denominator(1000)
    return simple if abs(simple - value) < 1e-9 else Fraction(round(value * _GRID), _GRID)


def _simplest(vector: Exacts, zoom: Fraction) -> Exacts:
    """The fractions of small denominator that a vector of this accuracy points to."""
    bound = max(1, math.isqrt(math.floor(zoom * _REACH)))
    simplest = {v: narrow(Fraction(v).limit_denominator(bound)) for v in set(vector.tolist())}
    return np.array([simplest[v] for v in vector.tolist()], dtype=object)
