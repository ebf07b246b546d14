"""Section 4.2: Stage II costs no more than any fractional cover, by its source."""

from wkserver.offline import stage_two_steps
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Count,
    If,
    Operand,
    Statement,
    Sum,
    Symbol,
    Term,
    indices,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.sorts import list_of
from wkserver_proofs.statements.code import STAY, Call, call, instance_object
from wkserver_proofs.statements.intervals import all_fit, holds, on_point, price, total_price
from wkserver_proofs.statements.model import INSTANCE, is_valid, sigma

(offered,) = variables("offered", list_of(STAY))
y = Symbol("y", INT, REAL)
"""The value that a solution of (LP_v) gives to each interval on offer, by its place in the list."""


def stage_two() -> Call:
    """Stage II, and the intervals that it chooses."""
    return call("chosen", stage_two_steps, "offered", instance_object(INSTANCE), offered)


@word("cover_y")
def fractional_cover(v: Operand, t: Operand) -> Term:
    """How much of y is on the point v at time t."""
    return Sum(
        indices(offered),
        lambda m: If((offered[m].point == v) & holds(offered[m], t), y(m), 0),
    )


@word("y solves every (LP_v)")
def y_covers() -> Term:
    """No value is negative, and those on each request add up to at least 1."""
    return And(
        All(indices(offered), lambda m: y(m) >= 0),
        All(INSTANCE.request_times, lambda t: fractional_cover(sigma(t), t) >= 1),
    )


@word("occurrences")
def copies(stays: Term, stay: Term) -> Term:
    """How often the list has the interval."""
    return Count(indices(stays), lambda m: stays[m] == stay)


def interval_cover() -> Statement:
    """The chosen intervals are among those on offer, cover each request, and cost at most y."""
    returns, chosen = stage_two()
    return Statement(
        given=[is_valid(INSTANCE), all_fit(offered), y_covers()],
        then=And(
            returns,
            All(indices(chosen), lambda m: copies(chosen, chosen[m]) <= copies(offered, chosen[m])),
            All(INSTANCE.request_times, lambda t: on_point(chosen, sigma(t), t) >= 1),
            total_price(chosen) <= Sum(indices(offered), lambda m: y(m) * price(offered[m])),
        ),
    )
