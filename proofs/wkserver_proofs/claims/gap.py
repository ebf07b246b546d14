"""Section 3: the integrality gap. Depth r is the set S_r, and the class of weight W_{r+1}."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

from wkserver.lower_bounds import Construction, gap, generate, rules
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.gap_runs import (
    deeper_trees,
    makes_the_same_requests,
    on_real_runs,
    run_data,
    tree_data,
)
from wkserver_proofs.evidence import Bounded, Constant, Counterexample, Listed, Supporting, Witness
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator, Statement
from wkserver_proofs.statements import gap as statements
from wkserver_proofs.statements.model import INSTANCE, ell
from wkserver_proofs.theorems.gap import paper as theorems

_Parameters = tuple[int, int, int]
"""ℓ, C and M."""
_Target = tuple[int, Fraction, Fraction]
"""ℓ, ε and G."""
_ALL_PARAMETERS = "all ℓ, all whole C ≥ 2 and M ≥ 2, all n that ℓ·C^(ℓ−1) divides, and any start"
_RULES = (rules.class_size, rules.weight_exponent)
_EVENLY = statements.evenly(INSTANCE)


def _lemma_data(parameters: _Parameters) -> Data:
    """The generator's instance and solution, and an optimum with ℓ − ℓ/C times the servers."""
    classes, ratio, base = parameters
    construction = gap(*parameters)
    instance = construction.instance()
    best = exact_optimum(instance.augmented(classes - Fraction(classes, ratio)))
    data = run_data(instance, construction.fractional_solution(), best.schedule)
    return data | tree_data(construction) | {statements.C: ratio, statements.M: base}


def _small_example() -> Data:
    return _lemma_data((2, 2, 2))


def _lemma_cases() -> list[_Parameters]:
    return [(2, 2, 2), (2, 2, 3), (2, 3, 2), (2, 4, 2)]


def _theorem_data(target: _Target) -> Data:
    """The same for the C and M that the theorem takes, and with ℓ − ε times the servers."""
    classes, epsilon, bound = target
    data: Data = {ell: classes, statements.epsilon: epsilon, statements.G: bound}
    ratio, base = (int(Evaluator(data).number(of())) for of in (statements.ratio, statements.base))
    construction = gap(classes, ratio, base)
    instance = construction.instance()
    best = exact_optimum(instance.augmented(classes - epsilon))
    return data | run_data(instance, construction.fractional_solution(), best.schedule)


def _theorem_cases() -> list[_Target]:
    return [(2, Fraction(1), Fraction(1, 8)), (2, Fraction(2, 3), Fraction(1, 20))]


def _theorem_on_real_runs() -> Statement:
    given = statements.GAP_INSTANCE
    x = statements.evenly(given, statements.GAP_TREE)
    return on_real_runs(statements.theorem_1_2(), x, statements.is_allowed(given))


def _small(size: int) -> Iterator[_Parameters]:
    """For three classes even the shortest instance has 443,520 requests, so it needs more size."""
    yield from product((1, 2), (2, 3), range(2, 5 + size))
    yield from product((3,), (2,), range(2, 2 + size))


def _small_scope(size: int) -> str:
    three_classes = f"; ℓ = 3 on 12 points, M ≤ {1 + size}" if size else ""
    return f"ℓ ≤ 2, C ≤ 3 and M ≤ {4 + size}{three_classes}"


def _has_its_formula(construction: Construction) -> Iterator[object]:
    """Building the solution checks (1) and (2)."""
    cost = construction.fractional_solution().cost
    if cost != construction.fractional_cost:
        yield f"the solution costs {cost}, but its formula gives {construction.fractional_cost}"
    yield Bound(cost, construction.fractional_bound, "the cost, against all calls moving all mass")


def _three_classes() -> list[Construction]:
    """Algorithm 1 for ℓ = 3 and M = 2, with every loop run once."""
    return [replace(gap(3, 2, 2), repetitions=(1, 1, 1))]


