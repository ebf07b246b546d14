"""Recognizes the notation in a term: conjunctions, ranges and sums."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from wkserver_proofs.logic.trusted.binders import apply, expanded, parameter_of
from wkserver_proofs.logic.trusted.notation import Range
from wkserver_proofs.logic.trusted.sorts import INT
from wkserver_proofs.logic.trusted.terms import Op, Operand, Term, cast


def conjuncts(claim: Term) -> Iterator[Term]:
    """The parts of a conjunction, however it is nested."""
    if claim.op is Op.AND:
        for part in claim.args:
            yield from conjuncts(part)
    else:
        yield claim


@cache
def bound_variables(term: Term) -> frozenset[int]:
    """The λs around the term whose variables it uses, counted from the nearest."""
    if term.op is Op.BOUND:
        return frozenset([term.loose - 1])
    inner = frozenset[int]().union(*(bound_variables(part) for part in term.args if part.loose))
    if term.op is Op.LAMBDA:
        return frozenset(index - 1 for index in inner if index > 0)
    return inner


def is_variable(term: Term, index: int = 0) -> bool:
    """Whether the term is the variable of the nearest λ, or of one so many further out."""
    return term.op is Op.BOUND and term.tag == index


def ranged(claim: Term) -> tuple[Term, Term, Term] | None:
    """The first value, the stop and the claim of an `All`, each still under its λ."""
    body = claim.args[0].args[0]
    if body.op is not Op.IMPLIES or [part.op for part in body.args[0].args] != [
        Op.AT_MOST,
        Op.LESS,
    ]:
        return None
    lower, upper = body.args[0].args
    first, stop = lower.args[0], upper.args[1]
    is_range = (
        body.args[0].op is Op.AND and is_variable(lower.args[1]) and is_variable(upper.args[0])
    )
    if not is_range or first.sort is not INT or 0 in bound_variables(first) | bound_variables(stop):
        return None
    return first, stop, body.args[1]


def added_term(term: Term) -> Term | None:
    """What each round of a `Sum` adds, still under its two λs. It is None for any other term."""
    if term.op is not Op.ITERATE or term.args[2].op is not Op.VALUE or term.args[2].tag != 0:
        return None
    body = term.args[3].args[0].args[0]
    if body.op is Op.PLUS and is_variable(body.args[0]) and 0 not in bound_variables(body.args[1]):
        return body.args[1]
    return None


def counted_claim(term: Term) -> Term | None:
    """What a `Count` counts, still under its two λs. It is None for any other term."""
    added = added_term(term)
    if added is None or added.op is not Op.IF:
        return None
    return added.args[0] if added.args[1] is cast(1) and added.args[2] is cast(0) else None


class SumParts(NamedTuple):
    """A `Sum` or a `Count`, taken apart."""

    over: Range
    summand: Callable[[Operand], Term]
    variable: str


def parts_of_sum(total: Term) -> SumParts:
    """Take a `Sum` or a `Count` apart, also one that a word stands for."""
    total = expanded(total)
    if added_term(total) is None:
        raise TypeError("expected a Sum or a Count, or a word that stands for one")
    first, stop, zero, step = total.args

    def summand(i: Operand) -> Term:
        return apply(apply(step, cast(i, INT)), zero).args[1]

    return SumParts(Range(first, stop), summand, parameter_of(step).name)


def whole_value(term: Term) -> int | None:
    """The value of a sum or difference of whole numerals, and None for any other term."""
    if term.op is Op.VALUE and isinstance(term.tag, int):
        return term.tag
    if term.op not in (Op.PLUS, Op.MINUS):
        return None
    left, right = map(whole_value, term.args)
    if left is None or right is None:
        return None
    return left + right if term.op is Op.PLUS else left - right
