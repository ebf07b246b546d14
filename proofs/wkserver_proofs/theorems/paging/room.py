"""A pass over the cached points: each is evicted as far as it has room, and that is enough."""

from wkserver.online.paging_rounding import evict_within_room, make_room
from wkserver_proofs.logic import (
    BOOL,
    REAL,
    And,
    Argument,
    ForAll,
    If,
    Implies,
    Statement,
    Term,
    lemma,
    read,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.paging import K
from wkserver_proofs.theorems.paging.choices import (
    may_go,
    some_point_has_room,
    some_point_may_go,
    victim,
)
from wkserver_proofs.theorems.paging.eviction import is_under_way, one_eviction
from wkserver_proofs.theorems.paging.rows import (
    absence_is_counted,
    sought,
    the_lacking_caches_are_listed,
)
from wkserver_proofs.theorems.paging.words import (
    SHARES,
    SHARES_ARE_SOUND,
    absent,
    are_caches,
    are_full,
    caches,
    copies,
    copies_before,
    lag,
    paging,
    recent,
    request,
    room,
    sound,
    time,
    x,
)

(heeded,) = variables("heeded", BOOL)
(_share,) = variables("share", REAL)


def is_evicting(paging: Term) -> Term:
    """The request is on its way into caches that are all full."""
    return is_under_way(paging) & are_full(paging.caches)


def gained(before: Term, after: Term) -> Term:
    """How many caches have got the request between two states."""
    return absent(before.caches, request) - absent(after.caches, request)


def has_advanced(before: Term, after: Term) -> Term:
    """The servers have stayed. There were two loads at most for each cache that got the request."""
    loads = 2 * gained(before, after)
    return And(
        (after.servers == before.servers) & (after.recent == before.recent),
        gained(before, after) >= 0,
        lag(after.caches, before.servers, K) <= lag(before.caches, before.servers, K) + loads,
    )


def keeps_the_rule(before: Term, after: Term, promised: Term) -> Term:
    """If it is promised, a point has left a cache only where z̄ ≤ 2z̃ holds of it afterwards."""

    def is_kept(v: Term) -> Term:
        return (absent(after, v) <= absent(before, v)) | (room(after, v, x(v)) >= 0)

    return ForAll(lambda v: Implies(promised, is_kept(v)))


def _is_spent(caches: Term, v: Term, share: Term) -> Term:
    """No more can be gained from the point, or no more is needed."""
    return (absent(caches, request) == 0) | ~may_go(caches, v) | (room(caches, v, share) < 1)


@lemma
def one_point_is_evicted(proof: Argument) -> None:
    """`evict_within_room` uses up the point's room, and never goes beyond it."""
    run = read(evict_within_room, paging, time, point(victim), point(request), _share)
    (evictions,) = run.loops
    before, after = paging.caches, run.result.caches

    def is_traded(state: Term) -> Term:
        trades = gained(paging, state)

        def change(v: Term) -> Term:
            return If(v == victim, trades, If(v == request, -trades, 0))

        traded = ForAll(lambda v: absent(state.caches, v) == absent(before, v) + change(v))
        return And(is_evicting(state), has_advanced(paging, state), traded)

    def so_far(swaps: Term) -> Term:
        state = evictions.state(swaps)
        return And(state.ok, is_traded(state.paging), gained(paging, state.paging) == swaps)

    is_within_room = Implies(gained(paging, run.result) > 0, room(after, victim, _share) >= 0)
    is_right = And(run.ok, is_traded(run.result), is_within_room, _is_spent(after, victim, _share))
    proof.show(Statement([is_evicting(paging), victim != request], is_right))
    proof.set_aside(is_evicting(paging), is_evicting(run.result))
    proof.consider(v=[victim, request])
    for v in (victim, request):
        meanings: Meanings = {caches: before, sought: v}
        proof.use("Its absence is counted.", the_lacking_caches_are_listed(), meanings)
    with proof.induction("Eviction by eviction.", evictions.range, so_far) as swaps:
        state, (evicting,) = evictions.state(swaps).paging, evictions.round(swaps).calls
        proof.set_aside(is_evicting(state), is_evicting(evicting.result))
        proof.use("One more cache gets the request.", one_eviction(), {paging: state})


@lemma
def one_pass(proof: Argument) -> None:
    """`make_room` leaves no point with room. So if some point must have room, it has finished."""
    run = read(make_room, paging, time, point(request), SHARES, heeded)
    (points,) = run.loops
    before, after, listed = paging.caches, run.result.caches, paging.recent
    is_within_the_rule = heeded | (absent(before, request) == 0)

    def share(v: Term) -> Term:
        return If(heeded, x(v), 0)

    def is_fine(state: Term) -> Term:
        kept = keeps_the_rule(before, state.caches, is_within_the_rule)
        return And(is_evicting(state), has_advanced(paging, state), kept)

    def so_far(m: Term) -> Term:
        state = points.state(m).paging

        def is_spent(v: Term) -> Term:
            return Implies(copies_before(listed, v, m) > 0, _is_spent(state.caches, v, share(v)))

        return And(points.state(m).ok, is_fine(state), ForAll(is_spent))

    is_finished = Implies(sound | ~heeded, absent(after, request) == 0)
    given = [is_evicting(paging), SHARES_ARE_SOUND]
    proof.show(Statement(given, And(run.ok, is_fine(run.result), is_finished)))
    proof.set_aside(*given, is_evicting(run.result))
    with proof.induction("Point by point.", points.range, so_far) as m:
        state, (evicting,) = points.state(m).paging, points.round(m).calls
        proof.set_aside(is_evicting(state), is_evicting(evicting.result))
        v = listed[m].number
        with proof.suppose(v != request):
            meanings: Meanings = {paging: state, victim: v, _share: share(v)}
            proof.use("Its room is used up.", one_point_is_evicted(), meanings)

    meanings = {caches: after, recent: run.result.recent}
    for case, one_exists in ((sound & heeded, some_point_has_room), (~heeded, some_point_may_go)):
        with proof.suppose(case, absent(after, request) > 0):
            exists = proof.use("If a cache lacks it still, a point may go.", one_exists(), meanings)
            v = proof.pick("Take it.", exists.claim)
            with proof.only(proof.have("These are caches.", are_caches(after, run.result.recent))):
                proof.use("It is in one.", absence_is_counted(), {caches: after, sought: v})
                is_listed = Implies(absent(after, v) < K, copies(run.result.recent, v) > 0)
                proof.have("So the pass has come to it.", is_listed)
            is_free = Implies(~heeded, room(after, v, share(v)) == 2 * K - absent(after, v))
            proof.algebra("With no share it has room.", is_free)
            proof.have("But its room is used up.", False)
