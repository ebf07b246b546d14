"""Theorem 1.3, and the trade-off behind it, with all their evidence."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from hypothesis import strategies as st

from wkserver.algorithms import solve
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import (
    Parameters,
    assignment_steps,
    round_solution,
    rounding_steps,
    schedule_stays,
    stage_one_steps,
    stage_two_steps,
)
from wkserver.positions import Positions, schedule_of
from wkserver.steps import result_of
from wkserver_proofs import strategies
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import ALL_SIZES, exact_relaxation
from wkserver_proofs.claims.hard_cases import (
    Run,
    Stays,
    crowded_instances,
    overflows,
    scattered_stays,
)
from wkserver_proofs.claims.runs import Numbering, positions_of
from wkserver_proofs.claims.stage_one import (
    ALL_PARAMETERS,
    RUNS,
    RUNS_DRAWN,
    SOLUTIONS,
    parameter_data,
    small_run,
)
from wkserver_proofs.evidence import Constant, Listed, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator
from wkserver_proofs.statements import model, stage_one
from wkserver_proofs.statements import rounding as statements
from wkserver_proofs.theorems import rounding as theorems

_ForEpsilon = tuple[FractionalSolution, Fraction]


def rounding_data(run: Run, positions: Sequence[Positions]) -> Data:
    """The data of a run of the rounding that has returned these positions."""
    solution, parameters = run
    numbering = Numbering(solution.instance)
    result = numbering.of_result(statements.rounding(), positions)
    return numbering.of_solution(solution) | parameter_data(parameters) | result


def real_runs(run: Run) -> Iterator[Data]:
    """The plain rounding, and its tuned twin too if that gives other positions."""
    plain = result_of(rounding_steps(*run))
    yield rounding_data(run, plain)
    tuned = positions_of(run[0].instance, round_solution(*run).schedule)
    if tuned != plain:
        yield rounding_data(run, tuned)


def _through_solve(case: _ForEpsilon) -> Data:
    """The run of `solve`, with the ε that was asked for."""
    solution, epsilon = case
    instance = solution.instance
    schedule = solve(instance, "rounding", epsilon=epsilon, fractional=solution).schedule
    assert schedule is not None, "solve gives no schedule"
    parameters = Parameters.repaired(len(instance.classes), epsilon)
    data = rounding_data((solution, parameters), positions_of(instance, schedule))
    return data | {stage_one.epsilon: epsilon}


def _twins_assign_alike(case: Stays) -> bool:
    return schedule_stays(*case) == schedule_of(case[0], result_of(assignment_steps(*case)))


def _optimal(instance: Instance) -> FractionalSolution:
    return exact_relaxation(instance).solution


def _states_the_proved_factors(parameters: Parameters) -> bool:
    evaluator = Evaluator(parameter_data(parameters) | {model.ell: parameters.classes})
    proved = map(evaluator.number, (statements.SERVER_FACTOR, statements.COST_FACTOR))
    return (parameters.server_factor, parameters.cost_factor) == tuple(proved)


def _best_uses_its_augmentation(augmentation: int) -> bool:
    return Parameters.best(2, augmentation).server_factor == augmentation


def _solve_states_the_theorem(epsilon: Fraction) -> bool:
    result = solve(Instance.of("1@2,1@1", "abc"), "rounding", epsilon=epsilon)
    assert result.guarantee is not None, "solve states no guarantee"
    promised = (4 + epsilon) * (2 + epsilon) / epsilon
    return result.augmentation == (2 + epsilon) * 2 and result.guarantee.ratio <= promised


_CODE = (rounding_steps, stage_one_steps, stage_two_steps, assignment_steps)
_THEOREM_HOLDS = evaluates(statements.theorem_1_3, _through_solve)
CLAIMS = (
    Claim(
        "tradeoff",
        "For any s ≥ ℓ and 0 < g < 1, the rounding gives a schedule with fewer than s·k_j/(1 − g) "
        "servers of class j, which costs at most s/(g·d) times the fractional solution, where d = "
        "⌊s − ℓ⌋ + 1. For s = (1 + g)ℓ that is at most (1 + g)/g² times. So the augmentation (1 + "
        "ε)ℓ gives a ratio that depends on ε alone.",
        where="Beyond the paper: the argument of Section 4, with its parameters left free",
        depends_on=["lemma-4.2-i", "lemma-4.2-ii", "lemma-4.2-iii", "interval-cover"],
        code=_CODE,
        evidence=[
            Proved(
                statements.tradeoff,
                theorems.tradeoff,
                lambda: next(real_runs(small_run())),
                ALL_PARAMETERS,
            ),
            Tested(RUNS_DRAWN, RUNS, evaluates(statements.tradeoff, real_runs), share=1 / 4),
            Supporting(
                Listed(
                    "sets of intervals that the twins assign alike",
                    scattered_stays,
                    _twins_assign_alike,
                )
            ),
            Supporting(
                Tested(
                    "parameters, whose stated factors are these",
                    st.integers(1, 4).flatmap(strategies.parameters),
                    _states_the_proved_factors,
                    share=1 / 4,
                )
            ),
            Supporting(
                Listed(
                    "augmentations, for which the best parameters use just that many servers",
                    lambda: range(3, 9),
                    _best_uses_its_augmentation,
                )
            ),
            Constant("Neither factor is known to be tight for the schedule."),
        ],
    ),
    Claim(
        "theorem-1.3",
        "With the gap ε/(4 + 2ε) in place of the paper's ε/2, rounding any solution of (LP) gives "
        "a schedule with fewer than (2 + ε)ℓk_j ≤ 2(1 + ε)ℓk_j servers of class j, which costs at "
        "most (4 + ε)(2 + ε)/ε times that solution. The paper has O(1/ε) times the optimum. That "
        "follows if the solution is optimal, by claim relaxation. The formula begins with the "
        "solution: finding it is no part of the proof, nor is the running time. The proof reads "
        "the plain rounding, and `solve` runs a tuned twin, which is only tested.",
        where="Theorem 1.3",
        depends_on=["tradeoff", "relaxation"],
        code=[*_CODE, Parameters.repaired],
        evidence=[
            Proved(
                statements.theorem_1_3,
                theorems.theorem_1_3,
                lambda: next(real_runs(small_run())),
                f"{ALL_SIZES}, all 0 < ε < 1",
            ),
            Tested(
                "solutions, optimal or not, through solve",
                st.tuples(SOLUTIONS | crowded_instances(10).map(_optimal), strategies.epsilons()),
                _THEOREM_HOLDS,
                share=1 / 4,
            ),
            Listed("solutions that overflow the printed gap", overflows, _THEOREM_HOLDS),
            Supporting(
                Listed(
                    "values of ε, for which solve states these bounds",
                    lambda: [Fraction(1, 10), Fraction(1, 2), Fraction(9, 10)],
                    _solve_states_the_theorem,
                )
            ),
            Constant("The cost factor is not tight, as d > ℓ. The servers' is not known to be."),
        ],
    ),
)
