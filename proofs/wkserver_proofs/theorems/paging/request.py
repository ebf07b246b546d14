"""One request: it enters every cache, and the potential pays for all the moves to it."""

from wkserver.online.paging_rounding import (
    by_recency,
    fill_free_slots,
    serve_request,
    update_caches,
)
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    ForAll,
    If,
    Implies,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    read,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.paging import POINTS, K
from wkserver_proofs.statements.rows import has
from wkserver_proofs.theorems.paging.eviction import (
    a_load_adds_little_lag,
    filled,
    is_under_way,
    loaded,
)
from wkserver_proofs.theorems.paging.room import (
    has_advanced,
    heeded,
    is_evicting,
    keeps_the_rule,
    one_pass,
)
from wkserver_proofs.theorems.paging.rows import (
    a_cached_point_is_found,
    absence_is_counted,
    one_entry_changes,
    slot,
    sought,
    the_lacking_caches_are_listed,
    with_entry,
)
from wkserver_proofs.theorems.paging.servers import the_idle_points_are_listed, the_servers_follow
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    SHARES,
    SHARES_ARE_SOUND,
    absent,
    all_moved,
    are_caches,
    are_full,
    are_level,
    cache,
    caches,
    copies,
    copies_before,
    excess_at,
    idle,
    is_listed,
    is_state,
    lag,
    one_if,
    paging,
    potential,
    request,
    room,
    row,
    servers,
    sound,
    time,
    x,
)


@lemma
def the_cached_points_stay_listed(proof: Argument) -> None:
    """`by_recency` lists the request, and each point that a cache has."""
    run = read(by_recency, paging, point(request))
    (search,) = run.loops
    own, listed = paging.caches, paging.recent
    is_right = And(run.ok, are_caches(own, run.result), is_listed(run.result, request))
    proof.show(Statement([are_caches(own, listed), POINTS.has(request)], is_right))

    def so_far(m: Term) -> Term:
        others = search.state(m).others

        def is_kept(v: Term) -> Term:
            is_cached = And(copies_before(listed, v, m) > 0, v != request, absent(own, v) < K)
            return Implies(is_cached, copies(others, v) > 0)

        return And(search.state(m).ok, others.length >= 0, ForAll(is_kept))

    def append(others: Term, v: Term) -> None:
        meanings: Meanings = {row: others, slot: others.length, sought: v}
        proof.use("To append a point loses none.", one_entry_changes(), meanings)

    with proof.only(proof.have("There are K caches.", And(K >= 1, own.length == K))):
        with proof.induction("Point by point.", search.range, so_far) as m:
            v = listed[m].number
            proof.use("It is looked for.", a_cached_point_is_found(), {caches: own, sought: v})
            append(search.state(m).others, v)
    append(search.state(listed.length).others, request)
    with proof.fix("c", CACHES) as c, proof.fix("v") as v:
        proof.use("A cached point counts.", absence_is_counted(), {caches: own, sought: v})
        proof.have("So it is listed.", copies(own[c], v) <= one_if(is_listed(run.result, v)))
    proof.consider(v=request)


def _is_brought_in(before: Term, after: Term) -> Term:
    """Every cache has the request, after two loads at most for each that lacked it."""
    loads = 2 * absent(before.caches, request)
    return And(
        are_caches(after.caches, after.recent),
        are_level(after.caches),
        (after.servers == before.servers) & (after.idle.length >= 0),
        absent(after.caches, request) == 0,
        keeps_the_rule(before.caches, after.caches, sound),
        lag(after.caches, before.servers, K) <= lag(before.caches, before.servers, K) + loads,
    )


@lemma
def free_slots_are_filled(proof: Argument) -> None:
    """While there is a free slot the caches are alike, so all lack the request, and load it."""
    run = read(fill_free_slots, paging, time, point(request))
    (loop,) = run.loops
    before, after, model = paging.caches, run.result.caches, paging.caches[0]
    grown = with_entry(model, model.length, request)
    given = [is_under_way(paging), are_level(before), absent(before, request) > 0, model.length < K]
    proof.show(Statement(given, run.ok & _is_brought_in(paging, run.result)))
    proof.consider(c=0)
    with proof.aside():
        proof.use(
            "A cache lacks the request.", absence_is_counted(), {caches: before, sought: request}
        )
        proof.have("So all do.", (copies(model, request) == 0) & (absent(before, request) == K))

    def so_far(c: Term) -> Term:
        done = loop.state(c).caches
        return And(loop.state(c).ok, done.length == c, All(below(c), lambda c: done[c] == grown))

    with proof.induction("Each cache grows in the same way.", loop.range, so_far):
        pass
    meanings: Meanings = {row: model, slot: model.length, sought: request}
    proof.use("It gains just the request.", one_entry_changes(), meanings)
    with proof.fix("v") as v:
        no_more = And(
            absent(after, v) <= absent(before, v), Implies(v == request, absent(after, v) == 0)
        )
        sums.pointwise(proof, "No cache loses a point.", CACHES, no_more, "c")

    def lags_little(c: Term) -> Term:
        return lag(after, paging.servers, c) <= lag(before, paging.servers, c) + c

    with proof.induction("Each load adds 1 to the lag at most.", CACHES, lags_little) as c:
        meanings = {cache: before[c], filled: after[c], row: paging.servers[c], loaded: request}
        proof.use("So does this one.", a_load_adds_little_lag(), meanings)
    proof.consider(v=request)


