"""What an online algorithm is: it is told one request, and answers with that request's moves."""

from collections.abc import Sequence
from typing import Protocol

from wkserver.budget import Budget, Progress
from wkserver.instance import Point
from wkserver.schedule import Move, Schedule

_REPORT_EVERY = 64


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
    """Feed the requests to a fresh algorithm, and gather its moves.

    Once `time_limit` seconds have passed, the next request raises `UndecidedError`. To stop within
    a request too, give the algorithm a `budget` when it is built.
    """
    return run_within(algorithm, requests, Budget(time_limit, progress))


def run_within(
    algorithm: OnlineAlgorithm, requests: Sequence[Point], budget: Budget, untimed: int = 0
) -> Schedule:
    """`run` on a shared budget. The first `untimed` requests are served even if time is up."""
    moves: list[Move] = []
    for done, point in enumerate(requests):
        if done >= untimed:
            budget.require_time()
        if done % _REPORT_EVERY == 0:
            budget.report("online requests", done, len(requests))
        moves += algorithm.serve(point)
    return Schedule(tuple(moves))
