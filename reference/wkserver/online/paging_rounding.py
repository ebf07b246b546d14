"""Lemma 5.2: rounding a fractional cache online. The paper cites it, so this is one way to do it.

A cache of K slots is rounded by keeping K integral caches side by side. Each is one *outcome*, and
drawing an outcome is the only randomness. With x̃ the fractional cache, z̃ = 1 − x̃, and z̄ the
share of the caches that lack a point, a point is evicted only while z̄ ≤ 2z̃ stays true of it.

A cache may load a point that is not requested. Servers follow it lazily, and move only to a
request. A server is *idle* if its cache has given up the point that it stands on.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from wkserver.errors import InputError
from wkserver.instance import Point
from wkserver.online import rules
from wkserver.online.events import Followed, PagingEvent, Swapped

FractionalCache = Mapping[Point, float | Fraction]
"""The share x̃ of each point. One that is left out has share 0."""


@dataclass
class PagingState:
    """All K outcomes, between two steps."""

    slots: int
    """K: the number of outcomes, and the slots of each."""
    caches: list[set[Point]]
    servers: list[set[Point]]
    """By outcome, the points on which a server stands."""
    cached: list[Point]
    """The points of all the caches, least recently requested first."""
    idle: list[Point]
    """The points on which some outcome has an idle server, in the order in which that began."""


def paging_steps(
    slots: int, start: Iterable[Point], requests: Iterable[tuple[Point, FractionalCache]]
) -> Iterator[PagingEvent]:
    """Turn a fractional solution of a paging problem into K integral ones, online.

    Args:
        slots: K, the size of the cache.
        start: The points that are in the cache at first.
        requests: Each request, with the fractional cache once it has served that request: share 1
            on the request, and at most K in all.

    Yields:
        For each request, one `Swapped` for each load of a cache, and then one `Followed` for each
        outcome in which a server moves.

    Guarantee:
        Every outcome serves every request with K servers, whatever the shares are. If they are a
        fractional cache, the mean number of moves over the outcomes is at most 4 times the total
        rise of the shares (claim `lemma-5.2`). With rational shares, all of this is exact.

    Example:
        Both caches hold "a" and "b". The request "c" leaves 3/4 of "a", so z̄ ≤ 2z̃ = 1/2 lets
        just one cache give "a" up. The other gives up "b".

        >>> shares = {"a": Fraction(3, 4), "b": Fraction(1, 4), "c": 1}
        >>> for step in paging_steps(2, "ab", [("c", shares)]):
        ...     print(step)
        Swapped(time=1, cache=0, evicted='a', loaded='c')
        Swapped(time=1, cache=1, evicted='b', loaded='c')
        Followed(time=1, outcome=0, source='a', target='c')
        Followed(time=1, outcome=1, source='b', target='c')
    """
    paging = start_paging(slots, list(dict.fromkeys(start)))
    for time, (request, shares) in enumerate(requests, start=1):
        yield from update_caches(paging, time, request, shares)
        yield from move_servers(paging, time, request)


def start_paging(slots: int, start: Sequence[Point]) -> PagingState:
    """Every cache holds the distinct points of `start`, with a server on each."""
    if slots < 1 or slots < len(start):
        raise InputError(f"there must be a slot, and one for each start point, not {slots}")
    caches = []
    servers = []
    for _ in range(slots):
        caches.append(set(start))
        servers.append(set(start))
    return PagingState(slots, caches, servers, cached=list(start), idle=[])


def update_caches(
    paging: PagingState, time: int, request: Point, shares: FractionalCache
) -> list[Swapped]:
    """Bring the request into every cache, one cache at a time, with at most two loads for each."""
    if request in paging.cached:
        paging.cached.remove(request)
    swaps = []
    lacking = _caches_without(paging, request)
    while len(lacking) > 0:
        b = lacking[0]
        if len(paging.caches[b]) < paging.slots:
            paging.caches[b].add(request)
            swaps.append(Swapped(time, b, None, request))
        else:
            v = _point_to_evict(paging, shares)
            swaps += _evict(paging, time, v, request)
        lacking = _caches_without(paging, request)
    paging.cached.append(request)
    return swaps


def _point_to_evict(paging: PagingState, shares: FractionalCache) -> Point:
    """The least recently requested point that one more cache may give up, with z̄ ≤ 2z̃ after.

    A fractional cache always leaves such a point. If the shares are none, as by a rounding error,
    the least recently requested point goes anyway. So feasibility never depends on the shares.
    """
    with_room = []
    for v in paging.cached:
        absent = len(_caches_without(paging, v))
        if rules.eviction_room(paging.slots, shares.get(v, 0), absent) >= 1:
            with_room.append(v)
    if len(with_room) > 0:
        return with_room[0]
    return paging.cached[0]


def _evict(paging: PagingState, time: int, v: Point, request: Point) -> list[Swapped]:
    """Take v out of one cache, and put the request into one. No other point's z̄ changes."""
    holding = _caches_with(paging, v)
    lacking = _caches_without(paging, request)
    both = []
    for cache in holding:
        if cache in lacking:
            both.append(cache)

    swaps = []
    if len(both) > 0:
        swaps.append(_swap(paging, time, both[0], v, request))
    else:
        # Cache a has v, and cache b needs the slot. They pass it on through a point u.
        a = holding[0]
        b = lacking[0]
        u = _point_to_pass(paging, a, b)
        swaps.append(_swap(paging, time, a, v, u))
        swaps.append(_swap(paging, time, b, u, request))

    if len(holding) == 1:
        paging.cached.remove(v)
    for swap in swaps:
        if swap.evicted is not None:
            _update_idle(paging, swap.evicted)
    return swaps


