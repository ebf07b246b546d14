"""Theorem 1.1: the factor between the two claims, against the number of requests."""

from wkserver.lower_bounds import rules
from wkserver_proofs.logic import (
    INT,
    And,
    Argument,
    Range,
    Statement,
    Term,
    below,
    between,
    lemma,
    variables,
)
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.statements.combinatorics import power
from wkserver_proofs.statements.hardness import REDUCTION, W, c, d, factor, factor_is_large, m, p, q
from wkserver_proofs.statements.model import SCHEDULE, n
from wkserver_proofs.theorems.general.arithmetic import powers
from wkserver_proofs.theorems.hardness import no, yes

a, b, u, v = variables("a b u v", INT)


@lemma
def exponents_add(proof: Argument) -> None:
    """a^(u + v) = a^u·a^v."""

    def so_far(v: Term) -> Term:
        return power(a, u + v) == power(a, u) * power(a, v)

    proof.show(Statement([u >= 0, v >= 0], so_far(v)))
    with proof.induction("Factor by factor.", below(v), so_far) as i:
        proof.unfold("The left side gains a factor.", power(a, u + (i + 1)), u + i)
        regrouped = power(a, u) * power(a, i) * a == power(a, u) * (power(a, i) * a)
        proof.algebra("So does the right.", regrouped)


@lemma
def exponents_multiply(proof: Argument) -> None:
    """(a^u)^v = a^(u·v)."""

    def so_far(v: Term) -> Term:
        return power(power(a, u), v) == power(a, u * v)

    proof.show(Statement([u >= 0, v >= 0], so_far(v)))
    with proof.induction("Factor by factor.", below(v), so_far) as i:
        proof.algebra("The exponent gains u.", u * (i + 1) == u * i + u)
        proof.use("So the power gains a^u.", exponents_add(), {u: u * i, v: u})


@lemma
def powers_grow(proof: Argument) -> None:
    """A power grows with its base and with its exponent."""
    proof.show(Statement([a >= 1, a <= b, u >= 0, u <= v], power(a, u) <= power(b, v)))
    with proof.induction(
        "Take the larger base.", below(u), lambda i: between(1, power(b, i)).has(power(a, i))
    ) as i:
        given = [power(a, i) >= 1, power(a, i) <= power(b, i), a >= 1, a <= b]
        proof.algebra("Multiply.", power(a, i) * a <= power(b, i) * b, given)
    with proof.induction("Go on.", Range(u, v), lambda i: power(b, u) <= power(b, i)) as i:
        proof.algebra("Multiply.", power(b, i) <= power(b, i) * b, [power(b, i) >= 1, b >= 1])


def _are_apart() -> Term:
    return factor() * rules.yes_cost(m, W) <= rules.no_cost(W)


def exponents_suffice() -> Statement:
    """The estimates of the theorem. They need 1 less of d than it asks for."""
    given = [
        And(n >= 1, m >= 1, 2 * m <= n * (n - 1)),
        And(p >= 1, 2 * p <= q, d + 1 >= rules.least_exponent(p / q)),
        power(n, d) == W,
    ]
    return Statement(given, And(W >= 1, _are_apart(), factor_is_large()))


@lemma
def the_factor_is_large(proof: Argument) -> None:
    """W/(2m) ≥ n^(d − 2), and N ≤ n^(2d + 2), and (2d + 2)(1/2 − ε) ≤ d − 2."""
    statement = exponents_suffice()
    few_edges, large_exponent, _ = statement.given
    proof.show(statement)
    of_length, of_factor = (d + d + 2) * (q - 2 * p), (d - 2) * (2 * q)
    proof.algebra("Compare the exponents.", (d >= 2) & (of_length <= of_factor), [large_exponent])
    powers(proof, "The factor is positive.", n, d - 2)
    powers(proof, "So is W.", n, d)

    square, length = power(n, 2), REDUCTION.T
    proof.have("That is n·n.", square == n * n)
    proof.algebra("There are few edges.", 2 * m <= square, [few_edges, square == n * n])
    proof.use("W is ρ·n².", exponents_add(), {a: n, u: d - 2, v: 2})
    given = [factor() * square == W, 2 * m <= square, factor() >= 1, W >= 1]
    proof.algebra("So the bounds are apart.", _are_apart(), given)

    most = power(n, d + d + 2)
    proof.use("W² is n^(2d).", exponents_add(), {a: n, u: d, v: d})
    proof.use("Multiply by n².", exponents_add(), {a: n, u: d + d, v: 2})
    given = [most == W * W * square, 2 * m <= square, m >= 1, W >= 1]
    proof.algebra("That bounds the requests.", (length >= 1) & (length <= most), given)
    proof.use("Raise both.", powers_grow(), {a: length, b: most, u: q - 2 * p, v: q - 2 * p})
    proof.use("That is a power of n.", exponents_multiply(), {a: n, u: d + d + 2, v: q - 2 * p})
    proof.use("So is ρ^(2q).", exponents_multiply(), {a: n, u: d - 2, v: 2 * q})
    proof.use("It is the higher one.", powers_grow(), {a: n, b: n, u: of_length, v: of_factor})


@lemma
def theorem_1_1(proof: Argument) -> None:
    """The two claims, and the estimates of the factor between them."""
    statement = statements.theorem_1_1()
    proof.show(statement)
    proof.set_aside(*statement.given)
    proof.use("The factor is large.", the_factor_is_large())
    with proof.suppose(statements.HAS_A_SMALL_COVER):
        proof.use("A small cover gives a cheap schedule.", yes.claim_2_1())
    proof.set_aside(proof.last.claim)
    with proof.suppose(statements.has_no_small_cover(), statements.keeps_within(SCHEDULE, c)):
        proof.use("Without one, every schedule is dear.", no.claim_2_2())
    proof.set_aside(proof.last.claim)
