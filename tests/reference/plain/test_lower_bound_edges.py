"""The constructions in small worked cases, and at the edges of their ranges."""

import re
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from wkserver import InputError, Instance, LimitError, Move, Schedule, Server, limits
from wkserver.lower_bounds import (
    Construction,
    Reduction,
    gap,
    gap_construction,
    gap_family,
    gap_family_within,
    reduce_vertex_cover,
    rules,
    warm_up,
)
from wkserver.lower_bounds.algorithm_one import Call
from wkserver.lower_bounds.exact_gap import GapFamily

PATH = SimpleNamespace(nodes=[1, 2, 3], edges=[(1, 2), (2, 1), (2, 3, "key")])
EDGES = (("1", "2"), ("2", "3"))


def test_the_formulas():
    assert (rules.yes_cost(3, 5), rules.no_cost(5), rules.reduction_length(3, 5)) == (30, 25, 150)
    assert rules.least_exponent(Fraction(1, 5)) == Fraction(15, 2)


@pytest.mark.parametrize(
    ("built", "sizes", "repetitions", "weights"),
    [
        (lambda: gap_construction(1, 2, 2), (1,), (2,), (1,)),
        (lambda: gap_construction(3, 3, 5), (27, 9, 3), (5, 5, 5), (25, 5, 1)),
        (lambda: gap(3, 2, 5), (12, 6, 3), (5, 5, 5), (25, 5, 1)),
        (lambda: gap(3, 2, 5, points=24, printed=True), (24, 12, 6), (1, 5, 25), (25, 5, 1)),
        (lambda: warm_up(2, 1), (4, 2), (1, 1), (2, 1)),
        (lambda: warm_up(5, 3, points=8, rounds=2, printed=True), (8, 4, 2), (2, 1, 3), (5, 1)),
        (lambda: gap_family(1, 1, 2).construction, (2,), (1,), (1,)),
        (lambda: gap_family(3, 3, 5, share=2).construction, (343, 49, 7), (1, 5, 5), (25, 5, 1)),
        (lambda: gap_family(3, 3, 5, points=16).construction, (16, 16, 4), (1, 5, 5), (25, 5, 1)),
    ],
)
def test_the_parameters_of_a_construction(built, sizes, repetitions, weights):
    construction = built()
    assert construction == Construction(sizes, repetitions, weights)
    assert all(type(size) is int for size in construction.sizes)


@pytest.mark.parametrize(
    "built",
    [Construction((4, 2), (2, 3), (5, 1)), warm_up(3, 2, printed=True)],
)
def test_the_closed_forms_are_those_of_the_instance(built):
    calls = [len(step.sets) for step in built.steps() if isinstance(step, Call)]
    assert built.calls == [calls.count(depth + 1) for depth in range(len(built.sizes))]
    assert built.length == len(built.instance().requests)
    assert built.instance().points == ("1", "2", "3", "4")
    assert built.fractional_cost == built.fractional_solution().cost
    assert built.counts == (2, 1)
    assert built.fractional_bound == 2 * built.weights[0] + built.calls[1]


def test_the_family_in_a_small_case():
    family = gap_family(2, 2, 2, points=4, rounds=2, placed=True)
    assert (family.masses, family.counts) == ([Fraction(2, 3), Fraction(1, 3)], [3, 1])
    assert [servers.starts for servers in family.instance().classes] == [("1", "2", "3"), ("1",)]
    assert "".join(family.instance().requests[::6]) == "11125556"
    assert family.fractional_bound == 2 * (2 * Fraction(8, 3) + 4)
    assert family.fractional_solution().cost == Fraction(31, 3)
    assert (family.integral_bound(), family.integral_bound(heavy_starts=1)) == (2, 6)
    unplaced = gap_family(1, 1, 2, rounds=3)
    assert (unplaced.integral_bound(), unplaced.instance().classes[0].starts) == (6, ())
    assert gap_family(3, 4, 2, share=2).masses == [Fraction(n, 9) for n in (5, 2, 2)]


def test_a_family_of_three_classes_has_all_its_calls():
    family = GapFamily(Construction((2, 2, 1), (1, 3, 2), (4, 2, 1)), 3, 1, 1, False)
    assert "".join(family.instance().requests) == "1122" * 3