def _point_to_pass(paging: PagingState, a: int, b: int) -> Point:
    """A point that cache b has and a lacks. There is one, as both are full and they differ."""
    only_in_b = []
    for u in paging.cached:
        if u in paging.caches[b] and u not in paging.caches[a]:
            only_in_b.append(u)
    return only_in_b[0]


def _swap(paging: PagingState, time: int, cache: int, evicted: Point, loaded: Point) -> Swapped:
    paging.caches[cache].remove(evicted)
    paging.caches[cache].add(loaded)
    return Swapped(time, cache, evicted, loaded)


def move_servers(paging: PagingState, time: int, request: Point) -> list[Followed]:
    """In each outcome with no server on the request, bring an idle server there, or a spare."""
    moves = []
    for outcome in range(paging.slots):
        servers = paging.servers[outcome]
        if request not in servers:
            source = None
            if len(servers) == paging.slots:
                source = _first_idle_server(paging, outcome)
                servers.remove(source)
                _update_idle(paging, source)
            servers.add(request)
            moves.append(Followed(time, outcome, source, request))
    _update_idle(paging, request)
    return moves


def _first_idle_server(paging: PagingState, outcome: int) -> Point:
    """There is one: the cache has the request, so it lacks one of the K servers' points."""
    candidates = []
    for v in paging.idle:
        if _is_idle(paging, outcome, v):
            candidates.append(v)
    return candidates[0]


def _is_idle(paging: PagingState, outcome: int, v: Point) -> bool:
    return v in paging.servers[outcome] and v not in paging.caches[outcome]


def _update_idle(paging: PagingState, v: Point) -> None:
    """Keep v in `paging.idle` just while some outcome has an idle server on it."""
    idle_somewhere = False
    for outcome in range(paging.slots):
        if _is_idle(paging, outcome, v):
            idle_somewhere = True
    if idle_somewhere and v not in paging.idle:
        paging.idle.append(v)
    if not idle_somewhere and v in paging.idle:
        paging.idle.remove(v)


def _caches_with(paging: PagingState, v: Point) -> list[int]:
    found = []
    for cache in range(paging.slots):
        if v in paging.caches[cache]:
            found.append(cache)
    return found


def _caches_without(paging: PagingState, v: Point) -> list[int]:
    found = []
    for cache in range(paging.slots):
        if v not in paging.caches[cache]:
            found.append(cache)
    return found
