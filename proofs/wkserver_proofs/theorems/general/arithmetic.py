"""Steps about numbers: downward induction, products and quotients."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Argument,
    Implies,
    Operand,
    Range,
    Statement,
    Sum,
    Symbol,
    Term,
    Theorem,
    below,
    between,
    lemma,
    variables,
)
from wkserver_proofs.logic.shapes import parts_of_sum
from wkserver_proofs.logic.trusted.binders import ForAll, first_name
from wkserver_proofs.statements.combinatorics import Product, div, power

_a, _b, _d, _m = variables("a b d m", INT)
_weight, _low, _high = variables("weight low high", REAL)
_holds = Symbol("holds", INT, BOOL)
_summand = Symbol("summand", INT, REAL)
_factor = Symbol("factor", INT, INT)


@contextmanager
def downwards(
    proof: Argument, sentence: str, over: Range, claim: Callable[[Term], Term]
) -> Iterator[Term]:
    """Carry a claim from the stop of a range down to its first value.

    It must follow at the stop from the facts so far. Inside, it is assumed at i + 1, and at the end
    it must follow at i. Afterwards it is known from the first value to the stop.
    """
    name = first_name(claim)
    with proof.aside():
        with proof.fix(name, over) as i, proof.suppose(claim(i + 1)):
            yield i
            proof.have(f"{sentence} (one step down)", claim(i))
        proof.use(sentence, _downwards(name), {_a: over.first, _b: over.stop, _holds: claim})


@lemma
def _downwards(proof: Argument, name: str) -> None:
    def throughout(over: Range, claim: Callable[[Term], Term]) -> Term:
        return ForAll(lambda i: Implies(over.has(i), claim(i)), name=name)

    passes_down = throughout(Range(_a, _b), lambda i: Implies(_holds(i + 1), _holds(i)))
    proof.show(Statement([_holds(_b), passes_down], throughout(between(_a, _b), _holds)))
    with proof.fix(name, between(_a, _b)) as i:
        with proof.induction("Step down.", below(_b - i), lambda steps: _holds(_b - steps)):
            pass
        proof.have("That reaches the place.", _holds(i))


def scaled(proof: Argument, sentence: str, a: Operand, b: Operand, factor: Operand) -> Theorem:
    """For a factor of at least 0, a ≤ b gives a·factor ≤ b·factor. All three are whole."""
    return proof.use(sentence, _scaling(), {_a: a, _b: b, _d: factor})


@lemma
def _scaling(proof: Argument) -> None:
    proof.show(Statement([_a <= _b, _d >= 0], _a * _d <= _b * _d))
    proof.algebra("Multiply.", _a * _d <= _b * _d, [_a <= _b, _d >= 0])


def weighed(proof: Argument, sentence: str, weight: Operand, a: Operand, b: Operand) -> Theorem:
    """For a real weight of at least 0, a ≤ b gives weight·a ≤ weight·b."""
    return proof.use(sentence, _weighing(), {_weight: weight, _low: a, _high: b})


@lemma
def _weighing(proof: Argument) -> None:
    given, then = [_low <= _high, _weight >= 0], _weight * _low <= _weight * _high
    proof.show(Statement(given, then))
    proof.algebra("Multiply.", then, given)


def divided(proof: Argument, sentence: str, a: Operand, d: Operand, guess: Operand = 0) -> Theorem:
    """What ⌊a/d⌋ is for d ≥ 1, and how it compares with a guess."""
    return proof.use(sentence, _division(), {_a: a, _d: d, _m: guess})


@lemma
def _division(proof: Argument) -> None:
    q = div(_a, _d)
    is_near = And(q * _d <= _a, _a < q * _d + _d)
    compares = And((_m <= q) == (_m * _d <= _a), (q <= _m) == (_a < _m * _d + _d))
    proof.show(Statement([_d >= 1], is_near & compares))
    proof.algebra("Multiply the floor by d.", is_near, [_d >= 1, q <= _a / _d, _a / _d < q + 1])
    for low, high in ((_m, q), (q, _m)):
        apart = Implies(low + 1 <= high, low * _d + _d <= high * _d)
        proof.algebra("Different multiples are d apart.", apart, [_d >= 1])


def positive_product(
    proof: Argument, sentence: str, over: Range, factor: Callable[[Term], Operand]
) -> Theorem:
    """A product of factors that are at least 1 is at least 1. It asks for them under the name r."""
    return proof.use(sentence, _positive(), {_a: over.first, _b: over.stop, _factor: factor})


@lemma
def _positive(proof: Argument) -> None:
    def so_far(r: Term) -> Term:
        return Product(Range(_a, r), _factor) >= 1

    proof.show(Statement([All(Range(_a, _b), lambda r: _factor(r) >= 1)], so_far(_b)))
    with proof.induction("Each factor keeps it so.", Range(_a, _b), so_far):
        pass


def first_factor(
    proof: Argument, sentence: str, over: Range, factor: Callable[[Term], Operand]
) -> Theorem:
    """Split the first factor off a product that has one."""
    return proof.use(sentence, _first_factor(), {_a: over.first, _b: over.stop, _factor: factor})


@lemma
def _first_factor(proof: Argument) -> None:
    def splits(stop: Term) -> Term:
        return Product(Range(_a, stop), _factor) == _factor(_a) * rest(stop)

    def rest(stop: Term) -> Term:
        return Product(Range(_a + 1, stop), _factor)

    proof.show(Statement([_a < _b], splits(_b)))
    proof.unfold("One factor is itself.", Product(Range(_a, _a + 1), _factor), _a)
    proof.have("No factor gives 1.", Product(Range(_a, _a), _factor) == 1)
    with proof.induction("Factor by factor.", Range(_a + 1, _b), splits) as i:
        regrouped = _factor(_a) * rest(i) * _factor(i) == _factor(_a) * (rest(i) * _factor(i))
        proof.algebra("Regroup.", regrouped)


def first_term(proof: Argument, sentence: str, total: Term) -> Theorem:
    """Split the first term off a sum of reals that has one."""
    over, summand, _ = parts_of_sum(total)
    return proof.use(sentence, _first_term(), {_a: over.first, _b: over.stop, _summand: summand})


@lemma
def _first_term(proof: Argument) -> None:
    def splits(stop: Term) -> Term:
        return Sum(Range(_a, stop), _summand) == _summand(_a) + Sum(Range(_a + 1, stop), _summand)

    proof.show(Statement([_a < _b], splits(_b)))
    proof.unfold("One term is itself.", Sum(Range(_a, _a + 1), _summand), _a)
    with proof.induction("Term by term.", Range(_a + 1, _b), splits):
        pass


def powers(proof: Argument, sentence: str, base: Operand, exponent: Operand) -> Theorem:
    """A power of a base ≥ 1 is at least 1, and if its exponent is positive, base times the last."""
    return proof.use(sentence, _powers(), {_a: base, _m: exponent})


@lemma
def _powers(proof: Argument) -> None:
    whole, last = power(_a, _m), power(_a, _m - 1)
    steps = And(Implies(_m == 0, whole == 1), Implies(_m >= 1, whole == _a * last))
    proof.show(Statement([_a >= 1], And(whole >= 1, last >= 1, steps)))
    for exponent in (_m, _m - 1):
        positive_product(proof, "Each factor is at least 1.", below(exponent), lambda i: _a)
    proof.unfold("Split off a factor.", whole)
