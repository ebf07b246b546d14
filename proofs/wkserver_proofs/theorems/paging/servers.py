"""Lazy servers: one can always follow its cache, and each move lowers the lag."""

from wkserver.online.lazy_servers import doubled_servers, follow, longest_idle, update_idle
from wkserver.online.paging_rounding import move_servers
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Statement,
    Sum,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.model import n
from wkserver_proofs.statements.paging import POINTS, K
from wkserver_proofs.statements.rows import has
from wkserver_proofs.theorems.paging.rows import (
    a_cache_has_its_size,
    a_counted_point_is_there,
    absence_is_counted,
    copies_add_up,
    one_entry_changes,
    slot,
    sought,
    the_place_is_found,
    with_entry,
)
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    absent,
    all_moved,
    behind,
    cache,
    caches,
    copies,
    idle,
    is_cache,
    is_fleet,
    is_state,
    lag,
    moved,
    one_if,
    paging,
    recent,
    request,
    row,
    servers,
    time,
)

(outcome,) = variables("outcome", INT)

_IS_WANTED = (
    And(n >= 0, K >= 1, between(0, K).has(cache.length), idle.length >= 0),
    is_cache(cache, recent),
    is_fleet(row),
    copies(cache, request) > 0,
)
"""One outcome, whose cache has the request."""


@lemma
def the_idle_points_are_listed(proof: Argument) -> None:
    """`update_idle` returns a list. That only breaks ties, so the proof needs no more of it."""
    run = read(update_idle, idle, row, caches, servers)
    (points,) = run.loops

    def so_far(m: Term) -> Term:
        return points.state(m).ok & (points.state(m).after.length >= 0)

    given = [idle.length >= 0, row.length >= 0, K >= 1, caches.length == K, servers.length == K]
    proof.show(Statement(given, run.ok & (run.result.length >= 0)))
    with proof.induction("Point by point.", points.range, so_far) as m:
        (outcomes,) = points.round(m).calls[0].loops
        with proof.induction(
            "Each outcome exists.", outcomes.range, lambda c: outcomes.state(c).ok
        ):
            pass


@lemma
def the_doubles_are_found(proof: Argument) -> None:
    """`doubled_servers` begins with a server that shares its point, if there is one."""
    run = read(doubled_servers, row)
    (search,) = run.loops

    def is_right(doubles: Term, end: Term) -> Term:
        is_double = indices(row).has(doubles[0]) & (copies(row, row[doubles[0]].number) > 1)
        are_single = All(below(end), lambda i: copies(row, row[i].number) <= 1)
        return (doubles.length >= 0) & If(doubles.length > 0, is_double, are_single)

    def so_far(i: Term) -> Term:
        return search.state(i).ok & is_right(search.state(i).doubles, i)

    proof.show(Statement([row.length >= 0], run.ok & is_right(run.result, row.length)))
    with proof.induction("Server by server.", search.range, so_far):
        pass


@lemma
def an_idle_server_is_found(proof: Argument) -> None:
    """If K servers are on K points, and none is on the request, then one of them is idle."""
    run = read(longest_idle, row, cache, idle)
    (search,) = run.loops
    are_single = All(indices(row), lambda i: copies(row, row[i].number) <= 1)
    given = [*_IS_WANTED, copies(row, request) == 0, row.length == K, are_single]

    def is_idle(i: Term) -> Term:
        return indices(row).has(i) & (copies(cache, row[i].number) == 0)

    def is_smaller(v: Term) -> Term:
        served = Sum(below(v), lambda v: copies(row, v))
        return served + one_if(below(v).has(request)) <= Sum(below(v), lambda v: copies(cache, v))

    def so_far(i: Term) -> Term:
        state = search.state(i)
        none_yet = (state.earliest == idle.length + 1) & All(below(i), lambda i: ~is_idle(i))
        return state.ok & If(state.chosen == row.length, none_yet, is_idle(state.chosen))

    proof.show(Statement(given, run.ok & is_idle(run.result)))
    proof.use("The cache has at most K points.", a_cache_has_its_size())
    proof.use("The servers have K.", copies_add_up())
    with proof.suppose(All(indices(row), lambda i: ~is_idle(i))):
        with proof.induction("With none idle, the cache has more.", POINTS, is_smaller) as v:
            proof.use("A point that counts has a server.", a_counted_point_is_there(), {sought: v})
        proof.have("That is a contradiction.", False, v=request)
    with proof.only(proof.have("The list has a length.", idle.length >= 0)):
        with proof.induction("The search finds one.", search.range, so_far) as i:
            proof.use("It has a rank.", the_place_is_found(), {row: idle, sought: row[i].number})


