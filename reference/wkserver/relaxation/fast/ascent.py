"""Good rents, by climbing the soft bound with L-BFGS. All here is in floats, and only proposes.

Two things suit the method to this bound.

- It moves the square roots of the rents, so no constraint is needed to keep them from 0.
- Raising a whole stretch of rents is felt by every stay in it, and shifting rent within the
  stretch by few. So the bound is far more curved in the first kind of direction, and the first
  guess at the inverse Hessian damps it, in stretches of three lengths.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wkserver.budget import Budget
from wkserver.relaxation.fast.compiling import compiled
from wkserver.relaxation.fast.sweeps import SoftCovers
from wkserver.solvers.matrix import Floats

_Vector = NDArray[np.float32]
"""An entry for each rent. Directions need little precision, and memory's speed sets the pace."""

_MEMORY = 5
_STRETCHES = ((16, 0.6), (128, 0.3), (1024, 0.08))
"""Requests in a stretch, and the share of a step along its rents that is taken away."""
_SEED_RENT = 1e-3
"""This times the temperature is added to each rent at first, as a root of 0 would never move."""
_NEGLIGIBLE_RENT = 1e-2
"""A stretch with less rent than this times the temperature is hardly damped."""
_ENOUGH_RISE, _ENOUGH_BEND, _TRIALS = 1e-4, 0.9, 25
"""Wolfe's two conditions on a step, and the most steps to try along one direction."""


class _Position(NamedTuple):
    roots: Floats
    height: float
    slope: _Vector


class _Lesson(NamedTuple):
    """A step, how much the slope fell over it, and the product of the two."""

    step: _Vector
    fall: _Vector
    curvature: float


def climb(
    covers: SoftCovers, rents: Floats, temperature: float, steps: int, budget: Budget
) -> Floats:
    """Better rents, after this many steps, or at the top, or when the time is up."""
    line = covers.timeline
    can_fill = line.crowd[:, np.newaxis] > line.counts
    roots = np.sqrt(rents + _SEED_RENT * temperature) * can_fill
    here = _survey(covers, roots, temperature)
    lessons: deque[_Lesson] = deque(maxlen=_MEMORY)
    for _ in range(steps):
        if not here.slope.any():
            break
        direction = _direction(here, lessons, temperature)
        there = _step(covers, here, direction, temperature, budget)
        if there is None:
            if not lessons:
                break
            lessons.clear()
            continue
        step = (there.roots - here.roots).astype(np.float32)
        fall = here.slope - there.slope
        if (curvature := _dot(step, fall)) > 0:
            lessons.append(_Lesson(step, fall, curvature))
        here = there
    return np.square(here.roots)


def _survey(covers: SoftCovers, roots: Floats, temperature: float) -> _Position:
    height = covers.sweep(np.square(roots), temperature)
    slope = np.empty(roots.shape, dtype=np.float32)
    _chain_rule(roots, covers.excess, slope)
    return _Position(roots, height, slope)


def _direction(here: _Position, lessons: deque[_Lesson], temperature: float) -> _Vector:
    """The two loops of L-BFGS."""
    if not lessons:
        return here.slope * np.float32(0.01 / float(np.abs(here.slope).max()))
    direction = here.slope.copy()
    amounts = []
    for lesson in reversed(lessons):
        amounts.append(_dot(lesson.step, direction) / lesson.curvature)
        _add(direction, -amounts[-1], lesson.fall)

    last, floor = lessons[-1], _NEGLIGIBLE_RENT * temperature
    damped = np.empty_like(direction)
    _damp(last.fall, here.roots, floor, 1.0, damped)
    stiffness = _dot(last.fall, damped)
    _damp(direction, here.roots, floor, last.curvature / stiffness if stiffness else 1.0, damped)

    for lesson, amount in zip(lessons, reversed(amounts), strict=True):
        _add(damped, amount - _dot(lesson.fall, damped) / lesson.curvature, lesson.step)
    return damped


def _step(
    covers: SoftCovers, here: _Position, direction: _Vector, temperature: float, budget: Budget
) -> _Position | None:
    """A higher point along the direction at which the slope has eased, if one is found."""
    rate = _dot(here.slope, direction)
    length, too_short, too_long = 1.0, 0.0, math.inf
    for _ in range(_TRIALS):
        if not (budget.remaining and 0 < rate < math.inf):
            break
        roots = np.empty_like(here.roots)
        _move(here.roots, length, direction, roots)
        there = _survey(covers, roots, temperature)
        if not there.height > here.height + _ENOUGH_RISE * length * rate:
            too_long = length
        elif _dot(there.slope, direction) > _ENOUGH_BEND * rate:
            too_short = length
        else:
            return there
        length = 4 * length if too_long == math.inf else too_short + 0.3 * (too_long - too_short)
    return None


@compiled
def _dot(left: _Vector, right: _Vector) -> float:
    """In four sums, which do not wait for each other. BLAS's order would depend on its threads."""
    x, y = left.ravel(), right.ravel()
    a = b = c = d = 0.0
    for block in range(len(x) // 4):
        i = 4 * block
        a += x[i] * y[i]
        b += x[i + 1] * y[i + 1]
        c += x[i + 2] * y[i + 2]
        d += x[i + 3] * y[i + 3]
    for i in range(len(x) - len(x) % 4, len(x)):
        a += x[i] * y[i]
    return a + b + c + d


@compiled
def _add(vector: _Vector, amount: float, other: _Vector) -> None:
    x, y = vector.ravel(), other.ravel()
    for i in range(len(x)):
        x[i] += amount * y[i]


@compiled
def _move(roots: Floats, length: float, direction: _Vector, moved: Floats) -> None:
    x, y, z = roots.ravel(), direction.ravel(), moved.ravel()
    for i in range(len(x)):
        z[i] = x[i] + length * y[i]


@compiled
def _chain_rule(roots: Floats, excess: Floats, slope: _Vector) -> None:
    """The slope in the roots. One that is all but 0 is made 0, as denormal floats are slow."""
    x, y, z = roots.ravel(), excess.ravel(), slope.ravel()
    for i in range(len(x)):
        rate = 2 * x[i] * y[i]
        z[i] = rate if abs(rate) > 1e-12 else 0.0


@compiled
def _damp(vector: _Vector, roots: Floats, floor: float, scale: float, damped: _Vector) -> None:
    """Scale the vector, less shares of its projections on the roots of each stretch."""
    length, classes = vector.shape
    short = _STRETCHES[0][0]
    blocks = (length + short - 1) // short
    for j in range(classes):
        along, rent, cut = np.zeros(blocks), np.zeros(blocks), np.zeros(blocks)
        for block in range(blocks):
            product = square = 0.0
            for t in range(block * short, min((block + 1) * short, length)):
                product += roots[t, j] * vector[t, j]
                square += roots[t, j] * roots[t, j]
            along[block], rent[block] = product, square
        for stretch, share in _STRETCHES:
            for begin in range(0, blocks, stretch // short):
                members = range(begin, min(begin + stretch // short, blocks))
                product, square = 0.0, floor
                for block in members:
                    product += along[block]
                    square += rent[block]
                for block in members:
                    cut[block] += share * product / square
        for t in range(length):
            damped[t, j] = scale * (vector[t, j] - cut[t // short] * roots[t, j])
