"""Checks of whole runs of Section 4's code, each against the paper's words spelled out afresh."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from wkserver.algorithms import solve
from wkserver.errors import InputError
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Stay, cover, discretize, schedule_stays
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claims.hard_cases import Run, Stays


def follows_the_events(run: Run) -> Iterator[str]:
    """Stage I's stays are those from each UP event to the next DOWN event, level by level."""
    solution, parameters = run
    past_the_end = len(solution.instance.requests) + 1
    expected: Counter[Stay] = Counter()
    for j, point, steps in solution.profiles:
        scaled_steps = [(time, parameters.scale * mass) for time, mass in steps]
        for level in range(1, math.floor(parameters.scale) + 1):
            up_since = None
            for time, scaled in [*scaled_steps, (past_the_end, Fraction(0))]:
                if up_since is None and scaled >= level:
                    up_since = time
                elif up_since is not None and scaled <= level - parameters.gap:
                    expected[Stay(j, point, up_since, time)] += 1
                    up_since = None
    found = Counter(discretize(solution, parameters))
    yield from (f"Stage I lacks {stay}" for stay in expected - found)
    yield from (f"no events give Stage I's {stay}" for stay in found - expected)


def is_the_cheapest_cover(case: Stays) -> Iterator[str]:
    """Stage II costs what the best of all subsets does, and refuses only if none covers."""
    instance, stays = case
    least = sum(_cheapest_on(point, instance, stays) for point in set(instance.requests))
    try:
        chosen = cover(instance, stays)
    except InputError:
        if least < math.inf:
            yield f"Stage II finds no cover, but one costs {least}"
        return
    if not set(chosen) <= set(stays):
        yield "Stage II chooses a stay that it was not offered"
    elif not all(_covers(point, instance, chosen) for point in instance.requests):
        yield "Stage II leaves a request uncovered"
    elif _price(instance, chosen) != least:
        yield f"Stage II pays {_price(instance, chosen)}, but the cheapest cover costs {least}"


def _cheapest_on(point: str, instance: Instance, stays: Sequence[Stay]) -> Fraction | float:
    own = [stay for stay in stays if stay.point == point]
    subsets = (some for size in range(len(own) + 1) for some in combinations(own, size))
    prices = (_price(instance, some) for some in subsets if _covers(point, instance, some))
    return min(prices, default=math.inf)


def _covers(point: str, instance: Instance, stays: Sequence[Stay]) -> bool:
    return all(
        any(stay.point == point and stay.begin <= time < stay.end for stay in stays)
        for time, request in enumerate(instance.requests, start=1)
        if request == point
    )


def _price(instance: Instance, stays: Sequence[Stay]) -> Fraction:
    paid = (instance.weights[stay.class_index] for stay in stays if stay.begin > 0)
    return sum(paid, Fraction(0))


def keeps_every_stay(case: Stays) -> Iterator[object]:
    """The schedule has a server on each stay throughout, and places no more than it needs."""
    instance, stays = case
    schedule = schedule_stays(instance, stays)
    yield Bound(schedule.cost, _price(instance, stays), "the schedule's cost")
    for j, servers in enumerate(instance.classes):
        present = Counter(servers.starts)
        needed = len(servers.starts)
        for time in range(1, len(instance.requests) + 1):
            for move in schedule.moves:
                if (move.time, move.weight) == (time, servers.weight):
                    present[move.target] += 1
                    if move.source is not None:
                        present[move.source] -= 1
            held = {s.point for s in stays if s.class_index == j and s.begin <= time < s.end}
            needed = max(needed, len(held))
            for point in sorted(point for point in held if present[point] < 1):
                yield f"time {time}: weight {servers.weight} has left its stay on {point!r}"
        yield Bound(present.total(), needed, "the servers placed")


def keeps_theorem_1_3(solution: FractionalSolution) -> Iterator[object]:
    """`solve` states the theorem's two bounds for each ε, and keeps within them."""
    instance = solution.instance
    for epsilon in (Fraction(1, 2), Fraction(9, 10)):
        servers = (2 + epsilon) * len(instance.classes)
        ratio = (4 + epsilon) * (2 + epsilon) / epsilon
        result = solve(instance, "rounding", epsilon=epsilon, fractional=solution)
        assert result.schedule is not None and result.guarantee is not None
        if result.augmentation != servers:
            yield f"at ε = {epsilon} the stated augmentation is {result.augmentation}"
        check = check_schedule(instance, result.schedule, augmentation=servers, method="replay")
        yield check
        yield Bound(result.guarantee.ratio, ratio, "the stated ratio")
        yield Bound(check.cost, result.guarantee.ratio * solution.cost, "the cost")