def test_the_family_for_a_margin():
    assert gap_family_within(1, 2, "1/2") == gap_family(1, 2, 2, share=13, rounds=27)
    assert gap_family_within(2, 3, 5) == gap_family(2, 3, 85_900_584 * 2, share=2, rounds=5)
    assert gap_family_within(3, 3, 10).construction.weights[1] == 488_526_937_079_580 * 1824


def test_the_reduction_in_a_small_case():
    reduction = reduce_vertex_cover(PATH, 1, exponent=1)
    assert reduction == Reduction(EDGES, 1, 3)
    assert reduction.instance() == Instance.of("1@3,1@1", "121212232323" * 3)
    light = [Move(1 + 6 * i, 1, "31"[i % 2] if i else None, "13"[i % 2]) for i in range(6)]
    assert reduction.schedule([2]) == Schedule([Move(1, 3, None, "2"), *light])
    assert reduce_vertex_cover(PATH, 0, weight=2).instance().counts == (1,)
    assert reduce_vertex_cover(PATH, 1, exponent=3).weight == 27


@pytest.mark.parametrize("vertices", ["13", "12", "123", "24"])
def test_the_cost_of_a_covers_schedule_has_a_closed_form(vertices):
    reduction = Reduction(EDGES, 3, 4)
    assert reduction.schedule_cost(vertices) == reduction.schedule(vertices).cost


def test_a_loop_gets_a_point_of_its_own():
    assert list(Reduction((("a", "a"),), 1, 2).requests())[:2] == ["a", "a'"]
    assert list(Reduction((("a", "a"), ("a'", "b")), 1, 2).requests())[:2] == ["a", "a''"]


def test_a_graph_without_edges_asks_for_nothing():
    reduction = Reduction((), 1, 10**30)
    assert reduction.instance() == Instance.of([Server(10**30), Server(1)])
    assert (reduction.schedule([]), reduction.schedule_cost([])) == (Schedule(), 0)
    assert reduction.vertex_cover(Schedule()) == set()


def test_the_cover_is_read_off_the_first_cheap_round():
    """A round has 20 requests. In the first two the moves cost 5 or more, and in the third 4."""
    reduction = Reduction(EDGES, 2, 5)
    moves = [Move(1, 5, None, "1"), Move(40, 5, "1", "2"), Move(40, 1, None, "3")]
    moves += [Move(41, 1, "3", "1")] * 4
    assert reduction.vertex_cover(Schedule([*moves, Move(61, 5, None, "3")])) == {"2"}
    with pytest.raises(InputError, match="round 2"):
        reduction.vertex_cover(Schedule([Move(20, 5, None, "1")]))
    with pytest.raises(InputError, match="round 3"):
        reduction.vertex_cover(Schedule([Move(20, 5, None, "1"), *[Move(21, 1, None, "1")] * 5]))
    with pytest.raises(InputError, match="not under"):
        reduction.vertex_cover(Schedule([Move(1, 5, None, "2")] * 5))
    assert Reduction(EDGES, 1, 2).vertex_cover(Schedule([Move(1, 2, None, "2")])) == {"2"}


def test_the_reductions_numbers_are_exact_integers():
    narrow = Reduction(EDGES, np.int8(1), np.int8(100))
    assert (type(narrow.cover), narrow.length) == (int, 40_000)
    weight = 10**17 + 1
    last_in_its_round = Schedule([Move(4 * weight, weight, None, "2")])
    assert Reduction(EDGES, 1, weight).vertex_cover(last_in_its_round) == {"2"}


