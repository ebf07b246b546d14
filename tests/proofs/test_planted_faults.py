"""Whole mistakes, planted behind the public names. A default `verify` must notice each.

A fault is a function from the right code to the wrong code, so it survives any move of the source.
"""

import math
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from wkserver import FractionalSolution, Instance, Schedule, Server, offline, online
from wkserver.fast.paging import belady
from wkserver.optimum import optimum
from wkserver_proofs import checkers
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.ledger import CLAIMS, Claim, Effort, Proof, Proved
from wkserver_proofs.optimality import OptimalityCheck, check_optimal

FAULTS = []


def fault(claim, owner, method=None):
    """Register a fault in a function, or in a method of a class, and the claim that notices."""

    def register(corrupt):
        FAULTS.append(pytest.param(claim, owner, method, corrupt, id=corrupt.__name__))

    return register


def dropping(option):
    return lambda right: lambda *args, **options: right(*args, **without(options, option))


def without(options, name):
    return {key: value for key, value in options.items() if key != name}


def reweighted(instance, weights):
    classes = [replace(c, weight=w) for c, w in zip(instance.classes, weights, strict=True)]
    return Instance(tuple(classes), instance.requests)


@fault("theorem-1.4", online.Flow, "share")
def the_rounding_ignores_the_flow(right):
    return lambda flow, class_index, point: 0.0


@fault("theorem-1.4", online.PaperAlgorithm, "__init__")
def every_class_follows_the_first_outcome(right):
    return lambda self, classes, draws, **options: right(self, classes, [0] * len(draws), **options)


@fault("theorem-1.4", online.draw)
def the_seed_is_ignored(right):
    return lambda classes, seed: right(classes, 0)


@fault("theorem-1.4", online.draw)
def the_last_outcome_is_never_drawn(right):
    return lambda classes, seed: [max(outcome - 1, 0) for outcome in right(classes, seed)]


@fault("eq-18", online.Flow, "__init__")
def the_flow_drains_heavy_classes_too_slowly(right):
    def start(flow, classes, **options):
        right(flow, [replace(c, weight=c.weight**2) for c in classes], **options)

    return start


@fault("twins", online.paging_rounding.update_caches)
def the_plain_rounding_ignores_the_flow(right):
    return lambda paging, time, point, shares: right(paging, time, point, {point: 1})


@fault("interval-cover", offline.cover)
def stage_two_prices_the_third_class_as_the_second(right):
    def cover(instance, stays):
        if len(instance.classes) == 3:
            first, second, _ = instance.weights
            instance = reweighted(instance, [first, second, second * Fraction(999, 1000)])
        return right(instance, stays)

    return cover


@fault("interval-cover", offline.cover)
def stage_two_keeps_every_stay(right):
    return lambda instance, stays: (right(instance, stays), tuple(dict.fromkeys(stays)))[1]


@fault("tradeoff", offline.schedule_stays)
def a_nested_stay_ends_the_one_around_it(right):
    def schedule(instance, stays):
        def cut(stay):
            inner = [s for s in stays if s[:2] == stay[:2] and stay.begin < s.begin < stay.end]
            return stay._replace(end=min([stay.end, *(s.end for s in inner)]))

        return right(instance, [cut(stay) for stay in stays])

    return schedule


@fault("lemma-4.2-i", offline.discretize)
def stage_one_has_no_hysteresis(right):
    return lambda solution, p, **options: right(solution, replace(p, gap=p.gap / 1000), **options)


@fault("lemma-4.2-iii", offline.Parameters, "repaired")
def the_repair_is_not_applied(right):
    return offline.Parameters.printed


@fault("theorem-1.3", offline.Parameters, "repaired")
def epsilon_is_ignored(right):
    return lambda classes, epsilon=None: right(classes)


@fault("scaling", belady)
def belady_evicts_the_oldest(right):
    def first_in_first_out(requests, slots, start):
        cache = list(start)
        for index, point in enumerate(requests):
            if point not in cache:
                yield index, cache.pop(0) if len(cache) == slots else None
                cache.append(point)

    return first_in_first_out


@fault("routes", optimum)
def the_optimum_ignores_augmentation(right):
    return dropping("augmentation")(right)


@fault("checkers", Instance, "augmented")
def augmentation_is_ignored_everywhere(right):
    return lambda instance, factor: instance


@fault("comparators", online.LeastRecentlyUsed, "serve")
def lru_ignores_hits(right):
    def serve(lru, point):
        holders = getattr(lru, "seen", [])
        if point in holders:  # Time passes on the point that is newest anyway.
            return right(lru, holders[-1])
        moves = right(lru, point)
        lru.seen = [v for v in holders if v != moves[0].source] + [point]
        return moves

    return serve