def _f(classes: int, ratio: int) -> Fraction:
    """The f(n) of Lemma 3.1. It is read off at M = 2, whichever M is checked."""
    return Fraction(gap(classes, ratio, 2).fractional_bound, 2 ** (classes - 1))


def _solution_is_cheap(parameters: _Parameters) -> Iterator[object]:
    classes, ratio, base = parameters
    construction = gap(*parameters)
    yield from _has_its_formula(construction)
    bound = _f(classes, ratio) * base ** (classes - 1)
    yield Bound(construction.fractional_cost, bound, "the cost, against f(n)·M^(ℓ−1)")


def _two_classes(size: int) -> Iterator[_Parameters]:
    return product((2,), (2, 4), range(2, 9 + size))


def _two_classes_scope(size: int) -> str:
    return f"ℓ = 2 and M up to {8 + size}: C = 2 on 4 points, and C = 4 on 8 with augmentation 3/2"


def _augmented_optimum(parameters: _Parameters) -> Fraction:
    classes, ratio, _ = parameters
    instance = gap(*parameters).instance()
    return exact_optimum(instance.augmented(classes - Fraction(classes, ratio))).cost


def _optimum_is_dear(parameters: _Parameters) -> Bound:
    classes, _, base = parameters
    return Bound(base**classes, _augmented_optimum(parameters), "M^ℓ, against the optimum")


def _gap_passes_one() -> Iterator[str]:
    """The smaller M of the other evidence give no ratio above 1 with extra servers."""
    bases = (16, 32)
    optima = [_augmented_optimum((2, 4, base)) for base in bases]
    fractional = [gap(2, 4, base).fractional_solution().cost for base in bases]
    ratios = [best / cost for best, cost in zip(optima, fractional, strict=True)]
    if 1 < ratios[0] < ratios[1]:
        for base, best, cost, ratio in zip(bases, optima, fractional, ratios, strict=True):
            yield f"For M = {base} the gap is at least {best}/{cost}, about {float(ratio):.2f}."


def _printed_cost_is_cubic() -> Iterator[str]:
    """The cost is a polynomial in M, of degree at most 6, so 8 values settle its degree."""
    differences = []
    for base in range(2, 10):
        construction = gap(4, 4, base, printed=True)
        unplaced = replace(construction, weights=(0, *construction.weights[1:]))
        differences.append(unplaced.fractional_cost)
    degree = -1
    while any(differences):
        differences, degree = [b - a for a, b in pairwise(differences)], degree + 1
    if degree > 4 - 2:
        yield f"Even without the first placement, the cost has degree {degree} in M, not ℓ − 2 = 2."


