"""Section 5.1: the fractional online algorithm. The code's own runs are checked in floats."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator

from wkserver.instance import Instance, Server
from wkserver.online import Flow
from wkserver.online.flow import TOLERANCE
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import FlowStep, Violation, check_flow, check_potential
from wkserver_proofs.checkers.flow import potential
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims import flow_steps
from wkserver_proofs.claims.common import (
    POSITIVE_WEIGHTS,
    exact_optimum,
    exact_relaxation,
    holds,
    together,
)
from wkserver_proofs.claims.hard_cases import crowded_instances, long_cycles
from wkserver_proofs.claims.online_runs import obeys_the_rates
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Constant, Listed, Proof, Supporting, Tested

_RUNS = crowded_instances(30, max_count=1, online=True)
_FEW_POINTS = crowded_instances(30)
"""For checks that need the optimum, which is slow on the many points of `_RUNS`."""
_RATES_JOINED = (
    "the induction of eq-18; sums over the classes; and calculus: between its finitely many events "
    "the flow is smooth, so a bound on a rate integrates."
)
LINEAR = together(flow_steps.support_steps, flow_steps.cost_steps, flow_steps.linear_steps)
LINEAR_JOINED = f"{_RATES_JOINED} At each request x* moves first, and then mass flows."


def record(instance: Instance) -> list[FlowStep]:
    """The flow's start, and its state after each request."""
    flow = Flow(instance.classes)
    steps = [FlowStep(flow.masses(), None, flow.cost)]
    for point in instance.requests:
        serving = flow.serve(point)
        steps.append(FlowStep(flow.masses(), serving, flow.cost))
    return steps


def _invariants(instance: Instance) -> list[Violation]:
    return check_flow(instance, record(instance), TOLERANCE)


def _is_the_papers_flow(instance: Instance) -> Iterator[object]:
    steps = record(instance)
    yield from check_flow(instance, steps, TOLERANCE)
    yield from obeys_the_rates(instance, steps)


def _potential(instance: Instance) -> list[Violation]:
    return check_potential(instance, record(instance), exact_optimum(instance).schedule, TOLERANCE)


def _linear(instance: Instance) -> Bound:
    ell = len(instance.classes)
    bound = 2 * ell * (2 * ell + 1) * exact_relaxation(instance).cost / (2 * ell - 1)
    return Bound(record(instance)[-1].cost, bound * (1 + TOLERANCE), "the flow's cost")


def _theorem(instance: Instance) -> Iterator[object]:
    ell, steps = len(instance.classes), record(instance)
    yield from check_flow(instance, steps, TOLERANCE)
    starts = [Counter[Hashable](servers.starts) for servers in instance.classes]
    first = potential(instance, steps[0].masses, starts)
    bound = 8 * ell**2 * (math.log(1 + 2 * ell) * exact_optimum(instance).cost + first)
    yield Bound(steps[-1].cost, bound * (1 + TOLERANCE), "the flow's cost, in the paper's bound")


def _support_is_tight() -> bool:
    start = Flow(Instance.of([Server(2, start="a"), Server(1, 3)]).classes).masses()
    return [len(x) for x in start] == [4, 12] and max(start[0].values()) == 1 / 4


CLAIMS = (
    Claim(
        "eq-18",
        "If class j starts with mass δ = 1/(2ℓ) on 2ℓk_j points, its mass is always k_j (13), "
        "z ≥ 1 − δ everywhere, and |S_j| ≥ 2ℓk_j while mass flows.",
        where="(18), with the start repaired",
        code=[Flow],
        evidence=[
            Proof(
                POSITIVE_WEIGHTS,
                flow_steps.support_steps,
                joined="induction over the points of S_j, and continuity: a point leaves S_j at "
                "mass 0, and the flow stops when σ has δ. (17) is defined as the sum of (16), "
                "which keeps (13).",
            ),
            Bounded(small_scope, small_instances, _invariants, floats=True),
            Tested(
                "crowded instances, some with weights 10^39 apart",
                crowded_instances(
                    60, online=True, weights=strategies.extreme_weights().filter(bool)
                ),
                _invariants,
                floats=True,
                share=1 / 3,
            ),
            Supporting(
                Tested(
                    "crowded instances, against the rates of (16)",
                    _RUNS,
                    _is_the_papers_flow,
                    floats=True,
                    share=1 / 3,
                )
            ),
            Constant("δ and 2ℓk_j are tight: the start has just those.", _support_is_tight),
        ],
    ),
    Claim(
        "eq-19",
        "At each request, cost/(4ℓ) + ΔΦ ≤ ln(1 + 1/δ)·(the offline schedule's cost), "
        "where the flow's cost is before scaling.",
        where="(19), with Δ⁺ and Δ⁻ added class by class",
        depends_on=["eq-18"],
        code=[Flow],
        evidence=[
            Proof(
                POSITIVE_WEIGHTS,
                together(
                    flow_steps.support_steps, flow_steps.cost_steps, flow_steps.potential_steps
                ),
                joined=f"{_RATES_JOINED} The logarithm increases, and has the derivative 1/u.",
            ),
            Bounded(small_scope, small_instances, _potential, floats=True),
            Tested(
                "crowded instances, against an optimal schedule",
                _FEW_POINTS,
                _potential,
                floats=True,
                share=1 / 3,
            ),
            Constant(
                "Neither constant is tight: ln(1 + δ) and 3ℓ would do.",
                lambda: all(map(holds, flow_steps.slack_steps())),
            ),
        ],
    ),
    Claim(
        "online-linear",
        "After scaling by 2ℓ, the flow costs at most 2ℓ(2ℓ + 1)/(2ℓ − 1) times LP.",
        where="Beyond the paper: the algorithm of Section 5.1, with a linear potential",
        depends_on=["eq-18"],
        code=[Flow],
        evidence=[
            Proof(POSITIVE_WEIGHTS, LINEAR, joined=LINEAR_JOINED),
            Bounded(small_scope, small_instances, _linear, floats=True),
            Tested("crowded instances", _RUNS, _linear, floats=True, share=1 / 3),
            Listed("long cycles", long_cycles, _linear, floats=True),
            Constant("The ratio is not known to be tight."),
        ],
    ),
    Claim(
        "theorem-5.1",
        "After scaling, one class has mass 1 on each request (15, 22), class j has mass 2ℓk_j, and "
        "the cost is at most 8ℓ²(ln(1 + 2ℓ)·OPT + Φ(0)), and also at most 6ℓ·LP.",
        where="Theorem 5.1, except for its running time. The paper's Φ compares with OPT, and "
        "from the repaired start it is not 0. The bound against LP is that of online-linear.",
        depends_on=["eq-18", "eq-19", "online-linear"],
        code=[Flow],
        evidence=[
            Proof(
                POSITIVE_WEIGHTS,
                together(LINEAR, flow_steps.potential_steps, flow_steps.theorem_steps),
                joined="what joins eq-19 and online-linear, and induction over the requests. "
                "The flow stops only at (15), and reaches it, as the inflow is at least 1/W_j.",
            ),
            Bounded(small_scope, small_instances, _theorem, floats=True),
            Tested("crowded instances", _FEW_POINTS, _theorem, floats=True, share=1 / 4),
            Constant("8ℓ²·ln(1 + 2ℓ) is not tight: online-linear is smaller."),
        ],
    ),
)
