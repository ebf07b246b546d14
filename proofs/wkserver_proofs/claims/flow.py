"""Section 5.1: the fractional online algorithm. The proofs are about its model in exact reals."""

import math
from collections.abc import Callable, Iterator

from hypothesis.strategies import SearchStrategy

from wkserver.instance import Instance, Server
from wkserver.online import Flow, flow_steps
from wkserver.online.flow import TOLERANCE
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import FlowStep, Violation, check_flow, check_potential
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import POSITIVE_WEIGHTS, exact_optimum, exact_relaxation
from wkserver_proofs.claims.flow_runs import both_runs, each_segment
from wkserver_proofs.claims.hard_cases import crowded_instances, long_cycles
from wkserver_proofs.claims.runs import Numbering, numbering_for
from wkserver_proofs.evidence import Constant, Evidence, Listed, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data, Statement, Theorem
from wkserver_proofs.statements import flow as statements
from wkserver_proofs.statements import next_event, potential
from wkserver_proofs.theorems.flow import amortized, ending, invariants, linear
from wkserver_proofs.theorems.flow import next_event as event_theorems

OF_THE_MODEL = f"{POSITIVE_WEIGHTS}, for the flow's model in exact reals"
SHORT_RUNS = crowded_instances(12, classes=(2, 1, 3), max_count=1, online=True)
_LONG_RUNS = crowded_instances(30, max_count=1, online=True)
_FEW_POINTS = crowded_instances(12, classes=(2, 1, 3), max_count=1)
"""For checks that need the optimum, which is slow on many points."""
_VERY_SHORT = crowded_instances(4, classes=(2, 1, 3), max_count=1, online=True)
"""For a statement that is evaluated anew on each segment."""
EVERY_SEGMENT = "on every segment of the plain and the tuned flow, within 10^-9"
_CODE = (flow_steps, Flow)


def record(instance: Instance) -> list[FlowStep]:
    """The flow's start, and its state after each request."""
    flow = Flow(instance.classes)
    steps = [FlowStep(flow.masses(), None, flow.cost)]
    for point in instance.requests:
        serving = flow.serve(point)
        steps.append(FlowStep(flow.masses(), serving, flow.cost))
    return steps


def small_run() -> Instance:
    """Two classes, one of them placed, on requests that empty a place."""
    return Instance.of([Server(2, start="a"), Server(1)], "bcdefa")


def _hard_runs() -> list[Instance]:
    """Events that coincide, segments that shrink to nothing, and several servers on one point."""
    return [
        Instance.of("1@1", "abcabc"),
        Instance.of("2@1", "ab" * 20),
        Instance.of([Server(3, 2, "a"), Server(1, start="a")], "bcdefgab"),
    ]


def _alone(instance: Instance) -> Iterator[Data]:
    return both_runs(Numbering(instance))


def _by_segments(instance: Instance) -> Iterator[Data]:
    return (data | {potential.ln: math.log} for data in each_segment(Numbering(instance)))


def _with_the_relaxation(instance: Instance) -> Iterator[Data]:
    solution = exact_relaxation(instance).solution
    numbering = numbering_for(solution)
    return (run | numbering.of_solution(solution) for run in both_runs(numbering))


def _with_the_optimum(instance: Instance) -> Iterator[Data]:
    numbering = Numbering(instance)
    schedule = numbering.of_schedule(exact_optimum(instance).schedule)
    return (run | schedule | {potential.ln: math.log} for run in both_runs(numbering))


def _evidence(
    statement: Callable[[], Statement],
    proof: Callable[[], Theorem],
    data_of: Callable[[Instance], Iterator[Data]],
    drawn: SearchStrategy[Instance] = SHORT_RUNS,
) -> list[Evidence]:
    """The proof, and the statement's value on real runs, hypotheses and all."""
    check = evaluates(statement, data_of, TOLERANCE)
    return [
        Proved(statement, proof, lambda: next(data_of(small_run())), OF_THE_MODEL, TOLERANCE),
        Tested(f"crowded instances, {EVERY_SEGMENT}", drawn, check, floats=True, share=1 / 12),
    ]


def _invariants(instance: Instance) -> list[Violation]:
    return check_flow(instance, record(instance), TOLERANCE)


def _potential(instance: Instance) -> list[Violation]:
    return check_potential(instance, record(instance), exact_optimum(instance).schedule, TOLERANCE)


def _linear(instance: Instance) -> Bound:
    ell = len(instance.classes)
    bound = 2 * ell * (2 * ell + 1) * exact_relaxation(instance).cost / (2 * ell - 1)
    return Bound(record(instance)[-1].cost, bound * (1 + TOLERANCE), "the flow's cost")


def _support_is_tight() -> bool:
    start = Flow(Instance.of([Server(2, start="a"), Server(1, 3)]).classes).masses()
    return [len(x) for x in start] == [4, 12] and max(start[0].values()) == 1 / 4


