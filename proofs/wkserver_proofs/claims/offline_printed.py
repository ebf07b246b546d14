"""Section 4 as printed: the statements that are false."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import z3

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters, discretize, round_solution, rules
from wkserver_proofs import checkers, counterexamples
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.counterexamples import Overflow
from wkserver_proofs.evidence import Counterexample, Proof
from wkserver_proofs.kernel import Obligation

_GAP_REPAIR = "Take the gap g = ε/(4 + 2ε) in place of ε/2"


def _one_request() -> FractionalSolution:
    return FractionalSolution.of(Instance.of("1@2,1@1", "a"), {(1, "a"): {1: 1}})


def _closed_at_last_request() -> list[checkers.Violation]:
    solution = _one_request()
    stays = discretize(solution, Parameters.printed(2))
    last = len(solution.instance.requests)
    closed = [stay._replace(end=min(stay.end, last)) for stay in stays]
    return checkers.check_covering(solution.instance, closed, 1)


def _capped_levels() -> Iterator[str]:
    solution, p = _one_request(), Parameters.printed(2)
    stays = discretize(solution, p, highest_level=2)
    if checkers.check_sandwich(solution, stays, p.scale, p.gap):
        yield f"x̃ = {p.scale}, but x̄ = {len(stays)}."


def _stage_one_overflows(stored: Callable[[], Overflow], optimal: bool) -> Iterator[str]:
    """It must fail both with the printed cap on the levels and without."""
    solution, e = stored()
    instance, p, factor = solution.instance, Parameters.printed(2, e), (2 + e) * 2
    runs = [discretize(solution, p, highest_level=cap) for cap in (2, None)]
    faults = [checkers.check_packing(instance, stays, factor) for stays in runs]
    if all(faults) and (not optimal or solution.cost == exact_relaxation(instance).cost):
        end = len(instance.requests)
        capped, free = (sum(s.class_index == 1 and s.end > end for s in stays) for stays in runs)
        yield (
            f"At ε = {e}, Σ x̄ of the light class ends at {capped} with the levels capped at ℓ, and "
            f"at {free} without. The bound is {factor * instance.counts[1]}."
        )


def _schedule_overflows(
    stored: Callable[[], Overflow], bound: Callable[[Fraction], Fraction]
) -> Iterator[str]:
    solution, e = stored()
    schedule = round_solution(solution, Parameters.printed(2, e)).schedule
    check = checkers.check_schedule(solution.instance, schedule, augmentation=bound(e))
    if any(violation.weight == 1 for violation in check.violations):
        used, allowed = check.servers_used[Fraction(1)], bound(e) * solution.instance.counts[1]
        yield f"At ε = {e} the schedule uses {used} light servers. The bound is {allowed}."


def _three_points_never_overflow() -> Iterator[Obligation]:
    e, two = z3.Real("epsilon"), z3.RealVal(2)
    x, levels = z3.Reals("x1 x2 x3"), [z3.ToReal(m) for m in z3.Ints("level1 level2 level3")]
    given = [
        e > 0,
        e < 1,
        z3.Sum(x) <= rules.paper_scale(e, two),
        rules.goes_up(x[0], levels[0] - 1),
    ]
    for mass, level in zip(x, levels, strict=True):
        given += [mass >= 0, level >= 0, ~rules.goes_down(mass, level, rules.printed_gap(e))]
    yield Obligation("Σ x̄ ≤ (2 + ε)·2 just after a rise", given, z3.Sum(levels) <= (2 + e) * 2)


def _printed_gap_suffices_for_small_epsilon() -> Iterator[Obligation]:
    e, ell = z3.Reals("epsilon ell")
    factor = rules.server_factor(rules.paper_scale(e, ell), rules.printed_gap(e))
    yield Obligation(
        "the printed s/(1 − g) is within 2(1 + ε)ℓ exactly when ε ≤ ½",
        [ell >= 1, e > 0, e < 1],
        ~((factor <= 2 * (1 + e) * ell) ^ (2 * e <= 1)),
    )


CLAIMS = (
    Claim(
        "algorithm-2:printed",
        "With the last interval closed at t = T, as [UP, T), every request is covered.",
        where="Algorithm 2, and the DOWN event of Section 4.1",
        evidence=[
            Counterexample(
                "one request, whose interval is [1, 1)",
                _closed_at_last_request,
                "Smallest: it takes a request to miss one.",
                _one_request,
            )
        ],
        counts_as=Standing(
            "convention",
            "The prose sets x̃ to 0 at T⁺, which closes the last interval after T. Only the DOWN "
            "event at t = T, read alone, fails.",
        ),
        repair="Close at T + 1 (claim lemma-4.2-ii).",
    ),
    Claim(
        "lemma-4.1:printed",
        "With levels h = 1, …, ℓ only, x̃ − 1 < x̄.",
        where="Lemma 4.1, with line 2.4 of Algorithm 2",
        evidence=[
            Counterexample(
                "ℓ = 2, ε = ½ and x = 1 on the one request",
                _capped_levels,
                "Smallest for the paper's ℓ ≥ 2: one request, and one server a class.",
                _one_request,
            )
        ],
        counts_as=Standing("slip", "The proof of the lemma already argues about all levels."),
        repair="Run over all levels (claim lemma-4.1).",
    ),
    Claim(
        "lemma-4.2-iii:printed",
        "With the gap ε/2, class j has at most (2 + ε)ℓk_j intervals at any time.",
        where="Lemma 4.2(iii). Its proof takes Σ x̃ ≤ k_j, without the scale.",
        evidence=[
            Counterexample(
                "a feasible solution on 4 points, with ℓ = 2 and k = 1",
                partial(_stage_one_overflows, counterexamples.smallest_overflow, optimal=False),
                "Smallest for ℓ = 2 and k = 1: three points never overflow.",
                lambda: counterexamples.smallest_overflow().solution,
            ),
            Counterexample(
                "an optimal solution on 16 points, with ℓ = 2 and k = 3",
                partial(_stage_one_overflows, counterexamples.optimal_overflow, optimal=True),
                "Not shown to be the smallest among optimal solutions.",
                lambda: counterexamples.optimal_overflow().solution,
            ),
            Proof(
                "that three points never overflow for ℓ = 2 and k = 1, for all ε",
                _three_points_never_overflow,
                joined="Σ x̄ is largest just after a level has gone up, on point 1, say.",
                partial=True,
            ),
        ],
        counts_as=Standing("slip", "A narrower gap gives the stated bound."),
        repair=f"{_GAP_REPAIR} (claim lemma-4.2-iii).",
    ),
    Claim(
        "theorem-1.3-packing:printed",
        "With the gap ε/2, rounding any fractional solution uses at most 2(1 + ε)ℓk_j servers, and "
        "indeed (2 + ε)ℓk_j.",
        where="Section 4 (its first sentence, and Section 4.2), for Theorem 1.3",
        evidence=[
            Counterexample(
                "a feasible solution on 8 points, past 2(1 + ε)ℓk_j",
                partial(_schedule_overflows, counterexamples.theorem_overflow, lambda e: 4 + 4 * e),
                "Not shown to be the smallest. The solution is not an optimal one.",
                lambda: counterexamples.theorem_overflow().solution,
            ),
            Counterexample(
                "a feasible solution on 11 points, past (2 + ε)ℓk_j at the default ε",
                partial(
                    _schedule_overflows, counterexamples.schedule_overflow, lambda e: 4 + 2 * e
                ),
                "Not shown to be the smallest. The solution is not an optimal one.",
                lambda: counterexamples.schedule_overflow().solution,
            ),
            Proof(
                "that the printed gap does keep within 2(1 + ε)ℓk_j for ε ≤ ½",
                _printed_gap_suffices_for_small_epsilon,
                joined="claim tradeoff.",
                partial=True,
            ),
        ],
        counts_as=Standing(
            "consequence",
            "It follows from lemma-4.2-iii:printed. The theorem holds with the printed parameters "
            "for min(ε, ½).",
        ),
        repair=f"{_GAP_REPAIR} (claim theorem-1.3).",
    ),
)
