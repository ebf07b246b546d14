"""Section 4.1: Lemmas 4.1 and 4.2.

In the obligations, `x` is x̃ on one point and `level` is x̄ there. Stage I has three kinds of step:
x̃ changes, a level goes up, a level goes down. It has *settled* when neither rule applies.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import z3
from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters, discretize, rules
from wkserver.offline.fast.stage_one import settle
from wkserver_proofs import checkers, strategies
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import ALL_SIZES, floor, positive_part
from wkserver_proofs.claims.hard_cases import Run, crowded_instances, hard_runs, overflows
from wkserver_proofs.claims.offline_runs import follows_the_events
from wkserver_proofs.evidence import Constant, Listed, Proof, Supporting, Tested
from wkserver_proofs.kernel import Obligation

ALL_PARAMETERS = f"{ALL_SIZES}, all s ≥ ℓ and 0 < g < 1"
SOLUTIONS = strategies.fractional_solutions(crowded_instances(14))
RUNS: st.SearchStrategy[Run] = SOLUTIONS.flatmap(
    lambda x: st.tuples(st.just(x), strategies.parameters(len(x.instance.classes)))
)
RUNS_DRAWN = "fractional solutions, with any parameters"
RUNS_LISTED = "solutions that spread thin or waver, with the repaired parameters"

x, g, s, epsilon = z3.Reals("x g s epsilon")
level = z3.ToReal(z3.Int("level"))
_STATE = [g > 0, g < 1, x >= 0, level >= 0]
_HAIR = Fraction(1, 10**6)


def _settled(x: z3.ArithRef, level: z3.ArithRef) -> z3.BoolRef:
    return ~rules.goes_up(x, level) & ~rules.goes_down(x, level, g)


def sandwich_steps() -> Iterator[Obligation]:
    """Lemma 4.1, and that the two loops of `settle` are the paper's events."""
    yield Obligation(
        "a level that goes down does not go straight up again, and none goes below 0",
        [*_STATE, rules.goes_down(x, level, g)],
        ~rules.goes_up(x, level - 1) & (level - 1 >= 0),
    )
    yield Obligation(
        "levels go up only as far as x̃, so the loop ends",
        [*_STATE, rules.goes_up(x, level)],
        level + 1 <= x,
    )
    yield Obligation(
        "once settled, (7) holds", [*_STATE, _settled(x, level)], (x - 1 < level) & (level < x + g)
    )
    h, raised, new = (z3.ToReal(name) for name in z3.Ints("h raised new"))
    first_loop = (raised == level) | (raised > level) & rules.goes_up(x, raised - 1)
    second_loop = (new == raised) | (new < raised) & rules.goes_down(x, new + 1, g)
    up_in_the_paper = z3.If(h <= level, ~(x <= h - g), x >= h)
    yield Obligation(
        "the loops leave up exactly the levels h that the paper's UP and DOWN events do",
        [*_STATE, h >= 1, first_loop, ~rules.goes_up(x, raised), second_loop, _settled(x, new)],
        ~((h <= new) ^ up_in_the_paper),
    )


def cost_steps() -> Iterator[Obligation]:
    """Lemma 4.2(i). The *credit* is how far x̃ has come towards the next level that it can reach."""
    new = z3.Real("new")
    bounds = [*_STATE, s >= 1, x <= s]

    def credit(x: z3.ArithRef, level: z3.ArithRef) -> z3.ArithRef:
        return z3.If(level + 1 <= s, positive_part(x - (level + 1 - g)), 0)

    yield Obligation(
        "at time 0, where x is 0 or 1, there is no credit",
        [*bounds, (x == 0) | (x == s), _settled(x, level)],
        credit(x, level) == 0,
    )
    yield Obligation(
        "a change of x̃ adds no more credit than its rise",
        [*bounds, new >= 0, new <= s],
        credit(new, level) - credit(x, level) <= positive_part(new - x),
    )
    yield Obligation(
        "a level that goes up uses g of credit, and leaves no debt",
        [*bounds, rules.goes_up(x, level)],
        (credit(x, level) - credit(x, level + 1) >= g) & (credit(x, level + 1) >= 0),
    )
    yield Obligation(
        "a level that goes down adds no credit",
        [*bounds, rules.goes_down(x, level, g)],
        credit(x, level - 1) <= credit(x, level),
    )