CLAIMS = (
    Claim(
        "lemma-3.1",
        "On Algorithm 1's instance with L_r = M for every r, the mass 1/ℓ of each class on its set "
        "solves (LP), and costs at most F(0)·M^(ℓ−1). Here F(0) depends on n, ℓ and C, and not on "
        "M. The paper has L_r = M^r, C ≥ ℓ and O(f(n)·M^(ℓ−2)), and leaves out the first "
        "placement. Algorithm 1 is reconstructed from the paper's prose. Its innermost loop "
        "requests the points of S_(ℓ−1), where the prose has S_ℓ. It is here a formula, which is "
        "only tested to agree with the generator.",
        where="Lemma 3.1, with the repetitions repaired",
        code=[gap, generate, Construction.fractional_solution, *_RULES],
        evidence=[
            Proved(statements.lemma_3_1, theorems.lemma_3_1, _small_example, _ALL_PARAMETERS),
            Listed(
                "of the generator's instances for ℓ = 2, each with its solution",
                _lemma_cases,
                evaluates(lambda: on_real_runs(statements.lemma_3_1(), _EVENLY), _lemma_data),
            ),
            Supporting(
                Listed(
                    "trees of three and four depths, whose requests are the generator's",
                    deeper_trees,
                    makes_the_same_requests,
                )
            ),
            Constant("The power ℓ − 1 is exact for this solution: its first placement has it."),
        ],
    ),
    Claim(
        "lemma-3.1-instances",
        "On Algorithm 1's instance, mass 1/ℓ of each class on its set S_r is feasible, and costs "
        "at most f(n)·M^(ℓ−1), the first placement included.",
        where="Lemma 3.1, with the repetitions repaired",
        code=[gap, Construction.fractional_solution],
        evidence=[
            Bounded(_small_scope, _small, _solution_is_cheap),
            Listed("instance for ℓ = 3, with each loop run once", _three_classes, _has_its_formula),
        ],
    ),
    Claim(
        "lemma-3.1:printed",
        "With L_r = M^r, the solution in the lemma's proof costs O(f(n)·M^(ℓ−2)).",
        where="Lemma 3.1 and (3), on Algorithm 1 as reconstructed from the prose. The proof takes "
        "the number of calls to depend on n alone.",
        evidence=[
            Counterexample(
                "ℓ = C = 4, on 256 points",
                _printed_cost_is_cubic,
                "Smallest for the paper's C ≥ ℓ: without the first placement, ℓ ≤ 3 has the right "
                "degree. The instance is too long to save.",
            )
        ],
        counts_as=Standing(
            "slip",
            "It rests on a reconstruction of Algorithm 1, and shows only that this one solution "
            "is too dear.",
        ),
        repair="Take L_r = M for every r, 0 included (claims lemma-3.1 and lemma-3.2).",
    ),
    Claim(
        "lemma-3.2",
        "On Algorithm 1's instance with L_r = M for every r, every schedule with at most (ℓ − "
        "ℓ/C)k_j servers in each class j costs at least M^ℓ. The paper has L_r = M^r and the bound "
        "M^(ℓ−1), and writes ε for ℓ/C, which need not be small here. Algorithm 1 is as in claim "
        "lemma-3.1. For ℓ = 1 that is fewer servers than the instance has, and there may be no "
        "such schedule.",
        where="Lemma 3.2, with the repetitions repaired",
        code=[gap, generate, *_RULES],
        evidence=[
            Proved(statements.lemma_3_2, theorems.lemma_3_2, _small_example, _ALL_PARAMETERS),
            Listed(
                "of the generator's instances for ℓ = 2, each with an optimum",
                _lemma_cases,
                evaluates(statements.lemma_3_2, _lemma_data),
            ),
            Constant("M^ℓ is not known to be tight."),
        ],
    ),
    Claim(
        "lemma-3.2-instances",
        "On Algorithm 1's instance, the optimum is at least M^ℓ, even with (ℓ − ℓ/C)k_r servers.",
        where="Lemma 3.2, with the repetitions repaired",
        code=[gap],
        evidence=[Bounded(_two_classes_scope, _two_classes, _optimum_is_dear)],
    ),
    Claim(
        "theorem-1.2",
        "For every ℓ, ε > 0 and G ≥ 0, the formula constructs an instance with ℓ weights and a "
        "solution of (LP), such that every schedule with at most (ℓ − ε)k_j servers costs more "
        "than G times that solution. So the gap is unbounded. Such schedules exist if ℓ − ε ≥ 1, "
        "as the paper asks of an augmentation (claim relaxation). Otherwise there may be none, and "
        "for ℓ = 1 the formula says nothing of a gap. The instance is Algorithm 1's, as in claim "
        "lemma-3.1, with all servers unplaced. Its C is whole and above ℓ/ε, where the paper has C "
        "= ℓ/ε.",
        where="Theorem 1.2",
        depends_on=["lemma-3.1", "lemma-3.2"],
        code=[gap, generate],
        evidence=[
            Proved(statements.theorem_1_2, theorems.theorem_1_2, scope="all ℓ, ε > 0 and G ≥ 0"),
            Listed(
                "choices of ε and G for ℓ = 2, whose instance is the generator's, with an optimum",
                _theorem_cases,
                evaluates(_theorem_on_real_runs, _theorem_data),
            ),
            Witness("a growing gap for ℓ = 2 and C = 4, with augmentation 3/2", _gap_passes_one),
            Constant("The augmentation ℓ is tight: with it, the gap is at most ℓ (claim scaling)."),
        ],
    ),
)
