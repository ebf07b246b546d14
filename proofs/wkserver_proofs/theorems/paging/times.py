"""The start, and one time: the shares change, and a request may be served."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    ForAll,
    Implies,
    Max,
    Operand,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.model import n, sigma
from wkserver_proofs.statements.paging import (
    PAGING,
    POINTS,
    REQUEST_TIMES,
    K,
    call_returns,
    is_fractional_cache,
    is_paging,
    next_state,
    placed,
    serves,
    share,
    start,
    starting,
)
from wkserver_proofs.statements.rows import has
from wkserver_proofs.theorems.paging.request import one_request
from wkserver_proofs.theorems.paging.rows import (
    a_counted_point_is_there,
    absence_is_counted,
    one_entry_changes,
    slot,
    sought,
)
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    absent,
    all_moved,
    behind,
    caches,
    copies,
    excess_at,
    is_state,
    lag,
    moved,
    one_if,
    paging,
    potential,
    request,
    room,
    row,
    sound,
    time,
    x,
)

PROMISE = Implies(sound, is_fractional_cache(PAGING))
ANY_RUN = (is_paging(PAGING), PROMISE)
(following,) = variables("following", paging.sort)


def potential_at(state: Term, t: Operand) -> Term:
    """The potential, under the shares of time t."""
    return potential(state, lambda v: share(v, t))


def rise_at(v: Term, t: Term) -> Term:
    """How much the point's share rises at time t."""
    return Max(share(v, t) - share(v, t - 1), 0)


def _starts_on(v: Term, end: Term) -> Term:
    return Some(below(end), lambda i: start(i) == v)


def begins_right(state: Term) -> Term:
    """Every outcome has its servers on the start points, and there is no potential."""
    starts = starting(PAGING).arguments[1]
    return And(
        is_state(state),
        All(CACHES, lambda c: state.servers[c] == starts),
        Implies(sound, potential_at(state, 0) == 0),
    )


@lemma
def the_start_is_a_state(proof: Argument) -> None:
    """`start_paging` gives every outcome the start points, with no potential."""
    run, first = starting(PAGING), paging
    (loop,) = run.loops
    cache, starts = loop.state(placed).cache, run.arguments[1]
    proof.show(Statement([*ANY_RUN, first == run.result], run.ok & begins_right(first)))
    proof.set_aside(PROMISE)

    def so_far(i: Term) -> Term:
        own = loop.state(i).cache
        counted = ForAll(lambda v: copies(own, v) == one_if(_starts_on(v, i)))
        return And(loop.state(i).ok, own.length >= 0, own.length <= i, counted)

    with proof.only(proof.have("There is a list.", placed >= 0)):
        with proof.induction("Each start point enters once.", loop.range, so_far) as i:
            own = loop.state(i).cache
            meanings: Meanings = {row: own, slot: own.length, sought: start(i)}
            proof.use("It is appended if it is new.", one_entry_changes(), meanings)
            proof.consider(v=start(i))
    are_alike = All(CACHES, lambda c: (first.caches[c] == cache) & (first.servers[c] == starts))
    proof.have("All outcomes are alike.", are_alike)
    proof.have("They are in order.", is_state(first), c=0)
    proof.set_aside(is_state(first), is_paging(PAGING))

    no_lag = lag(first.caches, first.servers, K) == 0
    with sums.termwise(proof, "No outcome lags.", CACHES, no_lag, "c") as c:
        none = behind(first.caches[c], first.servers[c], n) == 0
        with sums.termwise(proof, "Each cached point has a server.", POINTS, none, "v") as v:
            meanings = {row: first.servers[c], sought: v}
            proof.use("That is counted.", a_counted_point_is_there(), meanings)
    with proof.suppose(sound):
        proof.have("The shares begin at the start.", is_fractional_cache(PAGING))
        none = Sum(POINTS, lambda v: excess_at(first.caches, v, share(v, 0))) == 0
        with sums.termwise(proof, "No point has an excess.", POINTS, none, "v") as v:
            meanings = {caches: first.caches, sought: v}
            proof.use("A start point is in all caches.", absence_is_counted(), meanings)
            lacking = absent(first.caches, v)
            is_whole = (share(v, 0) == 1) & (lacking == 0) | (share(v, 0) == 0) & (lacking <= K)
            has_room = room(first.caches, v, share(v, 0)) >= 0
            proof.algebra("Any other has z̃ = 1.", has_room, [is_whole, K >= 1])


@lemma
def a_rise_adds_little_potential(proof: Argument) -> None:
    """From one time to the next, the potential gains at most 4K times the rise of the shares."""
    risen = Sum(POINTS, lambda v: rise_at(v, time))
    gain = potential_at(paging, time) - potential_at(paging, time - 1)
    is_small = gain <= rules.ROUNDING_FACTOR * (K * risen)
    proof.show(Statement([n >= 0, K >= 1], is_small))

    def excess(v: Term, t: Term) -> Term:
        return excess_at(paging.caches, v, share(v, t))

    now = Sum(POINTS, lambda v: excess(v, time))
    allowed = Sum(POINTS, lambda v: excess(v, time - 1)) + 2 * (K * risen)
    with sums.termwise(proof, "Point by point.", POINTS, now <= allowed, "v") as v:
        grows = excess(v, time) <= excess(v, time - 1) + 2 * (K * rise_at(v, time))
        proof.algebra("A rise takes 2K times as much from the room.", grows, [K >= 1])


def is_served(state: Term, t: Term) -> Term:
    """Each outcome has a server on the request of time t, if that must be served."""
    return Implies(serves(t), All(CACHES, lambda c: has(state.servers[c], sigma(t))))


def goes_right(before: Term, after: Term, t: Term) -> Term:
    """Time t is served. The old potential and the rise pay for the moves and the new potential."""
    risen = Sum(POINTS, lambda v: rise_at(v, t))
    allowed = potential_at(before, t - 1) + rules.ROUNDING_FACTOR * (K * risen)
    spent = all_moved(before.servers, after.servers) + potential_at(after, t)
    return And(is_state(after), is_served(after, t), Implies(sound, spent <= allowed))


@lemma
def one_time(proof: Argument) -> None:
    """From any state, the next time goes right."""
    all_moves = all_moved(paging.servers, following.servers)
    returns = call_returns(PAGING, paging, time)
    is_next = following == next_state(PAGING, paging, time)
    given = [*ANY_RUN, REQUEST_TIMES.has(time), is_state(paging), is_next]
    proof.show(Statement(given, returns & goes_right(paging, following, time)))
    proof.set_aside(is_state(paging), is_next)
    proof.use("The shares change.", a_rise_adds_little_potential())
    with proof.only(), proof.suppose(following == paging):
        with sums.termwise(proof, "With no request, none moves.", CACHES, all_moves == 0, "c") as c:
            own_moves = moved(paging.servers[c], following.servers[c])
            sums.single(proof, "Every term is 0.", own_moves, at=-1)
    with proof.suppose(serves(time)):
        meanings: Meanings = {request: sigma(time), x: lambda v: share(v, time)}
        proof.use("A request is served.", one_request(), meanings, t=time)
    proof.set_aside(*ANY_RUN, proof.last.claim)
