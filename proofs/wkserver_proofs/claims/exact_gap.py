"""The lower half of the exact integrality gap. docs/beyond.md has the proof."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product

from hypothesis import strategies as st

from wkserver.fast.paging import belady
from wkserver.instance import Instance, Point
from wkserver.lower_bounds import GapFamily, gap_family, gap_family_within
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.gap_runs import (
    augmented_optimum,
    bounds_data,
    no_start,
    on_real_runs,
    run_data,
    two_bounds_on_real_runs,
)
from wkserver_proofs.evidence import (
    Bounded,
    Constant,
    Effort,
    Finding,
    Listed,
    Supporting,
    Tested,
    Witness,
)
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator, Statement
from wkserver_proofs.statements import exact_gap as statements
from wkserver_proofs.statements import model
from wkserver_proofs.statements.exact_gap import FAMILY, FAMILY_TREE
from wkserver_proofs.theorems.gap import exact as theorems

_Target = tuple[int, int, Fraction]
"""ℓ, C and η."""


def least_by_blocks(instance: Instance, block: int) -> Fraction:
    """A lower bound for two unplaced classes, read off the requests in blocks of this length.

    The blocks must ask for all sets of some one size. Heavy servers pay for each point that they
    ever visit. The light ones alone serve each block on the other points, and Belady's rule says
    how few moves that takes.
    """
    heavy, light = instance.classes
    misses: dict[frozenset[Point], int] = {}
    for begin in range(0, len(instance.requests), block):
        requests = instance.requests[begin : begin + block]
        renamed = {point: str(i) for i, point in enumerate(dict.fromkeys(requests))}
        pattern = tuple(map(renamed.__getitem__, requests))
        misses[frozenset(renamed)] = _least_misses(pattern, light.count)

    n, sizes = len(instance.points), set(map(len, misses))
    size = sizes.pop()
    if sizes or len(misses) < math.comb(n, size) or heavy.starts:
        raise ValueError("the blocks are not all the sets of one size, or a heavy server is placed")
    unhelped = light.weight * min(misses.values())
    return min(heavy.weight * (n - u) + unhelped * math.comb(u, size) for u in range(n + 1))


@lru_cache(maxsize=1)
def _least_misses(requests: tuple[Point, ...], slots: int) -> int:
    """From any start, which saves at most a move for each slot."""
    return sum(1 for _ in belady(requests, slots, ())) - slots


def replay(family: GapFamily) -> Iterator[str]:
    """Write out an instance with two classes, and find its gap without the family's formulas."""
    own, instance = family.construction, family.instance()
    cost = family.fractional_solution().cost
    block = own.sizes[-1] * own.repetitions[-1]
    least = least_by_blocks(instance.augmented(family.augmentation), block)
    if cost < least:
        yield f"On {len(instance.requests):,} requests, a feasible solution of (LP) costs {cost}."
        yield f"With {family.augmentation} times the servers, the optimum is at least {least}."
        yield f"So the gap is at least {math.floor(1000 * least / cost) / 1000:.3f}."


@dataclass(frozen=True)
class Replay:
    """A witness for two classes: n and M as in `short`, or with any more size as in `long`."""

    augmentation: int
    short: tuple[int, int]
    long: tuple[int, int]

    def run(self, effort: Effort) -> Finding:
        points, base = self.long if effort.size else self.short
        family = gap_family(2, self.augmentation, base, points=points)
        what = f"a gap for ℓ = 2 and C = {self.augmentation}, with n = {points} and M = {base}"
        return Witness(what, partial(replay, family)).run(effort)


def _small_families(size: int) -> Iterator[GapFamily]:
    for c, base, placed in product((2, 3), range(2, 5 + size), (False, True)):
        yield from (gap_family(2, c, base, points=n, placed=placed) for n in (4, 5, 6))
        yield gap_family(2, c, base, points=4, passes=2, rounds=2, placed=placed)


def _solution_is_cheap(family: GapFamily) -> Iterator[object]:
    """Building the solution checks (1) and (2)."""
    yield Bound(family.fractional_solution().cost, family.fractional_bound, "the fractional cost")


def _keeps_both_bounds(family: GapFamily) -> Iterator[object]:
    yield from _solution_is_cheap(family)
    best = augmented_optimum(family).cost
    yield Bound(family.integral_bound(), best, "the bound on the optimum")


_TWO_ROUNDS = gap_family(2, 2, 3, points=4, rounds=2)
_POINTS = st.sampled_from("12345678")
_STARTS = st.tuples(st.lists(_POINTS, max_size=6), st.lists(_POINTS, max_size=2))


def _is_dear_from(starts: tuple[list[Point], list[Point]]) -> Bound:
    """The extra servers are placed too."""
    instance = _TWO_ROUNDS.instance().augmented(2)
    pairs = zip(instance.classes, starts, strict=True)
    placed = replace(instance, classes=tuple(replace(c, starts=tuple(at)) for c, at in pairs))
    least = _TWO_ROUNDS.integral_bound(len(set(starts[0])))
    return Bound(max(least, 0), exact_optimum(placed).cost, "the bound on the optimum")


