"""A shorter case that is at least as bad."""

from wkserver.budget import Budget
from wkserver_proofs.hunting.case import Case
from wkserver_proofs.hunting.meter import Meter
from wkserver_proofs.hunting.quarry import Quarry

_EFFORT = 100_000
"""Enough to finish with up to about a hundred requests."""


def shrink(quarry: Quarry, case: Case, budget: Budget) -> Case:
    """Drop stretches, the longest first, until no request can go or a fixed effort is spent."""
    meter, before = Meter(quarry), None
    while case != before:
        before, size = case, len(case.requests)
        while size := size // 2:
            case = _without_stretches(quarry, case, size, meter, budget)
    return case


def _without_stretches(quarry: Quarry, case: Case, size: int, meter: Meter, budget: Budget) -> Case:
    begin = 0
    while begin < len(case.requests) > size and meter.effort < _EFFORT:
        budget.report("shrinking", int(meter.effort), _EFFORT)
        rest = quarry.normal_form(case.requests[:begin] + case.requests[begin + size :])
        if shorter := meter.record(meter.estimate(rest, case), case):
            case = shorter
        else:
            begin += size
    return case
