"""Each checker is seen to fail, at the right time, point and class."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wkserver import (
    Certificate,
    FractionalSolution,
    InputError,
    Instance,
    Move,
    Schedule,
    Server,
    UndecidedError,
    solve,
)
from wkserver.lower_bounds import gap
from wkserver.result import Guarantee
from wkserver_proofs import checkers, strategies
from wkserver_proofs.checkers import check_result
from wkserver_proofs.claims.flow import record
from wkserver_proofs.optimality import check_optimal

ONE, TWO = Fraction(1), Fraction(2)
INSTANCE = Instance.of([Server(2, start="a"), Server(1)], "bac")


def places(violations):
    return [(v.time, v.point, v.weight) for v in violations]


@pytest.mark.parametrize("method", ["z3", "replay"])
@pytest.mark.parametrize(
    ("last", "expected"),
    [
        (Move(3, ONE, "b", "c"), []),
        (Move(3, TWO, "b", "c"), [(3, "b", 2)]),
        (Move(3, ONE, None, "c"), [(3, "c", 1)]),
        (Move(2, TWO, "a", "c"), [(2, "a", None)]),
        (Move(4, ONE, "b", "c"), [(3, "c", None), (4, "b", 1)]),
        (Move(3, Fraction(3), None, "c"), [(3, "c", 3), (3, "c", None)]),
    ],
)
def test_a_schedules_fault_is_placed(last, expected, method):
    check = checkers.check_schedule(
        INSTANCE, Schedule((Move(1, ONE, None, "b"), last)), method=method
    )
    assert places(check.violations) == expected
    assert check.feasible == (not expected)


@given(strategies.instances(), st.data())
def test_z3_and_the_replay_agree_on_damaged_schedules(instance, data):
    points = st.sampled_from("abcdef")
    stray = st.builds(
        Move, st.integers(0, 15), st.sampled_from(instance.weights), st.none() | points, points
    )
    moves = [move for move in solve(instance, "lru").schedule.moves if data.draw(st.integers(0, 5))]
    schedule = Schedule((*moves, *data.draw(st.lists(stray, max_size=3))))
    cost = schedule.cost + data.draw(st.sampled_from([0, Fraction(1, 10**30)]))
    z3, replay = (
        checkers.check_schedule(instance, schedule, stated_cost=cost, method=method)
        for method in ("z3", "replay")
    )
    assert replace(z3, method="replay") == replay
    assert (len(z3.violations) > 0) >= (cost != schedule.cost)


@given(strategies.instances(max_requests=8), st.data())
def test_any_multipliers_give_a_valid_bound(instance, data):
    row = st.tuples(*[st.integers(0, 12).map(lambda n: Fraction(n, 3))] * len(instance.requests))
    small = row.map(lambda values: tuple(value / 8 for value in values))
    certificate = Certificate(data.draw(row), tuple(data.draw(small) for _ in instance.classes))
    assert checkers.certificate_bound(instance, certificate) <= solve(instance, "lp").cost
    assert checkers.certificate_bound(instance, certificate, integral=True) <= solve(instance).cost


def test_a_malformed_certificate_is_refused():
    with pytest.raises(InputError, match="request 2 is negative"):
        checkers.certificate_bound(
            Instance.of("1@1", "ab"), Certificate((ONE, ONE), ((ONE, -ONE),))
        )
    with pytest.raises(InputError, match="needs 2 covering"):
        checkers.certificate_bound(Instance.of("1@1", "ab"), Certificate((ONE,), ((ONE,),)))


@given(strategies.instances(max_requests=8, weights=strategies.extreme_weights()))
def test_z3_finds_a_feasible_schedule_just_above_the_optimum(instance):
    best = solve(instance).cost
    found = checkers.cheaper_schedule(instance, best + Fraction(1, 10**40))
    assert checkers.check_schedule(instance, found, stated_cost=best).violations == ()


def test_optimality_names_its_evidence():
    instance = Instance.of("1@2,1@1", "abcabc")
    best = solve(instance, certificate=True)
    assert check_optimal(instance, best.schedule).method == "z3"
    assert (
        check_optimal(instance, best.schedule, certificate=best.certificate).method == "certificate"
    )
    beaten = check_optimal(instance, solve(instance, "lru").schedule)
    assert (beaten.optimal, beaten.cheaper.cost) == (False, 6)
    assert not check_optimal(instance, best.schedule, augmentation=2).optimal


def test_optimality_is_undecided_without_time():
    instance = gap(2, 2, 8).instance()
    with pytest.raises(UndecidedError):
        check_optimal(instance, solve(instance).schedule, time_limit=0)


def test_stage_ones_faults_are_placed():
    instance = Instance.of("1@1", "ab")
    x = FractionalSolution.of(instance, {(0, "a"): {1: 1, 2: 0}, (0, "b"): {2: 1}})
    right, half = [(0, "a", 1, 2), (0, "b", 2, 3)], Fraction(1, 2)
    lingering = [(0, "a", 1, 3), (0, "b", 2, 3)]
    assert checkers.check_sandwich(x, right, ONE, half) == []
    assert places(checkers.check_sandwich(x, lingering, ONE, half)) == [(2, "a", 1)]
    assert places(checkers.check_sandwich(x, right[:1], ONE, half)) == [(2, "b", 1)]
    assert checkers.check_interval_cost(x, right, ONE) == []
    assert places(checkers.check_interval_cost(x, right + right[1:], ONE)) == [(2, "b", 1)]
    assert checkers.check_covering(instance, right, 1) == []
    assert places(checkers.check_covering(instance, right[1:], 1)) == [(1, "a", None)]
    assert checkers.check_packing(instance, right, ONE) == []
    assert places(checkers.check_packing(instance, lingering, ONE)) == [(2, "b", 1)]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda step: step._replace(serving=0), "(15), (22)"),
        (lambda step: step._replace(cost=step.cost * 1.000001), "the step costs"),
        (
            lambda step: step._replace(masses=[step.masses[0], {**step.masses[1], "z": 1e-6}]),
            "(13)",
        ),
        (lambda step: step._replace(masses=[step.masses[0], {"b": 1.0}]), "(18)"),
    ],
)
def test_a_flows_fault_is_named(damage, message):
    instance = Instance.of("1@2,1@1", "b")
    start, step = record(instance)
    assert checkers.check_flow(instance, [start, step]) == []
    assert any(message in v.message for v in checkers.check_flow(instance, [start, damage(step)]))


def test_the_potential_fails_against_a_schedule_that_serves_nothing():
    instance = Instance.of("1@2,1@1", "b")
    assert places(checkers.check_potential(instance, record(instance), Schedule())) == [
        (1, "b", None)
    ]


@pytest.mark.parametrize(
    ("algorithm", "change", "message"),
    [
        ("lru", {"cost": ONE}, "not the stated"),
        ("lru", {"servers_used": {}}, "miscounted"),
        ("online", {"augmentation": ONE}, "makes more than"),
        ("lp", {"lower_bound": Fraction(6), "cost": Fraction(6)}, "the certificate shows 16/3"),
        ("scaling", {"guarantee": Guarantee(Fraction(1, 9), "")}, "past its guarantee"),
        ("rounding", {"augmentation": TWO}, "intervals at once"),
    ],
)
def test_a_result_that_says_too_much_is_caught(algorithm, change, message):
    instance = Instance.of("1@2,1@1", "abcabc")
    result = solve(instance, algorithm)
    assert checkers.check_result(instance, result).violations == ()
    found = checkers.check_result(instance, replace(result, **change)).violations
    assert any(message in violation.message for violation in found)


def test_an_infeasible_schedule_is_not_optimal():
    check = check_optimal(Instance.of("1@1", "ab"), Schedule())
    assert (check.optimal, check.violations[0].time) == (False, 1)


@pytest.mark.parametrize(
    ("algorithm", "change"),
    [
        ("lru", {"lower_bound": Fraction(99)}),
        ("lru", {"certified": True}),
        ("lp", {"lower_bound": Fraction(1)}),
        ("lp", {"cost": Fraction(99), "certified": False}),
    ],
)
def test_a_result_may_not_contradict_itself(algorithm, change):
    instance = Instance.of("1@2,1@1", "abcabc")
    assert check_result(instance, replace(solve(instance, algorithm), **change)).violations


def test_a_result_check_names_what_it_could_not_check():
    instance = Instance.of("1@2,1@1", "abcabc")
    online = check_result(instance, solve(instance, "online"))
    assert online.unchecked == ("guarantee", "expected_cost", "fractional_cost")
    assert check_result(instance, solve(instance, "lp")).unchecked == ()