REFUSALS = {
    "classes must be at least 1": [lambda: gap(0, 2, 2), lambda: gap_family(0, 2, 2)],
    "classes must be a whole": [lambda: gap(1.5, 2, 2)],
    "ratio must be at least 2": [lambda: gap(2, 1, 2)],
    "base must be at least 2": [lambda: gap(2, 2, 1), lambda: gap_family(2, 2, 1)],
    "weight must be at least 2": [lambda: warm_up(1, 1)],
    "cycles must be at least 1": [lambda: warm_up(2, 0)],
    "rounds must be at least 1": [
        lambda: warm_up(2, 1, rounds=0),
        lambda: gap_family(1, 1, 2, rounds=0),
    ],
    "passes must be at least 1": [lambda: gap_family(1, 1, 2, passes=0)],
    "share must be at least 1": [lambda: gap_family(1, 1, 2, share=0)],
    "points must be at least 16": [lambda: gap_family(3, 3, 2, points=15)],
    "points must be a whole": [lambda: gap(2, 2, 2, points=4.5)],
    "points must be a multiple of ℓ·C^(ℓ−1), 4: take 4, not 0": [lambda: gap(2, 2, 2, points=0)],
    "points must be a multiple of ℓ·C^(ℓ−1), 1: take 1, not -1": [lambda: gap(1, 2, 2, points=-1)],
    "points must be a multiple of the least, 4: take 8 or 12,": [lambda: warm_up(2, 1, points=9)],
    "augmentation must be at least 2": [lambda: gap_family(2, 1, 2)],
    "margin must be above 0": [lambda: gap_family_within(2, 2, 0)],
    "margin must be a number": [lambda: gap_family_within(2, 2, "x")],
    "41 classes are past": [lambda: gap(41, 2, 2), lambda: gap_family(41, 41, 2)],
    "1,001 times the servers": [lambda: gap_family(1, 1001, 2)],
    "1,000,002 points are past": [lambda: gap_family_within(1, 1, "3/1000000")],
    "20,000,001 points are past": [lambda: gap(1, 2, 2, points=20_000_001).steps()],
    "2,000,000,000,000,000 points": [
        lambda: gap(2, 10**15, 2, points=2),
        lambda: gap(1, 2, 2, points=2 * 10**15),
        lambda: gap_family(1, 1, 2, points=2 * 10**15),
    ],
    "20,000,002 requests are past": [
        lambda: Construction((1,), (10_000_001,), (1,)).require_short(2)
    ],
    "about 10^41 requests": [lambda: Construction((10, 5), (10**37, 8), (2, 1)).instance()],
    "200,000,000 requests are past": [
        lambda: Reduction(EDGES[:1], 1, 10**4).instance(),
        lambda: Reduction(EDGES[:1], 1, 10**4).schedule("1"),
    ],
    "the cover size must not be negative": [lambda: Reduction(EDGES, -1, 2)],
    "the cover size must be a whole": [lambda: Reduction(EDGES, 1.5, 2)],
    "the heavy weight must be at least 2": [lambda: Reduction(EDGES, 1, 1)],
    "this cover has size 2": [lambda: Reduction(EDGES, 1, 2).schedule("13")],
    "the vertices do not cover": [lambda: Reduction(EDGES, 1, 2).schedule("1")],
    "two vertices have": [lambda: reduce_vertex_cover(SimpleNamespace(nodes=[1, "1"]), 1)],
    "give either": [
        lambda: reduce_vertex_cover(PATH, 1),
        lambda: reduce_vertex_cover(PATH, 1, weight=2, exponent=1),
    ],
    "the exponent must be at least 1": [lambda: reduce_vertex_cover(PATH, 1, exponent=0)],
    "3^1601 is past": [lambda: reduce_vertex_cover(PATH, 1, exponent=4 * limits.DIGITS + 1)],
    "4^801 is past": [lambda: reduce_vertex_cover(SimpleNamespace(nodes="abcd"), 1, exponent=801)],
}


@pytest.mark.parametrize("beginning", REFUSALS)
def test_a_refusal_names_its_cause(beginning):
    for attempt in REFUSALS[beginning]:
        with pytest.raises((InputError, LimitError), match=f"^{re.escape(beginning)}"):
            attempt()


def test_the_last_sizes_within_the_limits_are_taken():
    assert reduce_vertex_cover(PATH, 1, exponent=4 * limits.DIGITS).weight == 3**1600
    Construction((1,), (limits.REQUESTS,), (1,)).require_short()


@pytest.mark.parametrize(("rounds", "is_estimated"), [(99, False), (101, True)])
def test_a_length_past_forty_digits_is_only_estimated(rounds, is_estimated):
    with pytest.raises(LimitError) as refusal:
        Construction((5, 2), (10**36, 5), (2, 1)).require_short(rounds)
    assert str(refusal.value).startswith("about 10^40") == is_estimated