def _targets() -> Iterator[_Target]:
    yield from product((1, 2), (2, 3, 5), (Fraction(1), Fraction(1, 5)))
    yield from product((3,), (3, 4), (Fraction(1),))


def _comes_within(target: _Target) -> Iterator[str]:
    ell, c, eta = target
    family = gap_family_within(ell, c, eta)
    gap = family.integral_bound(c * family.counts[0]) / family.fractional_bound
    if not Fraction(c, c - ell + 1) - eta < gap <= Fraction(c, c - ell + 1):
        yield f"the two bounds give a gap of about {float(gap):.4f}"


def _short_families() -> Iterator[GapFamily]:
    yield gap_family(2, 3, 2, points=5)
    yield gap_family(2, 2, 2, points=4, passes=2, rounds=2, placed=True)


def _one_class() -> list[tuple[_Target, bool]]:
    """With more classes, the theorem's own instances are too long."""
    targets = [(1, 1, Fraction(2)), (1, 2, Fraction(7))]
    return list(product(targets, (False, True)))


def _theorem_data(case: tuple[_Target, bool]) -> Data:
    target, placed = case
    family = replace(gap_family_within(*target), placed=placed)
    instance = family.instance()
    best = augmented_optimum(family)
    data = no_start(*target) | run_data(instance, family.fractional_solution(), best.schedule)
    return data | {
        statements.own_placed: data[model.placed],
        statements.own_start: data[model.start],
    }


def _theorem_on_real_runs() -> Statement:
    x = statements.filled(FAMILY, FAMILY_TREE)
    return on_real_runs(statements.integrality_gap(), x, statements.is_allowed(FAMILY))


def _wide_targets() -> list[_Target]:
    return [(2, 2, Fraction(3)), (2, 3, Fraction(5)), (3, 3, Fraction(10))]


def _has_the_theorems_parameters(target: _Target) -> bool:
    family, value = gap_family_within(*target), Evaluator(no_start(*target)).number
    own = family.construction
    lists = (
        (FAMILY.k, family.counts),
        (FAMILY.W, own.weights),
        (FAMILY_TREE.s, own.sizes),
        (FAMILY_TREE.L, own.repetitions),
    )
    agree = all(value(term(j)) == real[j] for term, real in lists for j in range(target[0]))
    return agree and value(FAMILY_TREE.R) == family.rounds


CLAIMS = (
    Claim(
        "integrality-gap",
        "For every ℓ, whole C ≥ ℓ and η > 0, the formula constructs servers, requests and a "
        "solution of (LP), such that every schedule with C·k_j servers costs more than C/(C − ℓ + "
        "1) − η times that solution. That holds wherever the servers start, placed or not. The "
        "schedule may even have a start of its own, with its extra servers placed. Algorithm 1 is "
        "as in claim lemma-3.1. This is the lower bound alone: claim sharp-rounding shows that the "
        "gap is no more than C/(C − ℓ + 1).",
        where="Beyond the paper: the lower half of an answer to Section 6, question 2",
        code=[gap_family, gap_family_within],
        evidence=[
            Proved(
                statements.integrality_gap,
                theorems.integrality_gap,
                lambda: no_start(2, 2, Fraction(1, 10)),
                "all ℓ, all whole C ≥ ℓ, all η > 0, and any start",
            ),
            Listed(
                "of the theorem's own instances for ℓ = 1, each with an optimum",
                _one_class,
                evaluates(_theorem_on_real_runs, _theorem_data),
            ),
            Listed(
                "short instances for ℓ = 2, on which the proof's two bounds are evaluated",
                _short_families,
                evaluates(two_bounds_on_real_runs, bounds_data),
            ),
            Supporting(
                Listed(
                    "choices of ℓ ≤ 3, C and η, for which the generator has the formula's numbers",
                    _wide_targets,
                    _has_the_theorems_parameters,
                )
            ),
            Bounded(
                lambda size: (
                    f"the two bounds for ℓ = 2, C ≤ 3 and M ≤ {4 + size}, placed and unplaced: "
                    "a round on 4 to 6 points, or two rounds on 4 points each"
                ),
                _small_families,
                _keeps_both_bounds,
            ),
            Tested("starts of all servers, for two rounds", _STARTS, _is_dear_from, share=1 / 4),
            Listed(
                "fractional solution for ℓ = C = 3",
                lambda: [gap_family(3, 3, 2, points=16, placed=True)],
                _solution_is_cheap,
            ),
            Listed("choices of ℓ ≤ 3, C and η, by the two bounds alone", _targets, _comes_within),
            Replay(augmentation=2, short=(9, 300), long=(24, 3290)),
            Replay(augmentation=3, short=(14, 700), long=(17, 2100)),
            Constant("No gap above 1 is replayed for ℓ ≥ 3, where the instances are too long."),
        ],
    ),
)