def _has_followed(before: Term, after: Term, cache: Term) -> Term:
    is_paid = moved(before, after) + behind(cache, after, n) <= behind(cache, before, n)
    return And(is_fleet(after), copies(after, request) > 0, is_paid)


@lemma
def a_move_lowers_the_lag(proof: Argument) -> None:
    """A spare or an idle server comes to the request, and no cached point loses its last one."""
    after, source = with_entry(row, slot, request), row[slot].number
    is_free = If(
        slot == row.length, slot < K, (copies(row, source) > 1) | (copies(cache, source) == 0)
    )
    given = [*_IS_WANTED, copies(row, request) == 0, between(0, row.length).has(slot), is_free]
    proof.show(Statement(given, _has_followed(row, after, cache)))
    proof.use("One server changes its point.", one_entry_changes(), {sought: request})
    proof.consider(v=request)
    sums.single(proof, "No other moves.", moved(row, after), slot)

    def so_far(v: Term) -> Term:
        return behind(cache, after, v) + one_if(below(v).has(request)) <= behind(cache, row, v)

    with proof.induction("The request is no longer behind.", POINTS, so_far):
        pass


def _next_row(row: Term, cache: Term, idle: Term, slots: Term, outcome: Term) -> tuple[Term, Term]:
    """That one outcome's part of `move_servers` raises nothing, and the row that it leaves."""
    run = read(follow, row, cache, idle, slots, time, outcome, point(request))
    is_missing = copies(row, request) == 0
    return Implies(is_missing, run.ok), If(is_missing, run.result, row)


@lemma
def one_outcome_follows(proof: Argument) -> None:
    """An outcome ends with a server on the request, and its lag pays for the move."""
    ok, after = _next_row(row, cache, idle, K, outcome)
    doubles, longest = (
        read(doubled_servers, row).result,
        read(longest_idle, row, cache, idle).result,
    )
    server = If(doubles.length > 0, doubles[0], If(row.length < K, row.length, longest))
    proof.show(Statement(_IS_WANTED, ok & _has_followed(row, after, cache)))
    with proof.only(), proof.suppose(copies(row, request) > 0):
        sums.single(proof, "To stay is no move.", moved(row, after), -1)
    with proof.suppose(copies(row, request) == 0):
        proof.use("A double is found if there is one.", the_doubles_are_found())
        with proof.suppose(doubles.length == 0, row.length == K):
            proof.use("With no spare, a server is idle.", an_idle_server_is_found())
        proof.use("That server moves.", a_move_lowers_the_lag(), {slot: server})
        proof.have("So the row is right.", ok & _has_followed(row, after, cache))


@lemma
def the_servers_follow(proof: Argument) -> None:
    """`move_servers` serves the request in every outcome, and the lag pays for all its moves."""
    run = read(move_servers, paging, time, point(request))
    (outcomes,) = run.loops
    own, before, after = paging.caches, paging.servers, run.result.servers
    is_right = And(
        run.ok,
        is_state(run.result),
        All(CACHES, lambda c: has(after[c], request)),
        all_moved(before, after) + lag(own, after, K) <= lag(own, before, K),
    )
    proof.show(Statement([is_state(paging), absent(own, request) == 0], is_right))

    def so_far(c: Term) -> Term:
        rows = outcomes.state(c).servers
        have_followed = All(below(c), lambda c: _has_followed(before[c], rows[c], own[c]))
        return And(outcomes.state(c).ok, rows.length == c, have_followed)

    with proof.induction("Outcome by outcome.", outcomes.range, so_far) as c:
        with proof.aside():
            proof.use(
                "Its cache has the request.", absence_is_counted(), {caches: own, sought: request}
            )
            meanings: Meanings = {row: before[c], cache: own[c], outcome: c}
            meanings |= {idle: paging.idle, recent: paging.recent, K: own.length}
            proof.use("A server follows.", one_outcome_follows(), meanings)
        proof.set_aside(is_state(paging))

    proof.set_aside(is_state(paging))
    with proof.fix("c", CACHES) as c:
        meanings = {row: after[c], sought: request}
        proof.use("A server is on the request.", a_counted_point_is_there(), meanings)
        proof.have("So it is served.", has(after[c], request))
    is_paid = all_moved(before, after) + lag(own, after, K) <= lag(own, before, K)
    sums.pointwise(proof, "Each outcome pays for itself.", CACHES, is_paid, "c")
