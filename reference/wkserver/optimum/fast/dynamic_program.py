"""The twin of `optimum_over_configurations`: forwards through the work function, then back."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, groupby, repeat

from wkserver import limits
from wkserver.budget import Budget
from wkserver.fast.paging import serve_by_class
from wkserver.instance import Instance, Point
from wkserver.optimum.fast.work_function import Values, WorkFunction, step_effort
from wkserver.schedule import Schedule

_MEMORY = 300_000_000
"""Bytes of history. What does not fit is computed again, from checkpoints, on the way back."""


def effort(instance: Instance) -> float:
    """Roughly the machine operations that `dynamic_program` takes; infinite if it refuses."""
    return step_effort(instance.classes, len(instance.points)) * (len(instance.requests) + 1)


def dynamic_program(instance: Instance, budget: Budget) -> tuple[Fraction, Schedule]:
    """The optimum and a schedule that has it, in O(T·k·Π binom(n, ≤k_j)) time."""
    work = WorkFunction(instance.classes, instance.points)
    runs = [(point, sum(1 for _ in run)) for point, run in groupby(instance.requests)]
    requests = [point for point, _ in runs]  # A repeat changes nothing.
    values = work.start()
    size = values.size * (64 if values.dtype.hasobject else values.itemsize) + 200
    block = max(_MEMORY // size, math.isqrt(len(requests)), 1)
    limits.require_at_most(5 * _MEMORY, 2 * min(block, len(requests)) * size, "bytes of tables")

    def forward(begin: int, values: Values, history: list[Values]) -> tuple[Values, int]:
        history.clear()
        cost = 0
        for t, point in enumerate(requests[begin : begin + block], start=begin):
            if t % 16 == 0:
                budget.require_time()
                budget.report("dynamic program", t, len(requests))
            history.append(values)
            values, rise = work.step(values, point)
            cost += rise
        return values, cost

    checkpoints: dict[int, Values] = {}
    history: list[Values] = []
    total = 0
    for begin in range(0, len(requests), block):
        checkpoints[begin] = values
        values, cost = forward(begin, values, history)
        total += cost

    state, serving = work.state([()] * len(instance.classes)), [0] * len(requests)
    for t in reversed(range(len(requests))):
        if not history:
            forward(t - t % block, checkpoints[t - t % block], history)
        serving[t], state = work.step_back(history.pop(), requests[t], state)
    return total * work.unit, serve_by_class(instance, _with_repeats(serving, runs))


def _with_repeats(serving: Sequence[int], runs: Sequence[tuple[Point, int]]) -> Iterator[int]:
    return chain.from_iterable(repeat(j, n) for j, (_, n) in zip(serving, runs, strict=True))
