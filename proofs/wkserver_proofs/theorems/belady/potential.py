"""A cache that gives up only what is due last loads no more than any fractional cache.

Nothing here speaks of source or of slots. At time t the cache is the set of the points v with
cached(v, t), and due(v, t) is the next time at which v is asked for.
"""

from wkserver_proofs.logic import (
    BOOL,
    INT,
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
    Symbol,
    Term,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements.belady import rise_of_cache, slots, y
from wkserver_proofs.statements.model import INSTANCE, T

asked, cached = Symbol("asked", INT, INT, BOOL), Symbol("cached", INT, INT, BOOL)
due = Symbol("due", INT, INT, INT)
t, h = variables("t h", INT)
_POINTS, _REQUEST_TIMES = INSTANCE.points, INSTANCE.request_times


def _is_a_step(t: Term) -> Term:
    """What is known of both caches at the time t of a request."""

    def is_lost(u: Term) -> Term:
        return cached(u, t - 1) & ~cached(u, t)

    def is_due_last(u: Term) -> Term:
        return All(_POINTS, lambda v: Implies(cached(v, t) & ~asked(v, t), due(v, t) <= due(u, t)))

    is_full = Count(_POINTS, lambda v: cached(v, t)) >= slots
    return And(
        All(_POINTS, lambda v: due(v, t - 1) == If(asked(v, t), t, due(v, t))),
        All(_POINTS, lambda v: due(v, t) > t),
        All(_POINTS, lambda v: Implies(asked(v, t), cached(v, t) & (y(v, t) == 1))),
        All(_POINTS, lambda v: y(v, t) >= 0),
        Sum(_POINTS, lambda v: y(v, t)) <= slots,
        All(_POINTS, lambda u: Implies(is_lost(u), is_full & is_due_last(u))),
    )


def missed(t: Operand) -> Term:
    """How many of the points that are asked for at time t are not yet cached."""
    return Count(_POINTS, lambda v: asked(v, t) & ~cached(v, t - 1))


def _gain(v: Term, t: Term) -> Term:
    return Max(y(v, t) - y(v, t - 1), 0)


def _loaded(t: Term) -> Term:
    return Sum(_POINTS, lambda v: _gain(v, t))


def _lead(t: Operand, horizon: Operand) -> Term:
    """How far y is ahead of the cache at time t, on the points that are due by the horizon."""
    return Sum(_POINTS, lambda v: If(due(v, t) <= horizon, y(v, t) - If(cached(v, t), 1, 0), 0))


@lemma
def a_miss_uses_up_a_lead(proof: Argument) -> None:
    """What y loads pays for the misses, and for its lead if that is positive."""
    was_ahead = Max(_lead(t - 1, h), _lead(t - 1, t))
    is_paid = missed(t) + _lead(t, h) <= was_ahead + _loaded(t)
    proof.show(Statement([_is_a_step(t), h >= t], is_paid))

    loses = Some(_POINTS, lambda u: And(cached(u, t - 1), ~cached(u, t), due(u, t) <= h))
    with proof.suppose(~loses):
        carried = missed(t) + _lead(t, h) <= _lead(t - 1, h) + _loaded(t)
        sums.pointwise(proof, "Only loading adds to the lead.", _POINTS, carried, "v")
    with proof.suppose(loses):
        proof.pick("A point that is due by the horizon is lost.", loses)
        surplus = Sum(_POINTS, lambda v: y(v, t)) - Count(_POINTS, lambda v: cached(v, t))
        sentence = "So all that is kept is due by then, and a full cache leaves y no lead."
        sums.pointwise(proof, sentence, _POINTS, _lead(t, h) <= surplus, "v")
        at_once = missed(t) <= _lead(t - 1, t) + _loaded(t)
        sums.pointwise(proof, "y has the request whole.", _POINTS, at_once, "v")
        proof.have("The nearest horizon pays for the miss.", is_paid)


@lemma
def misses_are_paid_for(proof: Argument) -> None:
    """At each time and for each horizon, y has paid for the misses so far and for its lead."""

    def misses(stop: Operand) -> Term:
        return Sum(Range(1, stop), missed)

    def paid(stop: Operand) -> Term:
        return Sum(Range(1, stop), _loaded)

    def so_far(t: Term) -> Term:
        return ForAll(lambda h: Implies(h >= t - 1, misses(t) + _lead(t - 1, h) <= paid(t)))

    steps = All(_REQUEST_TIMES, _is_a_step)
    no_head_start = All(_POINTS, lambda v: y(v, 0) <= If(cached(v, 0), 1, 0))
    proof.show(Statement([T >= 0, no_head_start, steps], misses(T + 1) <= rise_of_cache()))

    with proof.fix("h") as horizon:
        level = _lead(0, horizon) <= 0
        sums.pointwise(proof, "At the start y has no lead.", _POINTS, level, "v")
    with proof.induction("Request by request.", _REQUEST_TIMES, so_far) as now:
        proof.have("The request is such a step.", _is_a_step(now))
        proof.set_aside(steps, _is_a_step(now))
        with proof.fix("h") as horizon, proof.suppose(horizon >= now):
            proof.use("Loading pays.", a_miss_uses_up_a_lead(), {t: now, h: horizon})
            is_paid = misses(now + 1) + _lead(now, horizon) <= paid(now + 1)
            proof.have("The earlier leads were paid for.", is_paid, h=now)
    with proof.suppose(T >= 1):
        nothing = _lead(T, T) == 0
        with sums.termwise(proof, "Nothing is due in the past.", _POINTS, nothing, "v"):
            proof.consider(t=T)
    sums.swapped(proof, "Sum the loads point by point.", _POINTS, _REQUEST_TIMES, _gain)
    proof.consider(h=T)
