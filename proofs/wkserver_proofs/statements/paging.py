"""Section 5.2: Lemma 5.2, about the source of the paging rounding.

The rounding is `start_paging`, and then `serve_request` at each time that it must serve. It keeps K
outcomes, which are equally likely. So a bound on their sum is K times a bound on the expectation.
"""

from collections.abc import Callable
from dataclasses import dataclass

from wkserver.online.paging_rounding import serve_request, start_paging
from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Count,
    If,
    Implies,
    Iterate,
    List,
    Max,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    between,
    read,
    variables,
    word,
)
from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.trusted.binders import Name, Table, named
from wkserver_proofs.logic.trusted.python_types import anything
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.terms import Store
from wkserver_proofs.statements.code import Call, point, record
from wkserver_proofs.statements.model import INSTANCE, NOWHERE, T, n, sigma

POINTS, TIMES, REQUEST_TIMES = INSTANCE.points, INSTANCE.times, INSTANCE.request_times


@dataclass(frozen=True, eq=False)
class Paging:
    """K servers on the model's points, which must serve the request σ(t) just if serves(t).

    The servers i < placed begin on start(i). The fractional cache has share(v, t) of the point v.
    """

    K: Term
    placed: Term
    start: Callable[[Operand], Term]
    serves: Callable[[Operand], Term]
    share: Callable[[Operand, Operand], Term]


K, placed = variables("K placed", INT)
start = Symbol("start", INT, INT)
serves = Symbol("serves", INT, BOOL)
share = Symbol("x̃", INT, INT, REAL)
PAGING = Paging(K, placed, start, serves, share)


@word("the paging problem is valid")
def is_paging(given: Paging) -> Term:
    """There is a slot, and one for each placed server. All starts and requests are on points."""
    return And(
        n >= 0,
        T >= 0,
        given.K >= 1,
        between(0, given.K).has(given.placed),
        All(below(given.placed), lambda i: POINTS.has(given.start(i))),
        All(REQUEST_TIMES, lambda t: POINTS.has(sigma(t))),
    )


@word("x̃ is a fractional cache")
def is_fractional_cache(given: Paging) -> Term:
    """It begins on the start points, has all of each request to serve, and at most K in all."""

    def begins_at_the_start(v: Term) -> Term:
        is_a_start = Some(below(given.placed), lambda i: given.start(i) == v)
        return given.share(v, 0) == If(is_a_start, 1, 0)

    return And(
        All(POINTS, begins_at_the_start),
        All(TIMES, lambda t: All(POINTS, lambda v: given.share(v, t) >= 0)),
        All(TIMES, lambda t: Sum(POINTS, lambda v: given.share(v, t)) <= given.K),
        All(REQUEST_TIMES, lambda t: Implies(given.serves(t), given.share(sigma(t), t) == 1)),
    )


def shares_object(share: Callable[[Term], Term]) -> Term:
    """The mapping whose `get(v, 0)` is share(v). Nothing is known of another default."""

    def get(v: Term) -> Term:
        return Table(lambda default: If(default == 0, share(v), anything(REAL)))

    return record(dict, get=Table(get))


def starting(given: Paging) -> Run:
    """The call of `start_paging`."""
    return read(start_paging, given.K, List(given.placed, lambda i: point(given.start(i))))


def serving(given: Paging, state: Term, t: Term) -> Run:
    """The call of `serve_request` at time t. It is given nothing of any later time."""
    shares = shares_object(lambda v: given.share(v, t))
    return read(serve_request, state, t, point(sigma(t)), shares)


def call_returns(given: Paging, state: Term, t: Term) -> Term:
    """If there is a request to serve, the call for it ends and raises nothing."""
    return Implies(given.serves(t), serving(given, state, t).ok)


def next_state(given: Paging, state: Term, t: Term) -> Term:
    """Nothing happens at a time with no request to serve."""
    return If(given.serves(t), serving(given, state, t).result, state)


