"""Rents and the beam. The tests that compile are all here, and slow, so that one run compiles."""

import math
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from importlib import import_module

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from wkserver import InputError, Instance, Server, compare, solve
from wkserver.budget import Budget, OutOfTimeError
from wkserver.exact import in_units
from wkserver.fast.paging import serve_by_class
from wkserver.lower_bounds import gap
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver.relaxation.beam import beam_search
from wkserver.relaxation.bracket import bracket_within
from wkserver.relaxation.fast.timeline import Timeline
from wkserver.relaxation.rents import certificate_of, cheapest_covers, occupancy
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound, check_result, check_schedule

compiles = pytest.mark.slow


def fast(name):
    return import_module(f"wkserver.relaxation.fast.{name}")


@st.composite
def rented(draw):
    """Start points are often shared, and rents are in quarters of the lightest weight."""
    points = st.sampled_from("abcde")
    weights = draw(st.lists(st.sampled_from([1, 2, 3, 5]), min_size=1, max_size=4))
    servers = [Server(Fraction(w, 3), start=draw(st.none() | points)) for w in weights]
    instance = Instance.of(servers, draw(st.lists(points, min_size=6, max_size=14)))
    rng = draw(st.randoms(use_true_random=False))
    repeats = [u == v for u, v in zip((None, *instance.requests), instance.requests, strict=False)]
    quarter = instance.weights[-1] / 4
    rents = [
        [quarter * (0 if repeat else rng.choice([0, 0, 0, 1, 2, 5])) for repeat in repeats]
        for _ in instance.classes
    ]
    return instance, rents


def in_arrays(instance, rents):
    line = Timeline.of(instance)
    proposed = np.array(rents).T[line.times] / instance.weights[-1]
    return line, proposed.astype(float)


def least_cost(instance):
    return optimum(instance, route="dynamic-program").cost


def random_instance(servers, points, length, seed=0):
    return Instance.of(servers, random.Random(seed).choices(range(points), k=length))


@settings(max_examples=60)
@given(rented())
def test_any_rents_give_a_certificate_of_their_bound(case):
    instance, rents = case
    bound = cheapest_covers(instance, rents).bound
    assert certificate_bound(instance, certificate_of(instance, rents)) == bound
    assert cheapest_covers(instance, rents, Fraction(1, 3)).bound <= bound <= least_cost(instance)


@settings(max_examples=25)
@given(strategies.instances(max_requests=12))
def test_the_best_rents_give_lp(instance):
    lp = relax(instance)
    assert cheapest_covers(instance, lp.certificate.packing).bound == lp.cost


@settings(max_examples=25)
@given(rented(), st.data())
def test_the_occupancy_is_the_slope_of_the_soft_bound(case, data):
    instance, rents = case
    j, t = data.draw(st.integers(0, len(rents) - 1)), data.draw(st.integers(0, len(rents[0]) - 1))
    temperature, step = Fraction(1, 2), Fraction(1, 10**9)
    covers = cheapest_covers(instance, rents, temperature)
    rents[j][t] += step
    slope = (cheapest_covers(instance, rents, temperature).bound - covers.bound) / step
    assert slope + instance.counts[j] == pytest.approx(occupancy(instance, covers)[j][t], abs=1e-6)


@settings(max_examples=50)
@given(rented())
def test_a_wide_beam_finds_the_optimum_and_nothing_below_it(case):
    instance, rents = case
    least = least_cost(instance)
    serving, exhaustive = beam_search(instance, rents, least + 1, 1000, Budget())
    assert (serve_by_class(instance, serving).cost, exhaustive) == (least, True)
    assert beam_search(instance, rents, least, 1000, Budget()).serving is not None
    assert beam_search(instance, rents, least - Fraction(1, 3), 1000, Budget()) == (None, True)


def test_a_narrow_beam_that_misses_the_optimum_is_not_exhaustive():
    instance, rents = Instance.of("1@3,1@1", "abcababab"), [[Fraction(0)] * 9] * 2
    assert beam_search(instance, rents, least_cost(instance), 1, Budget()) == (None, False)


@pytest.mark.parametrize("call", [optimum, relax])
def test_passes_must_be_positive(call):
    with pytest.raises(InputError, match="at least 1"):
        call(Instance.of("1@2,1@1", "ab"), passes=0)


