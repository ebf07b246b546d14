"""Section 3: the integrality gap. Depth r is the set S_r, and the class of weight W_{r+1}."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product

import z3

from wkserver.instance import Instance, Server
from wkserver.lower_bounds import Construction, gap, rules, warm_up
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import at_most, exact_optimum, together
from wkserver_proofs.evidence import Bounded, Constant, Counterexample, Listed, Proof, Witness
from wkserver_proofs.kernel import Obligation

_Parameters = tuple[int, int, int]
"""ℓ, C and M."""


def fractional_steps() -> Iterator[Obligation]:
    """Lemma 3.1. At depth r there are Π B_i times M^`power` calls."""
    r, ell, power = z3.Ints("r ell power")
    yield Obligation(
        "the one call at depth 0 pays M^(ℓ−1) for each server",
        [ell >= 1, r == 0, power == 0],
        power + rules.weight_exponent(r, ell) == ell - 1,
    )
    yield Obligation(
        "one level deeper, the calls times the weight still have the power M^(ℓ−1)",
        [r >= 0, r + 1 < ell, power + rules.weight_exponent(r, ell) == ell - 1],
        power + rules.repetitions_exponent(r, False) + rules.weight_exponent(r + 1, ell) == ell - 1,
    )
    subsets, product_so_far, m_power, times = z3.Reals("subsets product m_power times")
    yield Obligation(
        "the calls split into a power of M and a factor that does not depend on M",
        [subsets >= 1, times >= 1],
        rules.deeper_calls(product_so_far * m_power, times, subsets)
        == (product_so_far * subsets) * (m_power * times),
    )
    size, classes = z3.Reals("size classes")
    yield Obligation(
        "mass 1/ℓ on all of S_r is just the class's servers, so a call moves no more",
        [size >= 1, classes >= 1],
        size * (1 / classes) == rules.class_size(size, classes),
    )


def integral_steps() -> Iterator[Obligation]:
    """Lemma 3.2. A call at depth r that no heavier server helps costs at least M^`power`."""
    size, classes, c, servers = z3.Reals("size classes C servers")
    yield Obligation(
        "(ℓ − ℓ/C)k servers leave at least |S_r|/C > 0 points of S_r free",
        [
            size > 0,
            classes >= 1,
            c > 1,
            servers <= (classes - classes / c) * rules.class_size(size, classes),
        ],
        (size - servers >= size / c) & (servers < size),
    )
    r, ell, deeper, power = z3.Ints("r ell deeper power")
    repeats, weight = rules.repetitions_exponent(r, False), rules.weight_exponent(r, ell)
    yield Obligation(
        "innermost, each pass moves a server: the power is ℓ − r",
        [ell >= 1, r == ell - 1],
        repeats + weight >= ell - r,
    )
    yield Obligation(
        "further out, each repetition moves a server or makes such a call: the power is ℓ − r",
        [r >= 0, r + 1 < ell, deeper >= ell - (r + 1), (power == weight) | (power == deeper)],
        repeats + power >= ell - r,
    )


def gap_steps() -> Iterator[Obligation]:
    """Theorem 1.2, from the two lemmas."""
    ell, e, c, m, f, power, opt, lp, target = z3.Reals("ell epsilon C M f power opt lp target")
    yield Obligation(
        "C ≥ ℓ/ε allows ℓ − ε", [ell >= 1, e > 0, c >= ell / e], ell - ell / c >= ell - e
    )
    yield Obligation(
        "with power = M^(ℓ−1), the gap passes any target once M is f(n) times that",
        [power > 0, lp > 0, target > 0, opt >= m * power, lp <= f * power, m >= f * target],
        opt / lp >= target,
    )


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


def _f(ell: int, ratio: int) -> Fraction:
    """The f(n) of Lemma 3.1. It is read off at M = 2, whichever M is checked."""
    return Fraction(gap(ell, ratio, 2).fractional_bound, 2 ** (ell - 1))


def _solution_is_cheap(parameters: _Parameters) -> Iterator[object]:
    ell, ratio, base = parameters
    construction = gap(*parameters)
    yield from _has_its_formula(construction)
    bound = _f(ell, ratio) * base ** (ell - 1)
    yield Bound(construction.fractional_cost, bound, "the cost, against f(n)·M^(ℓ−1)")


def _two_classes(size: int) -> Iterator[_Parameters]:
    return product((2,), (2, 4), range(2, 9 + size))


def _two_classes_scope(size: int) -> str:
    return f"ℓ = 2 and M up to {8 + size}: C = 2 on 4 points, and C = 4 on 8 with augmentation 3/2"


def _augmented_optimum(parameters: _Parameters) -> Fraction:
    ell, ratio, _ = parameters
    return exact_optimum(gap(*parameters).instance().augmented(ell - Fraction(ell, ratio))).cost


def _optimum_is_dear(parameters: _Parameters) -> Bound:
    ell, _, base = parameters
    return Bound(base**ell, _augmented_optimum(parameters), "M^ℓ, against the optimum")


def _gap_grows(parameters: _Parameters) -> list[str]:
    ell, ratio, base = parameters
    found = _augmented_optimum(parameters) / gap(*parameters).fractional_solution().cost
    return at_most(base / _f(ell, ratio), found, "M/f(n) against the gap")


def _gap_passes_one() -> Iterator[str]:
    """The smaller M of the bounded evidence give no ratio above 1 with extra servers."""
    bases = (16, 32)
    optima = [_augmented_optimum((2, 4, base)) for base in bases]
    fractional = [gap(2, 4, base).fractional_solution().cost for base in bases]
    ratios = [best / cost for best, cost in zip(optima, fractional, strict=True)]
    if 1 < ratios[0] < ratios[1]:
        for base, best, cost, ratio in zip(bases, optima, fractional, ratios, strict=True):
            yield f"For M = {base} the gap is at least {best}/{cost}, about {float(ratio):.2f}."


def _warm_ups(size: int) -> Iterator[Construction]:
    sizes = product(range(2, 7 + size), range(1, 7 + size), range(1, 4))
    return (warm_up(weight, cycles, rounds=rounds) for weight, cycles, rounds in sizes)


def _warm_up_has_gap(construction: Construction) -> Iterator[str]:
    (rounds, cycles), (weight, _) = construction.repetitions, construction.weights
    best = exact_optimum(construction.instance()).cost
    yield from at_most(rounds * min(weight, cycles), best, "min(W, L) a round against the optimum")
    cost = construction.fractional_solution().cost
    yield from at_most(cost, 2 * weight + rounds * 6, "the fractional cost")


def _printed_warm_up(weight: int = 6) -> Instance:
    servers = [Server(weight, start=1), Server(weight, start=2), Server(1, start=3)]
    return Instance.of(servers, warm_up(weight, weight, printed=True).requests())


def _warm_up_has_no_gap() -> Iterator[str]:
    costs = {weight: exact_optimum(_printed_warm_up(weight)).cost for weight in (6, 60)}
    if all(cost < weight for weight, cost in costs.items()):
        yield from (f"For W = L = {w}, the optimum is {cost}." for w, cost in costs.items())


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
        "warm-up",
        "If each phase cycles through all of S, L times, a round costs the optimum at least "
        "min(W, L), and the fractional solution at most binom(n, n/2)·n/4 after its placement.",
        where="Section 3, the instance for two classes, with its phases repaired",
        code=[warm_up],
        evidence=[
            Bounded(
                lambda size: f"n = 4, W and L up to {6 + size}, and up to 3 rounds",
                _warm_ups,
                _warm_up_has_gap,
            ),
            Constant("Neither bound is known to be tight."),
        ],
    ),
    Claim(
        "warm-up:printed",
        "If each phase cycles through each half S′ of S in turn, then OPT ≥ min(W, L).",
        where="Section 3, the instance for two classes",
        evidence=[
            Counterexample(
                "n = 4 with the servers placed, and W = L = 6",
                _warm_up_has_no_gap,
                "Smallest n; and from this start, the least W and L that pass the optimum.",
                _printed_warm_up,
            )
        ],
        counts_as=Standing("slip", "Theorem 1.2 does not use the warm-up."),
        repair="The light servers cover S′, so cycle through all of S (claim warm-up).",
    ),
    Claim(
        "lemma-3.1",
        "The lemma's recurrences, with L_r = M for every r: if each call at depth r makes L_r·B_r "
        "calls and moves at most k_(r+1) servers of weight W_(r+1), the total is at most "
        "f(n)·M^(ℓ−1). That Algorithm 1's solution does so is claim lemma-3.1-instances.",
        where="Lemma 3.1, with the repetitions repaired",
        code=[rules.repetitions_exponent, rules.weight_exponent, rules.deeper_calls],
        evidence=[
            Proof(
                "the recurrences only, for all M, ℓ and C",
                fractional_steps,
                joined="induction over the depth, and the laws of powers.",
            ),
            Constant("The power ℓ − 1 is exact: the first obligation is an equation."),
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
        "The lemma's recurrences, with L_r = M for every r: (ℓ − ℓ/C)k_(r+1) servers leave |S_r|/C "
        "points free, and if each repetition pays W_(r+1) or for a deeper call, the total is at "
        "least M^ℓ. That every schedule does so is claim lemma-3.2-instances.",
        where="Lemma 3.2, with the repetitions repaired",
        code=[rules.repetitions_exponent, rules.weight_exponent, rules.class_size],
        evidence=[
            Proof(
                "the recurrences only, for all M, ℓ and C",
                integral_steps,
                joined="induction over the depth, from the inside, and the laws of powers.",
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
        "With augmentation ℓ − ℓ/C, the gap of Algorithm 1's instance is at least M/f(n), and so "
        "unbounded for any augmentation under ℓ.",
        where="Theorem 1.2",
        depends_on=["lemma-3.1", "lemma-3.1-instances", "lemma-3.2", "lemma-3.2-instances"],
        code=[gap],
        evidence=[
            Proof(
                "the recurrences of both lemmas and the step from them, for all M, ℓ and ε",
                together(fractional_steps, integral_steps, gap_steps),
                joined="that the instance obeys the recurrences, which is bounded evidence only.",
                partial=True,
            ),
            Bounded(_two_classes_scope, _two_classes, _gap_grows),
            Witness("a growing gap for ℓ = 2 and C = 4, with augmentation 3/2", _gap_passes_one),
            Constant("The augmentation ℓ is tight: with it, the gap is at most ℓ (claim scaling)."),
        ],
    ),
)
