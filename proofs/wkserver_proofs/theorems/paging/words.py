"""The words in which the proof of Lemma 5.2 speaks of the rounding's state.

The proof is by a potential, lag + 2·excess, summed over the outcomes:

- The *lag* counts the cached points that have no server. A load raises it by 1 at most, and a move
  of a server lowers it by 1.
- The *excess* is by how many caches z̄ ≤ 2z̃ fails, over all points. No eviction raises it. A
  request has z̃ = 0, so each cache that lacks it is in the excess, and that pays for two loads.
- So serving a request pays for its own moves. A rise of a share by r adds at most 2Kr to the
  excess, and so at most 4Kr to the potential.
"""

from collections.abc import Callable

from wkserver.online import rules
from wkserver.online.lazy_servers import Row
from wkserver.online.paging_rounding import PagingState
from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Count,
    ForAll,
    If,
    Implies,
    Max,
    Operand,
    Sum,
    Symbol,
    Term,
    below,
    between,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.statements.model import NOWHERE
from wkserver_proofs.statements.paging import POINTS, K, shares_object
from wkserver_proofs.statements.rows import on_points

ROW = sort_of(Row)
CACHES = below(K)
"""The numbers of the caches, which are also those of the outcomes."""

(paging,) = variables("paging", sort_of(PagingState))
caches, servers = variables("caches servers", sort_of(list[Row]))
row, cache, recent, idle = variables("row cache recent idle", ROW)
time, request = variables("time request", INT)

x = Symbol("x̃", INT, REAL)
"""The shares at one time."""
SHARES = shares_object(x)

(sound,) = variables("sound", BOOL)
"""Whether the shares are promised to be a fractional cache. Only the cost depends on that."""
SHARES_ARE_SOUND = Implies(
    sound,
    And(All(POINTS, lambda v: x(v) >= 0), Sum(POINTS, lambda v: x(v)) <= K, x(request) == 1),
)


def one_if(condition: Term) -> Term:
    """1 if the condition holds, and else 0."""
    return If(condition, 1, 0)


@word("copies_before")
def copies_before(row: Term, v: Operand, end: Operand) -> Term:
    """How often the point is among the first entries of the row."""
    return Count(below(end), lambda i: row[i] == v)


@word("copies")
def copies(row: Term, v: Operand) -> Term:
    """How often the point is in the row."""
    return copies_before(row, v, row.length)


@word("absent_before")
def absent_before(caches: Term, v: Operand, end: Operand) -> Term:
    """How many of the first caches lack the point."""
    return Count(below(end), lambda c: copies(caches[c], v) == 0)


@word("absent")
def absent(caches: Term, v: Operand) -> Term:
    """How many caches lack the point: K·z̄."""
    return absent_before(caches, v, K)


def room(caches: Term, v: Operand, share: Term) -> Term:
    """How many more caches may give the point up: K·(2z̃ − z̄)."""
    return rules.eviction_room(K, share, absent(caches, v))


def is_listed(recent: Term, v: Operand) -> Term:
    """It is one of the points, and the search for a point to evict will come to it."""
    return POINTS.has(v) & (copies(recent, v) > 0)


@word("is_cache")
def is_cache(cache: Term, recent: Term) -> Term:
    """The row holds listed points, each once."""
    return ForAll(lambda v: copies(cache, v) <= one_if(is_listed(recent, v)))


@word("are_caches")
def are_caches(caches: Term, recent: Term) -> Term:
    """There are K caches."""
    each_is_one = All(CACHES, lambda c: is_cache(caches[c], recent))
    return And(K >= 1, POINTS.stop >= 0, caches.length == K, recent.length >= 0, each_is_one)


@word("are_full")
def are_full(caches: Term) -> Term:
    """No cache has a free slot."""
    return All(CACHES, lambda c: caches[c].length == K)


@word("are_level")
def are_level(caches: Term) -> Term:
    """The caches are all alike for as long as they have a free slot."""
    size = caches[0].length
    alike_or_full = All(
        CACHES, lambda c: If(size < K, caches[c] == caches[0], caches[c].length == K)
    )
    return (size >= 0) & alike_or_full


@word("is_fleet")
def is_fleet(row: Term) -> Term:
    """At most K servers are placed, and they are on points."""
    return between(0, K).has(row.length) & on_points(row)


@word("are_fleets")
def are_fleets(servers: Term) -> Term:
    """Each outcome has its servers."""
    return (servers.length == K) & All(CACHES, lambda c: is_fleet(servers[c]))


@word("is_state")
def is_state(paging: Term) -> Term:
    """What holds between two requests."""
    return And(
        are_caches(paging.caches, paging.recent),
        are_level(paging.caches),
        are_fleets(paging.servers),
        paging.idle.length >= 0,
    )


@word("behind")
def behind(cache: Term, row: Term, end: Operand) -> Term:
    """How many of the first points are in the cache, and have no server."""
    return Count(below(end), lambda v: (copies(cache, v) > 0) & (copies(row, v) == 0))


@word("lag")
def lag(caches: Term, servers: Term, end: Operand) -> Term:
    """How many cached points have no server, over the first outcomes."""
    return Sum(below(end), lambda c: behind(caches[c], servers[c], POINTS.stop))


def excess_at(caches: Term, v: Operand, share: Term) -> Term:
    """By how many caches z̄ ≤ 2z̃ fails on the point."""
    return Max(-room(caches, v, share), 0)


def potential(state: Term, share: Callable[[Term], Term]) -> Term:
    """What pays for all later moves, but for those that later rises pay for."""
    excess = Sum(POINTS, lambda v: excess_at(state.caches, v, share(v)))
    return lag(state.caches, state.servers, K) + 2 * excess


def place(row: Term, i: Operand) -> Term:
    """Where the server i is."""
    return If(row.length > i, row[i], NOWHERE)


@word("moved")
def moved(before: Term, after: Term) -> Term:
    """How many servers of one outcome have moved."""
    return Count(below(K), lambda i: place(after, i) != place(before, i))


@word("all_moved")
def all_moved(before: Term, after: Term) -> Term:
    """How many servers have moved, over all outcomes."""
    return Sum(CACHES, lambda c: moved(before[c], after[c]))
