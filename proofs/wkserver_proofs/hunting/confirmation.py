"""The worst case again, from fresh runs, before checkers that share no logic with the hunt."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from wkserver.display import short_repr
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_proofs.checkers import check_result
from wkserver_proofs.hunting.case import Requests
from wkserver_proofs.hunting.quarry import Side, exact_cost, unrepeatable
from wkserver_proofs.optimality import check_optimal
from wkserver_proofs.outcomes import outcome_faults

_Check = tuple[str, list[str]]
"""What was checked, and what failed."""


@short_repr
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
        if not isinstance(side.algorithm, str):
            raise unrepeatable(side.algorithm)
        faults.append(f"the hunt had the cost as {claimed}, but a fresh run gives {cost}")
    return Confirmation(result, cost, tuple(name for name, _ in checks), tuple(faults))


def _checks(instance: Instance, result: Result) -> Iterator[_Check]:
    check = check_result(instance, result)
    yield ", ".join(check.checked), list(map(str, check.violations))
    if result.algorithm == "optimum" and result.schedule is not None:
        verdict = check_optimal(instance, result.schedule)
        yield f"optimal ({verdict.method})", list(map(str, verdict.violations))
    if result.expected_cost is not None:
        yield "mean over all draws", list(outcome_faults(instance, result.expected_cost))
