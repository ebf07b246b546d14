"""Online algorithms with no extra servers, for comparison. No guarantee is claimed for them."""

import math
import random
from bisect import bisect_right
from collections import Counter, OrderedDict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from wkserver.budget import Budget
from wkserver.instance import Instance, Point, ServerClass, as_point
from wkserver.optimum.fast.work_function import Values, WorkFunction
from wkserver.schedule import Move

UNTIMED_STEPS = 64
"""So few steps of a queue or of `Memoryless` fit any time limit, even one of 0."""


class _Servers:
    """Where each server is. Servers are numbered by class, lightest first."""

    def __init__(self, classes: Sequence[ServerClass]) -> None:
        self.classes = Instance(tuple(classes), ()).classes
        self.class_of: list[int] = []
        self.places: list[Point | None] = []
        for j, servers in reversed(list(enumerate(self.classes))):
            self.class_of += [j] * servers.count
            self.places += [*servers.starts, *[None] * (servers.count - len(servers.starts))]
        self.present = Counter(self.places)
        self.time = 0

    def move(self, server: int, point: Point) -> list[Move]:
        source, self.places[server] = self.places[server], point
        self.present[point] = 1
        self.present[source] -= 1
        if not self.present[source]:
            del self.present[source]
        return [Move(self.time, self.classes[self.class_of[server]].weight, source, point)]


class FirstInFirstOut:
    """On a miss, place the lightest unplaced server, or else move the one that moved longest ago.

    Of several servers on a start point, the heaviest holds it and the others count as unplaced.
    Servers that have never moved leave lightest first.
    """

    _a_hit_renews = False

    def __init__(self, classes: Sequence[ServerClass]) -> None:
        self._servers = _Servers(classes)
        places = self._servers.places
        self._holders = OrderedDict((v, server) for server, v in enumerate(places) if v is not None)
        holding = set(self._holders.values())
        self._spare = [server for server in reversed(range(len(places))) if server not in holding]

    def serve(self, point: Point) -> list[Move]:
        """The moves for the next request."""
        self._servers.time += 1
        point = as_point(point)
        if point in self._holders:
            if self._a_hit_renews:
                self._holders.move_to_end(point)
            return []
        server = self._spare.pop() if self._spare else self._holders.popitem(last=False)[1]
        self._holders[point] = server
        return self._servers.move(server, point)

    def memory(self) -> object:
        """All that its later moves depend on, besides where the servers are: their order."""
        return tuple(self._holders)


class LeastRecentlyUsed(FirstInFirstOut):
    """On a miss, place the lightest unplaced server, or else move the least recently used.

    This is `FirstInFirstOut`, except that a hit too sends a server to the back of the queue.
    """

    _a_hit_renews = True


class Memoryless:
    """On a miss, move a server, placed or not, with probability inverse to its weight."""

    def __init__(
        self, classes: Sequence[ServerClass], seed: int, *, budget: Budget | None = None
    ) -> None:
        self._servers = _Servers(classes)
        weights = [servers.weight for servers in self._servers.classes]
        odds = _inverse_odds(weights, budget or Budget())
        self._odds = list(accumulate(odds[j] for j in self._servers.class_of))
        self._rng = random.Random(seed)

    def serve(self, point: Point) -> list[Move]:
        """The moves for the next request."""
        self._servers.time += 1
        point = as_point(point)
        if point in self._servers.present:
            return []
        server = bisect_right(self._odds, self._rng.randrange(self._odds[-1]))
        return self._servers.move(server, point)


def _inverse_odds(weights: Sequence[Fraction], budget: Budget) -> list[int]:
    """The least whole numbers in proportion to 1/W_j. A weight of 0 takes all the odds.

    With many long weights these have millions of digits, so the time limit is heeded throughout.
    """
    if 0 in weights:
        return [int(weight == 0) for weight in weights]
    multiple = 1
    for weight in _in_time(weights, budget):
        multiple = math.lcm(multiple, weight.numerator)
    divisor = math.gcd(*(weight.denominator for weight in weights))
    odds = []
    for weight in _in_time(weights, budget):
        odds.append((multiple // weight.numerator) * (weight.denominator // divisor))
    return odds


def _in_time(weights: Sequence[Fraction], budget: Budget) -> Iterator[Fraction]:
    for done, weight in enumerate(weights):
        if done >= UNTIMED_STEPS:
            budget.require_time()
        yield weight


class WorkFunctionAlgorithm:
    """On a miss, make the move that minimizes its weight plus the work function after it.

    Ties go to the lightest. An unplaced server, or a second one on a start point, counts as being
    on a point that nobody requests. It is for small instances: it keeps a value for every
    configuration, and starts them afresh at each new point. With too many, it raises `LimitError`.
    """

    _budget = Budget()  # No limit. An object that an earlier release pickled has none of its own.

    def __init__(self, classes: Sequence[ServerClass], *, budget: Budget | None = None) -> None:
        if budget is not None:
            self._budget = budget
        self._servers = _Servers(classes)
        self._requests: list[Point] = []
        # By server. Real points are marked, to tell them from spares.
        self._seats: list[Point] = []
        starts: list[dict[Point, None]] = [{} for _ in classes]
        for j, v in zip(self._servers.class_of, self._servers.places, strict=True):
            spare = v is None or f"@{v}" in starts[j]
            self._seats.append(str(len(starts[j])) if spare else f"@{v}")
            starts[j][self._seats[-1]] = None
        self._classes = [
            replace(c, starts=tuple(own))
            for c, own in zip(self._servers.classes, starts, strict=True)
        ]
        self._points = dict.fromkeys(self._seats)
        self._work, self._values = self._replayed()

    def serve(self, point: Point) -> list[Move]:
        """The moves for the next request."""
        self._servers.time += 1
        point = as_point(point)
        seat = f"@{point}"
        if seat not in self._points:
            self._points[seat] = None
            self._work, self._values = self._replayed()
        self._requests.append(seat)
        self._values, _ = self._work.step(self._values, seat)
        if point in self._servers.present:
            return []
        server = min(range(len(self._seats)), key=lambda server: self._score(server, seat))
        self._seats[server] = seat
        return self._servers.move(server, point)

    def memory(self) -> object:
        """All that its later moves depend on: where the servers are, and the work function.

        The past requests are kept only to extend that function to a new point, where its values
        follow from those that it has.
        """
        return str([self._seats, sorted(self._points), self._values.tolist()])

    def _replayed(self) -> tuple[WorkFunction, Values]:
        work = WorkFunction(self._classes, sorted(self._points))
        values = work.start()
        for seat in self._requests:
            self._budget.require_time()
            values, _ = work.step(values, seat)
        return work, values

    def _score(self, moving: int, target: Point) -> int:
        held: list[list[Point]] = [[] for _ in self._classes]
        for server, (j, seat) in enumerate(zip(self._servers.class_of, self._seats, strict=True)):
            held[j].append(target if server == moving else seat)
        weight = self._work.weights[self._servers.class_of[moving]]
        return weight + int(self._values[self._work.state(held)])
