"""Everything in a `Result` that can be checked from the instance and the result alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from wkserver.display import short_repr
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_proofs.checkers import stage_one
from wkserver_proofs.checkers.certificate import certificate_bound
from wkserver_proofs.checkers.copies import check_copies
from wkserver_proofs.checkers.schedule import Z3_REQUESTS, check_schedule
from wkserver_proofs.checkers.violation import Violation


@short_repr
@dataclass(frozen=True)
class ResultCheck:
    """What was `checked`, as phrases to show, and what failed.

    `unchecked` names the fields of the result whose values it gives no means to check.
    """

    checked: tuple[str, ...]
    violations: tuple[Violation, ...]
    unchecked: tuple[str, ...] = ()


def check_result(instance: Instance, result: Result) -> ResultCheck:
    """Check the schedule, the certificate, the ratio to the solution rounded, and its stays."""
    checks = dict(_checks(instance, result))
    violations = [violation for found in checks.values() for violation in found]
    violations += [Violation(len(instance.requests), text) for text in _contradictions(result)]
    return ResultCheck(tuple(checks), tuple(violations), _unchecked(result, set(checks)))


def _contradictions(result: Result) -> Iterator[str]:
    """What the result's own numbers show to be false."""
    cost, bound = result.cost, result.lower_bound
    if bound is not None and bound > cost:
        yield f"the lower bound, {bound}, is above the cost, {cost}"
    elif result.certified and bound != cost:
        yield f"the cost, {cost}, is stated as certified, but its bound is {bound}"
    if result.schedule is None and result.solution is not None and result.solution.cost != cost:
        yield f"the masses cost {result.solution.cost}, not the stated {cost}"


def _unchecked(result: Result, checked: set[str]) -> tuple[str, ...]:
    is_open = {
        "cost": result.schedule is None and result.solution is None,
        "guarantee": result.guarantee is not None and "ratio" not in checked,
        "lower_bound": result.lower_bound is not None and "dual" not in checked,
        "certified": bool(result.certified) and "dual" not in checked,
        "solution_certified": bool(result.solution_certified),
        "rounding": result.rounding is not None and "Stage I (Z3)" not in checked,
        "sharp": result.sharp is not None and "copies (Z3)" not in checked,
        "expected_cost": result.expected_cost is not None,
        "fractional_cost": result.fractional_cost is not None,
    }
    return tuple(name for name in is_open if is_open[name])


def _checks(instance: Instance, result: Result) -> Iterator[tuple[str, list[Violation]]]:
    def unless(holds: bool, message: str) -> list[Violation]:
        return [] if holds else [Violation(len(instance.requests), message)]

    if result.schedule is not None:
        check = check_schedule(
            instance, result.schedule, augmentation=result.augmentation, stated_cost=result.cost
        )
        miscounted = unless(check.servers_used == result.servers_used, "servers are miscounted")
        name = "schedule (Z3)" if check.method == "z3" else "schedule (replay)"
        yield name, [*check.violations, *miscounted]
    if result.certificate is not None and result.lower_bound is not None:
        bound = certificate_bound(
            instance,
            result.certificate,
            augmentation=result.augmentation,
            integral=result.schedule is not None,
        )
        if result.route in ("belady", "dynamic-program", "search") and bound < result.lower_bound:
            yield f"dual (shows {bound} only)", []  # These routes' bounds rest on no certificate.
        else:
            message = f"the certificate shows {bound}, not {result.lower_bound}"
            yield "dual", unless(result.lower_bound <= bound <= result.cost, message)
    if result.guarantee is not None and result.solution is not None:
        bound = result.guarantee.ratio * result.solution.cost
        yield "ratio", unless(result.cost <= bound, f"the cost is past its guarantee, {bound}")
    if result.rounding is not None and len(instance.requests) <= Z3_REQUESTS:
        solution, stays = result.rounding.solution, result.rounding.stays
        s, g = result.rounding.parameters.scale, result.rounding.parameters.gap
        found = stage_one.check_sandwich(solution, stays, s, g)
        found += stage_one.check_interval_cost(solution, stays, s / g)
        found += stage_one.check_covering(
            instance, stays, math.floor(s) - len(instance.classes) + 1
        )
        found += stage_one.check_packing(instance, stays, result.augmentation)
        yield "Stage I (Z3)", found
    if result.sharp is not None and len(instance.requests) <= Z3_REQUESTS:
        run = result.sharp
        yield "copies (Z3)", check_copies(run.solution, run.stays, math.floor(result.augmentation))
    if result.rounded is not None:
        rounded = result.rounded.result
        dearer = unless(result.cost <= rounded.cost, "the true weights cost more than the rounded")
        yield "rounded run", [*check_result(result.rounded.instance, rounded).violations, *dearer]
