"""Words for a list of intervals: the integral solutions y of (LP2), which the code calls stays."""

from wkserver_proofs.logic import (
    All,
    And,
    Count,
    If,
    Implies,
    Operand,
    Range,
    Sum,
    Term,
    indices,
    word,
)
from wkserver_proofs.statements.model import INSTANCE, T, W, starts_on


@word("holds")
def holds(stay: Term, t: Operand) -> Term:
    """The time lies in the interval."""
    return Range(stay.begin, stay.end).has(t)


@word("price")
def price(stay: Term) -> Term:
    """An interval costs its class's weight, unless its server is already there at time 0."""
    return If(stay.begin > 0, W(stay.class_index), 0)


@word("fits")
def fits(stay: Term) -> Term:
    """The interval belongs to the instance. One that begins at time 0 is on a start point."""
    return And(
        INSTANCE.classes.has(stay.class_index),
        INSTANCE.points.has(stay.point),
        stay.begin >= 0,
        stay.begin < stay.end,
        stay.end <= T + 1,
        Implies(stay.begin == 0, starts_on(INSTANCE, stay.class_index, stay.point.number)),
    )


@word("all_fit")
def all_fit(stays: Term) -> Term:
    """The list holds intervals of the instance."""
    return (stays.length >= 0) & All(indices(stays), lambda m: fits(stays[m]))


@word("total_price")
def total_price(stays: Term) -> Term:
    """The objective of (LP2)."""
    return Sum(indices(stays), lambda m: price(stays[m]))


@word("on_point")
def on_point(stays: Term, v: Operand, t: Operand) -> Term:
    """How many of the intervals are on the point v at time t."""
    return Count(indices(stays), lambda m: (stays[m].point == v) & holds(stays[m], t))


@word("in_class")
def in_class(stays: Term, j: Operand, t: Operand) -> Term:
    """How many of the intervals class j has at time t."""
    return Count(indices(stays), lambda m: (stays[m].class_index == j) & holds(stays[m], t))
