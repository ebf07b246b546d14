"""A solution as the paper writes it: the position f(i, t) of each server at each time."""

from collections.abc import Sequence
from itertools import pairwise

from wkserver.instance import Instance, Point
from wkserver.schedule import Move, Schedule

__all__ = ["Positions", "schedule_of"]

Positions = list[list[Point]]
"""Where the servers of one class are: `positions[t][i]` is f(i, t), for t from 0 to T.

A row lists the servers that have been placed by then, so rows may grow but never shrink.
"""


def schedule_of(instance: Instance, positions: Sequence[Positions]) -> Schedule:
    """Turn the positions of every class, heaviest first, into a list of moves.

    >>> instance = Instance.of("1@5", "ab")
    >>> schedule = schedule_of(instance, [[[], ["a"], ["b"]]])
    >>> [(move.time, move.source, move.target) for move in schedule.moves]
    [(1, None, 'a'), (2, 'a', 'b')]
    """
    moves = []
    for weight, rows in zip(instance.weights, positions, strict=True):
        for time, (before, after) in enumerate(pairwise(rows), start=1):
            for server, target in enumerate(after):
                source = before[server] if server < len(before) else None
                if source != target:
                    moves.append(Move(time, weight, source, target))
    return Schedule.merged(moves)
