"""The plain algorithms of Section 5, and their tuned twins held equal to them."""

import decimal
import math
import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from wkserver import InputError, Instance, Move, Schedule, Server, solve
from wkserver.online import Flow, PagingRounding, draw, flow_steps, online_steps, paging_steps
from wkserver.online.events import Dummy, Flowed, Followed, Requested, Served, Started, Swapped
from wkserver.online.flow import TOLERANCE
from wkserver.online.integration import integrate_flow
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_schedule

INSTANCES = strategies.instances(max_count=2, max_points=12, max_requests=40)
EXTREME = strategies.instances(max_points=12, max_requests=30, weights=strategies.extreme_weights())
TIED = Instance.of("1@100,1@1", "abcd" * 30 + "xyzabcxd")


def near(value):
    return pytest.approx(value, rel=TOLERANCE, abs=TOLERANCE)


def after_each_request(instance):
    for step in flow_steps(instance):
        if isinstance(step, Started | Flowed):
            masses = step.masses
        if isinstance(step, Served):
            yield step, masses


def moves_of(steps):
    return tuple(step for step in steps if isinstance(step, Move))


def long_instance(servers, seed, points=14, length=150):
    rng = random.Random(seed)
    return Instance.of(servers, [rng.randrange(points) for _ in range(length)])


@settings(max_examples=15)
@given(strategies.instances(max_points=8, max_requests=10))
def test_the_plain_flow_solves_the_differential_equations(instance):
    pairs = zip(after_each_request(instance), integrate_flow(instance), strict=True)
    for (served, masses), (integrated, cost) in pairs:
        assert served.cost == near(cost)
        for own, expected in zip(masses, integrated, strict=True):
            found = [own.get(v, 0) for v in instance.points]
            assert found == near(expected[: len(found)].tolist())


@settings(max_examples=40)
@given((INSTANCES | EXTREME).filter(lambda instance: instance.weights[-1] > 0))
@example(TIED)
def test_the_fast_flow_is_the_plain_one(instance):
    fast, delta = Flow(instance.classes), 1 / (2 * len(instance.classes))
    for served, masses in after_each_request(instance):
        j = fast.serve(served.point)
        # The two may name different classes only if each finds the other's class at δ too.
        assert masses[j][served.point] == near(delta)
        assert fast.share(served.class_index, served.point) == near(1)
        assert fast.cost == near(served.cost)
        for plain, tuned in zip(masses, fast.masses(), strict=True):
            named = {Dummy(v + 1) if isinstance(v, int) else v: x for v, x in tuned.items()}
            for v in plain.keys() | named.keys():
                assert named.get(v, 0) == near(plain.get(v, 0))


def test_each_event_of_the_flow_says_what_happened():
    instance = long_instance([Server(5, start="0"), Server(1, 2)], seed=0)
    emptied = set()
    for step in flow_steps(instance):
        if isinstance(step, Requested):
            request = step.point
        if isinstance(step, Started):
            before = step.masses
            assert list(before[0]) == ["0", Dummy(1), Dummy(2), Dummy(3)]
        if isinstance(step, Flowed):
            assert step.filled or any(step.emptied)
            for j, (old, new) in enumerate(zip(before, step.masses, strict=True)):
                support = old.keys() - {request}
                growth = math.exp(step.duration / instance.weights[j] / len(support))
                assert (step.support_sizes[j], step.growths[j]) == (len(support), near(growth))
                assert set(step.emptied[j]) == support - new.keys()
                assert (j in step.filled) == (new[request] == near(1 / 4))
                assert sum(new.values()) == near(instance.counts[j])
                for v in support:
                    assert 5 / 4 - new.get(v, 0) == near((5 / 4 - old[v]) * growth)
                emptied.update(map(type, step.emptied[j]))
            before = step.masses
    assert emptied == {str, Dummy}


def test_the_lightest_of_several_covering_classes_serves():
    instance = Instance.of([Server(5, start="a"), Server(1, start="a")], "a")
    assert list(flow_steps(instance))[-1].class_index == 1


def test_the_flow_ignores_the_callers_decimal_context():
    instance = long_instance("1@3,1@2,1@1", seed=0, length=10)
    expected = list(flow_steps(instance))
    with decimal.localcontext(prec=3, traps=[decimal.Inexact]):
        assert list(flow_steps(instance)) == expected
        assert decimal.getcontext().prec == 3


