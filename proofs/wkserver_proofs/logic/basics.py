"""Small theorems about products and counts, which every step may use unasked."""

from functools import cache

from wkserver_proofs.logic.shapes import parts_of_sum
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import abstract, apply
from wkserver_proofs.logic.trusted.kernel import Theorem
from wkserver_proofs.logic.trusted.notation import Count, Max, Range
from wkserver_proofs.logic.trusted.script import Logic
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import And, Implies, Symbol, Term, cast, variables

_SECONDS = 60
_NUMBERS = {sort: variables("a b c d", sort) for sort in (INT, REAL)}
_first, _stop, _i = variables("first stop i", INT)
_holds = Symbol("holds", INT, BOOL)


@cache
def about_product(product: Term) -> Theorem:
    """The order of the factors, the factors 0 and 1, and the sign."""
    a, b, *_ = _NUMBERS[product.sort]
    return kernel.instantiate(
        _product_rules(product.sort), {a: product.args[0], b: product.args[1]}
    )


@cache
def _product_rules(sort: Sort) -> Theorem:
    a, b, *_ = _NUMBERS[sort]
    rules = And(
        a * b == b * a,
        Implies((a == 0) | (b == 0), a * b == 0),
        Implies(a == 1, a * b == b),
        Implies(b == 1, a * b == a),
        Implies((a >= 0) & (b >= 0), a * b >= 0),
        Implies((a > 0) & (b > 0), a * b > 0),
    )
    return kernel.by_z3(rules, [], Logic.ALGEBRA, _SECONDS)


@cache
def distributes(factor: Term, whole: Term, one: Term, other: Term) -> Theorem:
    """If the whole is the sum of the two parts, then so it is with each times the factor."""
    meanings = zip(_NUMBERS[factor.sort], (factor, whole, one, other), strict=True)
    return kernel.instantiate(_distribution(factor.sort), dict(meanings))


@cache
def _distribution(sort: Sort) -> Theorem:
    a, b, c, d = _NUMBERS[sort]
    return kernel.by_z3(Implies(b == c + d, a * b == a * c + a * d), [], Logic.ALGEBRA, _SECONDS)


@cache
def about_count(count: Term) -> Theorem:
    """A count lies between 0 and the size of its range."""
    over, summand, _ = parts_of_sum(count)
    meanings: kernel.Meanings = {
        _first: over.first,
        _stop: over.stop,
        _holds: lambda i: summand(i).args[0],
    }
    return kernel.instantiate(_count_bounds(), meanings)


@cache
def _count_bounds() -> Theorem:
    def count(stop: Term) -> Term:
        return Count(Range(_first, stop), lambda i: _holds(i))

    def follows(goal: Term, *facts: Theorem) -> Theorem:
        return kernel.by_z3(goal, facts, Logic.LINEAR, _SECONDS)

    claim = abstract([INT], lambda i: (count(i) >= 0) & (count(i) <= Max(i - _first, 0)))
    base = follows(apply(claim, _first), kernel.unfold(count(_first)))
    so_far = [_first <= _i, _i < _stop, apply(claim, _i)]
    one_more = kernel.unfold(count(_i + 1), _i)
    passed_on = follows(apply(claim, _i + 1), one_more, *map(kernel.assume, so_far))
    step = kernel.generalize(_i, kernel.discharge(so_far, passed_on))
    at_stop = kernel.specialize(kernel.induct(_first, _stop, base, step, claim), _stop)
    return follows(apply(claim, cast(_stop)), at_stop, kernel.unfold(count(_stop)))
