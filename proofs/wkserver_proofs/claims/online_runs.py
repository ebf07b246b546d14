"""Runs of the online algorithm as data, and checks of how it joins its parts and draws."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

from wkserver.algorithms import solve
from wkserver.instance import Instance, Point
from wkserver.online import Flow, PagingRounding, PaperAlgorithm, draw, online_steps, run
from wkserver.online.events import Followed, Served
from wkserver_proofs.answers import Bound
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.claims.flow_runs import Turn, plain_run, run_data, tuned_run
from wkserver_proofs.claims.paging import rows_of
from wkserver_proofs.claims.runs import Numbering, numbering_for
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import online

_TOLERANCE = 1e-6
_SEEDS_PER_OUTCOME = 100


def whole_runs(instance: Instance) -> Iterator[Data]:
    """The plain and the tuned algorithm in all their outcomes, against (LP) and against LRU."""
    solution = exact_relaxation(instance).solution
    numbering = numbering_for(solution)
    lru = solve(instance, "lru").schedule
    assert lru is not None
    rivals = numbering.of_solution(solution) | numbering.of_schedule(lru)
    for flow_run, moves in [(plain_run, _plain_moves), (tuned_run, _tuned_moves)]:
        if instance.weights[-1] == 0:
            shares = _free_data(numbering)
        else:
            shares = _flow_data(numbering, flow_run(instance))
        yield rivals | shares | _rounding_data(numbering, moves(instance))


def _flow_data(numbering: Numbering, turns: Sequence[Turn]) -> Data:
    """The shares are those that a rounding was given, and else those of the masses."""
    scale = 2 * len(numbering.instance.classes)

    def share(v: int, j: int, t: int) -> float:
        turn, point = turns[t], numbering.points[v]
        if t > 0 and j == turn.serving:
            return turn.shares.get(point, 0)
        return scale * turn.states[-1][j].get(point, 0)

    serving = [turn.serving for turn in turns]
    return run_data(numbering, turns) | {online.serving: serving.__getitem__, online.share: share}


def _free_data(numbering: Numbering) -> Data:
    classes = numbering.instance.classes
    return {
        online.serving: lambda t: len(classes) - 1,
        online.share: lambda v, j, t: int(numbering.points[v] in classes[j].starts),
    }


def _slots(instance: Instance) -> list[int]:
    return [2 * len(instance.classes) * count for count in instance.counts]


def _plain_moves(instance: Instance) -> list[list[Followed]]:
    """The moves of all outcomes, by class."""
    moves: list[list[Followed]] = [[] for _ in instance.classes]
    serving = 0
    for step in online_steps(instance, draws=[0] * len(moves)):
        if isinstance(step, Served):
            serving = step.class_index
        elif isinstance(step, Followed):
            moves[serving].append(step)
    return moves


def _tuned_moves(instance: Instance) -> list[list[Followed]]:
    """The same from `PaperAlgorithm`, which is run once for each outcome."""
    moves: list[list[Followed]] = [[] for _ in instance.classes]
    slots = _slots(instance)
    for outcome in range(max(slots)):
        algorithm = PaperAlgorithm(instance.classes, [outcome % size for size in slots])
        for move in run(algorithm, instance.requests).moves:
            j = instance.weights.index(move.weight)
            if outcome < slots[j]:
                moves[j].append(Followed(move.time, outcome, move.source, move.target))
    return moves


def _rounding_data(numbering: Numbering, moves: Sequence[Sequence[Followed]]) -> Data:
    instance, sort = numbering.instance, sort_of(list[list[Point]])
    by_class = []
    for servers, slots, own in zip(instance.classes, _slots(instance), moves, strict=True):
        rows = rows_of(slots, servers.starts, own, len(instance.requests))
        by_class.append([value_of(now, sort, numbering.number_of) for now in rows].__getitem__)
    returns, result = online.roundings()
    draws = draw(instance.classes, seed=len(instance.requests))
    return {returns: True, result: by_class.__getitem__, online.draw: draws.__getitem__}


def is_the_flow_rounded(instance: Instance) -> Iterator[object]:
    """Theorem 1.4 joins two lemmas, so its algorithm must be their two algorithms, joined."""
    ell = len(instance.classes)
    flow = Flow(instance.classes)
    caches = [PagingRounding(2 * ell * c.count, c.start_points) for c in instance.classes]
    for point in instance.requests:
        serving = flow.serve(point)
        caches[serving].serve(point, partial(flow.share, serving))
    costs = [w * cache.expected_loads for w, cache in zip(instance.weights, caches, strict=True)]

    result = solve(instance, "online")
    mean, guarantee = result.expected_cost, result.guarantee
    assert mean is not None and guarantee is not None
    if guarantee.ratio != Fraction(8 * ell * (2 * ell + 1), 2 * ell - 1):
        yield f"the stated ratio, {guarantee.ratio}, is not the theorem's"
    if result.augmentation != 2 * ell:
        yield f"the stated augmentation, {result.augmentation}, is not the theorem's"
    yield Bound(mean, 4 * flow.cost * (1 + _TOLERANCE), "the expected cost, against the flow's")
    if mean != sum(costs, Fraction(0)):
        yield f"the expected cost is {mean}, but rounding the flow gives {sum(costs)}"


def draws_fairly(instance: Instance) -> Iterator[str]:
    """The seed picks the outcome that `solve` returns, and no outcome is favoured.

    The expected cost is a plain mean over the outcomes, so it is the algorithm's only then.
    """
    classes = instance.classes
    outcomes = list(product(*(range(2 * len(classes) * servers.count) for servers in classes)))
    seeds = range(_SEEDS_PER_OUTCOME * len(outcomes))
    times_drawn = Counter(tuple(draw(classes, seed)) for seed in seeds)
    for outcome in outcomes:
        if abs(times_drawn[outcome] - _SEEDS_PER_OUTCOME) > 5 * math.sqrt(_SEEDS_PER_OUTCOME):
            yield f"{len(seeds):,} seeds draw the outcome {outcome} {times_drawn[outcome]} times"

    schedules = [solve(instance, "online", seed=seed).schedule for seed in range(8)]
    for seed, schedule in enumerate(schedules):
        if schedule != run(PaperAlgorithm(classes, draw(classes, seed)), instance.requests):
            yield f"seed {seed} does not give the outcome that it draws"
    if len(set(schedules)) == 1:
        yield "every seed gives the same schedule"
