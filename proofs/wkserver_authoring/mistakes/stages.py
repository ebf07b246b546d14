"""Mistakes in the tasks `discretize`, `cover` and `rounding`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from msgspec import structs

from wkserver import offline
from wkserver.formats.json.documents import MoveEntry
from wkserver.formats.json.models import schedule_to_entries
from wkserver.offline import Parameters, Stay
from wkserver_authoring.mistake import COMPARED_AS_DOUBLES, as_double, mistake
from wkserver_proofs.conformance.protocol import StayEntry
from wkserver_proofs.conformance.tasks.offline import (
    Cover,
    CoverReply,
    Discretize,
    DiscretizeReply,
    Rounding,
    RoundingReply,
    price,
)

_TINY = Fraction(1, 10**30)


def _stays(case: Discretize) -> list[StayEntry]:
    return case.expected().stays or []


def _with(case: Discretize, **changes: object) -> DiscretizeReply:
    return DiscretizeReply(_stays(structs.replace(case, **changes)))


@mistake(Discretize, "no-hysteresis", "a level goes down as soon as the scaled mass is below it")
def discretize_no_hysteresis(case: Discretize) -> DiscretizeReply:
    return _with(case, gap=_TINY)


@mistake(Discretize, "strict-up", "a level goes up only when the scaled mass is above it")
def discretize_strict_up(case: Discretize) -> DiscretizeReply:
    return _with(case, scale=max(case.scale - _TINY, Fraction(case.parameters.classes)))


@mistake(Discretize, "strict-down", "a level goes down only when the mass is past the threshold")
def discretize_strict_down(case: Discretize) -> DiscretizeReply:
    return _with(case, gap=case.gap + _TINY)


@mistake(Discretize, "floats", "masses have only the precision of a double", sampled=False)
def discretize_floats(case: Discretize) -> DiscretizeReply:
    blurred = [structs.replace(m, mass=m.mass.limit_denominator(2**53)) for m in case.masses]
    return _with(case, masses=blurred)


@mistake(Discretize, "levels-capped", "levels stop at ℓ, as the paper prints it")
def discretize_levels_capped(case: Discretize) -> DiscretizeReply:
    return _with(case, highest_level=case.parameters.classes)


@mistake(Discretize, "cap-ignored", "the highest level of the printed algorithm is ignored")
def discretize_cap_ignored(case: Discretize) -> DiscretizeReply:
    return _with(case, highest_level=None)


@mistake(Discretize, "closed-early", "stays that are open at the end close at T, as printed")
def discretize_closed_early(case: Discretize) -> DiscretizeReply:
    return DiscretizeReply([structs.replace(s, end=min(s.end, case.length)) for s in _stays(case)])


@mistake(Discretize, "start-ignored", "levels are first looked at at time 1")
def discretize_start_ignored(case: Discretize) -> DiscretizeReply:
    late = (structs.replace(stay, begin=max(stay.begin, 1)) for stay in _stays(case))
    return DiscretizeReply([stay for stay in late if stay.begin < stay.end])


@mistake(Discretize, "merged", "equal stays of different levels are given once")
def discretize_merged(case: Discretize) -> DiscretizeReply:
    return DiscretizeReply(list(dict.fromkeys(_stays(case))))


def _greedy(case: Cover, rank: Callable[[StayEntry], tuple[Fraction | int, ...]]) -> CoverReply:
    chosen: list[StayEntry] = []
    for t, point in enumerate(case.instance.requests, start=1):
        covering = [s for s in case.stays if s.point == point and s.begin <= t < s.end]
        if not set(covering).intersection(chosen):
            chosen.append(min(covering, key=rank))
    return CoverReply(stays=chosen)


@mistake(Cover, "longest-first", "an uncovered request gets the stay that lasts longest")
def cover_longest_first(case: Cover) -> CoverReply:
    return _greedy(case, lambda stay: (-stay.end, price([stay])))


@mistake(Cover, "cheapest-first", "an uncovered request gets its cheapest stay")
def cover_cheapest_first(case: Cover) -> CoverReply:
    return _greedy(case, lambda stay: (price([stay]), -stay.end))


@mistake(Cover, "compared-as-doubles", COMPARED_AS_DOUBLES, sampled=False)
def cover_compared_as_doubles(case: Cover) -> CoverReply:
    return _greedy(case, lambda stay: (as_double(price([stay])), -price([stay])))


@mistake(Cover, "start-paid", "a stay that begins at time 0 costs its weight")
def cover_start_paid(case: Cover) -> CoverReply:
    paid = [structs.replace(s, begin=max(s.begin, 1)) for s in case.stays if s.end > 1]
    return CoverReply(Cover(case.instance, paid).expected().cost)


@mistake(Cover, "end-included", "a stay covers a request at the time of its end")
def cover_end_included(case: Cover) -> CoverReply:
    longer = [structs.replace(s, end=min(s.end, case.length) + 1) for s in case.stays]
    return CoverReply(Cover(case.instance, longer).expected().cost)


def _schedule(case: Rounding, stays: Iterable[Stay]) -> RoundingReply:
    return RoundingReply(schedule_to_entries(offline.schedule_stays(case.model, stays)))


def _rounded(case: Rounding, parameters: Parameters) -> list[MoveEntry]:
    return schedule_to_entries(offline.round_solution(case.solution, parameters).schedule)


@mistake(Rounding, "no-hysteresis", "a level goes down once the mass is below it", sampled=False)
def rounding_no_hysteresis(case: Rounding) -> RoundingReply:
    return RoundingReply(_rounded(case, replace(case.parameters, gap=_TINY)))


@mistake(Rounding, "no-stage-two", "every stay of Stage I gets a server")
def rounding_no_stage_two(case: Rounding) -> RoundingReply:
    return _schedule(case, offline.discretize(case.solution, case.parameters))


@mistake(Rounding, "too-many-servers", "each move places a new server")
def rounding_too_many_servers(case: Rounding) -> RoundingReply:
    return RoundingReply([structs.replace(m, source=None) for m in _rounded(case, case.parameters)])


@mistake(Rounding, "start-ignored", "servers are placed on the start points, at a cost")
def rounding_start_ignored(case: Rounding) -> RoundingReply:
    placed = [MoveEntry(1, c.weight, None, v) for c in case.model.classes for v in c.start_points]
    return RoundingReply([*placed, *_rounded(case, case.parameters)])


@mistake(Rounding, "closed-early", "stays close at T, as printed, so the last request is missed")
def rounding_closed_early(case: Rounding) -> RoundingReply:
    return RoundingReply([m for m in _rounded(case, case.parameters) if m.time < case.length])


@mistake(Rounding, "printed-gap", "the gap is ε/2, as printed, whatever is asked", sampled=False)
def rounding_printed_gap(case: Rounding) -> RoundingReply:
    half_epsilon = case.scale / case.parameters.classes - 2
    gap = half_epsilon if 0 < half_epsilon < 1 else case.gap
    return RoundingReply(_rounded(case, replace(case.parameters, gap=gap)))
