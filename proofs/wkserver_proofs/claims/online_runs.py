"""Checks that the online algorithm is the flow of Section 5.1, rounded, with an honest draw."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

from wkserver.algorithms import solve
from wkserver.instance import Instance
from wkserver.online import Flow, PagingRounding, PaperAlgorithm, draw, run
from wkserver_proofs.answers import Bound

_TOLERANCE = 1e-6
_SEEDS_PER_OUTCOME = 100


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
