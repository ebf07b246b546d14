from fractions import Fraction
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wkserver import InputError, LimitError, solve
from wkserver.lower_bounds import (
    Call,
    Construction,
    gap,
    gap_construction,
    generate,
    reduce_vertex_cover,
    warm_up,
)
from wkserver_proofs.checkers import check_schedule


@pytest.mark.parametrize(
    ("base", "length", "lp", "best"),
    [(2, 48, Fraction(23, 2), 12), (4, 192, 24, 34), (8, 768, 48, 110)],
)
def test_the_gap_grows_with_the_base(base, length, lp, best):
    instance = gap_construction(2, 2, base).instance()
    assert (len(instance.requests), solve(instance, "lp").cost) == (length, lp)
    assert solve(instance).cost == best


@pytest.mark.parametrize(
    "construction",
    [
        gap_construction(1, 2, 3, points=3),
        gap_construction(2, 2, 3, points=8),
        gap_construction(2, 3, 2, points=12),
        gap_construction(2, 2, 3, printed=True),
        Construction((12, 6, 3), (1, 1, 1), (4, 2, 1)),
        warm_up(5, 3, rounds=2),
        warm_up(5, 2, points=8, printed=True),
    ],
)
def test_closed_forms_match_enumeration(construction):
    solution = construction.fractional_solution()
    assert construction.length == len(solution.instance.requests)
    assert construction.fractional_cost == solution.cost <= construction.fractional_bound


def test_algorithm_1_repeats_every_depth_over_nested_subsets():
    steps = list(generate((tuple("abc"),), sizes=[3, 2, 1], repetitions=[2, 1, 3]))
    requests = "".join(step for step in steps if not isinstance(step, Call))
    assert requests == "aaabbbaaacccbbbccc" * 2
    calls = ["/".join(map("".join, step.sets)) for step in steps if isinstance(step, Call)]
    assert calls[:5] == ["abc", "abc/ab", "abc/ab/a", "abc/ab/b", "abc/ac"]
    assert len(calls) == sum(Construction((3, 2, 1), (2, 1, 3), (4, 2, 1)).calls)


def test_the_released_name_and_keywords_give_the_same_construction():
    released = gap(classes=2, ratio=3, base=4, points=12, printed=True)
    assert released == gap_construction(2, 3, 4, points=12, printed=True)


def test_a_sequence_of_astronomic_length_is_lazy_and_refused():
    huge = gap_construction(4, 2, 10)
    assert list(islice(huge.requests(), 5)) == ["1", "2", "3", "4", "1"]
    assert huge.length == 10**4 * 601_080_390 * 12_870 * 70 * 4
    with pytest.raises(LimitError, match=f"{huge.length:,} requests"):
        huge.instance()
    with pytest.raises(LimitError, match=r"about 10\^"):
        gap_construction(30, 2, 2).instance()


def test_points_that_do_not_divide_get_the_nearest_that_do():
    with pytest.raises(InputError, match="take 12 or 24, not 13"):
        gap_construction(3, 2, 2, points=13)


@pytest.mark.parametrize(("cover", "cost"), [(2, 19), (1, 139)])
def test_the_triangle(cover, cost):
    instance = reduce_vertex_cover(nx.cycle_graph(3), cover, exponent=2).instance()
    assert (len(instance.requests), solve(instance).cost) == (486, cost)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), max_size=5), st.integers(2, 4))
def test_a_cover_gives_a_schedule_at_its_closed_form_cost(edges, weight):
    graph, cover = nx.MultiGraph(edges), {u for u, _ in edges}
    reduction = reduce_vertex_cover(graph, len(cover), weight=weight)
    instance, schedule = reduction.instance(), reduction.schedule(cover)
    assert reduction.length == len(instance.requests)
    assert not check_schedule(
        instance, schedule, stated_cost=reduction.schedule_cost(cover)
    ).violations


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2), (2, 0)], [(0, 0), (1, 2)], [(0, 1), (2, 3)]])
def test_a_cheap_schedule_gives_a_cover_back(edges):
    reduction = reduce_vertex_cover(nx.Graph(edges), 2, weight=9)
    found = reduction.vertex_cover(solve(reduction.instance()).schedule)
    assert len(found) == 2
    assert all(str(u) in found or str(v) in found for u, v in edges)
    too_small = reduce_vertex_cover(nx.Graph(edges), 1, weight=9)
    with pytest.raises(InputError, match="not under 9²"):
        too_small.vertex_cover(solve(too_small.instance()).schedule)


def test_what_is_no_cover_is_refused():
    with pytest.raises(InputError, match="do not cover the edge '1', '2'"):
        reduce_vertex_cover(nx.cycle_graph(3), 2, weight=2).schedule({0})
