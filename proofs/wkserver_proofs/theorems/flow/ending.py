"""Theorem 5.1: each request ends, and the scaled flow is a solution with 2ℓ times the servers."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    If,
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
from wkserver_proofs.statements import flow as statements
from wkserver_proofs.statements.flow import (
    AUGMENTED,
    CLASSES,
    PLACES,
    E,
    N,
    all_are_followed,
    all_start,
    covers,
    delta,
    e,
    follows_request,
    has_event,
    in_support,
    is_not_left_early,
    j,
    mass,
    scaled,
    slots,
    support,
    t,
    the_flow,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, ell, k, n, sigma, solves_lp, starts_on
from wkserver_proofs.theorems.flow import invariants, linear, segment
from wkserver_proofs.theorems.flow.segment import about_delta, at, request

_POINTS = INSTANCE.points


def _supports(events: Operand, classes: Operand = ell) -> Term:
    """Σ |S_j|, which falls with each event but the last."""
    return Sum(below(classes), lambda j: support(j, t, events))


@lemma
def the_support_shrinks(proof: Argument) -> None:
    """No place joins S_j, and one leaves it at an event that does not end the request."""
    runs_empty = has_event(j, t, e) & ~covers(j, t, e + 1)
    shrinks = support(j, t, e + 1) + If(runs_empty, 1, 0) <= support(j, t, e)
    proof.show(Statement(segment.in_a_segment(), shrinks))

    def so_far(v: Term) -> Term:
        leaves = Some(below(v), lambda v: in_support(v, j, t, e) & (y(v, j, t, e + 1) == 0))
        later = Count(below(v), lambda v: in_support(v, j, t, e + 1))
        return later + If(leaves, 1, 0) <= segment.support_among(v)

    with proof.induction("Place by place.", PLACES, so_far):
        pass


@lemma
def an_event_empties_a_place(proof: Argument) -> None:
    """If another segment follows, no class has reached δ. So a place has run empty."""
    is_not_the_last = below(E(t) - 1).has(e)
    given = [*the_flow(), INSTANCE.request_times.has(t), is_not_the_last]
    proof.show(Statement(given, _supports(e + 1) < _supports(e)))
    proof.set_aside(*the_flow())
    with proof.aside():
        invariants.take(proof, "The request is followed.", all_are_followed(), t)
        proof.consider(e=[e, e + 1])
        ends = Some(CLASSES, lambda j: has_event(j, t, e) & ~covers(j, t, e + 1))
        found = proof.pick("Some class has an event, and goes on after it.", ends)

    def so_far(j: Term) -> Term:
        return _supports(e + 1, j) + If(below(j).has(found), 1, 0) <= _supports(e, j)

    with proof.induction("Sum over the classes.", CLASSES, so_far) as own:
        for known in (invariants.each_request(), invariants.each_segment()):
            proof.set_aside(proof.use("The class flows.", known, {j: own}).claim)
        proof.use("Its S_j does not grow.", the_support_shrinks(), {j: own})


@lemma
def a_request_ends(proof: Argument) -> None:
    """Σ |S_j| begins below ℓN, falls with each event but the last, and is never negative."""
    proof.show(Statement([*the_flow(), INSTANCE.request_times.has(t)], E(t) <= ell * N))
    proof.set_aside(all_start(), all_are_followed())
    proof.have("The request is on a place.", And(ell >= 1, PLACES.has(request)), t=t)
    proof.set_aside(*the_flow())

    def is_bounded(j: Term) -> Term:
        return (_supports(0, j) + j <= N * j) & (_supports(E(t) - 1, j) >= 0)

    with proof.induction("Sum over the classes.", CLASSES, is_bounded) as own:

        def lacks_one(v: Term) -> Term:
            size = Count(below(v), lambda v: in_support(v, own, t, 0))
            return size + segment.on_request(v, 1) <= v

        with proof.induction("S_j lacks the request.", PLACES, lacks_one):
            pass
    with proof.induction(
        "Event by event.", below(E(t) - 1), lambda e: _supports(e) + e <= _supports(0)
    ) as now:
        proof.use("Each empties a place.", an_event_empties_a_place(), {e: now})
    proof.have("So there are at most ℓN events.", E(t) <= ell * N)


def is_a_cache() -> Term:
    """The scaled mass of the class j is a fractional cache with 2ℓk_j slots."""

    def at_a_time(t: Term) -> Term:
        shares = All(_POINTS, lambda v: (scaled(v, j, t) >= 0) & (scaled(v, j, t) <= 1))
        return shares & (Sum(_POINTS, lambda v: scaled(v, j, t)) <= slots(j))

    begins = All(_POINTS, lambda v: scaled(v, j, 0) == If(starts_on(INSTANCE, j, v), 1, 0))
    return begins & All(INSTANCE.times, at_a_time)


@lemma
def each_class_is_a_cache(proof: Argument) -> None:
    """Divide (13) and (18) by δ, and leave the dummies out."""
    proof.show(Statement([*the_flow(), CLASSES.has(j)], is_a_cache()))
    proof.set_aside(*the_flow())
    segment.recall_delta(proof)
    with proof.fix("v", _POINTS) as v:
        proof.use("The class starts spread out.", invariants.each_class_starts())
        is_own = starts_on(INSTANCE, j, v)
        given = [mass(v, j, 0) == If(is_own, delta, 0), delta > 0]
        proof.algebra("δ becomes 1.", scaled(v, j, 0) == If(is_own, 1, 0), given)
    with proof.fix("t", INSTANCE.times) as time:
        proof.use("The class is always in order.", invariants.always_in_order())
        with proof.fix("v", _POINTS) as v:
            share, own = scaled(v, j, time), mass(v, j, time)
            given = [own >= 0, own <= delta, delta > 0]
            proof.algebra("A share is at most 1.", (share >= 0) & (share <= 1), given)
        are_shares = proof.last.claim

        def held(v: Term) -> Term:
            return Sum(below(v), lambda v: mass(v, j, time))

        total = Sum(_POINTS, lambda v: scaled(v, j, time))
        with sums.termwise(proof, "Undo the scaling.", _POINTS, delta * total == held(n), "v") as v:
            proof.algebra(
                "δ is not 0.", delta * scaled(v, j, time) == mass(v, j, time), [delta > 0]
            )
        with proof.induction(
            "The dummies hold the rest.", Range(n, N), lambda v: held(n) <= held(v)
        ):
            pass
        given = [delta * total <= k(j), about_delta()]
        proof.algebra("k_j becomes 2ℓk_j.", total <= slots(j), given)
        proof.have("So it is a cache at this time.", are_shares & (total <= slots(j)))


@lemma
def a_class_that_covers_is_whole(proof: Argument) -> None:
    """(22): it has just δ on the request, which becomes 1."""
    given = [*the_flow(), CLASSES.has(j), INSTANCE.request_times.has(t), covers(j, t, E(t))]
    proof.show(Statement(given, scaled(request, j, t) == 1))
    proof.set_aside(*the_flow(), follows_request(t))
    proof.use("The request is on a place.", invariants.each_request_is_followed())
    proof.use("No place has more than δ.", invariants.always_in_order())
    proof.consider(t=t)
    given = [mass(request, j, t) == delta, delta > 0]
    proof.algebra("So the request has just δ.", scaled(request, j, t) == 1, given)


@lemma
def some_class_covers(proof: Argument) -> None:
    """A request cannot be followed for more than ℓN segments, so it is left with (15)."""
    given = [*the_flow(), is_not_left_early(), INSTANCE.request_times.has(t)]
    proof.show(Statement(given, Some(CLASSES, lambda j: covers(j, t, E(t)))))
    proof.set_aside(*the_flow())
    proof.use("The request ends.", a_request_ends())
    proof.consider(t=t)


@lemma
def theorem_5_1(proof: Argument) -> None:
    """Put the parts together."""
    statement = statements.theorem_5_1()
    proof.show(statement)
    proof.set_aside(*statement.given)
    with proof.fix("t", INSTANCE.request_times) as time:
        proof.use("Each request ends.", a_request_ends(), {t: time})
    with proof.fix("t", INSTANCE.request_times) as time:
        ended = proof.use("It ends with (15).", some_class_covers(), {t: time})
        own = proof.pick("Take a class that covers it.", ended.claim)
        proof.use("That has a whole server there.", a_class_that_covers_is_whole(), at(own, time))
        proof.have("That is (22).", Some(CLASSES, lambda j: scaled(sigma(time), j, time) == 1))
    with proof.aside():
        with proof.fix("j", CLASSES) as own:
            proof.use("Each class is a cache.", each_class_is_a_cache(), {j: own})
        with proof.fix("t", INSTANCE.request_times) as time:
            proof.use(
                "The request is on a point.", invariants.each_request_is_followed(), at(0, time)
            )
            proof.set_aside(follows_request(time))
            own = proof.pick(
                "A class is whole there.",
                Some(CLASSES, lambda j: scaled(sigma(time), j, time) == 1),
            )
            covered = Sum(CLASSES, lambda j: scaled(sigma(time), j, time))
            sums.one_term(proof, "Its share counts.", covered, own)
            proof.have("That is (2).", covered >= 1)
        proof.have("So the scaled flow solves (LP).", solves_lp(AUGMENTED, scaled))
    proof.use("It is cheap.", linear.online_linear())
    proof.algebra("The ratio is linear.", rules.fractional_ratio(ell) <= 6 * ell, [ell >= 1])
