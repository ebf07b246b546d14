"""The numbering of subsets: each number gives a subset of the right size, and none is missed."""

from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    And,
    Argument,
    Count,
    ForAll,
    If,
    Implies,
    Max,
    Operand,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    between,
    lemma,
    variables,
)
from wkserver_proofs.logic.trusted.sorts import array_of
from wkserver_proofs.statements.combinatorics import binom, pascal_row, progress, subset
from wkserver_proofs.theorems.general.arithmetic import downwards

n, a, m, b = variables("n a m b", INT)
(S,) = variables("S", array_of(BOOL))
is_free = Symbol("is_free", INT, BOOL)
_POINTS = below(n)


def _members(stop: Operand) -> Term:
    return Count(below(stop), lambda v: S[v])


@lemma
def binomials_are_positive(proof: Argument) -> None:
    """No entry of Pascal's triangle is negative, and those within it are at least 1."""

    def row_is_positive(i: Term) -> Term:
        return ForAll(lambda m: binom(i, m) >= If(between(0, i).has(m), 1, 0))

    proof.show(Statement([a >= 0], binom(a, m) >= If(between(0, a).has(m), 1, 0)))
    with proof.induction("Row by row.", below(a), row_is_positive):
        pass


@lemma
def pascal(proof: Argument) -> None:
    """Pascal's rule, and the top of the triangle."""
    first, second = binom(a - 1, m - 1), binom(a - 1, m)
    rule = And(binom(a, m) == first + second, first >= 0, second >= 0)
    top = binom(a, m) == If(m == 0, 1, 0)
    proof.show(Statement([], Implies(a >= 1, rule) & Implies(a == 0, top)))
    proof.unfold("A row comes from the one above.", pascal_row(a))
    for column in (m - 1, m):
        with proof.suppose(a >= 1):
            proof.use("That is not negative.", binomials_are_positive(), {a: a - 1, m: column})


@lemma
def _points_are_left(proof: Argument) -> None:
    """Below any place, S has no more points than it has in all."""

    def so_far(stop: Term) -> Term:
        return All(between(0, stop), lambda v: _members(v) <= _members(stop))

    proof.show(Statement([n >= 0], so_far(n)))
    with proof.induction("A count only grows.", _POINTS, so_far):
        pass


@lemma
def subsets_have_their_size(proof: Argument) -> None:
    """The number stays among the subsets that remain, and at the end only the empty one does."""

    def taken(stop: Term) -> Term:
        return Count(below(stop), lambda v: subset(S, a, m, b)[v])

    def is_on_course(v: Term) -> Term:
        now = progress(S, a, m, b, v)
        return And(
            now.left == a - _members(v),
            now.wanted == m - taken(v),
            below(binom(now.left, now.wanted)).has(now.number),
        )

    given = [n >= 0, _members(n) == a, below(binom(a, m)).has(b)]
    proof.show(Statement(given, taken(n) == m))
    proof.use("S has no more than a points.", _points_are_left())
    with proof.induction("Point by point.", _POINTS, is_on_course) as v:
        now = progress(S, a, m, b, v)
        proof.consider(v=v + 1)
        proof.use("A subset has the point or not.", pascal(), {a: now.left, m: now.wanted})
    proof.use("No point is left.", pascal(), {a: 0, m: progress(S, a, m, b, n).wanted})


@lemma
def no_subset_is_missed(proof: Argument) -> None:
    """If m points of S are free, some number gives a subset of free points: the first m of them."""

    def free(stop: Term) -> Term:
        return Count(below(stop), lambda v: S[v] & is_free(v))

    def has_only_free_points(b: Term, stop: Term = n) -> Term:
        return All(below(stop), lambda v: Implies(subset(S, a, m, b)[v], is_free(v)))

    given = [n >= 0, _members(n) == a, m >= 0, free(n) >= m]
    proof.show(Statement(given, Some(below(binom(a, m)), has_only_free_points)))

    def left(v: Term) -> Term:
        return a - _members(v)

    def wanted(v: Term) -> Term:
        return Max(m - free(v), 0)

    def skipped(stop: Term) -> Term:
        """The subsets that come earlier, since they have a point below the stop that this lacks."""

        def before(v: Term) -> Term:
            is_left_out = S[v] & ~(is_free(v) & (wanted(v) > 0))
            return If(is_left_out, binom(left(v) - 1, wanted(v) - 1), 0)

        return Sum(below(stop), before)

    number = skipped(n)

    def is_ahead(v: Term) -> Term:
        return (left(v) >= 0) & below(binom(left(v), wanted(v))).has(number - skipped(v))

    proof.use("At the end, only the empty set remains.", pascal(), {a: 0, m: 0})
    with downwards(proof, "The number is always among those ahead.", _POINTS, is_ahead) as v:
        for total in (_members, free, skipped):
            proof.unfold("Split off the point.", total(v + 1))
        proof.use("A subset has the point or not.", pascal(), {a: left(v), m: wanted(v)})

    def follows(v: Term) -> Term:
        now = progress(S, a, m, number, v)
        agrees = And(now.left == left(v), now.wanted == wanted(v))
        return And(agrees, now.number == number - skipped(v), has_only_free_points(number, v))

    with proof.induction("So that number leads to these points.", _POINTS, follows) as v:
        proof.consider(v=v + 1)
    proof.consider(b=number, v=0)
