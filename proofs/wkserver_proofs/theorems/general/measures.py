"""A measure gives each interval a number. A lemma about any measure serves for counts and costs."""

from collections.abc import Callable

from wkserver_proofs.logic import INT, REAL, If, Operand, Sum, Symbol, Term, indices
from wkserver_proofs.statements.code import STAY
from wkserver_proofs.statements.intervals import holds

Measure = Callable[[Term], Term]
MEASURES = {sort: Symbol("measure", STAY, sort) for sort in (INT, REAL)}
"""Any measure, in whole numbers or in reals."""


def total(stays: Term, measure: Measure) -> Term:
    """The measure of all the intervals."""
    return Sum(indices(stays), lambda m: measure(stays[m]))


def is_on(v: Operand, t: Operand) -> Measure:
    """1 for an interval on the point v that holds the time t, and else 0."""
    return lambda stay: If((stay.point == v) & holds(stay, t), 1, 0)


def is_of(j: Operand, t: Operand) -> Measure:
    """1 for an interval of class j that holds the time t, and else 0."""
    return lambda stay: If((stay.class_index == j) & holds(stay, t), 1, 0)