@lemma
def the_caches_are_updated(proof: Argument) -> None:
    """`update_caches` brings the request into every cache, by free slots or by two passes."""
    run = read(update_caches, paging, time, point(request), SHARES)
    *_, filling = run.calls
    (passes,) = run.loops
    entry, before = filling.arguments[0], paging.caches
    lacking = absent(before, request)
    given = [is_state(paging), POINTS.has(request), SHARES_ARE_SOUND]
    proof.show(Statement(given, run.ok & _is_brought_in(paging, run.result)))
    proof.use("The request and the cached points are listed.", the_cached_points_stay_listed())
    proof.set_aside(is_state(paging), is_under_way(entry), SHARES_ARE_SOUND)
    meanings: Meanings = {caches: before, servers: paging.servers, sought: request}
    meanings |= {idle: paging.idle, row: paging.idle}
    proof.use("So are the idle points.", the_idle_points_are_listed(), meanings)
    proof.use("The caches that lack it are counted.", the_lacking_caches_are_listed(), meanings)
    has_free_slot = before[0].length < K
    with proof.suppose(lacking > 0, has_free_slot):
        proof.use("Free slots go first.", free_slots_are_filled(), {paging: entry})

    def so_far(done: Term) -> Term:
        state = passes.state(done).paging
        is_finished = (done == 2) | (done == 1) & sound
        return And(
            passes.state(done).ok,
            is_evicting(state),
            has_advanced(entry, state),
            keeps_the_rule(before, state.caches, sound),
            Implies(is_finished, absent(state.caches, request) == 0),
        )

    last = passes.state(passes.range.stop)
    with proof.suppose(~has_free_slot):
        with proof.only(proof.known(are_level(before)), proof.known(~has_free_slot)):
            proof.have("Then all caches are full.", are_full(before))
        proof.set_aside(are_full(before))
        with proof.induction("Pass by pass.", passes.range, so_far) as done:
            state, (making_room,) = passes.state(done).paging, passes.round(done).calls
            proof.set_aside(is_evicting(state), is_evicting(making_room.result))
            meanings = {paging: state, heeded: making_room.arguments[4]}
            proof.use("A second one is needed only with unsound shares.", one_pass(), meanings)
        proof.set_aside(is_under_way(last.paging))
        proof.have("Then none lacks it.", last.ok & _is_brought_in(paging, last.paging), c=0)


@lemma
def one_request(proof: Argument) -> None:
    """`serve_request` serves it in every outcome, and the potential falls by all its moves."""
    run = read(serve_request, paging, time, point(request), SHARES)
    updating, _ = run.calls
    before, after = paging.caches, updating.result.caches
    paid = all_moved(paging.servers, run.result.servers) + potential(run.result, x)
    is_right = And(
        run.ok,
        is_state(run.result),
        All(CACHES, lambda c: has(run.result.servers[c], request)),
        Implies(sound, paid <= potential(paging, x)),
    )
    proof.show(Statement([is_state(paging), POINTS.has(request), SHARES_ARE_SOUND], is_right))
    proof.use("The request enters every cache.", the_caches_are_updated())
    proof.set_aside(is_state(paging), is_state(updating.result), SHARES_ARE_SOUND)
    with proof.suppose(sound):
        for own in (before, after):
            is_excess = room(own, request, x(request)) == -absent(own, request)
            proof.algebra("The request has z̃ = 0.", is_excess, [x(request) == 1])

        def so_far(v: Term) -> Term:
            spent = If(request < v, absent(before, request), 0)
            left = Sum(below(v), lambda v: excess_at(after, v, x(v)))
            return left + spent <= Sum(below(v), lambda v: excess_at(before, v, x(v)))

        with proof.induction("Its excess goes, and no other grows.", POINTS, so_far):
            pass
    proof.use("The servers follow.", the_servers_follow(), {paging: updating.result})
    proof.set_aside(is_right)
