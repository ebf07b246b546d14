"""Ways to make an instance smaller, which carry along whatever else speaks of it.

Hypothesis shrinks only what it generated itself. These shrink a stored vector as well.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, permutations, product
from string import ascii_lowercase
from typing import TypeVar

from msgspec.structs import replace

from wkserver.formats.json.documents import (
    InstanceDocument,
    MassEntry,
    MoveEntry,
    PointName,
    ServerEntry,
)
from wkserver_proofs.conformance.protocol import StayEntry

_Item = TypeVar("_Item")
_PLAIN_WEIGHTS = (Fraction(1), Fraction(2), Fraction(3), Fraction(9), Fraction(1, 3))
_PAIRS_UP_TO = 16


@dataclass(frozen=True)
class Edit:
    """Keep the requests at `times` and these `servers`, then rename weights and points."""

    original: InstanceDocument
    times: Sequence[int]
    servers: Sequence[ServerEntry]
    weights: Mapping[Fraction, Fraction] = field(default_factory=dict)
    points: Mapping[PointName, PointName] = field(default_factory=dict)

    def instance(self) -> InstanceDocument:
        """The edited instance."""
        servers = [
            ServerEntry(self._weight(s.weight), s.count, self._place(s.start)) for s in self.servers
        ]
        requests = [self._point(self.original.requests[t - 1]) for t in self.times]
        return InstanceDocument(servers=servers, requests=requests)

    def masses(self, entries: Sequence[MassEntry]) -> list[MassEntry]:
        """Of changes that come to coincide, the last counts."""
        last = {
            (self._time(e.time), self._weight(e.weight), self._point(e.point)): e.mass
            for e in entries
            if self._keeps(e.weight)
        }
        return [MassEntry(*key, mass) for key, mass in last.items() if key[0] <= len(self.times)]

    def stays(self, entries: Sequence[StayEntry]) -> list[StayEntry]:
        """Without those that become empty, or the same as another."""
        edited = dict.fromkeys(
            StayEntry(self._weight(e.weight), self._point(e.point), *map(self._time, span))
            for e in entries
            if self._keeps(e.weight)
            for span in [(e.begin, e.end)]
        )
        return [stay for stay in edited if stay.begin < stay.end]

    def moves(self, entries: Sequence[MoveEntry]) -> list[MoveEntry]:
        """Without the moves for requests that are gone."""
        gone = set(range(1, len(self.original.requests) + 1)).difference(self.times)
        return [
            MoveEntry(
                self._time(e.time),
                self._weight(e.weight),
                self._place(e.source),
                self._point(e.target),
            )
            for e in entries
            if self._keeps(e.weight) and e.time not in gone
        ]

    def _keeps(self, weight: Fraction) -> bool:
        before, after = ({s.weight for s in own} for own in (self.original.servers, self.servers))
        return weight not in before - after

    def _time(self, time: int) -> int:
        return bisect_left(self.times, time) + 1 if time > 0 else time

    def _weight(self, weight: Fraction) -> Fraction:
        return self.weights.get(weight, weight)

    def _point(self, point: PointName) -> PointName:
        return self.points.get(point, point)

    def _place(self, point: PointName | None) -> PointName | None:
        return None if point is None else self._point(point)


def edits(instance: InstanceDocument) -> Iterator[Edit]:
    """Fewer requests, fewer servers, fewer points, plainer weights and names; the boldest first."""
    times, servers = range(1, len(instance.requests) + 1), instance.servers
    starts = [entry.start for entry in servers if entry.start is not None]
    points = list(dict.fromkeys([*starts, *instance.requests]))
    for kept in sublists(times):
        yield Edit(instance, kept, servers)
    for point in points:
        yield Edit(instance, [t for t in times if instance.requests[t - 1] != point], servers)
    for fewer in _fewer_servers(servers):
        yield Edit(instance, times, fewer)
    yield Edit(instance, times, servers, points=dict(zip(points, ascii_lowercase, strict=False)))
    for old, new in product(dict.fromkeys(entry.weight for entry in servers), _PLAIN_WEIGHTS):
        yield Edit(instance, times, servers, weights={old: new})
    if len(times) <= _PAIRS_UP_TO:
        for pair in combinations(times, 2):
            yield Edit(instance, [t for t in times if t not in pair], servers)
        for merged, into in permutations(points, 2):
            yield Edit(instance, times, servers, points={merged: into})


def sublists(items: Sequence[_Item]) -> Iterator[list[_Item]]:
    """The items without all of them, then without each half, each quarter, … and each one.

    >>> ["".join(rest) for rest in sublists("abcd")]
    ['', 'cd', 'ab', 'bcd', 'acd', 'abd', 'abc']
    """
    size = len(items)
    while size:
        for begin in range(0, len(items), size):
            yield [*items[:begin], *items[begin + size :]]
        size //= 2


def _fewer_servers(servers: list[ServerEntry]) -> Iterator[list[ServerEntry]]:
    yield from filter(None, sublists(servers))
    for i, entry in enumerate(servers):
        for plainer in (replace(entry, count=max(entry.count - 1, 1)), replace(entry, start=None)):
            yield [*servers[:i], plainer, *servers[i + 1 :]]
