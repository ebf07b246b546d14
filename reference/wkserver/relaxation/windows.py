"""Long instances, a window of requests at a time.

Each window is solved exactly together with a look-ahead, and only its first part is kept. Two
chains of windows run side by side:

- The dual chain carries prices: what it has cost, under the multipliers so far, to be on each point
  at the cut.
- The primal chain carries the mass at the cut. It follows some way behind, and rewards mass left at
  the window's end by what the multipliers ahead say that it will be worth. Without that, a heavy
  server would never move for a gain that lies beyond the look-ahead.

In a further pass the dual chain is rewarded likewise, by the multipliers of the pass before.
The seams affect only how close the two come, since both are checked on the whole instance.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from wkserver.budget import Budget, OutOfTimeError
from wkserver.exact import Exact, in_units, narrow
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.relaxation.compact import (
    CompactForm,
    Entries,
    Entry,
    compact_form,
    expand,
    previous_requests,
    start_entries,
)
from wkserver.relaxation.dual import RunningDual
from wkserver.solvers.background import in_background
from wkserver.solvers.highs import GaveUpError
from wkserver.solvers.matrix import Exacts
from wkserver.solvers.refinement import solve_exactly

_GRID = 12
"""What crosses a seam is rounded to a multiple of 1/_GRID, so that denominators cannot grow."""
_LEAD = 4
"""The dual chain is this many windows ahead of the primal one."""
_HORIZON = 40
"""The dual chain reads the multipliers of an earlier pass this many windows ahead."""


class _Window(NamedTuple):
    """Requests from index `begin`, with their look-ahead. The first `size` are settled here."""

    begin: int
    size: int
    requests: Sequence[Point]


def in_windows(
    instance: Instance, size: int, budget: Budget, earlier: RunningDual | None = None
) -> tuple[FractionalSolution, RunningDual]:
    """A feasible solution, and multipliers. If time runs out, the lightest class does the rest."""
    windows, dual = list(_windows(instance.requests, size)), RunningDual(instance)
    kept, held = np.zeros((2, len(instance.classes), len(instance.requests)), dtype=object)
    held[-1] = 1
    entries, own = start_entries(instance), budget.part(1)
    lengths: list[Future[int]] = [Future() for _ in windows]
    dual_chain = in_background(partial(_dual_chain, instance, dual, windows, earlier, own, lengths))
    with suppress(OutOfTimeError, GaveUpError):
        try:
            for i, window in enumerate(windows):
                budget.report("linear program", window.begin, len(instance.requests))
                known = lengths[min(i + _LEAD, len(windows) - 1)].result()
                worth = dual.worth(window.begin + len(window.requests), known)
                form, x = _solve_primal(instance, window, entries, worth, own)
                settled = slice(window.begin, window.begin + window.size)
                kept[:, settled] = form.kept(x)[:, : window.size]
                held[:, settled] = form.held(x)[:, : window.size]
                entries = _carried(form, window.size, x)
        finally:
            own.cancel()
            dual_chain.result()
    return expand(instance, kept, held), dual


def _windows(requests: Sequence[Point], size: int) -> Iterator[_Window]:
    begin, span = 0, size + 2 * size // 3
    while begin < len(requests):
        visible = requests[begin : begin + span]
        settled = size if begin + span < len(requests) else len(visible)
        yield _Window(begin, settled, visible)
        begin += settled


def _dual_chain(
    instance: Instance,
    dual: RunningDual,
    windows: Sequence[_Window],
    earlier: RunningDual | None,
    budget: Budget,
    lengths: Sequence[Future[int]],
) -> None:
    """Solve the windows in turn, and tell each one's future how far the multipliers reach."""
    try:
        for window, length in zip(windows, lengths, strict=True):
            length.set_result(_extend_dual(instance, dual, window, earlier, budget))
    except Exception as error:
        for length in lengths:
            if not length.done():
                length.set_exception(error)


def _extend_dual(
    instance: Instance,
    dual: RunningDual,
    window: _Window,
    earlier: RunningDual | None,
    budget: Budget,
) -> int:
    """Add the window's multipliers. How many requests have them now?"""
    budget.require_time()
    weights, end = in_units(instance.weights)[1], window.begin + len(window.requests)
    worth = earlier.worth(end, min(end + _HORIZON * window.size, earlier.length)) if earlier else []
    points = [*window.requests, *(v for row in worth for v in row)]
    prices = [
        {v: price for v in points if (price := dual.price(j, v)) < weight}
        for j, weight in enumerate(weights)
    ]
    whole = all(value.denominator == 1 for row in (*prices, *worth) for value in row.values())
    grid = 1 if whole else _GRID
    entries = [{v: Entry(1, round(price * grid)) for v, price in row.items()} for row in prices]
    rewards = [{v: round(value * grid) for v, value in row.items()} for row in worth]
    costs = [weight * grid for weight in weights]
    form = compact_form(costs, instance.counts, window.requests, entries, rewards)
    alpha, beta = form.multipliers(solve_exactly(form.program, budget)[1])
    rows = [row[: window.size].tolist() for row in (alpha, *beta)]
    if grid > 1:
        rows = [[narrow(Fraction(value, grid)) for value in row] for row in rows]
    dual.extend(rows[0], rows[1:])
    return dual.length


def _solve_primal(
    instance: Instance,
    window: _Window,
    entries: Entries,
    worth: Sequence[dict[Point, Exact]],
    budget: Budget,
) -> tuple[CompactForm, Exacts]:
    requested = set(window.requests)
    rewards = [
        {v: round(value * _GRID) for v, value in ahead.items() if v in requested or v in held}
        for ahead, held in zip(worth, entries, strict=True)
    ]
    weights = [weight * _GRID for weight in in_units(instance.weights)[1]]
    form = compact_form(weights, instance.counts, window.requests, entries, rewards)
    return form, solve_exactly(form.program, budget)[0]


def _carried(form: CompactForm, cut: int, x: Exacts) -> Entries:
    """The mass that a window's solution keeps across its cut, for the next window to have."""
    previous = previous_requests(form.requests)
    crossing = [t for t in range(cut, len(previous)) if previous[t] < cut]
    return [
        {
            form.requests[t]: Entry(narrow(Fraction(math.floor(min(row[t], 1) * _GRID), _GRID)))
            for t in crossing
            if row[t]
        }
        for row in form.kept(x)
    ]
