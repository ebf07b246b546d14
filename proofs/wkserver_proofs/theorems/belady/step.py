"""What one request does to the cache: to its slots, and to the set of its points."""

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Statement,
    Sum,
    Term,
    below,
    indices,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.terms import Record, Store
from wkserver_proofs.statements.belady import requests, slots, when_asked
from wkserver_proofs.statements.model import INSTANCE
from wkserver_proofs.statements.rows import differences, has, on_points
from wkserver_proofs.theorems.belady import choice
from wkserver_proofs.theorems.belady.choice import (
    ANY_MISS,
    asked,
    cache,
    choosing,
    due,
    held,
    may_give_up,
    now,
)

_POINTS = INSTANCE.points
ANY_STEP = (*ANY_MISS, on_points(cache), when_asked(now, _POINTS.has))


def is_a_miss(row: Term, t: Term) -> Term:
    """A point that the row lacks is requested at time t."""
    request = requests[t - 1]
    return request.present & ~has(row, request.value.number)


def after_request(row: Term, t: Term) -> Term:
    """The next row. On a miss, the slot that `choose_slot` names takes the requested point."""
    slot = choosing(row, t).result
    length = If(slot == row.length, row.length + 1, row.length)
    loaded = Record(row.sort, length, Store(row.items, slot, requests[t - 1].value))
    return If(is_a_miss(row, t), loaded, row)


def _size(row: Term) -> Term:
    """How many different points the row has."""
    return Count(_POINTS, lambda v: has(row, v))


@lemma
def the_request_is_served(proof: Argument) -> None:
    """The next row keeps to the slots, has the request, and has no other new point."""
    after = after_request(cache, now)
    is_served = And(
        (cache.length <= after.length) & (after.length <= slots),
        on_points(after),
        when_asked(now, lambda v: has(after, v)),
        All(_POINTS, lambda v: Implies(has(after, v), has(cache, v) | asked(v, now))),
    )
    proof.show(Statement(ANY_STEP, is_served))
    proof.use("The slot is one of the row's, or the next.", choice.the_slot_is_well_chosen())
    proof.consider(i=choosing(cache, now).result)


@lemma
def only_a_miss_moves_a_server(proof: Argument) -> None:
    """And it moves just one."""
    moved = differences(cache, after_request(cache, now))
    missed = Count(_POINTS, lambda v: asked(v, now) & ~has(cache, v))
    proof.show(Statement(ANY_STEP, moved <= missed))
    proof.use("The slot is one of the row's, or the next.", choice.the_slot_is_well_chosen())
    sums.single(proof, "No other slot changes.", moved, choosing(cache, now).result)
    sums.single(proof, "No other point is asked for.", missed, requests[now - 1].value)


@lemma
def only_the_latest_is_lost(proof: Argument) -> None:
    """A point is lost only on a miss, from the chosen slot of a row that may give it up."""
    after, slot = after_request(cache, now), choosing(cache, now).result

    def is_rightly_lost(u: Term) -> Term:
        is_chosen = And(is_a_miss(cache, now), indices(cache).has(slot), cache[slot] == u)
        return Implies(has(cache, u) & ~has(after, u), is_chosen & may_give_up(cache, u, now))

    proof.show(Statement(ANY_MISS, All(_POINTS, is_rightly_lost)))
    proof.use("The slot is well chosen.", choice.the_slot_is_well_chosen())
    with proof.fix("u", _POINTS) as u:
        with proof.suppose(has(cache, u), ~has(after, u)):
            is_alone = All(indices(cache), lambda i: Implies(cache[i] == u, i == slot))
            proof.have("Every other slot keeps its point.", is_alone & (cache[slot] == u))
            sums.single(proof, "So the point had no second server.", held(cache, u), slot)
            proof.have("That leaves the last case.", is_rightly_lost(u))
        proof.have("So it is for any point.", is_rightly_lost(u))


@lemma
def a_row_without_doubles_is_as_large_as_it_is_long(proof: Argument) -> None:
    """Count its servers point by point."""
    own = indices(cache)
    no_doubles = All(own, lambda i: held(cache, cache[i]) <= 1)
    proof.show(Statement([on_points(cache), no_doubles], _size(cache) >= cache.length))

    def points_under(i: Term) -> Term:
        return Count(_POINTS, lambda v: cache[i] == v)

    by_points = Sum(_POINTS, lambda v: held(cache, v)) <= _size(cache)
    with sums.termwise(proof, "A point has one server or none.", _POINTS, by_points, "v") as v:
        with proof.suppose(held(cache, v) > 0):
            sums.positive_term(proof, "Some slot has it.", held(cache, v))
            proof.have("And no other has.", has(cache, v) & (held(cache, v) <= 1))
    sums.swapped(proof, "Count by slots.", _POINTS, own, lambda v, i: If(cache[i] == v, 1, 0))
    with proof.induction(
        "Each is on one point.", own, lambda i: Sum(below(i), points_under) == i
    ) as i:
        sums.single(proof, "That is its own.", points_under(i), cache[i])


@lemma
def a_point_is_lost_only_from_a_full_cache(proof: Argument) -> None:
    """The cache then has as many points as slots, and it has kept none that is due later."""
    after, request = after_request(cache, now), requests[now - 1].value

    def is_due_last(u: Term) -> Term:
        return All(
            _POINTS, lambda v: Implies(has(after, v) & ~asked(v, now), due(v, now) <= due(u, now))
        )

    def is_rightly_lost(u: Term) -> Term:
        return Implies(has(cache, u) & ~has(after, u), (_size(after) >= slots) & is_due_last(u))

    proof.show(Statement(ANY_STEP, All(_POINTS, is_rightly_lost)))
    proof.use("Only the request is new.", the_request_is_served())
    proof.use("Only the latest point is lost.", only_the_latest_is_lost())
    with proof.fix("u", _POINTS) as u:
        with proof.suppose(has(cache, u), ~has(after, u)):
            proof.have("It was the latest of a full row.", may_give_up(cache, u, now))
            proof.use("The row was large.", a_row_without_doubles_is_as_large_as_it_is_long())

            def so_far(v: Term) -> Term:
                before = Count(below(v), lambda v: has(cache, v)) + If(request < v, 1, 0)
                return before <= Count(below(v), lambda v: has(after, v)) + If(u < v, 1, 0)

            with proof.induction("One point comes for the one that goes.", _POINTS, so_far) as v:
                proof.consider(u=v)
            proof.have("So the row is still as large.", is_rightly_lost(u))
        proof.have("So it is for any point.", is_rightly_lost(u))
