"""Section 4.1: Lemmas 4.1 and 4.2, each with all its evidence."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters, Stay, discretize, rules, scale_round, stage_one_steps
from wkserver.offline.fast.stage_one import settle
from wkserver.steps import result_of
from wkserver_proofs import checkers, strategies
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import Run, crowded_instances, hard_runs, overflows
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.counterexamples import Overflow
from wkserver_proofs.evidence import Constant, Evidence, Listed, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator, Statement, Theorem
from wkserver_proofs.statements import stage_one as statements
from wkserver_proofs.theorems import stage_one as theorems

ALL_PARAMETERS = "all n, T, ℓ, k and weights, all s ≥ ℓ and 0 < g < 1"
SOLUTIONS = strategies.fractional_solutions(crowded_instances(10))
RUNS: st.SearchStrategy[Run] = SOLUTIONS.flatmap(
    lambda x: st.tuples(st.just(x), strategies.parameters(len(x.instance.classes)))
)
RUNS_DRAWN = "fractional solutions, with any parameters"
RUNS_LISTED = "solutions that spread thin or waver, with the repaired parameters"
_HAIR = Fraction(1, 10**6)


def parameter_data(parameters: Parameters) -> Data:
    """Values for s and g, and for the ε at which s is the paper's scale."""
    epsilon = 2 * parameters.scale / parameters.classes - 4
    return {
        statements.s: parameters.scale,
        statements.g: parameters.gap,
        statements.epsilon: epsilon,
    }


def stage_one_data(run: Run, stays: Sequence[Stay]) -> Data:
    """The data of a run of Stage I that has returned these intervals."""
    solution, parameters = run
    numbering = Numbering(solution.instance)
    result = numbering.of_result(statements.stage_one(), stays)
    return numbering.of_solution(solution) | parameter_data(parameters) | result


def real_runs(run: Run) -> Iterator[Data]:
    """The plain Stage I, and its tuned twin too if that gives other intervals."""
    plain, tuned = result_of(stage_one_steps(*run)), discretize(*run)
    yield stage_one_data(run, plain)
    if Counter(plain) != Counter(tuned):
        yield stage_one_data(run, tuned)


def small_run() -> Run:
    """Two classes that share two requests, with the repaired parameters."""
    masses = {(0, "a"): {1: "1/2"}, (1, "a"): {1: "1/2", 2: "0"}, (1, "b"): {2: "1"}}
    return FractionalSolution.of(Instance.of("1@2,1@1", "ab"), masses), Parameters.repaired(2)


def _twins_agree(run: Run) -> bool:
    return Counter(result_of(stage_one_steps(*run))) == Counter(discretize(*run))


def _repaired_run(overflow: Overflow) -> Data:
    """The run with `Parameters.repaired`, which must be the statement's s and g for that ε."""
    solution, epsilon = overflow
    run = solution, Parameters.repaired(len(solution.instance.classes), epsilon)
    data = stage_one_data(run, discretize(*run)) | {statements.epsilon: epsilon}
    assert Evaluator(data).holds(statements.chosen_for_epsilon(rules.repaired_gap))
    return data


def _evidence(statement: Callable[[], Statement], proof: Callable[[], Theorem]) -> list[Evidence]:
    return [
        Proved(statement, proof, lambda: next(real_runs(small_run())), ALL_PARAMETERS),
        Tested(RUNS_DRAWN, RUNS, evaluates(statement, real_runs), share=1 / 5),
    ]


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


_CODE = (scale_round, stage_one_steps)
CLAIMS = (
    Claim(
        "lemma-4.1",
        "On any solution x of (LP), Stage I ends, and then x̃ − 1 < x̄ < x̃ + g on every point at "
        "every time. Here x̃ = s·x, for any scale s ≥ ℓ and gap 0 < g < 1. The paper has s = (2 + "
        "ε/2)ℓ and g = ε/2, and stops at level ℓ. This is for all levels, with the last intervals "
        "closed at T + 1.",
        where="Lemma 4.1, (7)",
        code=_CODE,
        evidence=[
            *_evidence(statements.lemma_4_1, theorems.lemma_4_1),
            Supporting(Listed(f"{RUNS_LISTED}, on which the twins agree", hard_runs, _twins_agree)),
            Constant("1 and g are tight: x̄ comes within 10^-6 of each bound.", _sandwich_is_tight),
        ],
    ),
    Claim(
        "lemma-4.2-i",
        "The intervals of claim lemma-4.1 that begin after time 0 cost at most s/g times the "
        "solution of (LP). The paper has O(ℓ/ε) for s/g. It compares with a solution of (LP2), and "
        "on both sides it counts the intervals that begin at time 0 too.",
        where="Lemma 4.2(i)",
        code=_CODE,
        evidence=[
            *_evidence(statements.lemma_4_2_i, theorems.lemma_4_2_i),
            Listed(RUNS_LISTED, hard_runs, evaluates(statements.lemma_4_2_i, real_runs)),
            Constant(
                "s/g is tight to 3% for ℓ = 1 and ε = ½, on mass that wavers by g.", _cost_is_tight
            ),
        ],
    ),
    Claim(
        "lemma-4.2-ii",
        "Each request lies in at least d = ⌊s − ℓ⌋ + 1 of the intervals of claim lemma-4.1. For "
        "the paper's scale that is more than ℓ, where the paper has at least ℓ. The paper's sum is "
        "on a point v, which is read as the request.",
        where="Lemma 4.2(ii)",
        code=_CODE,
        evidence=[
            *_evidence(statements.lemma_4_2_ii, theorems.lemma_4_2_ii),
            Constant("d is tight: masses 3/5 and 2/5 give exactly d at ε = ½.", _covering_is_tight),
        ],
    ),
    Claim(
        "lemma-4.2-iii",
        "Class j has fewer than s·k_j/(1 − g) of the intervals of claim lemma-4.1 at any time. "
        "With the paper's scale that is the paper's bound, (2 + ε)ℓk_j, if the gap is ε/(4 + 2ε) "
        "in place of ε/2. The paper needs ℓ ≥ 2, and this holds for ℓ = 1 too.",
        where="Lemma 4.2(iii), with the gap repaired",
        code=_CODE,
        evidence=[
            *_evidence(statements.lemma_4_2_iii, theorems.lemma_4_2_iii),
            Listed(
                "solutions that overflow the printed gap",
                overflows,
                evaluates(statements.lemma_4_2_iii, _repaired_run),
            ),
            Constant("s/(1 − g) is tight to 2% for ℓ = 1, ε = ½ and k = 100.", _packing_is_tight),
        ],
    ),
)
