"""Lemma 5.2: rounding a fractional cache online. The paper cites it, so this is one way to do it.

A cache of K slots is rounded by keeping K integral caches side by side. Each is one *outcome*, and
drawing an outcome is the only randomness. With x̃ the fractional cache, z̃ = 1 − x̃, and z̄ the
share of the caches that lack a point, a point is evicted only while z̄ ≤ 2z̃ stays true of it.
The servers of an outcome follow its cache as in `lazy_servers`.

The proof of `lemma-5.2` reads the source of `start_paging`, `serve_request` and all that they call.
Its reader knows no sets, so a cache is a list.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from wkserver.errors import InputError
from wkserver.instance import Point
from wkserver.online import rules
from wkserver.online.events import Followed, PagingEvent, Swapped
from wkserver.online.lazy_servers import Row, follow, place_in, update_idle
from wkserver.steps import Steps

FractionalCache = Mapping[Point, float | Fraction]
"""The share x̃ of each point. One that is left out has share 0."""


class PagingState(NamedTuple):
    """All K outcomes, between two steps."""

    caches: Sequence[Row]
    servers: Sequence[Row]
    """By outcome, where each placed server stands."""
    recent: Row
    """The points of all the caches and some just evicted, least recently requested first."""
    idle: Row
    """The points that have an idle server or had one just now, in the order in which that began."""


def paging_steps(
    slots: int, start: Iterable[Point], requests: Iterable[tuple[Point, FractionalCache]]
) -> Iterator[PagingEvent]:
    """Turn a fractional solution of a paging problem into K integral ones, online.

    Args:
        slots: K, the size of the cache.
        start: The points on which servers begin. They are in the cache at first.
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
    paging = start_paging(slots, list(start))
    for time, (request, shares) in enumerate(requests, start=1):
        paging = yield from serve_request(paging, time, request, shares)


def start_paging(slots: int, start: Row) -> PagingState:
    """Every outcome has its servers on `start`, and each of those points once in its cache."""
    if slots < 1 or slots < len(start):
        raise InputError(f"there must be a slot, and one for each start point, not {slots}")
    cache: list[Point] = []
    for v in start:
        if cache.count(v) == 0:
            cache.append(v)
    return PagingState([list(cache)] * slots, [start] * slots, list(cache), [])


def serve_request(
    paging: PagingState, time: int, request: Point, shares: FractionalCache
) -> Steps[PagingEvent, PagingState]:
    """Bring the request into every cache, and then a server of every outcome to the request."""
    paging = yield from update_caches(paging, time, request, shares)
    return (yield from move_servers(paging, time, request))


def update_caches(
    paging: PagingState, time: int, request: Point, shares: FractionalCache
) -> Steps[Swapped, PagingState]:
    """Bring the request into every cache, with at most two loads for each that lacks it.

    A fractional cache always leaves enough room. If the shares are none, as by a rounding error,
    a second pass evicts without heeding them. So feasibility never depends on the shares.
    """
    idle = update_idle(paging.idle, paging.idle, paging.caches, paging.servers)
    paging = PagingState(paging.caches, paging.servers, by_recency(paging, request), idle)
    lacking = caches_without(paging.caches, request)
    if len(lacking) > 0:
        if len(paging.caches[0]) < len(paging.caches):
            paging = yield from fill_free_slots(paging, time, request)
        else:
            for heeded in [True, False]:
                paging = yield from make_room(paging, time, request, shares, heeded)
    return paging


def by_recency(paging: PagingState, request: Point) -> Row:
    """The cached points in the order of their last requests, which the new request ends."""
    others: list[Point] = []
    for v in paging.recent:
        if v != request and is_cached(paging.caches, v):
            others.append(v)
    return [*others, request]


def fill_free_slots(paging: PagingState, time: int, request: Point) -> Steps[Swapped, PagingState]:
    """Nothing has been evicted yet, so all caches are alike, and each loads the request."""
    caches: list[Row] = []
    for c, cache in enumerate(paging.caches):
        yield Swapped(time, c, None, request)
        caches.append([*cache, request])
    return PagingState(list(caches), paging.servers, paging.recent, paging.idle)