def covering_steps() -> Iterator[Obligation]:
    """Lemma 4.2(ii), by induction over the classes."""
    scaled = z3.Real("scaled")
    rounded, done, ell = (z3.ToReal(name) for name in z3.Ints("rounded done ell"))
    so_far = z3.If(done == 0, (rounded == 0) & (scaled == 0), rounded > scaled - done)
    yield Obligation(
        "one more class: Σ x̄ > Σ x̃ − (classes so far)",
        [*_STATE, _settled(x, level), done >= 0, so_far],
        rounded + level > scaled + x - (done + 1),
    )
    yield Obligation(
        "after all classes, Σ x̄ ≥ d ≥ 1",
        [ell >= 1, s >= ell, scaled >= s, rounded > scaled - ell],
        (rounded >= rules.coverage(s, ell, floor)) & (rules.coverage(s, ell, floor) >= 1),
    )
    yield Obligation(
        "the paper's scale is at least 2ℓ",
        [z3.Real("classes") >= 1, epsilon > 0],
        rules.paper_scale(epsilon, z3.Real("classes")) >= 2 * z3.Real("classes"),
    )
    yield Obligation(
        "a scale of at least 2ℓ has d > ℓ",
        [ell >= 1, s >= 2 * ell],
        rules.coverage(s, ell, floor) > ell,
    )


def packing_steps() -> Iterator[Obligation]:
    """Lemma 4.2(iii), by induction over the points."""
    scaled, rounded, k, ell, m = z3.Reals("scaled rounded k ell m")  # m is x̄, taken as a real.

    def within(rounded: z3.ArithRef, scaled: z3.ArithRef) -> z3.BoolRef:
        return (scaled >= 0) & ((rounded == 0) | ((1 - g) * rounded < scaled))

    yield Obligation(
        "one more point: Σ x̄ is 0, or (1 − g)·Σ x̄ < Σ x̃",
        [g > 0, g < 1, x >= 0, (m == 0) | (m >= 1), _settled(x, m), within(rounded, scaled)],
        within(rounded + m, scaled + x),
    )
    yield Obligation(
        "after all points, Σ x̄ < k·s/(1 − g)",
        [g > 0, g < 1, s >= 1, k >= 1, scaled <= s * k, within(rounded, scaled)],
        rounded < rules.server_factor(s, g) * k,
    )
    gap = rules.repaired_gap(epsilon)
    yield Obligation(
        "the repaired gap lies in (0, 1), and makes that (2 + ε)ℓk",
        [ell >= 1, epsilon > 0, epsilon < 1],
        z3.And(
            gap > 0,
            gap < 1,
            rules.server_factor(rules.paper_scale(epsilon, ell), gap) == (2 + epsilon) * ell,
        ),
    )


def _sandwich(run: Run) -> list[checkers.Violation]:
    solution, p = run
    return checkers.check_sandwich(solution, discretize(*run), p.scale, p.gap)


def _cost(run: Run) -> list[checkers.Violation]:
    solution, p = run
    return checkers.check_interval_cost(solution, discretize(*run), p.scale / p.gap)


def _covering(run: Run) -> list[checkers.Violation]:
    solution, p = run
    least = math.floor(p.scale) - p.classes + 1
    return checkers.check_covering(solution.instance, discretize(*run), least)


def _packing(run: Run) -> list[checkers.Violation]:
    solution, p = run
    return checkers.check_packing(solution.instance, discretize(*run), p.scale / (1 - p.gap))


def _repaired_packing(case: tuple[FractionalSolution, Fraction]) -> list[checkers.Violation]:
    solution, e = case
    ell = len(solution.instance.classes)
    stays = discretize(solution, Parameters.repaired(ell, e))
    return checkers.check_packing(solution.instance, stays, (2 + e) * ell)


def _sandwich_is_tight() -> bool:
    gap = Fraction(1, 4)
    return settle(0, 1 - _HAIR, gap) == 0 and settle(1, 1 - gap + _HAIR, gap) == 1


def _cost_is_tight() -> bool:
    """A server stays on the requests, and a second's mass wavers by g on another point."""
    p, instance = Parameters.repaired(1), Instance.of("2@1", "a" * 2000)
    wavering = {t: (1 - p.gap * (t % 2)) / p.scale for t in range(1, 2001)}
    solution = FractionalSolution.of(instance, {(0, "a"): {1: 1}, (0, "b"): wavering})
    return len(discretize(solution, p)) > Fraction(97, 100) * p.scale / p.gap * solution.cost


