"""Each choice that an eviction makes exists, and the source finds it."""

from wkserver.online.paging_rounding import (
    cache_to_leave,
    point_to_pass,
)
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    ForAll,
    If,
    Implies,
    Operand,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.model import n
from wkserver_proofs.statements.paging import POINTS, K
from wkserver_proofs.theorems.paging.rows import (
    a_cache_has_its_size,
    absence_is_counted,
    size,
    sought,
)
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    ROW,
    SHARES_ARE_SOUND,
    absent,
    absent_before,
    are_caches,
    are_full,
    cache,
    caches,
    copies,
    copies_before,
    is_cache,
    recent,
    request,
    room,
    sound,
    x,
)

victim, _lacking = variables("victim b", INT)
"""A point to evict, and a cache that lacks the request."""

taker, giver = variables("taker giver", ROW)


def may_go(caches: Term, v: Operand) -> Term:
    """The point is in some cache, and is not the request."""
    return (request != v) & (absent(caches, v) < K)


def has_room(caches: Term, v: Operand) -> Term:
    """One more cache may give the point up, with z̄ ≤ 2z̃ after."""
    return may_go(caches, v) & (room(caches, v, x(v)) >= 1)


def _is_stuck(caches: Term, recent: Term) -> list[Term]:
    """All caches are full, and one of them lacks the request."""
    lacks = POINTS.has(request) & (absent(caches, request) > 0)
    return [are_caches(caches, recent), are_full(caches), lacks]


def _holders(v: Operand) -> Term:
    return Sum(CACHES, lambda c: copies(caches[c], v))


@lemma
def full_caches_hold_k_squared(proof: Argument) -> None:
    """Counted point by point, K full caches have K² entries."""
    given = [are_caches(caches, recent), are_full(caches)]
    proof.show(Statement(given, Sum(POINTS, _holders) == K * K))

    def so_far(c: Term) -> Term:
        return Sum(below(c), lambda c: size(caches[c])) == K * c

    with proof.induction("Each cache has K points.", CACHES, so_far) as c:
        proof.use("So has this one.", a_cache_has_its_size(), {cache: caches[c]})
    sums.swapped(proof, "Count by points.", CACHES, POINTS, lambda c, v: copies(caches[c], v))


@lemma
def no_room_means_a_large_share(proof: Argument) -> None:
    """A point with no room, in H ≥ 1 caches, has 2K·x̃ ≥ H + K − 1. The request has 2K·x̃ > H + K."""
    v, in_b = sought, copies(caches[_lacking], sought)
    given = [
        are_caches(caches, recent),
        CACHES.has(_lacking) & (copies(caches[_lacking], request) == 0),
        And(absent(caches, request) > 0, x(request) == 1, x(v) >= 0, ~has_room(caches, v)),
    ]
    needed = _holders(v) + K * in_b - in_b + If(v == request, K + 1, 0)
    proof.show(Statement(given, needed <= 2 * (K * x(v))))
    proof.consider(v=v, c=_lacking)

    def so_far(c: Term) -> Term:
        having = Sum(below(c), lambda c: copies(caches[c], v))
        return having + absent_before(caches, v, c) == c

    with proof.induction("Each cache has the point once, or lacks it.", CACHES, so_far):
        pass
    sums.one_term(proof, "The cache that lacks the request is among them.", _holders(v), _lacking)
    spelled_out = 2 * K - 2 * (K * x(v)) - absent(caches, v)
    proof.algebra("This is the room.", room(caches, v, x(v)) == spelled_out)