def compare_roundings(slots, seed):
    """Run both on shares that deny most points any room. Count the exchanges that this forces."""
    rng = random.Random(seed)
    points = [str(v) for v in range(slots + 4)]
    start = points[: rng.randint(0, slots)]
    fast = PagingRounding(slots, start)
    requests, expected, absent = [], [], []
    for request in rng.choices(points, k=40):
        shares = {
            v: 1 - (fast.absent(v) + Fraction(rng.choice([0, 0, 0, 1, 2]), slots)) / 2
            for v in points
        }
        requests.append((request, shares))
        expected.append(fast.serve(request, shares.__getitem__))
        absent.append({v: fast.absent(v) for v in points})

    by_time = defaultdict(list)
    for step in paging_steps(slots, start, requests):
        by_time[step.time].append(step)
    caches, exchanges = [set(start) for _ in range(slots)], 0
    for time, (request, _) in enumerate(requests, start=1):
        sources = defaultdict(int)
        for step in by_time[time]:
            if isinstance(step, Followed):
                sources[step.source] |= 1 << step.outcome
            if isinstance(step, Swapped):
                caches[step.cache] ^= {step.evicted, step.loaded} - {None}
                exchanges += step.loaded != request
        assert sources == expected[time - 1]
        assert all(request in cache and len(cache) <= slots for cache in caches)
        lacking = {v: Fraction(sum(v not in cache for cache in caches), slots) for v in points}
        assert lacking == absent[time - 1]
    return exchanges


@settings(max_examples=40)
@given(st.integers(1, 8), st.integers())
def test_the_fast_rounding_is_the_plain_one_in_every_outcome(slots, seed):
    compare_roundings(slots, seed)


def test_those_shares_reach_the_exchange():
    assert all(compare_roundings(6, seed) > 0 for seed in range(3))


@settings(max_examples=40)
@given(INSTANCES | EXTREME, st.integers())
@example(TIED, 0)
def test_the_fast_algorithm_is_the_plain_one_until_a_tie(instance, seed):
    steps = list(online_steps(instance, draw(instance.classes, seed)))
    plain = moves_of(steps)
    factor = 2 * len(instance.classes)
    assert check_schedule(instance, Schedule(plain), augmentation=factor).feasible
    agreed = requests_before_a_tie(instance, steps)
    fast = solve(replace(instance, requests=instance.requests[:agreed]), "online", seed=seed)
    assert fast.schedule.moves == tuple(move for move in plain if move.time <= agreed)


def requests_before_a_tie(instance, steps):
    """A tie: the floats name another class, or fall across a whole number of evictions."""
    if instance.weights[-1] == 0:
        return len(instance.requests)
    fast = Flow(instance.classes)
    for step in steps:
        if isinstance(step, Served):
            j = fast.serve(step.point)
            twice = 4 * len(instance.classes) * instance.counts[j]
            if j != step.class_index or any(
                math.floor(twice * (1 - share)) != math.floor(twice * (1 - fast.share(j, v)))
                for v in instance.points
                for share in [step.shares.get(v, 0)]
            ):
                return step.time - 1
    return len(instance.requests)


@pytest.mark.parametrize("servers", ["2@1", "1@3,1@1", "1@7,2@1", "1@4,1@2,1@1", "1@5,1@0"])
def test_a_seed_gives_both_the_same_long_schedule(servers):
    instance = long_instance(servers, seed=1)
    result = solve(instance, "online", seed=5)
    steps = list(online_steps(instance, draw(instance.classes, 5)))
    assert moves_of(steps) == result.schedule.moves
    assert sum(move.source is not None for move in result.schedule.moves) > 20

    mean = 0
    for step in steps:
        if isinstance(step, Served):
            own = instance.classes[step.class_index]
        if isinstance(step, Followed):
            mean += own.weight / (2 * len(instance.classes) * own.count)
    assert mean == result.expected_cost


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="draws must be"):
        next(online_steps(Instance.of("1@1", "a"), [2]))
    with pytest.raises(InputError, match="none may be 0"):
        next(flow_steps(Instance.of("1@0", "a")))
    with pytest.raises(InputError, match="one for each start point"):
        next(paging_steps(1, "ab", []))


@pytest.mark.parametrize("starts", ["abba", "aaabb", "abab"])
def test_servers_that_share_a_start_leave_in_the_same_order_in_both(starts):
    instance = Instance.of([Server(1, start=v) for v in starts], "cdefghijklmnabc")
    moves = moves_of(online_steps(instance, draw(instance.classes, 0)))
    assert moves == solve(instance, "online", seed=0).schedule.moves
    assert moves[0].source == "a"
