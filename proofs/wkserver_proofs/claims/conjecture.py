"""Section 6, question 2: the integrality gap with ℓ·k_j servers. docs/beyond.md has the proof."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations

from wkserver.fast.paging import belady
from wkserver.instance import Instance, Point
from wkserver.lower_bounds import Construction, gap_family
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.gap_runs import (
    augmented_optimum,
    bounds_data,
    makes_the_same_requests,
    no_start,
    two_bounds_on_real_runs,
)
from wkserver_proofs.claims.scaling import SCALING_IS_PROVED
from wkserver_proofs.evidence import Bounded, Constant, Counterexample, Listed, Supporting, Witness
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.hunting import HuntResult, Quarry, hunt
from wkserver_proofs.statements import exact_gap as statements
from wkserver_proofs.theorems.gap import exact as theorems

TRIPLES = gap_family(2, 2, 50, points=7)
"""Servers 5@50,1@1, and each triple of 7 points cycled through 50 times."""


def least_by_visits(instance: Instance) -> Fraction:
    """A lower bound for two unplaced classes that needs no dynamic program.

    Heavy servers pay for each point that they ever visit, and the light ones serve all the others.
    """
    heavy, light = instance.classes

    def cost(visited: tuple[Point, ...]) -> Fraction:
        rest = [v for v in instance.requests if v not in visited]
        misses = sum(1 for _ in belady(rest, light.count, ()))
        return heavy.weight * len(visited) + light.weight * misses

    sizes = range(len(instance.points) + 1)
    return min(cost(visited) for n in sizes for visited in combinations(instance.points, n))


def _gap_is_above_one() -> Iterator[str]:
    fractional, best = TRIPLES.fractional_solution().cost, augmented_optimum(TRIPLES).cost
    least = least_by_visits(TRIPLES.instance().augmented(2))
    if fractional < least <= best:
        yield f"With twice the servers the optimum is {best}, by the dynamic program."
        yield f"Belady's rule, for each set of points that heavy servers visit, shows {least} too."
        yield f"A feasible solution of (LP) costs {fractional}: the gap is ≥ {best / fractional}."
        yield f"That is {float(best / fractional - 1):.2%} above 1."


def _bounds_show_a_gap() -> Iterator[str]:
    """For `TRIPLES`, the two bounds are too far apart for that."""
    family = gap_family(2, 2, 120, points=7)
    integral, fractional = family.integral_bound(), family.fractional_bound
    best, cost = augmented_optimum(family).cost, family.fractional_solution().cost
    if cost <= fractional < integral <= best:
        yield f"The two bounds give a gap of at least {integral}/{fractional}."
        yield f"The optimum and the solution give {best}/{cost}, about {float(best / cost):.3f}."


def _short_hunts(size: int) -> Iterator[Quarry]:
    for servers in ("1@2,1@1", "1@5,1@1"):
        yield Quarry("optimum/lp", servers, 6, 8 + size, exhaustive=True, augmentation=2)
    yield Quarry("optimum/lp", "1@4,1@2,1@1", 5, 7 + size, exhaustive=True, augmentation=3)


def _short_scope(size: int) -> str:
    return (
        f"optimum ≤ ℓ·LP, with a hunt for each case: every sequence of up to {8 + size} requests "
        "on 6 points for 1@2,1@1 "
        f"and 1@5,1@1, and of up to {7 + size} on 5 points for 1@4,1@2,1@1, all unplaced"
    )


@cache
def _worst(quarry: Quarry) -> HuntResult:
    return hunt(quarry)


def _gap_is_at_most_ell(quarry: Quarry) -> list[str]:
    found = _worst(quarry)
    if found.faults or not found.exhaustive:
        raise RuntimeError(found.faults or "the hunt was not exhaustive")  # It refutes nothing.
    if found.ratio <= len(found.instance.classes):
        return []
    return [f"the gap of {quarry.servers} on {' '.join(found.instance.requests)} is {found.ratio}"]


CLAIMS = (
    Claim(
        "conjecture-2",
        "With ℓ·k_j servers in class j, the optimum is at most ℓ times (LP). So the gap is a "
        "constant for each ℓ. It is not 1 (claim conjecture-2:printed). The formula is that of "
        "claim scaling: it constructs such a schedule from any solution of (LP).",
        where="Section 6, question 2, with a constant that depends on ℓ (claim scaling)",
        depends_on=["scaling"],
        evidence=[
            SCALING_IS_PROVED,
            Bounded(_short_scope, _short_hunts, _gap_is_at_most_ell),
            Constant(
                "At the default size, the worst of those sequences has a gap of just 1. For the "
                "factor ℓ, see claim conjecture-2-tight.",
                lambda: all(_worst(quarry).ratio == 1 for quarry in _short_hunts(0)),
            ),
            Constant("Longer hunts are on record in docs/hunting.md. They are not rerun here."),
        ],
    ),
    Claim(
        "conjecture-2-tight",
        "With ℓ times the servers, the gap comes as near to ℓ as one likes, so no constant serves "
        "for all ℓ. That is the first formula, the case C = ℓ of claim integrality-gap. The second "
        "has its two bounds for any sizes. For example, in Algorithm 1 on n points take the "
        "weights W_r = M^(ℓ−1−r) and L_0 = 1, and for r ≥ 1 take L_r = M and |S_r| = ℓ·k_r + "
        "|S_(r+1)|, with |S_ℓ| = 1. From an unplaced start, every schedule with ℓ times the "
        "servers then costs at least W_0·(n − |S_1| + 1).",
        where="Beyond the paper: an answer to Section 6, question 2",
        depends_on=["integrality-gap"],
        code=[Construction, gap_family],
        evidence=[
            Proved(
                statements.conjecture_is_tight,
                theorems.conjecture_is_tight,
                lambda: no_start(2, 2, Fraction(1, 10)),
                "all ℓ, all η > 0, and any start",
            ),
            Proved(
                statements.two_bounds,
                theorems.two_bounds,
                lambda: bounds_data(gap_family(2, 2, 2, points=4)),
                "the two bounds, for all sizes, repetitions, weights and masses",
            ),
            Listed(
                "such instances for ℓ = 2, each with an optimum",
                lambda: [gap_family(2, 2, 3, points=5), gap_family(2, 2, 2, share=2, points=6)],
                evaluates(two_bounds_on_real_runs, bounds_data),
            ),
            Supporting(
                Listed(
                    "such trees, whose requests are those of `Construction`",
                    lambda: [Construction((5, 3), (1, 3), ()), Construction((6, 5), (1, 2), ())],
                    makes_the_same_requests,
                )
            ),
            Witness("a gap above 1 on 7 points, for ℓ = 2 and M = 120", _bounds_show_a_gap),
        ],
    ),
    Claim(
        "conjecture-2:printed",
        "With ℓ·k_j servers in class j, and a move costing its weight, the gap of (LP) is 1.",
        where='Section 6, question 2: the conjecture\'s stronger form, "or even 1"',
        evidence=[
            Counterexample(
                "servers 5@50,1@1, and each triple of 7 points cycled through 50 times",
                _gap_is_above_one,
                "Not the smallest: docs/hunting.md records one of 3,148 requests.",
                lambda: TRIPLES.instance(),
            )
        ],
        counts_as=Standing(
            "conjecture",
            "The paper asks whether the gap is “constant (or even 1)”. This refutes the 1 alone; "
            "for the constant, see claim conjecture-2.",
        ),
        repair="Take ℓ in place of 1 (claims conjecture-2 and conjecture-2-tight).",
    ),
)
