"""`exhaustive: true` must be true: the hunt against a loop that takes no shortcut."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest

from wkserver import ALGORITHMS, Instance, compare, solve
from wkserver.budget import Budget
from wkserver_proofs import enumeration
from wkserver_proofs.hunting import Quarry, dual_bound, hunt, meter
from wkserver_proofs.hunting.case import renamed
from wkserver_proofs.hunting.checkpoint import Standing
from wkserver_proofs.hunting.dispatch import standings
from wkserver_proofs.hunting.exhaustive import subtrees, tree_size
from wkserver_proofs.hunting.quarry import Side, named

SERVERS = "1@2,1@1"


def sequences(points, length):
    """With repeats, shortest first."""
    return sorted(map(renamed, enumeration.sequences(points, length)), key=len)[1:]


@cache
def results(servers, requests):
    return {r.algorithm: r for r in compare(Instance.of(servers, named(requests))).results}


def cost(result):
    return result.expected_cost if result.algorithm == "online" else result.cost


def naive(above, below, points, length):
    def ratio(requests):
        a, b = above(requests), below(requests)
        return a / b if b else math.inf if a else 1

    worst = max(sequences(points, length), key=ratio)
    return ratio(worst), worst


def swept(quarry):
    *_, standing = standings(Standing({}), subtrees(quarry), None, Budget())
    assert standing.tried == tree_size(quarry)
    return standing.worst.ratio, standing.worst.requests


def test_the_worst_gap_in_nine_requests_is_eight_sevenths():
    finding = hunt(Quarry("optimum/lp", SERVERS, points=4, length=9, exhaustive=True))
    assert (finding.ratio, finding.exhaustive, finding.tried) == (Fraction(8, 7), True, 1645)
    assert finding.faults == ()
    assert (solve(finding.instance).cost, solve(finding.instance, "lp").cost) == (8, 7)


@pytest.mark.parametrize(
    ("servers", "points", "length"),
    [(SERVERS, 3, 6), ("1@3,1@0", 3, 4), pytest.param("1@7/2,1@1", 4, 6, marks=pytest.mark.slow)],
)
def test_every_pair_agrees_with_the_naive_loop(servers, points, length, small_batches, monkeypatch):
    def costs(name):
        return lambda requests: cost(results(servers, requests)[name])

    monkeypatch.setattr(Side, "solve", lambda side, s: results(servers, s)[side.algorithm])
    for a, b in product(ALGORITHMS, repeat=2):
        quarry = Quarry(f"{a}/{b}", servers, points, length, exhaustive=True)
        assert swept(quarry) == naive(costs(a), costs(b), points, length), (a, b)


@pytest.mark.parametrize("name", ["optimum", "lru"])
def test_the_augmentation_is_for_the_numerator_alone(name, small_batches):
    quarry = Quarry(f"{name}/optimum", "2@3,1@1", 5, 6, exhaustive=True, augmentation="3/2")
    assert swept(quarry) == naive(
        lambda s: solve(Instance.of("3@3,1@1", s), name).cost,
        lambda s: solve(Instance.of("2@3,1@1", s)).cost,
        points=5,
        length=6,
    )


def test_wrong_floats_cost_time_but_never_the_answer(monkeypatch):
    quarry, rng = Quarry("optimum/lp", SERVERS, 3, 7, exhaustive=True), np.random.default_rng(0)
    honest, multipliers = swept(quarry), dual_bound.guess_multipliers
    monkeypatch.setattr(
        dual_bound,
        "guess_multipliers",
        lambda p: multipliers(p) * rng.uniform(0, 3, len(p.targets)),
    )
    assert honest[0] > 1
    assert swept(quarry) == honest


def test_bounds_spare_most_of_the_work(monkeypatch):
    visited, optima = [], meter._Optima.cost
    monkeypatch.setattr(meter._Optima, "cost", lambda *a: visited.append(a[1]) or optima(*a))
    quarry = Quarry("optimum/lru", "1@3,1@1", 4, 9, exhaustive=True)
    swept(quarry)
    assert len(set(visited)) < tree_size(quarry) / 2


@pytest.mark.parametrize(("points", "length"), [(1, 4), (2, 5), (4, 6), (9, 4)])
def test_repeats_are_left_out_only_where_that_is_sound(points, length):
    every = sequences(min(points, length), length)
    plain = [s for s in every if all(map(int.__ne__, s, s[1:]))]
    assert tree_size(Quarry("online/lp", SERVERS, points, length)) == len(plain)
    assert tree_size(Quarry("rounding/lp", SERVERS, points, length)) == len(every)
    assert tree_size(Quarry("lp/scaling", SERVERS, points, length)) == len(every)


@pytest.mark.parametrize("servers", [SERVERS, "1@9,2@4,1@1"])
def test_the_shortcuts_hold_on_long_sequences_too(servers):
    """Long enough for `online` to evict, which it never does in the loops above."""
    rng = random.Random(servers)
    for _ in range(4):
        requests = tuple(rng.choices(range(8), k=24))
        names, t = rng.sample(range(20), 8), rng.randrange(24)
        variants = tuple(names[v] for v in requests), requests[: t + 1] + requests[t:]
        plain, other_names, stuttered, shorter = (
            results(servers, s) for s in (requests, *variants, requests[:-1])
        )
        for name in ALGORITHMS:
            side = Quarry(f"{name}/lp", servers, 8, 25).numerator
            assert cost(other_names[name]) == cost(plain[name]), name
            if side.is_steady:
                assert cost(stuttered[name]) == cost(plain[name]), name
                assert 0 <= cost(plain[name]) - cost(shorter[name]) <= side.dearest_step, name


@pytest.mark.parametrize(
    ("ratio", "expected"), [("optimum/lp", 1), ("lru/optimum", math.inf), ("lp/lru", 1)]
)
def test_a_weight_of_zero_gives_zero_over_zero_or_infinity(ratio, expected):
    finding = hunt(Quarry(ratio, "1@3,1@0", 3, 4, exhaustive=True))
    assert (finding.ratio, finding.faults) == (expected, ())
