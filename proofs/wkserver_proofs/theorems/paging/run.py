"""A whole run: from the start, through every time, to Lemma 5.2."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    ForAll,
    If,
    Implies,
    Max,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import paging as statements
from wkserver_proofs.statements.model import T, n, sigma
from wkserver_proofs.statements.paging import (
    PAGING,
    POINTS,
    REQUEST_TIMES,
    TIMES,
    K,
    always_serves,
    is_cheap,
    is_feasible,
    is_fractional_cache,
    is_paging,
    placed,
    serves,
    serving,
    share,
    start,
    starting,
    state_before,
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
    are_fleets,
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

_PROMISE = Implies(sound, is_fractional_cache(PAGING))
_ANY_RUN = (is_paging(PAGING), _PROMISE)


def _before(t: Operand) -> Term:
    return state_before(PAGING, cast(t))


def _potential(state: Term, t: Operand) -> Term:
    return potential(state, lambda v: share(v, t))


def _rise(v: Term, t: Term) -> Term:
    return Max(share(v, t) - share(v, t - 1), 0)


def _starts_on(v: Term, end: Term) -> Term:
    return Some(below(end), lambda i: start(i) == v)


@lemma
def the_start_is_a_state(proof: Argument) -> None:
    """`start_paging` gives every outcome the start points, with no potential."""
    run, first = starting(PAGING), _before(1)
    (loop,) = run.loops
    cache, starts = loop.state(placed).cache, run.arguments[1]
    is_right = And(
        run.ok,
        is_state(first),
        All(CACHES, lambda c: first.servers[c] == starts),
        Implies(sound, _potential(first, 0) == 0),
    )
    proof.show(Statement(_ANY_RUN, is_right))
    proof.set_aside(_PROMISE)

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

    with sums.termwise(proof, "No outcome lags.", CACHES, lag(first.caches, first.servers, K) == 0, "c") as c:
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
    risen = Sum(POINTS, lambda v: _rise(v, time))
    gain = _potential(paging, time) - _potential(paging, time - 1)
    is_small = gain <= rules.ROUNDING_FACTOR * (K * risen)
    proof.show(Statement([n >= 0, K >= 1], is_small))

    def excess(v: Term, t: Term) -> Term:
        return excess_at(paging.caches, v, share(v, t))

    now, earlier = Sum(POINTS, lambda v: excess(v, time)), Sum(POINTS, lambda v: excess(v, time - 1))
    with sums.termwise(proof, "Point by point.", POINTS, now <= earlier + 2 * (K * risen), "v") as v:
        grows = excess(v, time) <= excess(v, time - 1) + 2 * (K * _rise(v, time))
        proof.algebra("A rise takes 2K times as much from the room.", grows, [K >= 1])


def _moves(t: Term) -> Term:
    return all_moved(_before(t).servers, _before(t + 1).servers)


def _goes_right(t: Term) -> Term:
    """Time t leaves fleets, and they serve its request if they must."""
    after = _before(t + 1).servers
    served = serving(PAGING, _before(t), t).ok & All(CACHES, lambda c: has(after[c], sigma(t)))
    return are_fleets(after) & Implies(serves(t), served)


@lemma
def one_time(proof: Argument) -> None:
    """The shares change, and then the request is served if it must be."""
    before, after = _before(time), _before(time + 1)
    risen = Sum(POINTS, lambda v: _rise(v, time))
    allowed = _potential(before, time - 1) + rules.ROUNDING_FACTOR * (K * risen)
    is_paid = Implies(sound, _moves(time) + _potential(after, time) <= allowed)
    given = [*_ANY_RUN, REQUEST_TIMES.has(time), is_state(before)]
    proof.show(Statement(given, And(is_state(after), _goes_right(time), is_paid)))
    proof.set_aside(is_state(before))
    proof.use("The shares change.", a_rise_adds_little_potential(), {paging: before})
    with proof.suppose(serves(time)):
        meanings: Meanings = {paging: before, request: sigma(time), x: lambda v: share(v, time)}
        proof.use("The request is served.", one_request(), meanings, t=time)
    with proof.only(), proof.suppose(after == before):
        with sums.termwise(proof, "Otherwise nothing moves.", CACHES, _moves(time) == 0, "c") as c:
            sums.single(proof, "No server does.", moved(before.servers[c], after.servers[c]), -1)
    proof.unfold("That is the next state.", after)
    proof.set_aside(*_ANY_RUN)


@lemma
def the_whole_run(proof: Argument) -> None:
    """Every outcome is feasible. If the shares are a fractional cache, the mean cost is small."""
    proof.show(Statement(_ANY_RUN, always_serves(PAGING) & Implies(sound, is_cheap(PAGING))))
    proof.use("The start is right.", the_start_is_a_state())
    proof.set_aside(*_ANY_RUN, is_state(_before(1)))

    def is_paid(t: Term) -> Term:
        risen = Sum(Range(1, t), lambda t: Sum(POINTS, lambda v: _rise(v, t)))
        spent = Sum(Range(1, t), _moves) + _potential(_before(t), t - 1)
        return Implies(sound, spent <= rules.ROUNDING_FACTOR * (K * risen))

    def so_far(t: Term) -> Term:
        return And(is_state(_before(t)), All(Range(1, t), _goes_right), is_paid(t))

    with proof.induction("Time by time.", REQUEST_TIMES, so_far) as t:
        proof.use("This time goes right.", one_time(), {time: t})
        proof.set_aside(is_state(_before(t)), is_state(_before(t + 1)))
    last = _before(T + 1)
    proof.set_aside(is_state(last))

    with proof.fix("outcome", CACHES) as outcome:
        proof.consider(c=outcome)
        with proof.only(proof.known(is_paging(PAGING))):
            proof.have("The starts are points.", All(below(placed), lambda i: POINTS.has(start(i))))
        proof.have("Its rows are a schedule.", is_feasible(PAGING, outcome))
    proof.have("No call fails.", statements.rounding(PAGING).returns)

    proof.set_aside(so_far(T + 1), always_serves(PAGING))
    sums.one_term(proof, "The lag is not negative.", lag(last.caches, last.servers, K), 0)
    excess = Sum(POINTS, lambda v: excess_at(last.caches, v, share(v, T + 1 - 1)))
    sums.one_term(proof, "Nor is the excess.", excess, 0)
    sums.swapped(proof, "Add up the rises by point.", REQUEST_TIMES, POINTS, lambda t, v: _rise(v, t))

    def moved_at(t: Term, c: Term) -> Term:
        return moved(_before(t - 1 + 1).servers[c], _before(t + 1).servers[c])

    sums.swapped(proof, "Add up the moves by outcome.", REQUEST_TIMES, CACHES, moved_at)
    same = Sum(REQUEST_TIMES, _moves) == Sum(REQUEST_TIMES, lambda t: Sum(CACHES, lambda c: moved_at(t, c)))
    with sums.termwise(proof, "They are the same moves.", REQUEST_TIMES, same, "t"):
        pass


@lemma
def lemma_5_2(proof: Argument) -> None:
    """The whole run, on shares that are a fractional cache."""
    statement = statements.lemma_5_2()
    proof.show(statement)
    proof.set_aside(*statement.given, statement.then)
    proof.use("The promise is kept.", the_whole_run(), {sound: True})


@lemma
def any_shares(proof: Argument) -> None:
    """The whole run, with no promise."""
    statement = statements.any_shares()
    proof.show(statement)
    proof.set_aside(*statement.given, statement.then)
    proof.use("Nothing is promised.", the_whole_run(), {sound: False})