def history(first: Term, step: Callable[[Term, Term], Term], end: Term) -> Term:
    """The array with the first state at time 0, and step(states[t − 1], t) at each later time."""
    at_first = Table(lambda t: first)
    return Iterate(1, end, at_first, lambda t, states: Store(states, t, step(states[t - 1], t)))


def calls_return(given: Paging, states: Term) -> Term:
    """Each call on the way through these states ends, and raises nothing."""
    each_returns = All(REQUEST_TIMES, lambda t: call_returns(given, states[t - 1], t))
    return starting(given).ok & each_returns


@remembered
def states_of(given: Paging) -> Term:
    """The rounding's state at each time."""
    return history(starting(given).result, lambda state, t: next_state(given, state, t), T + 1)


@remembered
def rounding(given: Paging) -> Call:
    """The whole run. Its result[t][outcome] lists where that outcome's servers are at time t."""
    states = states_of(given)
    ends = "by their source, start_paging and each call of serve_request end and raise nothing"
    servers = "by time and outcome, the servers that start_paging and serve_request return"
    return Call(
        named(Name("the rounding returns", ends), calls_return(given, states)),
        named(Name("rows", servers), Table(lambda t: states[t].servers)),
    )


@word("f")
def position(rows: Term, outcome: Operand, i: Operand, t: Operand) -> Term:
    """Where the server i of an outcome is at time t."""
    row = rows[t][outcome]
    return If(row.length > i, row[i], NOWHERE)


@word("is_feasible")
def is_feasible(given: Paging, rows: Term, outcome: Operand) -> Term:
    """The outcome has K servers, which begin at the start. One is on each request to serve."""
    servers, places = below(given.K), Range(NOWHERE, n)

    def f(i: Term, t: Operand) -> Term:
        return position(rows, outcome, i, t)

    def is_served(t: Term) -> Term:
        return Implies(given.serves(t), Some(servers, lambda i: f(i, t) == sigma(t)))

    return And(
        All(TIMES, lambda t: rows[t][outcome].length <= given.K),
        All(servers, lambda i: f(i, 0) == If(i < given.placed, given.start(i), NOWHERE)),
        All(TIMES, lambda t: All(servers, lambda i: places.has(f(i, t)))),
        All(REQUEST_TIMES, is_served),
    )


@word("moves")
def moves(given: Paging, rows: Term, outcome: Operand) -> Term:
    """How often a server of the outcome changes its position."""

    def has_moved(i: Term, t: Term) -> Term:
        return position(rows, outcome, i, t) != position(rows, outcome, i, t - 1)

    return Sum(REQUEST_TIMES, lambda t: Count(below(given.K), lambda i: has_moved(i, t)))


@word("rise")
def rise(given: Paging, v: Operand) -> Term:
    """All the share that ever comes to the point v."""
    return Sum(REQUEST_TIMES, lambda t: Max(given.share(v, t) - given.share(v, t - 1), 0))


def are_feasible(given: Paging, rows: Term) -> Term:
    """Every outcome is feasible."""
    return All(below(given.K), lambda outcome: is_feasible(given, rows, outcome))


def are_cheap(given: Paging, rows: Term) -> Term:
    """The mean number of moves is at most 4 times the cost of the fractional cache."""
    all_moves = Sum(below(given.K), lambda outcome: moves(given, rows, outcome))
    all_rises = Sum(POINTS, lambda v: rise(given, v))
    return all_moves <= 4 * (given.K * all_rises)


def lemma_5_2() -> Statement:
    """Any fractional cache is rounded online, with the same slots, at 4 times the cost."""
    returns, rows = rounding(PAGING)
    return Statement(
        [is_paging(PAGING), is_fractional_cache(PAGING)],
        And(returns, are_feasible(PAGING, rows), are_cheap(PAGING, rows)),
    )


def any_shares() -> Statement:
    """Feasibility holds whatever the shares are, so no error in a float can harm it."""
    returns, rows = rounding(PAGING)
    return Statement([is_paging(PAGING)], returns & are_feasible(PAGING, rows))
