"""What (19) needs of the logarithm, and of one term of the potential."""

from wkserver.online import rules
from wkserver_proofs.logic import REAL, And, Argument, Statement, Term, lemma, variables
from wkserver_proofs.statements.flow import delta, exp
from wkserver_proofs.statements.potential import height, is_the_logarithm, ln

a, b, u, old, new = variables("a b u old new", REAL)


def _begin(proof: Argument, given: list[Term], then: Term) -> None:
    proof.show(Statement([is_the_logarithm(), *given], then))
    proof.set_aside(is_the_logarithm())


def _is_a_mass(held: Term) -> Term:
    return And(delta > 0, held >= 0, held <= delta)


def _shifted(held: Term) -> Term:
    return rules.shifted(held, delta)


@lemma
def of_a_product(proof: Argument) -> None:
    """The hypotheses, taken at a, b and u."""
    facts = And(ln(a * b) == ln(a) + ln(b), ln(a) <= a - 1, ln(exp(u)) == u)
    proof.show(Statement([is_the_logarithm(), a > 0, b > 0], facts))


@lemma
def of_a_quotient(proof: Argument) -> None:
    """ln a − ln b is ln(a/b), which is at most a/b − 1."""
    _begin(proof, [a > 0, b > 0], (ln(a / b) == ln(a) - ln(b)) & (ln(a / b) <= a / b - 1))
    proof.algebra("a is a/b times b.", (a / b > 0) & (a / b * b == a), [a > 0, b > 0])
    proof.use("So the logarithms add.", of_a_product(), {a: a / b})


@lemma
def it_increases(proof: Argument) -> None:
    """If a ≤ b, then a/b − 1 is not positive."""
    _begin(proof, [a > 0, a <= b], ln(a) <= ln(b))
    proof.use("The difference is at most a/b − 1.", of_a_quotient())
    proof.algebra("That is not positive.", a / b <= 1, [a > 0, a <= b])


@lemma
def a_height_is_bounded(proof: Argument) -> None:
    """As z + δ is from 1 to 1 + δ, a term of Φ is from 0 to ln(1 + δ)."""
    _begin(proof, [_is_a_mass(old)], (height(old) >= 0) & (height(old) <= ln(1 + delta)))
    proof.use("It is a difference.", of_a_quotient(), {a: 1 + delta, b: _shifted(old)})
    proof.use("ln 1 is 0.", of_a_quotient(), {a: 1, b: 1})
    proof.use("z + δ is at least 1.", it_increases(), {a: 1, b: _shifted(old)})
    proof.use("It is at most 1 + δ.", it_increases(), {a: _shifted(old), b: 1 + delta})


def _as_differences(proof: Argument) -> None:
    for held in (old, new):
        proof.use("A height is a difference.", of_a_quotient(), {a: 1 + delta, b: _shifted(held)})


@lemma
def a_height_falls(proof: Argument) -> None:
    """Where z + δ grows by exp(u), the term falls by just u."""
    grows = And(exp(u) > 0, _shifted(new) == _shifted(old) * exp(u))
    _begin(proof, [_is_a_mass(old), _is_a_mass(new), grows], height(new) == height(old) - u)
    _as_differences(proof)
    proof.use("The factor adds u.", of_a_product(), {a: _shifted(old), b: exp(u)})


@lemma
def a_height_rises(proof: Argument) -> None:
    """Where mass comes, the term rises by no more than the mass does."""
    given = [_is_a_mass(old), _is_a_mass(new), old <= new]
    _begin(proof, given, height(new) - height(old) <= new - old)
    _as_differences(proof)
    proof.use("Compare the two.", of_a_quotient(), {a: _shifted(old), b: _shifted(new)})
    is_small = _shifted(old) / _shifted(new) - 1 <= new - old
    proof.algebra("z + δ stays at least 1.", is_small, [old <= new, new <= delta])
