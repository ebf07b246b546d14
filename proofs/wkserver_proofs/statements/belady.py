"""Belady's rule, from its source: no fractional cache of as many slots pays less.

There are n points and T requests, as in the model. A request may be None, and asks nothing then.
"""

from collections.abc import Callable

from wkserver.instance import Point
from wkserver.paging import belady_steps
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    If,
    Implies,
    Max,
    Statement,
    Sum,
    Symbol,
    Term,
    between,
    indices,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.statements.code import Call, call
from wkserver_proofs.statements.model import INSTANCE, T
from wkserver_proofs.statements.rows import changes, has, on_points

(requests,) = variables("requests", sort_of(list[Point | None]))
(slots,) = variables("slots", INT)
(start,) = variables("start", sort_of(list[Point]))
y = Symbol("y", INT, INT, REAL)
_POINTS, _TIMES, _REQUEST_TIMES = INSTANCE.points, INSTANCE.times, INSTANCE.request_times


def when_asked(t: Term, claim: Callable[[Term], Term]) -> Term:
    """The claim holds of the point requested at time t, if there is one."""
    request = requests[t - 1]
    return Implies(request.present, claim(request.value.number))


ANY_PAGING = (
    (T >= 0) & (requests.length == T),
    (slots >= 1) & between(0, slots).has(start.length),
    on_points(start),
    All(_REQUEST_TIMES, lambda t: when_asked(t, _POINTS.has)),
)
"""Any requests, and any start that fits into the slots. Its points may repeat."""


@word("y is a fractional cache")
def is_fractional_cache() -> Term:
    """y(v, t) is the mass on v at time t. It has no head start, and holds each request whole."""
    return And(
        All(_POINTS, lambda v: All(_TIMES, lambda t: y(v, t) >= 0)),
        All(_POINTS, lambda v: y(v, 0) <= If(has(start, v), 1, 0)),
        All(_TIMES, lambda t: Sum(_POINTS, lambda v: y(v, t)) <= slots),
        All(_REQUEST_TIMES, lambda t: when_asked(t, lambda v: y(v, t) == 1)),
    )


@word("rise(y)")
def rise_of_cache() -> Term:
    """All the mass that the fractional cache loads."""
    return Sum(_POINTS, lambda v: Sum(_REQUEST_TIMES, lambda t: Max(y(v, t) - y(v, t - 1), 0)))


@word("serves")
def serves(rows: Term) -> Term:
    """The rows begin at the start, never lose a server, keep to the slots and hold each request."""
    return And(
        rows.length == T + 1,
        rows[0].length == start.length,
        All(indices(start), lambda i: rows[0][i] == start[i]),
        All(_REQUEST_TIMES, lambda t: rows[t - 1].length <= rows[t].length),
        All(_TIMES, lambda t: between(0, slots).has(rows[t].length) & on_points(rows[t])),
        All(_REQUEST_TIMES, lambda t: when_asked(t, lambda v: has(rows[t], v))),
    )


def beladys_rule() -> Call:
    """Belady's rule, and the rows that it returns."""
    return call("rows", belady_steps, "requests, slots, start", requests, slots, start)


def belady() -> Statement:
    """The rule serves the requests, in no more moves than any fractional cache loads mass."""
    returns, rows = beladys_rule()
    is_cheapest = changes(rows) <= rise_of_cache()
    return Statement([*ANY_PAGING, is_fractional_cache()], And(returns, serves(rows), is_cheapest))
