"""Which slot takes a miss, shown from the source of `next_request` and `choose_slot`."""

from wkserver.paging import choose_slot, next_request
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Operand,
    Range,
    Statement,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
    variables,
)
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.statements.belady import requests, slots, start
from wkserver_proofs.statements.code import point
from wkserver_proofs.statements.model import INSTANCE, T

v, now = variables("v now", INT)
(cache,) = variables("cache", start.sort)


def asked(v: Operand, t: Term) -> Term:
    """The point v is requested at time t."""
    request = requests[t - 1]
    return request.present & (request.value == v)


def _search(v: Operand, t: Operand) -> Run:
    return read(next_request, requests, point(v), t)


def due(v: Operand, t: Operand) -> Term:
    """What `next_request` returns for the point v at time t."""
    return _search(v, t).result


def _is_next(found: Term, stop: Operand) -> Term:
    """It is the first request for v after now and before the stop, or else T + 1."""
    return And(
        between(now + 1, T + 1).has(found),
        Implies(found <= T, asked(v, found)),
        All(Range(now + 1, stop), lambda t: Implies(asked(v, t), found <= t)),
    )


@lemma
def the_next_request_is_found(proof: Argument) -> None:
    """`next_request` raises nothing, and returns the first request for v after now, or T + 1."""
    run = _search(v, now)
    (times,) = run.loops
    given = [requests.length == T, INSTANCE.times.has(now)]
    proof.show(Statement(given, run.ok & _is_next(run.result, T + 1)))

    def so_far(t: Term) -> Term:
        state = times.state(t)
        return state.ok & _is_next(state.due, t)

    with proof.induction("It keeps the earliest so far.", times.range, so_far):
        pass


@lemma
def only_a_request_changes_what_is_due(proof: Argument) -> None:
    """A point that is not requested now is due when it was."""
    goes_on = due(v, now - 1) == If(asked(v, now), now, due(v, now))
    given = [requests.length == T, INSTANCE.request_times.has(now)]
    proof.show(Statement(given, goes_on & (due(v, now) > now)))
    proof.use("It was the first request then.", the_next_request_is_found(), {now: now - 1})
    proof.use("It is the first request now.", the_next_request_is_found())
    proof.consider(t=[now, due(v, now - 1), due(v, now)])


def held(row: Term, v: Operand) -> Term:
    """How many of the row's servers are on the point v."""
    return Count(indices(row), lambda i: row[i] == v)


def may_give_up(row: Term, u: Operand, t: Operand) -> Term:
    """The row is full, has no point twice, and has none that is due later than u."""
    return (row.length == slots) & All(
        indices(row), lambda i: (held(row, row[i]) <= 1) & (due(row[i], t) <= due(u, t))
    )


def choosing(row: Term, t: Operand) -> Run:
    """The call of `choose_slot` for a miss at time t."""
    return read(choose_slot, row, slots, requests, t)


ANY_MISS = (
    (requests.length == T) & INSTANCE.request_times.has(now),
    (slots >= 1) & between(0, slots).has(cache.length),
)


@lemma
def the_slot_is_well_chosen(proof: Argument) -> None:
    """It is a free slot, or one whose point has another, or else one whose point is due last."""
    run = choosing(cache, now)
    latest, doubles = run.loops
    slot, victim = run.result, cache[run.result]
    is_well_chosen = And(
        below(slots).has(slot) & (slot <= cache.length),
        (slot == cache.length) | (held(cache, victim) > 1) | may_give_up(cache, victim, now),
    )
    proof.show(Statement(ANY_MISS, run.ok & is_well_chosen))

    def has_the_latest(i: Term) -> Term:
        state = latest.state(i)
        is_chosen = below(i).has(state.chosen) & (state.furthest == due(cache[state.chosen], now))
        return And(
            state.ok,
            If(i == 0, state.furthest < now, is_chosen),
            All(below(i), lambda i: due(cache[i], now) <= state.furthest),
        )

    with proof.induction("It keeps the latest so far.", latest.range, has_the_latest) as i:
        proof.use("A point is due after now.", the_next_request_is_found(), {v: cache[i]})

    def has_a_double(i: Term) -> Term:
        state = doubles.state(i)
        is_double = below(i).has(state.chosen) & (held(cache, cache[state.chosen]) > 1)
        has_none = All(below(i), lambda i: held(cache, cache[i]) <= 1)
        return state.ok & (is_double | (has_none & (state.chosen == doubles.state(0).chosen)))

    with proof.induction("Any double takes its place.", doubles.range, has_a_double):
        pass