@compiles
@settings(max_examples=100)
@given(rented())
def test_the_compiled_sweeps_equal_the_plain_ones(case):
    instance, rents = case
    line, proposed = in_arrays(instance, rents)
    covers = fast("sweeps").ExactCovers.near(line, proposed)
    assert covers.bound == cheapest_covers(instance, rents).bound
    assert certificate_bound(instance, covers.certificate()) == covers.bound

    unrepeated = Instance(instance.classes, tuple(instance.requests[t] for t in line.times))
    rents, lightest = np.array(rents)[:, line.times].tolist(), instance.weights[-1]
    covering = tuple(covers.certificate().covering[t] for t in line.times)
    assert covering == certificate_of(unrepeated, rents).covering
    plain = cheapest_covers(unrepeated, rents, lightest / 2)
    soft = fast("sweeps").SoftCovers(line)
    assert soft.sweep(proposed, 0.5) == pytest.approx(plain.bound / lightest)
    in_use = np.array(occupancy(unrepeated, plain), dtype=float).T
    assert soft.excess + line.counts == pytest.approx(in_use, abs=1e-9)


@compiles
@settings(max_examples=150)
@given(rented(), st.integers(-1, 2), st.integers(1, 3))
def test_the_compiled_beam_equals_the_plain_one_when_exhaustive(case, slack, width):
    instance, rents = case
    covers = fast("sweeps").ExactCovers.near(*in_arrays(instance, rents))
    ceiling = least_cost(instance) + Fraction(slack, 3)

    def cost(finding):
        return finding.serving and serve_by_class(instance, finding.serving).cost

    plain = beam_search(instance, rents, ceiling, 1000, Budget())
    wide = fast("beam").beam_search(covers, ceiling, 1000, Budget(), states=10**6)
    assert (cost(wide), wide.exhaustive) == (cost(plain), True)
    for states in (None, 10**6):
        narrow = fast("beam").beam_search(covers, ceiling, width, Budget(), states)
        assert not narrow.exhaustive or cost(narrow) == cost(plain)


@compiles
@settings(max_examples=60)
@given(rented())
def test_following_the_rents_is_a_beam_of_one_and_gives_feasible_masses(case):
    instance, rents = case
    line, proposed = in_arrays(instance, rents)
    covers, soft = fast("sweeps").ExactCovers.near(line, proposed), fast("sweeps").SoftCovers(line)
    beam = fast("beam").beam_search(covers, Fraction(1000), 1, Budget())
    assert fast("following").greedy_classes(covers, Budget()) == beam.serving

    soft.sweep(proposed, 0.5)
    solution = fast("following").soft_solution(soft, covers, Fraction(1000), Budget())
    assert covers.bound <= solution.cost  # A solution checks its own feasibility.


@compiles
@settings(max_examples=60)
@given(strategies.instances(max_requests=30, weights=strategies.extreme_weights()))
def test_rents_bracket_the_optimum_for_any_weights(instance):
    bracket = bracket_within(instance, Budget(), rounds=2)
    least = least_cost(instance)
    assert check_schedule(instance, bracket.schedule, method="replay").feasible
    assert certificate_bound(instance, bracket.certificate) == bracket.lower_bound <= least
    assert bracket.schedule.cost <= least * (1 if bracket.is_optimal else Fraction(1001, 1000))


@compiles
@settings(max_examples=25)
@given(strategies.instances(max_requests=30, weights=strategies.extreme_weights()))
def test_rents_guide_highs_to_the_same_value(instance):
    assume(not instance.is_free)
    guide = bracket_within(instance, Budget(), rounds=1)
    guided = import_module("wkserver.relaxation.solution")._whole(instance, Budget(), guide)
    assert (guided.cost, guided.certified) == (relax(instance).cost, True)


@compiles
@pytest.mark.parametrize("rent", [math.nan, math.inf, 1e30, -1.0])
def test_absurd_rents_count_as_none(rent):
    line = Timeline.of(Instance.of("1@2,1@1", "abcab"))
    assert fast("sweeps").ExactCovers.near(line, np.full((5, 2), rent)).bound == 3