def make_room(
    paging: PagingState, time: int, request: Point, shares: FractionalCache, heeded: bool
) -> Steps[Swapped, PagingState]:
    """Evict each point as far as it has room, beginning with the least recently requested."""
    for v in paging.recent:
        if v != request:
            share = shares.get(v, 0) if heeded else Fraction(0)
            paging = yield from evict_within_room(paging, time, v, request, share)
    return paging


def evict_within_room(
    paging: PagingState, time: int, v: Point, request: Point, share: float | Fraction
) -> Steps[Swapped, PagingState]:
    """Trade v for the request while a cache has v, one lacks the request, and z̄ ≤ 2z̃ after."""
    slots = len(paging.caches)
    absent = len(caches_without(paging.caches, v))
    wanted = len(caches_without(paging.caches, request))
    room = math.floor(rules.eviction_room(slots, share, absent))
    possible = min(room, slots - absent)
    for _ in range(min(wanted, possible)):
        paging = yield from evict(paging, time, v, request)
    return paging


def evict(paging: PagingState, time: int, v: Point, request: Point) -> Steps[Swapped, PagingState]:
    """Take v out of one cache, and put the request into one. No other point's z̄ changes."""
    caches = paging.caches
    a = cache_to_leave(caches, v, request)
    given_up = [v]
    if caches[a].count(request) == 0:
        caches = yield from swap(caches, time, a, v, request)
    else:
        # Cache a has v, and cache b needs the slot. They pass it on through a point u.
        lacking = caches_without(caches, request)
        b = lacking[0]
        u = point_to_pass(paging.recent, caches[a], caches[b])
        caches = yield from swap(caches, time, a, v, u)
        caches = yield from swap(caches, time, b, u, request)
        given_up = [v, u]
    idle = update_idle(paging.idle, given_up, caches, paging.servers)
    return PagingState(caches, paging.servers, paging.recent, idle)


def cache_to_leave(caches: Sequence[Row], v: Point, request: Point) -> int:
    """The first cache that has v and lacks the request, or else the first that has v."""
    holding: list[int] = []
    also_lacking: list[int] = []
    for c, cache in enumerate(caches):
        if cache.count(v) > 0:
            holding.append(c)
            if cache.count(request) == 0:
                also_lacking.append(c)
    return also_lacking[0] if len(also_lacking) > 0 else holding[0]


def point_to_pass(recent: Row, taker: Row, giver: Row) -> Point:
    """A point that the giver has and the taker lacks. There is one: both are full, and differ."""
    passable: list[Point] = []
    for u in recent:
        if giver.count(u) > 0 and taker.count(u) == 0:
            passable.append(u)
    return passable[0]


def swap(
    caches: Sequence[Row], time: int, c: int, evicted: Point, loaded: Point
) -> Steps[Swapped, Sequence[Row]]:
    """Cache c loads one point into the slot of another."""
    yield Swapped(time, c, evicted, loaded)
    cache = list(caches[c])
    cache[place_in(cache, evicted)] = loaded
    after = list(caches)
    after[c] = list(cache)
    return after


def is_cached(caches: Sequence[Row], v: Point) -> bool:
    """Whether some cache has the point."""
    found = False
    for cache in caches:
        found = found or cache.count(v) > 0
    return found


def caches_without(caches: Sequence[Row], v: Point) -> list[int]:
    """The caches that lack a point. There are K·z̄ of them."""
    lacking: list[int] = []
    for c, cache in enumerate(caches):
        if cache.count(v) == 0:
            lacking.append(c)
    return lacking


def move_servers(paging: PagingState, time: int, request: Point) -> Steps[Followed, PagingState]:
    """In each outcome with no server on the request, one follows its cache there."""
    caches = paging.caches
    servers: list[Row] = []
    for outcome, cache in enumerate(caches):
        row = paging.servers[outcome]
        if row.count(request) == 0:
            row = yield from follow(row, cache, paging.idle, len(caches), time, outcome, request)
        servers.append(row)
    return PagingState(caches, list(servers), paging.recent, paging.idle)
