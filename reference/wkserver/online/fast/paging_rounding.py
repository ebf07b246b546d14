"""The twin of `online.paging_rounding`: all K outcomes advance together, as bit masks.

Bit i of a mask stands for cache i, or for the outcome that follows it.
"""

import math
from collections import OrderedDict
from collections.abc import Callable, Iterable
from fractions import Fraction

from wkserver.errors import InputError
from wkserver.instance import Point
from wkserver.online import rules

Shares = Callable[[Point], float | Fraction]


class PagingRounding:
    """Every outcome serves every request with `slots` servers, whatever the shares are.

    Let the shares be a fractional cache: 1 on `start` and 0 elsewhere at first, then 1 on each
    request and at most `slots` in all. Then `expected_loads` is at most 4 times their total rise
    (claim `lemma-5.2`). The state is O(K²) masks at most, however many requests there are.

    >>> paging = PagingRounding(2, start="ab")
    >>> paging.serve("c", {"a": 0.5, "b": 0.5, "c": 1}.__getitem__)
    {'a': 3}
    >>> paging.expected_loads, sorted(paging.held(outcome=0))
    (Fraction(1, 1), ['b', 'c'])
    """

    def __init__(self, slots: int, start: Iterable[Point] = ()) -> None:
        self._slots, self._all = slots, (1 << max(slots, 0)) - 1
        self._cached = OrderedDict.fromkeys(start, self._all)  # Least recently requested first.
        self._free = slots - len(self._cached)
        if slots < 1 or self._free < 0:
            raise InputError(f"there must be a slot, and one for each start point, not {slots}")
        # Real servers follow lazily. One is idle once its cache has given up its point.
        self._real = dict(self._cached)
        self._idle: OrderedDict[Point, int] = OrderedDict()
        self._loads = 0

    def serve(self, point: Point, share: Shares) -> dict[Point | None, int]:
        """Bring a server to the point, where there is none.

        The answer maps each source, or None for a free slot, to the outcomes that move from it:
        bit i is outcome i.
        """
        lacking = self._all & ~self._cached.pop(point, 0)
        if lacking and self._free:  # Nothing has been evicted yet, so all caches are alike.
            self._free -= 1
            sources: dict[Point | None, int] = {None: lacking}
        else:
            lacking = self._make_room(lacking, share)
            self._make_room(lacking, lambda _: 0)  # Only if the shares are no fractional cache.
            sources = self._follow(point)
        self._cached[point] = self._real[point] = self._all
        self._loads += sum(outcomes.bit_count() for outcomes in sources.values())
        return sources

    @property
    def expected_loads(self) -> Fraction:
        """The mean number of moves so far, over all outcomes."""
        return Fraction(self._loads, self._slots)

    def absent(self, point: Point) -> Fraction:
        """z̄: the share of caches that lack the point. Servers follow them only at requests."""
        return 1 - Fraction(self._cached.get(point, 0).bit_count(), self._slots)

    def held(self, outcome: int) -> set[Point]:
        """The points that have a server in one outcome, from 0 to `slots` − 1."""
        return {point for point, outcomes in self._real.items() if outcomes >> outcome & 1}

    def _make_room(self, lacking: int, share: Shares) -> int:
        """Free a slot in each `lacking` cache, while z̄ ≤ 2z̃ allows. Return those still full."""
        gone = []
        for v, having in self._cached.items():
            if not lacking:
                break
            absent = self._slots - having.bit_count()
            room = math.floor(rules.eviction_room(self._slots, share(v), absent))
            lacking = self._evict(v, min(room, having.bit_count(), lacking.bit_count()), lacking)
            if not self._cached[v]:
                gone.append(v)
        for v in gone:
            del self._cached[v]
        return lacking

    def _evict(self, v: Point, times: int, lacking: int) -> int:
        """Take v out of `times` caches, each time freeing a slot in one that is `lacking`."""
        direct = _lowest(self._cached[v] & lacking, times)
        self._drop(v, direct)
        lacking ^= direct
        for _ in range(times - direct.bit_count()):
            lacking ^= self._exchange(v, _lowest(self._cached[v], 1), _lowest(lacking, 1))
        return lacking

    def _exchange(self, v: Point, a: int, b: int) -> int:
        """Cache a swaps v for a point that cache b has and a has not. That frees a slot in b."""
        u = next(u for u, having in self._cached.items() if having & b and not having & a)
        self._drop(v, a)
        self._drop(u, b)
        self._cached[u] |= a
        _clear(self._idle, u, a)
        return b

    def _drop(self, v: Point, caches: int) -> None:
        self._cached[v] &= ~caches
        if outcomes := caches & self._real.get(v, 0):
            self._idle[v] = self._idle.get(v, 0) | outcomes

    def _follow(self, point: Point) -> dict[Point | None, int]:
        """In each outcome with no server on the point, the longest idle one leaves for it."""
        self._idle.pop(point, None)
        wanting = self._all & ~self._real.get(point, 0)
        sources = {}
        for v, outcomes in self._idle.items():
            if not wanting:
                break
            if outcomes & wanting:
                sources[v] = outcomes & wanting
                wanting &= ~outcomes
        for v, outcomes in sources.items():
            _clear(self._idle, v, outcomes)
            _clear(self._real, v, outcomes)
        return dict(sources.items())


def _lowest(mask: int, bits: int) -> int:
    """The lowest `bits` set bits of the mask, or all that it has."""
    if mask.bit_count() <= bits:
        return mask
    rest = mask
    for _ in range(bits):
        rest &= rest - 1
    return mask ^ rest


def _clear(masks: dict[Point, int], point: Point, bits: int) -> None:
    if rest := masks.get(point, 0) & ~bits:
        masks[point] = rest
    else:
        masks.pop(point, None)
