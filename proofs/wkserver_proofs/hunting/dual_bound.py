"""A quick lower bound on (LP). Floats propose the multipliers, and exact arithmetic values them."""

from fractions import Fraction

import numpy as np

from wkserver.exact import in_units, narrow
from wkserver.instance import Instance
from wkserver.relaxation.compact import compact_form, start_entries
from wkserver.relaxation.dual import RunningDual
from wkserver.solvers.highs import guess_multipliers

_GRID = 720_720
"""Multipliers are rounded to multiples of 1/_GRID, which keeps every denominator up to 16."""


def dual_bound(instance: Instance) -> Fraction:
    """At most (LP), whatever HiGHS answers, and for ordinary weights nearly always equal to it.

    >>> dual_bound(Instance.of("1@2,1@1", "abcabc"))
    Fraction(16, 3)
    """
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    program = form.program.in_floats()
    unit = Fraction(max(weights), _GRID) / Fraction(program.costs.max() or 1)
    ticks, places = np.unique(np.rint(guess_multipliers(program) * _GRID), return_inverse=True)
    exact = np.array([narrow(int(tick) * unit) for tick in ticks], dtype=object)
    covering, packing = form.multipliers(exact[places])
    dual = RunningDual(instance)
    dual.extend(covering.tolist(), packing.tolist())
    bound, _ = dual.finish()
    return max(bound, Fraction(0))