def _covering_is_tight() -> bool:
    p, instance = Parameters.repaired(2), Instance.of("1@2,1@1", "a")
    solution = FractionalSolution.of(instance, {(0, "a"): {1: "3/5"}, (1, "a"): {1: "2/5"}})
    return len(discretize(solution, p)) == p.coverage


def _packing_is_tight() -> bool:
    """x̃ rises to 1 on one point after another, and falls back to a hair above 1 − g."""
    p, n = Parameters.repaired(1), 245
    instance, rest = Instance.of("100@1", "a" * (n + 1)), (1 - p.gap + _HAIR) / p.scale
    thin = {(0, str(t)): {t: 1 / p.scale, t + 1: rest} for t in range(1, n + 1)}
    stays = discretize(FractionalSolution.of(instance, {(0, "a"): {1: Fraction(1)}, **thin}), p)
    return bool(checkers.check_packing(instance, stays, Fraction(98, 100) * p.server_factor))


CLAIMS = (
    Claim(
        "lemma-4.1",
        "With all levels in use, x̃ − 1 < x̄ < x̃ + g on every point at every time. The paper's "
        "gap is g = ε/2, and the repaired one is smaller.",
        where="Lemma 4.1, (7)",
        code=[discretize],
        evidence=[
            Proof(
                ALL_PARAMETERS,
                sandwich_steps,
                joined="induction over time from x̄ = 0. A loop ends with its guard false, and "
                "its last round, if any, began with it true.",
            ),
            Tested(RUNS_DRAWN, RUNS, _sandwich, share=1 / 4),
            Listed(RUNS_LISTED, hard_runs, _sandwich),
            Supporting(
                Listed(
                    "of those, against the paper's events level by level",
                    hard_runs,
                    follows_the_events,
                )
            ),
            Constant("1 and g are tight: x̄ comes within 10^-6 of each bound.", _sandwich_is_tight),
        ],
    ),
    Claim(
        "lemma-4.2-i",
        "If 0 ≤ x ≤ 1, and x is 0 or 1 at time 0, the intervals that begin after time 0 cost at "
        "most s/g times the fractional solution.",
        where="Lemma 4.2(i), where s/g is O(ℓ/ε)",
        depends_on=["lemma-4.1"],
        code=[discretize],
        evidence=[
            Proof(
                ALL_PARAMETERS,
                cost_steps,
                joined="induction over the steps shows g·(intervals) + credit ≤ s·(rise of x) on "
                "each point. Then a sum over points and classes, by weight.",
            ),
            Tested(RUNS_DRAWN, RUNS, _cost, share=1 / 5),
            Listed(RUNS_LISTED, hard_runs, _cost),
            Constant(
                "s/g is tight to 3% for ℓ = 1 and ε = ½, on mass that wavers by g.", _cost_is_tight
            ),
        ],
    ),
    Claim(
        "lemma-4.2-ii",
        "Each request lies in at least d = ⌊s − ℓ⌋ + 1 intervals. For the paper's scale, d > ℓ.",
        where="Lemma 4.2(ii)",
        depends_on=["lemma-4.1"],
        code=[discretize],
        evidence=[
            Proof(
                ALL_PARAMETERS,
                covering_steps,
                joined="induction over the classes; (2), scaled, gives Σ x̃ ≥ s.",
            ),
            Tested(RUNS_DRAWN, RUNS, _covering, share=1 / 5),
            Constant("d is tight: masses 3/5 and 2/5 give exactly d at ε = ½.", _covering_is_tight),
        ],
    ),
    Claim(
        "lemma-4.2-iii",
        "Class j has fewer than s·k_j/(1 − g) intervals at any time. With the paper's scale and "
        "g = ε/(4 + 2ε), that is (2 + ε)ℓk_j.",
        where="Lemma 4.2(iii), with the gap repaired",
        depends_on=["lemma-4.1"],
        code=[discretize],
        evidence=[
            Proof(
                f"{ALL_PARAMETERS}, all ε",
                packing_steps,
                joined="induction over the points; (1), scaled, gives Σ x̃ ≤ s·k_j.",
            ),
            Tested(RUNS_DRAWN, RUNS, _packing, share=1 / 5),
            Supporting(
                Listed("solutions that overflow the printed gap", overflows, _repaired_packing)
            ),
            Constant("s/(1 − g) is tight to 2% for ℓ = 1, ε = ½ and k = 100.", _packing_is_tight),
        ],
    ),
)
