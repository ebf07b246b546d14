"""One eviction: a point leaves one cache and the request enters one, with two loads at most."""

from wkserver.online.paging_rounding import evict, swap
from wkserver_proofs.logic import (
    INT,
    And,
    Argument,
    ForAll,
    Statement,
    Term,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.model import n
from wkserver_proofs.statements.paging import POINTS, K
from wkserver_proofs.theorems.paging.choices import (
    giver,
    may_go,
    taker,
    the_cache_to_leave_is_found,
    the_point_to_pass_is_found,
    victim,
)
from wkserver_proofs.theorems.paging.rows import (
    one_entry_changes,
    slot,
    sought,
    the_lacking_caches_are_listed,
    the_place_is_found,
)
from wkserver_proofs.theorems.paging.servers import the_idle_points_are_listed
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    ROW,
    absent,
    are_caches,
    are_full,
    behind,
    cache,
    caches,
    copies,
    idle,
    is_listed,
    lag,
    one_if,
    paging,
    recent,
    request,
    row,
    servers,
    time,
)

_changed, loaded = variables("changed loaded", INT)
(filled,) = variables("filled", ROW)


@lemma
def a_load_adds_little_lag(proof: Argument) -> None:
    """If a cache gains just one point, at most one more of its points has no server."""
    gains_one = ForAll(lambda v: copies(filled, v) <= copies(cache, v) + one_if(v == loaded))
    proof.show(Statement([n >= 0, gains_one], behind(filled, row, n) <= behind(cache, row, n) + 1))

    def so_far(v: Term) -> Term:
        return behind(filled, row, v) <= behind(cache, row, v) + one_if(loaded < v)

    with proof.induction("Point by point.", POINTS, so_far):
        pass


def replaces(before: Term, after: Term, out: Term, into: Term) -> Term:
    """One more cache lacks the point that goes out, and one fewer the point that comes in."""
    return ForAll(
        lambda v: absent(after, v) == absent(before, v) + one_if(v == out) - one_if(v == into)
    )


@lemma
def one_swap(proof: Argument) -> None:
    """A cache swaps a point that it has for one that it lacks."""
    run = read(swap, caches, time, _changed, point(victim), point(loaded))
    (search,) = run.calls
    after, old, new = run.result, caches[_changed], run.result[_changed]
    given = [
        are_caches(caches, recent),
        are_full(caches),
        CACHES.has(_changed),
        And(copies(old, victim) > 0, copies(old, loaded) == 0, is_listed(recent, loaded)),
    ]
    is_right = And(
        run.ok,
        are_caches(after, recent),
        are_full(after),
        replaces(caches, after, victim, loaded),
        lag(after, servers, K) <= lag(caches, servers, K) + 1,
    )

    def is_swapped(v: Term) -> Term:
        return copies(new, v) == copies(old, v) + one_if(v == loaded) - one_if(v == victim)

    proof.show(Statement(given, is_right))
    proof.consider(c=_changed)
    proof.use("The point has a slot.", the_place_is_found(), {row: old, sought: victim})
    with proof.aside():
        meanings: Meanings = {row: old, slot: search.result, sought: loaded}
        proof.use("That slot changes.", one_entry_changes(), meanings)
        proof.have("So one point replaces the other.", ForAll(is_swapped))
    with proof.fix("v") as v:
        sums.changed(proof, "The other caches stay.", absent(caches, v), absent(after, v), _changed)
        change = one_if(v == victim) - one_if(v == loaded)
        proof.have("So z̄ changes by this one.", absent(after, v) == absent(caches, v) + change)
    with proof.aside():
        meanings = {cache: old, filled: new, row: servers[_changed]}
        proof.use("Its lag grows by 1 at most.", a_load_adds_little_lag(), meanings)
        sums.changed(
            proof, "No other grows.", lag(caches, servers, K), lag(after, servers, K), _changed
        )
        proof.have("So does the whole lag.", lag(after, servers, K) <= lag(caches, servers, K) + 1)


def is_under_way(paging: Term) -> Term:
    """What holds between two evictions for the request."""
    return And(
        are_caches(paging.caches, paging.recent),
        is_listed(paging.recent, request),
        paging.servers.length == K,
        paging.idle.length >= 0,
    )


@lemma
def one_eviction(proof: Argument) -> None:
    """Any cached point can be traded for the request, directly or through a third point."""
    run = read(evict, paging, time, point(victim), point(request))
    leaving, _, lacking, passing, first, second, listing = run.calls
    before, after = paging.caches, run.result.caches
    a, b, u = leaving.result, lacking.result[0], passing.result.number
    shared: Meanings = {caches: before, recent: paging.recent, servers: paging.servers}

    def is_traded(after: Term) -> Term:
        return And(
            are_caches(after, paging.recent),
            are_full(after),
            replaces(before, after, victim, request),
            lag(after, paging.servers, K) <= lag(before, paging.servers, K) + 2,
        )

    given = [
        is_under_way(paging),
        are_full(before),
        may_go(before, victim),
        absent(before, request) > 0,
    ]
    proof.show(Statement(given, And(run.ok, is_traded(after), run.result.idle.length >= 0)))
    proof.use("A cache a has the point.", the_cache_to_leave_is_found(), shared)
    with proof.suppose(copies(before[a], request) == 0):
        meanings = shared | {_changed: a, loaded: request}
        proof.use("If it lacks the request, it swaps them.", one_swap(), meanings)
    with proof.suppose(copies(before[a], request) > 0):
        meanings = shared | {sought: request}
        proof.use("A cache b lacks the request.", the_lacking_caches_are_listed(), meanings)
        meanings = shared | {taker: before[a], giver: before[b]}
        proof.use("It has a point u that a lacks.", the_point_to_pass_is_found(), meanings)
        proof.have("That point is listed.", is_listed(paging.recent, u), c=b, v=u)
        proof.set_aside(is_under_way(paging), are_full(before))
        proof.use("Cache a swaps the point for u.", one_swap(), shared | {_changed: a, loaded: u})
        proof.set_aside(are_caches(first.result, paging.recent), are_full(first.result))
        meanings = shared | {caches: first.result, _changed: b, victim: u, loaded: request}
        proof.use("Cache b swaps u for the request.", one_swap(), meanings)
        all_ok = And(
            lacking.ok, lacking.result.length > 0, CACHES.has(b), passing.ok, first.ok, second.ok
        )
        proof.have("So u is where it was.", all_ok & is_traded(second.result))
    proof.set_aside(is_under_way(paging), are_full(before))
    meanings = shared | {idle: paging.idle, row: listing.arguments[1], caches: after}
    proof.use("The idle points are listed.", the_idle_points_are_listed(), meanings)