@compiles
def test_the_search_certifies_an_instance_whose_lp_is_far_below():
    instance = gap(2, 2, 4).instance()
    best = optimum(instance, route="search")
    assert (relax(instance).cost, best.lower_bound, best.cost, best.route) == (24, 34, 34, "search")


@compiles
@pytest.mark.parametrize(
    "servers",
    [
        "3@5,4@1",
        "2@1e30,3@1e-20,3@1e-21",
        f"3@{10**18 + 1},3@{10**18}",
        "1@32,1@16,1@8,1@4,1@2,1@1",
        "999000@3,2@1",
        [Server(5, 3, start=0), Server(1, 2, start=0), Server(1, start="never"), Server("7/3")],
    ],
)
def test_one_round_gives_a_narrow_bracket(servers):
    instance = random_instance(servers, 20, 1_500)
    bracket = bracket_within(instance, Budget(), rounds=1)
    assert certificate_bound(instance, bracket.certificate) == bracket.lower_bound
    assert bracket.lower_bound <= bracket.schedule.cost <= bracket.lower_bound * Fraction(102, 100)


@compiles
def test_a_long_lp_comes_near_its_value_though_schedules_cannot(monkeypatch):
    monkeypatch.setattr("wkserver.relaxation.solution.SHORT", 0)
    monkeypatch.setattr("wkserver.relaxation.solution.WHOLE", 0)
    instance = gap(2, 2, 8).instance()  # LP is 48, and the optimum 110.
    for result in compare(instance, ["lp", "rounding", "scaling", "sharp"]).results:
        assert not check_result(instance, result).violations
        assert 48 <= result.solution.cost <= 50


@compiles
def test_when_highs_runs_out_of_time_the_rents_answer(monkeypatch):
    def overrun(*_):
        raise OutOfTimeError("the time limit ran out")

    monkeypatch.setattr("wkserver.relaxation.solution._whole", overrun)
    monkeypatch.setattr("wkserver.relaxation.solution.work_of_passes", lambda *_: 2e8)
    lp = relax(random_instance("3@5,4@1", 20, 1_100))
    assert lp.lower_bound < lp.cost <= lp.lower_bound * Fraction(101, 100)


@compiles
def test_more_work_narrows_the_bracket_and_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(
        "wkserver.relaxation.bracket.work_of_passes", lambda _, passes=1: passes * 3e7
    )
    instance, tasks = random_instance("3@5,4@1", 20, 2_000), []
    with ThreadPoolExecutor() as pool:
        once, again = pool.map(lambda _: optimum(instance, route="rents"), range(2))
    more = optimum(instance, route="rents", passes=8, progress=lambda task, *_: tasks.append(task))
    assert once == again
    assert once.lower_bound <= more.lower_bound <= more.cost < once.cost
    assert tasks[-1].startswith("bracket ") and len(set(tasks)) > 5
    # A limit that the user chose lifts the limit on work, and is kept.
    timed = optimum(instance, route="rents", time_limit=300, progress=cancelling_at(more.cost))
    assert timed.cost <= more.cost


def cancelling_at(cost):
    def listen(task, *_):
        if task.startswith("bracket ") and int(task.split()[-1]) <= cost:
            raise OutOfTimeError("the time limit ran out")

    return listen


@compiles
def test_a_whole_lp_is_certified_by_rounded_rents_with_no_solver(monkeypatch):
    monkeypatch.setattr("wkserver.relaxation.solution._whole", None)
    instance = Instance.of("5@10,20@1", [*range(40)] * 50)
    result = solve(instance, "lp")
    assert result.certified and not check_result(instance, result).violations
    assert result.cost % in_units(instance.weights)[0] == 0


@compiles
def test_code_is_compiled_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "__pycache__").touch()  # A file in a folder's place stops even the superuser.
    (tmp_path / "halving.py").write_text(
        "from wkserver.relaxation.fast.compiling import compiled\n"
        "@compiled\ndef half(x):\n    return x // 2\n"
        "print(half(8), half.stats.cache_path)"
    )
    nowhere = str(tmp_path / "__pycache__" / "cache")
    environment = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], nowhere)
    command = [sys.executable, str(tmp_path / "halving.py")]
    assert subprocess.check_output(command, env=environment, text=True) == "4 None\n"
