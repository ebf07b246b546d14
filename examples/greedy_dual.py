"""An online algorithm of one's own: its cost on a trace, its worst case and its exact ratio.

Run this file, or name its class to any command: -a examples/greedy_dual.py:GreedyDual
"""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from wkserver import Instance, Move, ServerClass, compare
from wkserver.formats import TraceOptions, read_trace


class GreedyDual:
    """A miss drains every server's credit until one has none. That one moves, and is refilled."""

    def __init__(self, classes: Sequence[ServerClass]) -> None:
        self.weights: list[Fraction] = []
        self.places: list[str | None] = []  # None is unplaced.
        for servers in reversed(classes):  # The lightest first.
            self.weights += [servers.weight] * servers.count
            self.places += [*servers.starts, *[None] * (servers.count - len(servers.starts))]
        self.credits = [Fraction(0)] * len(self.weights)
        self.time = 0

    def serve(self, point: str) -> list[Move]:
        self.time += 1
        if point in self.places:
            return []
        least = min(self.credits)
        server = self.credits.index(least)
        self.credits = [credit - least for credit in self.credits]
        self.credits[server] = self.weights[server]
        source, self.places[server] = self.places[server], point
        return [Move(self.time, self.weights[server], source, point)]


if __name__ == "__main__":
    from wkserver_proofs.games import competitive_ratio
    from wkserver_proofs.hunting import Quarry, hunt

    servers = "1@5,1@1"
    trace = read_trace(Path(__file__).with_name("pages.csv"), TraceOptions(column="page"))
    print(compare(Instance.of(servers, trace.requests), [GreedyDual, "lru", "optimum"]))

    worst = hunt(Quarry((GreedyDual, "optimum"), servers, points=3, length=7, exhaustive=True))
    print(f"worst case in 7 requests: {worst.ratio}, on", *worst.instance.requests)

    exact = competitive_ratio(servers, points=3, algorithm=GreedyDual)
    print(f"competitive ratio on 3 points: {exact.ratio}, by repeating", *exact.cycle)
    print(f"the best possible there: {competitive_ratio(servers, points=3).ratio}")
