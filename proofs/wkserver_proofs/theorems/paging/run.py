"""A whole run: from the start, through every time, to Lemma 5.2."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    And,
    Argument,
    Implies,
    Operand,
    Range,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.binders import Table
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.sorts import array_of
from wkserver_proofs.statements import paging as statements
from wkserver_proofs.statements.model import T, sigma
from wkserver_proofs.statements.paging import (
    PAGING,
    POINTS,
    REQUEST_TIMES,
    K,
    are_cheap,
    are_feasible,
    call_returns,
    history,
    is_feasible,
    is_paging,
    next_state,
    serves,
    share,
    starting,
    states_of,
)
from wkserver_proofs.statements.rows import has
from wkserver_proofs.theorems.paging.times import (
    ANY_RUN,
    begins_right,
    following,
    goes_right,
    one_time,
    potential_at,
    rise_at,
    the_start_is_a_state,
)
from wkserver_proofs.theorems.paging.words import (
    CACHES,
    all_moved,
    excess_at,
    is_fleet,
    is_state,
    lag,
    moved,
    paging,
    sound,
    time,
)

(_states,) = variables("states", array_of(paging.sort))
_returns = Symbol("returns", INT, BOOL)
_step = Symbol("step", paging.sort, INT, paging.sort)


@lemma
def the_history_is_kept(proof: Argument) -> None:
    """A later time changes no earlier state."""
    states = history(paging, _step, T + 1)

    def is_history(states: Term, end: Term) -> Term:
        follows = All(Range(1, end), lambda t: states[t] == _step(states[t - 1], t))
        return (states[0] == paging) & follows

    def so_far(end: Term) -> Term:
        return is_history(history(paging, _step, end), end)

    proof.show(Statement([T >= 0], is_history(states, T + 1)))
    with proof.induction("Time by time.", REQUEST_TIMES, so_far):
        pass


def _moves(t: Term) -> Term:
    return all_moved(_states[t - 1].servers, _states[t].servers)


def _rows() -> Term:
    return Table(lambda t: _states[t].servers)


def _goes_right(t: Term) -> Term:
    return goes_right(_states[t - 1], _states[t], t)


@lemma
def the_outcomes_are_feasible(proof: Argument) -> None:
    """If the start and each time go right, every outcome is a schedule."""
    given = [is_paging(PAGING), begins_right(_states[0]), All(REQUEST_TIMES, _goes_right)]
    proof.show(Statement(given, are_feasible(PAGING, _rows())))
    proof.set_aside(*given[1:])
    with proof.fix("outcome", CACHES) as outcome:

        def row_at(t: Operand) -> Term:
            return _states[t].servers[outcome]

        with proof.fix("t", REQUEST_TIMES) as t:
            proof.known(given[2], t)
            is_right = is_fleet(row_at(t)) & Implies(serves(t), has(row_at(t), sigma(t)))
            proof.have("Its servers are on points, and serve.", is_right, c=outcome)
        with proof.only(proof.known(given[1])):
            begins = Implies(CACHES.has(outcome), row_at(0) == starting(PAGING).arguments[1])
            proof.have("They begin at the start.", begins, c=outcome)
        proof.have("So its rows are a schedule.", is_feasible(PAGING, _rows(), outcome))


@lemma
def the_outcomes_are_cheap(proof: Argument) -> None:
    """The potential begins at 0 and is never negative, so the rises pay for all moves."""
    given = [And(T >= 0, sound), begins_right(_states[0]), All(REQUEST_TIMES, _goes_right)]
    proof.show(Statement(given, are_cheap(PAGING, _rows())))
    proof.set_aside(*given)

    def is_paid(end: Term) -> Term:
        risen = Sum(Range(1, end), lambda t: Sum(POINTS, lambda v: rise_at(v, t)))
        spent = Sum(Range(1, end), _moves) + potential_at(_states[end - 1], end - 1)
        return spent <= rules.ROUNDING_FACTOR * (K * risen)

    def moved_at(t: Term, c: Term) -> Term:
        return moved(_states[t - 1].servers[c], _states[t].servers[c])

    with proof.induction("Time by time.", REQUEST_TIMES, is_paid, name="t") as t:
        proof.set_aside(proof.known(given[2], t).claim)
    last = _states[T]
    excess = Sum(POINTS, lambda v: excess_at(last.caches, v, share(v, T)))
    sums.one_term(proof, "The lag is not negative.", lag(last.caches, last.servers, K), 0)
    sums.one_term(proof, "Nor is the excess.", excess, 0)
    sums.swapped(
        proof, "Add the rises by point.", REQUEST_TIMES, POINTS, lambda t, v: rise_at(v, t)
    )
    sums.swapped(proof, "Add the moves by outcome.", REQUEST_TIMES, CACHES, moved_at)


@lemma
def the_run_goes_right(proof: Argument) -> None:
    """Each time leaves a state, so the next goes right too. `returns(t)` may be any claim."""
    each = All(
        REQUEST_TIMES, lambda t: Implies(is_state(_states[t - 1]), _returns(t) & _goes_right(t))
    )
    given = [*ANY_RUN, begins_right(_states[0]), each]
    is_right = And(
        All(REQUEST_TIMES, lambda t: _returns(t)),
        are_feasible(PAGING, _rows()),
        Implies(sound, are_cheap(PAGING, _rows())),
    )
    proof.show(Statement(given, is_right))
    proof.set_aside(*given, is_right)

    with proof.induction(
        "Time by time.", below(T), lambda t: is_state(_states[t]), throughout=True
    ) as t:
        proof.set_aside(is_state(_states[t]), proof.known(each, t + 1).claim)
    states = proof.last.claim
    proof.set_aside(states)
    for claim in (_returns, _goes_right):
        with proof.fix("t", REQUEST_TIMES) as t:
            proof.set_aside(proof.known(states, t - 1).claim, proof.known(each, t).claim)
            proof.have("So it goes right.", claim(t))
        proof.set_aside(proof.last.claim)
    proof.use("Every outcome is feasible.", the_outcomes_are_feasible())
    with proof.suppose(sound):
        proof.use("And the mean cost is small.", the_outcomes_are_cheap())
    proof.set_aside(proof.last.claim)


@lemma
def the_rounding(proof: Argument) -> None:
    """The states that the source goes through are such a run."""
    returns, rows = statements.rounding(PAGING)
    states = states_of(PAGING)
    is_right = And(returns, are_feasible(PAGING, rows), Implies(sound, are_cheap(PAGING, rows)))
    proof.show(Statement(ANY_RUN, is_right))
    proof.set_aside(*ANY_RUN)
    meanings: Meanings = {
        paging: starting(PAGING).result,
        _step: lambda state, t: next_state(PAGING, state, t),
    }
    follows = proof.use("Each state follows from the one before.", the_history_is_kept(), meanings)
    proof.set_aside(follows.claim)
    proof.use("The start is right.", the_start_is_a_state(), {paging: states[0]})
    proof.set_aside(proof.last.claim)
    with proof.fix("t", REQUEST_TIMES) as t, proof.suppose(is_state(states[t - 1])):
        proof.set_aside(is_state(states[t - 1]), proof.known(follows.claim, t).claim)
        meanings = {time: t, paging: states[t - 1], following: states[t]}
        proof.use("From a state, a time goes right.", one_time(), meanings)
    meanings = {_states: states, _returns: lambda t: call_returns(PAGING, states[t - 1], t)}
    proof.use("So all of them do.", the_run_goes_right(), meanings)


@lemma
def lemma_5_2(proof: Argument) -> None:
    """The rounding, on shares that are a fractional cache."""
    statement = statements.lemma_5_2()
    proof.show(statement)
    proof.set_aside(*statement.given, statement.then)
    proof.use("The promise is kept.", the_rounding(), {sound: True})


@lemma
def any_shares(proof: Argument) -> None:
    """The rounding, with no promise."""
    statement = statements.any_shares()
    proof.show(statement)
    proof.set_aside(*statement.given, statement.then)
    proof.use("Nothing is promised.", the_rounding(), {sound: False})
