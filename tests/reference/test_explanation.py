from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import ALGORITHMS, Instance, LimitError, Move, Server, explain, solve
from wkserver.explanation import Drawn, Given, Held, MassChanged, Missed, steps_of
from wkserver.formats import read_instance
from wkserver.offline import Assigned, Down, Up, discretize, rounding_steps, scaling_steps
from wkserver.online import draw
from wkserver.online.events import Followed, Requested
from wkserver.paging import Miss
from wkserver_proofs import strategies

EXAMPLE = read_instance(Path(__file__).parents[2] / "examples/fractional.json")


def only(kind, steps):
    return [step for step in steps if isinstance(step, kind)]


def test_the_examples_lp_is_really_fractional():
    lp, best = solve(EXAMPLE, "lp"), solve(EXAMPLE, "optimum")
    assert lp.certified and best.certified
    assert (lp.cost, best.cost) == (Fraction(79, 7), 13)


def test_the_examples_hysteresis_saves_intervals():
    rounding = solve(EXAMPLE, "rounding").rounding
    no_hysteresis = replace(rounding.parameters, gap=Fraction(1, 10**9))
    kept, without = Counter(rounding.stays), Counter(discretize(rounding.solution, no_hysteresis))
    assert sorted((kept - without).elements()) == [(1, "d", 5, 14)]
    assert sorted(without - kept) == [(1, "d", 5, 6), (1, "d", 9, 10), (1, "d", 13, 14)]
    held = only(Held, explain(EXAMPLE, "rounding"))
    assert held == [(time, 1, "d", 2, Fraction(27, 14)) for time in (6, 10)]


def test_the_examples_online_outcomes_differ():
    followed = only(Followed, explain(EXAMPLE, "online"))
    assert len({step.source for step in followed if step.time == 18}) > 1


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "lp"])
@pytest.mark.parametrize(
    "instance",
    [
        EXAMPLE,
        Instance.of([Server(3, 2, "a"), Server(1, start="b")], "cdefgcdabefgha"),
        Instance.of("1@2,1@0", "abcdefab"),
        Instance.of([Server(1, start="a")]),
    ],
    ids=["example", "placed", "free", "empty"],
)
def test_the_moves_are_the_schedule_of_solve(name, instance):
    result = solve(instance, name, seed=3)
    assert tuple(only(Move, steps_of(instance, result))) == result.schedule.moves


@settings(max_examples=30)
@given(strategies.instances(max_count=2, max_points=10, max_requests=30), st.integers())
def test_the_online_moves_are_those_of_solve(instance, seed):
    steps = list(explain(instance, "online", seed=seed))
    assert tuple(only(Move, steps)) == solve(instance, "online", seed=seed).schedule.moves
    assert [step.outcome for step in only(Drawn, steps)] == draw(instance.classes, seed)


def test_a_tie_falls_as_it_does_in_solve():
    """On x, four shares fall from 1 to 3/4, so z̄ ≤ 2z̃ is an equality for two evictions."""
    instance = Instance.of("1@100,1@1", "abcd" * 30 + "xyzabcxd")
    for seed in range(4):
        moves = solve(instance, "online", seed=seed).schedule.moves
        assert tuple(only(Move, explain(instance, "online", seed=seed))) == moves


@settings(max_examples=30)
@given(strategies.fractional_solutions())
def test_the_rounding_shows_the_plain_algorithms_events(solution):
    result = solve(solution.instance, "rounding", fractional=solution)
    steps = list(steps_of(solution.instance, result))
    plain = list(rounding_steps(solution, result.rounding.parameters))
    for kind in (Up, Down, Assigned):
        assert Counter(only(kind, steps)) == Counter(only(kind, plain))
    journeys = [
        Move(stay.begin, solution.instance.weights[stay.class_index], source, stay.point)
        for stay, _, source in only(Assigned, steps)
        if source != stay.point
    ]
    assert Counter(journeys) == Counter(only(Move, steps))


@settings(max_examples=30)
@given(strategies.fractional_solutions())
def test_scaling_misses_when_the_plain_algorithm_does(solution):
    steps = list(explain(solution.instance, "scaling", fractional=solution))
    assert all(step.masses[step.class_index] == max(step.masses) for step in only(Given, steps))
    misses = only(Miss, scaling_steps(solution))
    assert [move.time for move in only(Move, steps)] == sorted(miss.time for miss in misses)


def test_scaling_shows_what_beladys_rule_sees():
    steps = explain(Instance.of("2@1", "abcab"), "scaling")
    assert only(Missed, steps) == [
        (3, 0, "c", {"a": 4, "b": 5}),
        (5, 0, "b", {"a": None, "c": None}),
    ]


def test_the_changes_of_mass_add_up_to_the_cost_of_lp():
    masses, cost = Counter(), 0
    steps = list(explain(EXAMPLE, "lp"))
    for _, j, point, mass in only(MassChanged, steps):
        cost += EXAMPLE.weights[j] * max(mass - masses[j, point], 0)
        masses[j, point] = mass
    assert cost == Fraction(79, 7)
    assert tuple(step.point for step in only(Requested, steps)) == EXAMPLE.requests


def test_too_many_caches_are_refused_at_once():
    with pytest.raises(LimitError, match="258 caches"):
        explain(Instance.of("129@1", "a"), "online")