@lemma
def some_point_has_room(proof: Argument) -> None:
    """The heart of the lemma: while a cache lacks the request, some point may be evicted.

    Suppose that none may, and add up the last lemma. The H add up to K², and a cache that lacks
    the request has K points. So the shares add up to more than K.
    """
    given = [*_is_stuck(caches, recent), SHARES_ARE_SOUND, sound]
    proof.show(Statement(given, Some(POINTS, lambda v: has_room(caches, v))))
    proof.use("The caches hold K² entries.", full_caches_hold_k_squared())
    with proof.aside():
        proof.use("A cache lacks the request.", absence_is_counted(), {sought: request})
        b = proof.pick("Call it b.", Some(CACHES, lambda c: copies(caches[c], request) == 0))
    proof.use("It has K points.", a_cache_has_its_size(), {cache: caches[b]}, c=b)

    def so_far(v: Term) -> Term:
        in_b = Sum(below(v), lambda v: copies(caches[b], v))
        total = Sum(below(v), _holders) + K * in_b - in_b + If(request < v, K + 1, 0)
        return total <= 2 * (K * Sum(below(v), lambda v: x(v)))

    with proof.suppose(All(POINTS, lambda v: ~has_room(caches, v))):
        with proof.induction("Add up what the shares must be.", POINTS, so_far) as v:
            meanings: Meanings = {sought: v, _lacking: b}
            proof.use("This point's share is large.", no_room_means_a_large_share(), meanings)
        total = Sum(POINTS, lambda v: x(v))
        proof.algebra("The shares are at most K.", K * total <= K * K, [K >= 1, total <= K])
        proof.have("That is a contradiction.", False)


@lemma
def some_point_may_go(proof: Argument) -> None:
    """Whatever the shares are, a full cache that lacks the request has another point."""
    proof.show(Statement(_is_stuck(caches, recent), Some(POINTS, lambda v: may_go(caches, v))))
    proof.use("A cache lacks the request.", absence_is_counted(), {sought: request})
    b = proof.pick("Call it b.", Some(CACHES, lambda c: copies(caches[c], request) == 0))
    proof.use("It has K points.", a_cache_has_its_size(), {cache: caches[b]})
    v = sums.positive_term(proof, "Take one of them.", size(caches[b]))
    proof.use("It is cached.", absence_is_counted(), {sought: v})


@lemma
def the_cache_to_leave_is_found(proof: Argument) -> None:
    """`cache_to_leave` returns a cache that has the point."""
    run = read(cache_to_leave, caches, point(victim), point(request))
    (search,) = run.loops

    def has_it(c: Term) -> Term:
        return CACHES.has(c) & (copies(caches[c], victim) > 0)

    def so_far(c: Term) -> Term:
        state = search.state(c)
        all_lack = absent_before(caches, victim, c) == c
        return And(
            state.ok,
            (state.holding.length >= 0) & (state.also_lacking.length >= 0),
            If(state.holding.length > 0, has_it(state.holding[0]), all_lack),
            Implies(state.also_lacking.length > 0, has_it(state.also_lacking[0])),
        )

    given = [K >= 1, caches.length == K, absent(caches, victim) < K]
    proof.show(Statement(given, run.ok & has_it(run.result)))
    with proof.induction("Cache by cache.", search.range, so_far):
        pass


@lemma
def the_point_to_pass_is_found(proof: Argument) -> None:
    """Of two full caches, the one that lacks the request has a point that the other lacks."""
    run = read(point_to_pass, recent, taker, giver)
    (search,) = run.loops

    def may_pass(v: Term) -> Term:
        return (copies(giver, v) > 0) & (copies(taker, v) == 0)

    given = [
        And(n >= 0, K >= 1, recent.length >= 0, taker.length == K, giver.length == K),
        is_cache(taker, recent) & is_cache(giver, recent),
        (copies(taker, request) > 0) & (copies(giver, request) == 0),
    ]
    proof.show(Statement(given, run.ok & may_pass(run.result.number)))
    for full in (taker, giver):
        proof.use("It has K points.", a_cache_has_its_size(), {cache: full})

    def is_smaller(v: Term) -> Term:
        given_size = Sum(below(v), lambda v: copies(giver, v))
        taken_size = Sum(below(v), lambda v: copies(taker, v))
        return given_size + If(below(v).has(request), 1, 0) <= taken_size

    with proof.suppose(All(POINTS, lambda v: ~may_pass(v))):
        with proof.induction("With no such point, the giver is smaller.", POINTS, is_smaller):
            pass
        proof.have("That is a contradiction.", False, v=request)

    def so_far(m: Term) -> Term:
        found = search.state(m).passable
        none_yet = ForAll(lambda v: Implies(copies_before(recent, v, m) > 0, ~may_pass(v)))
        begins_right = If(found.length > 0, may_pass(found[0].number), none_yet)
        return And(search.state(m).ok, found.length >= 0, begins_right)

    with proof.only(), proof.induction("The search finds one.", search.range, so_far):
        pass
