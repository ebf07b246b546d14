"""What an online algorithm is: it is told one request, and answers with that request's moves."""

from collections.abc import Sequence
from typing import Protocol

from wkserver.budget import Budget, Progress
from wkserver.instance import Point
from wkserver.schedule import Move, Schedule

_STRIDE = 64


class OnlineAlgorithm(Protocol):
    """It is built from the servers alone, so it cannot look ahead."""

    def serve(self, point: Point) -> Sequence[Move]:
        """The moves for the next request."""
        ...


def run(
    algorithm: OnlineAlgorithm,
    requests: Sequence[Point],
    *,
    time_limit: float = float("inf"),
    progress: Progress | None = None,
) -> Schedule:
    """Feed the requests to a fresh algorithm. Out of time, raise `UndecidedError`."""
    budget = Budget(time_limit, progress)
    moves: list[Move] = []
    for done in range(0, len(requests), _STRIDE):
        budget.require_time()
        budget.report("online requests", done, len(requests))
        for point in requests[done : done + _STRIDE]:
            moves += algorithm.serve(point)
    return Schedule(tuple(moves))