CLAIMS = (
    Claim(
        "eq-18",
        "The flow runs on N places: the points, and dummies that the paper does not have. If class "
        "j starts with mass δ = 1/(2ℓ) on 2ℓk_j places, then at every event its mass is k_j (13), "
        "z ≥ 1 − δ everywhere, and |S_j| ≥ 2ℓk_j − 1. While it lacks δ on the request, |S_j| ≥ "
        "2ℓk_j, which takes the place of the paper's 3ℓk_j/2. The code is in floats, so this is "
        "about a model, with positive weights. Its hypotheses describe each segment between two "
        "events by the closed form of (16), and assume of exp only that 1 + u ≤ exp(u) ≤ 1 + "
        "u·exp(u). In the formula z is 1 − y. That the code keeps to the hypotheses is only "
        "tested, on every segment of real runs and within 10^-9.",
        where="(18), with the start repaired, and also for ℓ = 1",
        code=_CODE,
        evidence=[
            *_evidence(statements.eq_18, invariants.eq_18, _alone),
            Listed(
                f"runs with ties and vanishing segments, {EVERY_SEGMENT}",
                _hard_runs,
                evaluates(statements.eq_18, _alone, TOLERANCE),
                floats=True,
            ),
            Tested(
                "longer ones, after each request, some with weights 10^39 apart",
                crowded_instances(
                    60, online=True, weights=strategies.extreme_weights().filter(bool)
                ),
                _invariants,
                floats=True,
                share=1 / 5,
            ),
            Constant("δ and 2ℓk_j are tight: the start has just those.", _support_is_tight),
        ],
    ),
    Claim(
        "flow-events",
        "The model of eq-18 is never stuck. From any state with (13) and (18) in which no class "
        "covers the request, the formula gives a time and masses that make a segment: they reach "
        "an event, and pass none. That the code computes the same ones is only tested. Here exp "
        "must also increase, and undo ln. This is one step. That the start and such steps make up "
        "a whole run, on every instance, is not itself a formula.",
        where="Beyond the paper, which takes the solution of (16) and (17) for granted",
        depends_on=["eq-18"],
        code=_CODE,
        evidence=_evidence(
            next_event.next_event, event_theorems.next_event, _by_segments, _VERY_SHORT
        ),
    ),
    Claim(
        "eq-19",
        "In the model of eq-18, at each request, cost/(4ℓ) + ΔΦ ≤ ln(1 + 1/δ)·(what any schedule "
        "without extra servers pays then), where the flow's cost is before scaling. The paper "
        "takes an optimal schedule, and its Φ has no dummies. So the scaled cost is at most "
        "8ℓ²(ln(1 + 2ℓ)·OPT + Φ(0)); the paper leaves Φ(0) out, which is not 0. Of ln it is "
        "assumed that ln(ab) = ln a + ln b, ln a ≤ a − 1, and ln(exp(u)) = u. On real runs these "
        "three are only sampled.",
        where="(19), with Δ⁺ and Δ⁻ added class by class",
        depends_on=["eq-18", "relaxation"],
        code=_CODE,
        evidence=[
            *_evidence(potential.eq_19, amortized.eq_19, _with_the_optimum, _FEW_POINTS),
            Tested(
                "longer ones, after each request",
                crowded_instances(30),
                _potential,
                floats=True,
                share=1 / 6,
            ),
            Constant("Neither constant is tight: the statement has 3ℓ and ln(1 + δ) too."),
        ],
    ),
    Claim(
        "online-linear",
        "In the model of eq-18, the flow scaled by 2ℓ costs at most 2ℓ(2ℓ + 1)/(2ℓ − 1) times any "
        "solution of (LP), with no additive term.",
        where="Beyond the paper: the algorithm of Section 5.1, with a linear potential",
        depends_on=["eq-18"],
        code=_CODE,
        evidence=[
            *_evidence(statements.online_linear, linear.online_linear, _with_the_relaxation),
            Tested("longer ones, by their cost", _LONG_RUNS, _linear, floats=True, share=1 / 6),
            Listed("long cycles, by their cost", long_cycles, _linear, floats=True),
            Constant("The ratio is not known to be tight."),
        ],
    ),
    Claim(
        "theorem-5.1",
        "In the model of eq-18, with N places, a request that is followed until some class covers "
        "it ends after at most ℓN events. Scaled by 2ℓ, one class then has mass 1 on it (15, 22), "
        "and the masses on the points solve (LP) with 2ℓk_j servers in class j. They cost at most "
        "6ℓ times any solution with k_j, where the paper has O(ℓ² log ℓ). That the flow is "
        "deterministic and online is no conclusion of the formula, though no hypothesis on a "
        "request names a later one. The running time is not proved.",
        where="Theorem 5.1, for positive weights and with the start repaired",
        depends_on=["eq-18", "online-linear"],
        code=_CODE,
        evidence=[
            *_evidence(statements.theorem_5_1, ending.theorem_5_1, _with_the_relaxation),
            Constant("6ℓ is not known to be tight. The paper's bound, by its own Φ, is in eq-19."),
        ],
    ),
)
