"""A second route to each optimum in the vectors, which shares no logic with the first."""

from collections.abc import Sequence
from fractions import Fraction

from wkserver.formats.json.models import schedule_from_entries
from wkserver.instance import Instance
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver_proofs.checkers import certificate_bound, cheaper_schedule, check_schedule
from wkserver_proofs.conformance.protocol import Case, Expected, StayEntry
from wkserver_proofs.conformance.tasks.exact import Check, Lp, Optimum
from wkserver_proofs.conformance.tasks.offline import Cover


def confirmed(case: Case) -> Expected:
    """What the case expects, or an `AssertionError` if the second route disagrees."""
    expected = case.expected()
    if not agrees(case, expected):
        raise AssertionError(f"the second route does not confirm {expected} for {case}")
    return expected


def agrees(case: Case, expected: Expected) -> bool:
    """Whether the second route gives the same. The tasks not named here have no optimum."""
    match case:
        case Optimum():
            return _least_cost(case.model) == expected.cost
        case Lp():
            lp = relax(case.model)
            return certificate_bound(case.model, lp.certificate) == lp.cost == expected.cost
        case Cover():
            return _least_cover(case) == expected.cost
        case Check():
            moves, factor = schedule_from_entries(case.moves), case.augmentation
            by_z3 = check_schedule(case.model, moves, augmentation=factor, method="z3")
            return by_z3.feasible == expected.feasible
    return True


def _least_cost(instance: Instance) -> Fraction | None:
    """The dynamic program's, if Z3 finds its schedule feasible and nothing cheaper."""
    schedule = optimum(instance, route="dynamic-program").schedule
    check = check_schedule(instance, schedule, method="z3")
    return check.cost if check.feasible and not cheaper_schedule(instance, check.cost) else None


def _least_cover(case: Cover) -> Fraction:
    """On each point, by trying every stay for the first request that is still uncovered."""

    def least(times: Sequence[int], offers: Sequence[StayEntry]) -> Fraction:
        if not times:
            return Fraction(0)
        return min(
            stay.weight * (stay.begin > 0) + least([t for t in times if t >= stay.end], offers)
            for stay in offers
            if stay.begin <= times[0] < stay.end
        )

    requests = list(enumerate(case.model.requests, start=1))
    costs = (
        least([t for t, u in requests if u == v], list({s for s in case.stays if s.point == v}))
        for v in case.model.points
    )
    return sum(costs, Fraction(0))
