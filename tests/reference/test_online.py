import math
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import InputError, Instance, LimitError, Server, solve
from wkserver.online import Flow, Memoryless, PagingRounding, PaperAlgorithm, run
from wkserver.online.flow import TOLERANCE
from wkserver.online.integration import integrate_flow
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_schedule


@settings(max_examples=40)
@given(strategies.instances(max_points=8, max_requests=10))
def test_the_closed_form_agrees_with_numerical_integration(instance):
    flow = Flow(instance.classes)
    for request, (masses, cost) in zip(instance.requests, integrate_flow(instance), strict=True):
        flow.serve(request)
        assert flow.cost == pytest.approx(cost, rel=TOLERANCE, abs=TOLERANCE)
        for own, integrated in zip(flow.masses(), masses, strict=True):
            expected = integrated[: len(instance.points)].tolist()
            assert [own.get(v, 0) for v in instance.points] == pytest.approx(
                expected, abs=TOLERANCE
            )


@pytest.mark.slow
def test_a_million_requests_do_not_drift():
    flow, rng = Flow(Instance.of("1@10,2@1").classes), random.Random(0)
    for _ in range(1_000_000):
        flow.serve(str(int(rng.paretovariate(0.7)) % 50))
    assert [math.fsum(x.values()) for x in flow.masses()] == pytest.approx([1, 2], rel=TOLERANCE)


def test_a_class_far_heavier_keeps_flowing():
    """Each class pays at nearly the same rate, so the heavy one's mass moves 10^18 times slower."""
    heavy, requests = Flow(Instance.of([10**18, 1]).classes), [str(t % 9) for t in range(20_000)]
    for point in requests:
        heavy.serve(point)
    moved = math.fsum(x for v, x in heavy.masses()[0].items() if isinstance(v, str))
    assert 0.1 < 4 * moved * 10**18 / heavy.cost < 0.6


@pytest.mark.parametrize("algorithm", ["online", "lru", "work-function", "memoryless", "fifo"])
@settings(max_examples=50)
@given(strategies.instances(max_requests=25), st.integers(0, 25), st.integers())
def test_a_prefix_of_the_requests_gives_a_prefix_of_the_moves(algorithm, instance, cut, seed):
    whole = solve(instance, algorithm, seed=seed).schedule.moves
    prefix = solve(replace(instance, requests=instance.requests[:cut]), algorithm, seed=seed)
    assert prefix.schedule.moves == tuple(move for move in whole if move.time <= cut)


@given(st.integers(1, 5), st.randoms(use_true_random=False))
def test_paging_is_feasible_whatever_the_shares_are(slots, rng):
    paging = PagingRounding(slots)
    for point in rng.choices("abcdefgh", k=40):
        paging.serve(point, lambda _: rng.choice([0, 0.6, 0.9, 1, 1.5, -1]))
        for outcome in range(slots):
            assert point in paging.held(outcome)
            assert len(paging.held(outcome)) <= slots


def test_the_pagings_state_does_not_grow():
    paging, sizes = PagingRounding(4), []
    for t in range(1000, 9000):
        paging.serve(str(t), lambda v, t=t: Fraction(3, 4) * (t - int(v) <= 4))
        sizes.append(len(pickle.dumps(paging)))
    assert max(sizes[4000:]) <= max(sizes[:100]) + 8  # The count of loads gains digits.


def test_servers_that_share_a_start_leave_from_it():
    instance = Instance.of([Server(1, 3, "a")], "bcdefghab")
    result = solve(instance, "online")
    assert [move.source for move in result.schedule.moves[:3]] == ["a", "a", None]
    assert check_schedule(instance, result.schedule, augmentation=2).feasible


def test_lru_places_the_lightest_first_and_then_moves_the_stalest():
    moves = solve(Instance.of("1@5,1@1", "abac"), "lru").schedule.moves
    assert [(m.weight, m.source) for m in moves] == [(1, None), (5, None), (5, "b")]


def test_memoryless_moves_a_server_in_inverse_proportion_to_its_weight():
    schedule = run(Memoryless(Instance.of("1@3,2@1").classes, seed=0), list(map(str, range(7000))))
    assert Counter(move.weight for move in schedule.moves)[3] == pytest.approx(1000, rel=0.1)


def test_the_work_function_algorithm_moves_the_heavy_server_in_the_end():
    moves = solve(Instance.of("1@5,1@1", "ab" * 20), "work-function").schedule.moves
    assert [move.weight for move in moves] == [1] * (len(moves) - 1) + [5]
    assert len(moves) <= 12


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="draws must be"):
        PaperAlgorithm(Instance.of("1@1").classes, [2])
    with pytest.raises(LimitError, match="1e-100 to 1e100"):
        solve(Instance.of(["1e200", 1], "a"), "online")
    with pytest.raises(LimitError, match="in a class of the online algorithm"):
        solve(Instance.of("100000@1", "a"), "online")
