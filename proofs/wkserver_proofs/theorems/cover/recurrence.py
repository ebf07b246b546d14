"""The recurrence of Stage II on the point v, from the source of `cover_point`."""

from collections.abc import Callable

from wkserver.offline import Cover
from wkserver.offline.stage_two import cover_point, cover_request
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Operand,
    Range,
    Some,
    Statement,
    Symbol,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
    sums,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.terms import Store, cast
from wkserver_proofs.statements.code import instance_object, point
from wkserver_proofs.statements.intervals import all_fit, holds, price
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, sigma
from wkserver_proofs.statements.stage_two import fractional_cover, offered, y_covers

v, now = variables("v now", INT)
(before,) = variables("before", sort_of(list[Cover]))
table = Symbol("table", INT, sort_of(Cover))
ANY_COVER = (is_valid(INSTANCE), all_fit(offered), y_covers())
_Table = Callable[[Operand], Term]


def one_point(place: Operand) -> Run:
    """The call of `cover_point` for a point."""
    return read(cover_point, instance_object(INSTANCE), offered, point(place))


def table_of(place: Operand) -> _Table:
    """The entries of the source's list `before`, each as it is appended."""
    (times,) = one_point(place).loops
    return lambda t: times.state(t).before[t]


@word("is_offered_for")
def is_offered_for(m: Operand, t: Operand) -> Term:
    """Interval m is on v, and holds the time t."""
    return (offered[m].point == v) & holds(offered[m], t)


def ends_with(cover: Term, covers: _Table, m: Term) -> Term:
    """The cover is that for the requests before interval m, and then that interval."""
    earlier = covers(offered[m].begin)
    return And(
        cover.cost == earlier.cost + price(offered[m]),
        cover.stays.length == earlier.stays.length + 1,
        cover.stays.items == Store(earlier.stays.items, earlier.stays.length, offered[m]),
    )


def _has_a_last(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    """The cover ends with one of these intervals, which holds the time t."""
    return Some(among, lambda m: is_offered_for(m, t) & ends_with(cover, covers, m))


def _is_cheapest(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    """None of these intervals that holds the time t would end a cheaper cover."""

    def is_no_better(m: Term) -> Term:
        with_it = covers(offered[m].begin).cost + price(offered[m])
        return Implies(is_offered_for(m, t), cover.cost <= with_it)

    return All(among, is_no_better)


def _is_best(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    return _has_a_last(cover, covers, t, among) & _is_cheapest(cover, covers, t, among)


def _step(covers: _Table, t: Operand) -> Term:
    """The recurrence at time t."""
    after = covers(cast(t) + 1)
    return If(sigma(t) == v, _is_best(after, covers, t, indices(offered)), after == covers(t))


def _is_empty(cover: Term) -> Term:
    return (cover.stays.length == 0) & (cover.cost == 0)


def all_steps(covers: _Table) -> Term:
    """The recurrence at every time."""
    return All(INSTANCE.request_times, lambda time: _step(covers, time))


def keeps_the_recurrence(covers: _Table) -> Term:
    """The covers are those of the dynamic program."""
    return And(_is_empty(covers(0)), _is_empty(covers(1)), all_steps(covers))


@lemma
def one_request(proof: Argument) -> None:
    """`cover_request` tries each interval that holds the request, and keeps the cheapest."""
    run = read(cover_request, instance_object(INSTANCE), offered, before, point(v), now)
    (stays,) = run.loops
    given = [all_fit(offered), now < before.length, fractional_cover(v, now) >= 1]
    proof.show(
        Statement(given, run.ok & _is_best(run.result, before.__getitem__, now, stays.range))
    )

    def so_far(end: Term) -> Term:
        state, tried = stays.state(end), below(end)
        is_best = _is_best(state.best.value, before.__getitem__, now, tried)
        none_holds = All(tried, lambda m: ~is_offered_for(m, now))
        return state.ok & If(state.best.present, is_best, none_holds)

    with proof.induction("The best so far is kept.", stays.range, so_far, name="m"):
        pass
    sums.positive_term(proof, "Some interval holds the request.", fractional_cover(v, now))


@lemma
def the_recurrence(proof: Argument) -> None:
    """`cover_point` raises nothing, and returns the last entry of the dynamic program."""
    run, covers = one_point(v), table_of(v)
    (times,) = run.loops
    proof.show(
        Statement(ANY_COVER, And(run.ok, run.result == covers(T + 1), keeps_the_recurrence(covers)))
    )
    proof.set_aside(*ANY_COVER[:1])

    def so_far(now: Term) -> Term:
        state = times.state(now)
        listed = All(between(0, now), lambda u: state.before[u] == covers(u))
        steps = All(Range(1, now), lambda time: _step(covers, time))
        return And(state.ok, state.before.length == now + 1, listed, steps)

    with proof.induction("Each round appends one entry.", times.range, so_far) as t:
        with proof.suppose(sigma(t) == v):
            meanings: Meanings = {before: times.state(t).before, now: t}
            proof.use("A request gets the best cover.", one_request(), meanings, t=t)
        proof.have("So the recurrence holds.", _step(covers, t))


def pick_the_last(proof: Argument, t: Term) -> Term:
    """The interval with which the entry after a request at time t ends."""
    last = _has_a_last(table(t + 1), table, t, indices(offered))
    return proof.pick("The cover ends with an interval that holds the request.", last, time=t)
