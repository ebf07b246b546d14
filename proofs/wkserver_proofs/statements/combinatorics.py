"""Products, powers, quotients, and the subsets of one size in lexicographic order.

A set of points is an array of truth values.
"""

from wkserver_proofs.logic import INT, Floor, If, Iterate, Operand, Range, Term, below, word
from wkserver_proofs.logic.trusted.binders import Function, Table, first_name
from wkserver_proofs.logic.trusted.sorts import record_of
from wkserver_proofs.logic.trusted.terms import Record, cast

_REMAINS = record_of("remains", (("left", INT), ("wanted", INT), ("number", INT)), None)


def Product(over: Range, factor: Function) -> Term:
    """The product of whole numbers over the range."""
    return Iterate(*over, 1, lambda i, product: product * factor(i), first_name(factor))


@word("power")
def power(a: Operand, e: Operand) -> Term:
    """a to the power e."""
    return Product(below(e), lambda i: a)


def div(a: Operand, d: Operand) -> Term:
    """The whole quotient."""
    return Floor(cast(a) / d)


def pascal_row(a: Operand) -> Term:
    """Row a of Pascal's triangle, with 0 on both sides of it."""
    top = Table(lambda h: If(h == 0, 1, 0))
    return Iterate(0, a, top, lambda i, row: Table(lambda h: row[h - 1] + row[h]))


@word("binom")
def binom(a: Operand, h: Operand) -> Term:
    """How many subsets of h points a set of a points has."""
    return pascal_row(a)[h]


@word("remains", "the record with these three fields")
def remains(left: Operand, wanted: Operand, number: Operand) -> Term:
    """It remains to take the subset with this number, of `wanted` points among the `left` last."""
    return Record(_REMAINS, left, wanted, number)


@word("with_next")
def with_next(now: Term) -> Term:
    """How many of the remaining subsets have the next point. They come first."""
    return binom(now.left - 1, now.wanted - 1)


@word("progress")
def progress(A: Term, a: Operand, h: Operand, b: Operand, v: Operand) -> Term:
    """What remains to be done for `subset`, once it has passed the points below v."""

    def past(u: Term, now: Term) -> Term:
        taken = remains(now.left - 1, now.wanted - 1, now.number)
        left_out = remains(now.left - 1, now.wanted, now.number - with_next(now))
        return If(A[u], If(now.number < with_next(now), taken, left_out), now)

    return Iterate(0, v, remains(a, h, b), past)


@word("subset")
def subset(A: Term, a: Operand, h: Operand, b: Operand) -> Term:
    """Subset number b, from 0 and in lexicographic order, of h among the a points of A."""

    def is_taken(v: Term) -> Term:
        now = progress(A, a, h, b, v)
        return A[v] & (now.number < with_next(now))

    return Table(is_taken)
