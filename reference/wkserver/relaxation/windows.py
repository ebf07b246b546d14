"""Long instances, a window of requests at a time.

Each window is solved exactly together with a look-ahead, and only its first part is kept. The
primal chain carries the mass at the cut into the next window. The dual chain carries prices: what
being on each point at the cut has cost, under the multipliers so far. The seams affect only how
close the two come, since both are checked on the whole instance afterwards.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from wkserver.budget import Budget
from wkserver.errors import UndecidedError
from wkserver.exact import Exact, in_units, narrow
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.relaxation.compact import Entries, Entry, compact_form, previous_requests
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.highs import Exacts
from wkserver.relaxation.refinement import solve_exactly

_GRID = 12
"""What crosses a seam is rounded to a multiple of 1/_GRID, so that denominators cannot grow."""


class Window(NamedTuple):
    """Requests from index `begin`, with their look-ahead. The first `size` are settled here."""

    begin: int
    size: int
    requests: Sequence[Point]


def windows(requests: Sequence[Point], size: int) -> Iterator[Window]:
    """Windows of `size` requests that each look a third as far ahead."""
    begin, span = 0, size + size // 3
    while begin < len(requests):
        visible = requests[begin : begin + span]
        settled = size if begin + span < len(requests) else len(visible)
        yield Window(begin, settled, visible)
        begin += settled


def start_entries(instance: Instance) -> Entries:
    """Mass 1 on each start point, for free."""
    return [dict.fromkeys(servers.starts, Entry(1)) for servers in instance.classes]


def carried(window: Window, kept: Exacts) -> Entries:
    """The mass that a window's solution keeps across its cut, for the next window to have."""
    previous = previous_requests(window.requests)
    crossing = [t for t in range(window.size, len(previous)) if previous[t] < window.size]
    return [
        {
            window.requests[t]: Entry(narrow(Fraction(math.floor(min(row[t], 1) * _GRID), _GRID)))
            for t in crossing
            if row[t]
        }
        for row in kept
    ]


def primal_chain(instance: Instance, size: int, budget: Budget) -> FractionalSolution:
    """A feasible solution. If time runs out, one server of the lightest class does the rest."""
    weights, length = in_units(instance.weights)[1], len(instance.requests)
    kept, held = np.zeros((2, len(weights), length), dtype=object)
    held[-1] = 1
    entries = start_entries(instance)
    with suppress(UndecidedError):
        for window in windows(instance.requests, size):
            budget.report("linear program", window.begin, length)
            form = compact_form(weights, instance.counts, window.requests, entries)
            x, _ = solve_exactly(form.program, budget)
            settled = slice(window.begin, window.begin + window.size)
            kept[:, settled] = form.kept(x)[:, : window.size]
            held[:, settled] = form.held(x)[:, : window.size]
            entries = carried(window, form.kept(x))
    return expand(instance, kept, held)


def dual_chain(instance: Instance, size: int, budget: Budget) -> RunningDual:
    """Multipliers for as many requests as there is time for."""
    weights = in_units(instance.weights)[1]
    dual = RunningDual(instance)
    with suppress(UndecidedError):
        for window in windows(instance.requests, size):
            prices = [
                {v: price for v in window.requests if (price := dual.price(j, v)) < weight}
                for j, weight in enumerate(weights)
            ]
            whole = all(price.denominator == 1 for row in prices for price in row.values())
            grid = 1 if whole else _GRID
            entries = [{v: Entry(1, round(p * grid)) for v, p in row.items()} for row in prices]
            costs = [weight * grid for weight in weights]
            form = compact_form(costs, instance.counts, window.requests, entries)
            _, y = solve_exactly(form.program, budget)
            alpha, beta = form.multipliers(y)
            if not whole:
                alpha, beta = alpha / Fraction(grid), beta / Fraction(grid)
            dual.extend(alpha[: window.size].tolist(), beta[:, : window.size].tolist())
    return dual


def expand(instance: Instance, kept: Exacts, held: Exacts) -> FractionalSolution:
    """The solution of (LP) that a solution of the compact form stands for."""

    @cache
    def mass(value: Exact) -> Fraction:
        return Fraction(min(value, 1))

    masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
    for j, servers in enumerate(instance.classes):
        last = dict.fromkeys(servers.starts, 0)
        for time, (v, before, now) in enumerate(
            zip(instance.requests, kept[j], held[j], strict=True), start=1
        ):
            if v in last:
                masses[j, v][last.pop(v) + 1] = mass(before)
            if now:
                masses[j, v][time], last[v] = mass(now), time
        for v, time in last.items():
            if time < len(instance.requests):
                masses[j, v][time + 1] = mass(0)
    return FractionalSolution.of(instance, masses)
