"""The worst case again, from fresh runs, before checkers that share no logic with the hunt."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from wkserver import online
from wkserver.instance import Instance
from wkserver.online.rules import slots
from wkserver.result import Result
from wkserver_proofs.checkers import check_result, check_schedule
from wkserver_proofs.hunting.case import Requests
from wkserver_proofs.hunting.quarry import Side, exact_cost
from wkserver_proofs.optimality import check_optimal

_Check = tuple[str, list[str]]
"""What was checked, and what failed."""


@dataclass(frozen=True)
class Confirmation:
    """A fresh run of one algorithm, the `cost` that counts, what was checked and what failed."""

    result: Result
    cost: Fraction
    checked: tuple[str, ...]
    faults: tuple[str, ...]


def confirm(side: Side, requests: Requests, claimed: Fraction) -> Confirmation:
    """Check the cost that the hunt has claimed for one side."""
    instance, result = side.instance(requests), side.solve(requests)
    cost, checks = exact_cost(result), list(_checks(instance, result))
    faults = [fault for _, found in checks for fault in found]
    if cost != claimed:
        faults.append(f"the hunt had the cost as {claimed}, but a fresh run gives {cost}")
    return Confirmation(result, cost, tuple(name for name, _ in checks), tuple(faults))


def _checks(instance: Instance, result: Result) -> Iterator[_Check]:
    check = check_result(instance, result)
    yield ", ".join(check.checked), list(map(str, check.violations))
    if result.algorithm == "optimum" and result.schedule is not None:
        verdict = check_optimal(instance, result.schedule)
        yield f"optimal ({verdict.method})", list(map(str, verdict.violations))
    if result.expected_cost is not None:
        yield "mean over all draws", list(_faults_of_mean(instance, result))


def _faults_of_mean(instance: Instance, result: Result) -> Iterator[str]:
    """A class's moves depend on its own draw alone, so one run tries a draw of every class."""
    outcomes = {c.weight: slots(len(instance.classes), c.count) for c in instance.classes}
    moves: Counter[Fraction] = Counter()
    for draw in range(max(outcomes.values())):
        algorithm = online.PaperAlgorithm(instance.classes, [draw % k for k in outcomes.values()])
        schedule = online.run(algorithm, instance.requests)
        check = check_schedule(instance, schedule, augmentation=result.augmentation)
        yield from map(str, check.violations)
        moves.update(move.weight for move in schedule.moves if draw < outcomes[move.weight])
    mean = sum(weight * moves[weight] / k for weight, k in outcomes.items())
    if mean != result.expected_cost:
        yield f"the mean over all draws is {mean}, not {result.expected_cost}"
