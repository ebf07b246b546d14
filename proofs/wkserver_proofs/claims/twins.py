"""The plain algorithms, which one reads, against their tuned twins, which the other claims run."""

import math
from collections.abc import Iterator
from fractions import Fraction

from wkserver import offline, result_of, schedule_of
from wkserver.instance import Instance
from wkserver.online import events, online_steps
from wkserver.optimum import optimum_over_configurations
from wkserver.schedule import Move, Schedule
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.flow import record
from wkserver_proofs.claims.hard_cases import (
    Run,
    crowded_instances,
    long_cycles,
)
from wkserver_proofs.claims.stage_one import RUNS, RUNS_DRAWN
from wkserver_proofs.evidence import Listed, Tested


def _round_alike(run: Run) -> Iterator[str]:
    solution, _ = run
    rounded = schedule_of(solution.instance, result_of(offline.rounding_steps(*run)))
    if rounded != offline.round_solution(*run).schedule:
        yield "the plain and the tuned rounding give different schedules"
    scaled = schedule_of(solution.instance, result_of(offline.scaling_steps(solution)))
    if scaled.cost != offline.scale_solution(solution).cost:
        yield "the plain and the tuned scaling cost different amounts"


def _find_one_optimum(instance: Instance) -> object:
    plain, least = optimum_over_configurations(instance), exact_optimum(instance).cost
    return check_schedule(instance, plain, stated_cost=least, method="replay")


def _flow_alike(instance: Instance) -> Iterator[object]:
    """Floats may break a tie either way, so the plain moves are held to Lemma 5.2's bound."""
    factor = 2 * len(instance.classes)
    moves, flow_cost, mean, serving = [], 0.0, Fraction(0), 0
    for step in online_steps(instance, draws=[0] * len(instance.classes)):
        if isinstance(step, events.Served):
            flow_cost, serving = step.cost, step.class_index
        elif isinstance(step, events.Followed):
            mean += instance.weights[serving] / (factor * instance.counts[serving])
        elif isinstance(step, Move):
            moves.append(step)
    if not math.isclose(flow_cost, record(instance)[-1].cost, rel_tol=1e-6):
        yield "the plain and the tuned flow cost different amounts"
    yield check_schedule(instance, Schedule(tuple(moves)), augmentation=factor, method="replay")
    yield Bound(mean, 4 * flow_cost, "the plain rounding's mean cost")


CLAIMS = (
    Claim(
        "twins",
        "Each plain offline algorithm costs what its tuned twin does. So does the plain flow, and "
        "its plain rounding is feasible at a mean cost of at most 4 times that.",
        where="Not in the paper: the plain code follows it, and solve runs the tuned code.",
        code=[
            offline.rounding_steps,
            offline.scaling_steps,
            optimum_over_configurations,
            online_steps,
        ],
        evidence=[
            Tested(RUNS_DRAWN, RUNS, _round_alike, share=1 / 5),
            Tested("crowded instances", crowded_instances(10), _find_one_optimum, share=1 / 5),
            Listed("long cycles", long_cycles, _flow_alike, floats=True),
        ],
    ),
)
