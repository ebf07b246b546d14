"""Mistakes in the tasks `optimum`, `lp` and `check`."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from msgspec import structs

from wkserver.exact import rational
from wkserver.formats.json.documents import MoveEntry
from wkserver.formats.json.models import instance_to_document
from wkserver.instance import Instance, Point
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver_authoring.mistake import (
    COMPARED_AS_DOUBLES,
    as_double,
    least_as_doubles,
    mistake,
    single,
    unplaced,
    with_classes,
)
from wkserver_proofs.conformance.tasks.exact import (
    Check,
    CheckReply,
    Lp,
    LpReply,
    Optimum,
    OptimumReply,
)

_Places = tuple[Point | None, ...]


def _best(instance: Instance) -> OptimumReply:
    return OptimumReply(optimum(instance).cost)


def _least_cost(
    instance: Instance,
    *,
    first: int = 1,
    bypass: bool = False,
    least: Callable[[Iterable[Fraction]], Fraction] = min,
) -> Fraction:
    """The optimum, by a search over the servers' places that may be made to go wrong.

    A placement costs `first` times its weight. With `bypass`, a miss may be paid for with no move.
    `least` chooses among costs.
    """
    weights = [c.weight for c in instance.classes for _ in range(c.count)]

    def steps(places: _Places, point: Point) -> Iterator[tuple[_Places, Fraction]]:
        if point in places or bypass:
            yield places, weights[-1] * (point not in places)
        for i, weight in enumerate(weights):
            yield (
                (*places[:i], point, *places[i + 1 :]),
                weight * (first if places[i] is None else 1),
            )

    start = tuple(v for c in instance.classes for v in (*c.starts, *[None] * c.count)[: c.count])
    costs = {start: Fraction(0)}
    for point in instance.requests:
        offers: defaultdict[_Places, list[Fraction]] = defaultdict(list)
        for old, cost in costs.items():
            for new, paid in steps(old, point):
                offers[new].append(cost + paid)
        costs = {places: least(offered) for places, offered in offers.items()}
    return least(costs.values())


@mistake(Optimum, "floats", "weights and costs are floating-point numbers")
def optimum_floats(case: Optimum) -> OptimumReply:
    doubles = with_classes(case.model, lambda c: replace(c, weight=as_double(c.weight)))
    return OptimumReply(rational(float(optimum(doubles).cost)))


@mistake(Optimum, "compared-as-doubles", COMPARED_AS_DOUBLES, sampled=False)
def optimum_compared_as_doubles(case: Optimum) -> OptimumReply:
    return OptimumReply(_least_cost(case.model, least=least_as_doubles))


@mistake(Optimum, "overflow", "the cost is summed in 64 bits")
def optimum_overflow(case: Optimum) -> OptimumReply:
    return OptimumReply(optimum(case.model).cost % 2**64)


@mistake(Optimum, "whole-weights", "weights are cut off to integers")
def optimum_whole_weights(case: Optimum) -> OptimumReply:
    return _best(with_classes(case.model, lambda c: replace(c, weight=Fraction(int(c.weight)))))


@mistake(Optimum, "start-ignored", "all servers start unplaced")
def optimum_start_ignored(case: Optimum) -> OptimumReply:
    return _best(unplaced(case.model))


@mistake(Optimum, "count-ignored", "each weight has one server")
def optimum_count_ignored(case: Optimum) -> OptimumReply:
    return _best(single(case.model))


@mistake(Optimum, "extra-server", "each weight has one server too many")
def optimum_extra_server(case: Optimum) -> OptimumReply:
    return _best(with_classes(case.model, lambda c: replace(c, count=c.count + 1)))


@mistake(Optimum, "free-placement", "a server's first placement costs nothing")
def optimum_free_placement(case: Optimum) -> OptimumReply:
    return OptimumReply(_least_cost(case.model, first=0))


@mistake(Optimum, "bypass", "a request may be paid for without a server coming")
def optimum_bypass(case: Optimum) -> OptimumReply:
    return OptimumReply(_least_cost(case.model, bypass=True))


@mistake(Optimum, "greedy", "a miss is always served by one of the lightest servers")
def optimum_greedy(case: Optimum) -> OptimumReply:
    *heavy, light = case.model.classes
    held = {v for servers in heavy for v in servers.starts}
    return _best(Instance((light,), tuple(v for v in case.model.requests if v not in held)))


@mistake(Optimum, "half-cost", "a move costs half its weight, as the paper prints it")
def optimum_half_cost(case: Optimum) -> OptimumReply:
    return OptimumReply(optimum(case.model).cost / 2)


@mistake(Optimum, "relaxed", "the value of (LP) is taken for the optimum")
def optimum_relaxed(case: Optimum) -> OptimumReply:
    return OptimumReply(relax(case.model).cost)


@mistake(Optimum, "zero-dropped", "servers of weight 0 are left out")
def optimum_zero_dropped(case: Optimum) -> OptimumReply:
    paying = tuple(servers for servers in case.model.classes if servers.weight)
    return _best(Instance(paying or case.model.classes, case.model.requests))


@mistake(Optimum, "loose-names", "points are compared as numbers, or in one case", sampled=False)
def optimum_loose_names(case: Optimum) -> OptimumReply:
    names = tuple(v.lstrip("0").lower() for v in case.model.requests)
    return _best(replace(case.model, requests=names))


@mistake(Optimum, "first-request", "there is taken to be a first request", sampled=False)
def optimum_first_request(case: Optimum) -> OptimumReply:
    requests = case.model.requests
    return _best(replace(case.model, requests=(requests[0], *requests[1:])))


@mistake(Lp, "integral", "the variables are integers")
def lp_integral(case: Lp) -> LpReply:
    return LpReply(optimum(case.model).cost)


@mistake(Lp, "floats", "a floating-point value is given as exact")
def lp_floats(case: Lp) -> LpReply:
    return LpReply(rational(float(relax(case.model).cost)))


@mistake(Lp, "compared-as-doubles", COMPARED_AS_DOUBLES, sampled=False)
def lp_compared_as_doubles(case: Lp) -> LpReply:
    """For cases on which (LP) has an integral optimum."""
    return LpReply(_least_cost(case.model, least=least_as_doubles))


@mistake(Lp, "start-ignored", "time 0 has no mass, as in (LP2) as printed")
def lp_start_ignored(case: Lp) -> LpReply:
    return LpReply(relax(unplaced(case.model)).cost)


@mistake(Lp, "count-ignored", "each class has mass 1 in all")
def lp_count_ignored(case: Lp) -> LpReply:
    return LpReply(relax(single(case.model)).cost)


@mistake(Lp, "half-cost", "an interval costs half its weight, as in (LP2) as printed")
def lp_half_cost(case: Lp) -> LpReply:
    return LpReply(relax(case.model).cost / 2)


@mistake(Lp, "last-request", "the last request has no covering constraint")
def lp_last_request(case: Lp) -> LpReply:
    return LpReply(relax(replace(case.model, requests=case.model.requests[:-1])).cost)


def _verdict(case: Check, moves: Iterable[MoveEntry] | None = None) -> CheckReply:
    expected = structs.replace(case, moves=case.moves if moves is None else list(moves)).expected()
    return CheckReply(bool(expected.feasible), expected.cost)


@mistake(Check, "unlimited", "servers are not counted")
def check_unlimited(case: Check) -> CheckReply:
    return _verdict(structs.replace(case, augmentation=Fraction(1000)))


@mistake(Check, "rounded-up", "the number of servers allowed is rounded up")
def check_rounded_up(case: Check) -> CheckReply:
    factor = case.augmentation
    more = with_classes(case.model, lambda c: replace(c, count=math.ceil(factor * c.count)))
    return _verdict(Check(instance_to_document(more), case.moves, Fraction(1)))


@mistake(Check, "no-augmentation", "the augmentation is ignored")
def check_no_augmentation(case: Check) -> CheckReply:
    return _verdict(structs.replace(case, augmentation=Fraction(1)))


@mistake(Check, "start-ignored", "all servers start unplaced")
def check_start_ignored(case: Check) -> CheckReply:
    return _verdict(structs.replace(case, instance=instance_to_document(unplaced(case.model))))


@mistake(Check, "never-leaves", "a move's source is ignored, so a server is never missed there")
def check_never_leaves(case: Check) -> CheckReply:
    placements = [structs.replace(move, source=None) for move in case.moves]
    return _verdict(Check(case.instance, placements, Fraction(1000)))


@mistake(Check, "out-of-time", "moves before the first request or after the last are skipped")
def check_out_of_time(case: Check) -> CheckReply:
    return _verdict(case, (move for move in case.moves if 1 <= move.time <= case.length))


@mistake(Check, "unknown-weight", "moves of a weight that no server has are skipped")
def check_unknown_weight(case: Check) -> CheckReply:
    return _verdict(case, (move for move in case.moves if move.weight in case.model.weights))


@mistake(Check, "reordered", "moves of one time are taken in the wrong order")
def check_reordered(case: Check) -> CheckReply:
    latest_first = sorted(case.moves, key=lambda move: -move.time)
    return _verdict(case, reversed(latest_first))


@mistake(Check, "free-placement", "a server's first placement costs nothing")
def check_free_placement(case: Check) -> CheckReply:
    paid = (move.weight for move in case.moves if move.source is not None)
    return CheckReply(_verdict(case).feasible, sum(paid, Fraction(0)))
