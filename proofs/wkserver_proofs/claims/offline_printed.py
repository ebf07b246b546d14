"""Section 4 as printed: the statements that are false."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import z3

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters, discretize, rounding_steps, rules
from wkserver.steps import result_of
from wkserver_proofs import counterexamples
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.claims.hard_cases import Run
from wkserver_proofs.claims.rounding import real_runs
from wkserver_proofs.claims.stage_one import stage_one_data
from wkserver_proofs.counterexamples import Overflow
from wkserver_proofs.evidence import Proof, Supporting
from wkserver_proofs.formal import Falsified, Proved
from wkserver_proofs.kernel import Obligation
from wkserver_proofs.logic import Data
from wkserver_proofs.statements import rounding, stage_one
from wkserver_proofs.theorems.rounding import printed_gap_for_small_epsilon

_GAP_REPAIR = "Take the gap g = ε/(4 + 2ε) in place of ε/2"


def _one_request() -> FractionalSolution:
    return FractionalSolution.of(Instance.of("1@2,1@1", "a"), {(1, "a"): {1: 1}})


def _closed_at_last_request() -> Data:
    run = _one_request(), Parameters.printed(2)
    return stage_one_data(run, [stay._replace(end=1) for stay in discretize(*run)])


def _capped_levels() -> Data:
    run = _one_request(), Parameters.printed(2)
    return stage_one_data(run, discretize(*run, highest_level=2))


def _capped_figures() -> Iterator[str]:
    parameters = Parameters.printed(2)
    stays = discretize(_one_request(), parameters, highest_level=2)
    yield f"x̃ = {parameters.scale}, but x̄ = {len(stays)}."


def _printed_run(stored: Callable[[], Overflow]) -> Run:
    solution, epsilon = stored()
    return solution, Parameters.printed(2, epsilon)


def _stage_one_overflows(
    what: str, stored: Callable[[], Overflow], smallest: str, optimal: bool = False
) -> Falsified:
    """It fails even with the printed cap on the levels, which only takes intervals away."""

    def data() -> Data:
        run = _printed_run(stored)
        return stage_one_data(run, discretize(*run, highest_level=2))

    def figures() -> Iterator[str]:
        run, (solution, epsilon) = _printed_run(stored), stored()
        instance = solution.instance
        assert not optimal or solution.cost == exact_relaxation(instance).cost, "it is not optimal"
        end = len(instance.requests)
        capped, free = (
            sum(stay.class_index == 1 and stay.end > end for stay in stays)
            for stays in (discretize(*run, highest_level=2), discretize(*run))
        )
        yield (
            f"At ε = {epsilon}, Σ x̄ of the light class ends at {capped} with the levels capped at "
            f"ℓ, and at {free} without. The bound is {(2 + epsilon) * 2 * instance.counts[1]}."
        )

    statement = partial(stage_one.lemma_4_2_iii, rules.printed_gap)
    return Falsified(what, statement, data, smallest, lambda: stored().solution, figures)


def _schedule_overflows(
    what: str, stored: Callable[[], Overflow], factor: Callable[[Fraction], Fraction]
) -> Falsified:
    def figures() -> Iterator[str]:
        solution, epsilon = stored()
        positions = result_of(rounding_steps(*_printed_run(stored)))
        used, allowed = len(positions[1][-1]), factor(epsilon) * solution.instance.counts[1]
        assert used > allowed, "the schedule keeps the bound"
        yield f"At ε = {epsilon} the schedule uses {used} light servers. The bound is {allowed}."

    return Falsified(
        what,
        partial(rounding.theorem_1_3, rules.printed_gap),
        lambda: next(real_runs(_printed_run(stored))),
        "Not shown to be the smallest. The solution is not an optimal one.",
        lambda: stored().solution,
        figures,
    )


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


CLAIMS = (
    Claim(
        "algorithm-2:printed",
        "With the last interval closed at t = T, as [UP, T), every request is covered.",
        where="Algorithm 2, and the DOWN event of Section 4.1",
        evidence=[
            Falsified(
                "one request, whose interval is [1, 1)",
                stage_one.lemma_4_2_ii,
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
            Falsified(
                "ℓ = 2, ε = ½ and x = 1 on the one request",
                stage_one.lemma_4_1,
                _capped_levels,
                "Smallest for the paper's ℓ ≥ 2: one request, and one server a class.",
                _one_request,
                _capped_figures,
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
            _stage_one_overflows(
                "a feasible solution on 4 points, with ℓ = 2 and k = 1",
                counterexamples.smallest_overflow,
                "Smallest for ℓ = 2 and k = 1: three points never overflow.",
            ),
            _stage_one_overflows(
                "an optimal solution on 16 points, with ℓ = 2 and k = 3",
                counterexamples.optimal_overflow,
                "Not shown to be the smallest among optimal solutions.",
                optimal=True,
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
            _schedule_overflows(
                "a feasible solution on 8 points, past 2(1 + ε)ℓk_j",
                counterexamples.theorem_overflow,
                lambda epsilon: 2 * (1 + epsilon) * 2,
            ),
            _schedule_overflows(
                "a feasible solution on 11 points, past (2 + ε)ℓk_j at the default ε",
                counterexamples.schedule_overflow,
                lambda epsilon: (2 + epsilon) * 2,
            ),
            Supporting(
                Proved(
                    rounding.printed_gap_for_small_epsilon,
                    printed_gap_for_small_epsilon,
                    lambda: next(real_runs((_one_request(), Parameters.printed(2)))),
                    "for ε ≤ ½, the printed gap is proved to keep within 2(1 + ε)ℓk_j",
                )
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