@fault("comparators", online.Memoryless, "__init__")
def memoryless_ignores_the_seed(right):
    return lambda self, classes, seed, **options: right(self, classes, 0, **options)


@fault("comparators", online.WorkFunctionAlgorithm)
def the_work_function_algorithm_is_lru(right):
    return lambda classes, **options: online.LeastRecentlyUsed(classes)


@fault("checkers", checkers.certificate_bound)
def the_certificate_checker_ignores_augmentation(right):
    return dropping("augmentation")(right)


@fault("checkers", checkers.certificate_bound)
def the_certificate_checker_ignores_the_start(right):
    def bound(instance, certificate, **options):
        unplaced = [Server(c.weight, c.count) for c in instance.classes]
        return right(Instance.of(unplaced, instance.requests), certificate, **options)

    return bound


@fault("checkers", checkers.check_schedule)
def the_schedule_checker_ignores_the_stated_cost(right):
    return dropping("stated_cost")(right)


@fault("checkers", checkers.check_schedule)
def the_schedule_checker_rounds_augmentation_up(right):
    def check(instance, schedule, augmentation=1, **options):
        return right(instance, schedule, augmentation=math.ceil(Fraction(augmentation)), **options)

    return check


@fault("checkers", checkers.check_schedule)
def the_schedule_checker_skips_the_last_request(right):
    def check(instance, schedule, **options):
        found = right(instance, schedule, **options)
        skipped = f"time {len(instance.requests)}: no server is on"
        kept = tuple(v for v in found.violations if not str(v).startswith(skipped))
        return replace(found, violations=kept)

    return check


@fault("checkers", checkers.check_packing)
def the_packing_checker_skips_the_third_class(right):
    return lambda instance, stays, factor: right(instance, [s for s in stays if s[0] < 2], factor)


@fault("checkers", checkers.check_covering)
def the_covering_checker_takes_intervals_as_closed(right):
    def check(instance, stays, least):
        return right(instance, [(j, v, begin, end + 1) for j, v, begin, end in stays], least)

    return check


@fault("checkers", checkers.check_sandwich)
def the_sandwich_checker_allows_twice_the_gap(right):
    return lambda solution, stays, scale, gap: right(solution, stays, scale, 2 * gap)


@fault("checkers", checkers.check_interval_cost)
def the_cost_checker_accepts_anything(right):
    return lambda *args: []


@fault("checkers", checkers.check_flow)
def the_flow_checker_is_lax(right):
    return lambda instance, steps, tolerance=None: right(instance, steps, 1e-2)


@fault("checkers", checkers.check_potential)
def the_potential_checker_accepts_anything(right):
    return lambda *args: []


@fault("checkers", checkers.check_result)
def the_result_checker_ignores_the_guarantee(right):
    return lambda instance, result: right(instance, replace(result, guarantee=None))


@fault("checkers", checkers.cheaper_schedule)
def the_search_for_a_cheaper_schedule_rounds_down(right):
    return lambda instance, cost, **options: right(instance, Fraction(math.floor(cost)), **options)


@fault("checkers", check_optimal)
def any_certificate_shows_optimality(right):
    def check(instance, schedule, certificate=None, **options):
        if certificate:
            return OptimalityCheck(True, "certificate")
        return right(instance, schedule, **options)

    return check


@fault("checkers", FractionalSolution, "__post_init__")
def any_masses_are_a_solution(right):
    return lambda solution: None


@fault("feasibility", Schedule, "cost")
def a_first_placement_is_free(right):
    return property(lambda s: sum((m.weight for m in s.moves if m.source), Fraction(0)))


def plant(monkeypatch, owner, method, corrupt):
    if method:
        monkeypatch.setattr(owner, method, corrupt(getattr(owner, method)))
        return
    wrong = corrupt(owner)
    modules = [module for name, module in sys.modules.items() if name.startswith("wkserver")]
    for module in modules:
        for name in [name for name, value in vars(module).items() if value is owner]:
            monkeypatch.setattr(module, name, wrong)


@pytest.fixture(autouse=True)
def no_stale_relaxations():
    exact_relaxation.cache_clear()
    yield
    exact_relaxation.cache_clear()


@pytest.mark.slow
@pytest.mark.parametrize(("claim", "owner", "method", "corrupt"), FAULTS)
def test_the_default_effort_notices(claim, owner, method, corrupt, monkeypatch):
    plant(monkeypatch, owner, method, corrupt)
    runs = [
        evidence for evidence in CLAIMS[claim].evidence if not isinstance(evidence, Proof | Proved)
    ]
    runs.reverse()  # The listed cases come last, and are the quickest.
    reports = (Claim(claim, "", [run]).verify(Effort(shrink=False)) for run in runs)
    noticed = next((report for report in reports if report.surprising), None)
    assert noticed is not None
    assert "the check raised" not in noticed.scope  # The fault must be seen, and not just crash.
