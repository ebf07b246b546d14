"""The twin of `wkserver.relaxation.beam`, in machine integers.

A stay is named by its rank in `ExactCovers.ranked`. A configuration is a row of ranks that ascend
within each class, so the cheapest server to give up comes first.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from wkserver.budget import Budget
from wkserver.relaxation.beam import Finding
from wkserver.relaxation.fast.beam_steps import advance
from wkserver.relaxation.fast.sweeps import ExactCovers
from wkserver.relaxation.fast.timeline import ROOM, Integers, Ranks, Timeline

_BATCH = 2**21
"""Servers in all the configurations of one compiled call, after which the clock is read."""


class _Batch(NamedTuple):
    """How each configuration was reached, as parent·ℓ + class, and where each request's begin."""

    trail: Ranks
    offsets: Integers


def slots(timeline: Timeline) -> Integers:
    """By class, the servers that can be of use at once."""
    return timeline.counts.clip(max=int(timeline.crowd.max()))


def beam_search(
    covers: ExactCovers, ceiling: Fraction, width: int, budget: Budget, states: int | None = None
) -> Finding:
    """As the plain `beam_search`, but for the timeline's weights, which may be rounded down.

    It also drops a configuration that one of the best can be turned into at no loss.

    Args:
        covers: The instance with its rents.
        ceiling: The highest cost that is of interest.
        width: The most configurations to keep after each request.
        budget: When it is spent, `OutOfTimeError` is raised.
        states: If given, every server's move is tried, and the search gives up once it cannot be
            exhaustive within this many configurations in all. Otherwise only each class's server
            of least worth moves, which makes better use of a narrow beam.
    """
    line = covers.timeline
    edges = np.cumsum(np.append(0, slots(line)))
    servers = int(edges[-1])
    ranks, savings = covers.ranked
    limits = min(math.floor(ceiling / line.tick), ROOM) - _rest(covers)
    problem = (line.following, line.weights, edges, ranks, savings, covers.paid, limits)

    rows = np.zeros((2, width + 1, servers), dtype=np.int32)
    costs = np.zeros((2, width + 1), dtype=np.int64)
    for j, end in enumerate(edges[1:]):
        held = np.sort(ranks[:-1][line.starts[:, j], j])
        rows[0, 0, end - len(held) : end] = held

    batches: list[_Batch] = []
    branches = 1 if states is None else servers
    t, count, kept, exhaustive = 0, 1, 0, True
    while t < len(line) and count:
        budget.require_time()
        trail = np.empty(width + _BATCH // servers, dtype=np.int32)
        offsets = np.zeros(min(len(trail), len(line) - t) + 1, dtype=np.int64)
        done, count, complete = advance(*problem, branches, t, count, rows, costs, trail, offsets)
        batches.append(_Batch(trail[: offsets[done]].copy(), offsets[:done].copy()))
        t += done
        kept += int(offsets[done])
        exhaustive &= complete
        if states is not None and (kept > states or not exhaustive):
            return Finding(None, exhaustive=False)
    return Finding(_traced(line, batches) if count else None, exhaustive)


def _rest(covers: ExactCovers) -> Integers:
    """After each request, the bound for the remaining ones if all servers were idle."""
    line, fresh = covers.timeline, covers.fresh
    uncovered = fresh[:-1][line.first].sum() + np.cumsum(fresh[line.following] - fresh[:-1])
    rest: Integers = uncovered - (covers.paid[-1] - covers.paid[1:]) @ line.counts
    return rest


def _traced(timeline: Timeline, batches: list[_Batch]) -> list[int]:
    """Follow the best configuration back to the start."""
    state, serving = 0, []
    for trail, offsets in reversed(batches):
        for offset in reversed(offsets.tolist()):
            state, j = divmod(trail.item(offset + state), len(timeline.counts))
            serving.append(j)
    return [*timeline.repeated(np.array(serving[::-1])).tolist()]
