from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import (
    FractionalSolution,
    InputError,
    Instance,
    LimitError,
    Move,
    Server,
    compare,
    explain,
    result_of,
    schedule_of,
    solve,
)
from wkserver.explanation import Loaded
from wkserver.lower_bounds import gap_family, gap_family_within
from wkserver.offline import Needed, make_copies, round_sharply, sharp_steps
from wkserver.offline.sharp import page_copies, stays_of_copies
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_copies, check_result

RUNS = given(strategies.fractional_solutions(), st.integers(0, 3))


@settings(max_examples=60)
@RUNS
def test_the_twins_have_the_same_stays_and_schedule(solution, extra):
    instance = solution.instance
    copies = make_copies(instance, len(instance.classes) + extra)
    tuned = round_sharply(solution, copies.each)
    stays = []
    for j in range(len(instance.classes)):
        stays += stays_of_copies(result_of(page_copies(solution, copies, j)), copies, j)
    assert tuple(stays) == tuned.stays
    assert schedule_of(instance, result_of(sharp_steps(solution, copies))) == tuned.schedule


def test_the_twins_agree_once_the_heap_has_been_pruned():
    instance = Instance.of("2@1", ("ab" * 40 + "cadb") * 3)
    solution = solve(instance, "lp").solution
    plain = result_of(sharp_steps(solution, make_copies(instance, 2)))
    assert schedule_of(instance, plain) == round_sharply(solution, 2).schedule


@settings(max_examples=30)
@RUNS
def test_the_explanation_loads_what_it_needs_and_ends_with_the_schedule(solution, extra):
    instance = solution.instance
    c = len(instance.classes) + extra
    steps = list(explain(instance, "sharp", fractional=solution, augmentation=c))
    run = round_sharply(solution, c)
    loads = []
    for step in steps:
        if isinstance(step, Needed):
            need = step
            assert need.copies == int(c * need.mass)
        elif isinstance(step, Loaded):
            assert (step.time, step.copy.point) == (need.time, need.point)
            assert step.copy.level <= need.copies
            loads.append((step.class_index, step.copy.point, step.time))
    assert sorted(loads) == sorted(stay[:3] for stay in run.stays if stay.begin)
    assert tuple(step for step in steps if isinstance(step, Move)) == run.schedule.moves


def test_names_that_look_like_copies_stay_apart():
    instance = Instance.of("1@1", ["a", "a#2", "a##2", ""])
    names = [copy.name for copy in make_copies(instance, 11).listed]
    assert len(set(names)) == 44
    assert tuple(names[:4]) == instance.points


@pytest.mark.parametrize(
    ("given_", "used", "ratio"), [(None, 4, "4/3"), (2, 2, "2"), ("7/2", 3, "3/2"), (5, 5, "5/4")]
)
def test_the_guarantee_follows_the_augmentation(given_, used, ratio):
    instance = Instance.of("1@2,1@1", "abcabc")
    result = solve(instance, "sharp", augmentation=given_)
    assert (result.augmentation, result.guarantee.ratio) == (used, Fraction(ratio))
    check = check_result(instance, result)
    assert "copies (Z3)" in check.checked and not check.violations


def test_too_few_servers_are_refused_or_left_out():
    instance = Instance.of("1@2,1@1", "abc")
    with pytest.raises(InputError, match="at least the number of weights, 2, but is 3/2"):
        solve(instance, "sharp", augmentation="3/2")
    assert "sharp" in compare(instance, augmentation="3/2").left_out


def test_each_property_of_the_copies_can_fail():
    instance = Instance.of("1@1", "ab")
    solution = FractionalSolution.of(instance, {(0, "a"): {1: 1, 2: 0}, (0, "b"): {2: 1}})
    first, second = (0, "a", 1, 2), (0, "b", 2, 3)

    def failures(*stays):
        return " ".join(violation.message for violation in check_copies(solution, stays, 1))

    assert not failures(first, second)
    assert failures(first) == "the request on 'b' lies in fewer than 1 interval"
    assert "at once" in failures((0, "a", 1, 3), second)
    assert "has 3 intervals, more than 1 times x's rise" in failures(first, second, (0, "c", 3, 4))


def test_the_family_has_the_counterexample_to_the_conjecture():
    family = gap_family(2, 2, 50, points=7)
    assert (family.instance().counts, len(family.instance().requests)) == ((5, 1), 5250)
    assert family.fractional_solution().cost == Fraction(748, 3)


def test_rounds_have_points_of_their_own_and_placed_servers_the_first():
    instance = gap_family(2, 2, 2, points=3, rounds=2, placed=True).instance()
    assert "".join(instance.requests) == "123123456456"
    assert [servers.starts for servers in instance.classes] == [("1", "2"), ("1",)]


def test_the_family_refuses_what_it_cannot_build():
    with pytest.raises(InputError, match="augmentation must be at least 3"):
        gap_family(3, 2, 2)
    with pytest.raises(InputError, match="points must be at least 3"):
        gap_family(2, 2, 2, points=2)
    with pytest.raises(InputError, match="margin"):
        gap_family_within(2, 2, 0)
    for family in (gap_family_within(2, 2, 1), gap_family(2, 2, 2, rounds=10**9)):
        with pytest.raises(LimitError):
            family.fractional_solution()


@pytest.mark.parametrize("algorithm", ["rounding", "sharp", "scaling", "online"])
def test_rounded_weights_are_reported_in_the_true_ones(algorithm):
    servers = [Server(8, start="a"), Server(7, start="a"), Server(5), Server(1), Server(0.75)]
    instance = Instance.of(servers, "abcdefghijklmnop" * 2)
    result = solve(instance, algorithm, round_weights=True)
    rounded = result.rounded.result
    assert result.rounded.instance.weights == (8, 1)
    assert tuple(result.servers_used) == instance.weights
    assert result.cost < rounded.cost
    assert result.guarantee.ratio == Fraction(8, 5) * rounded.guarantee.ratio
    assert not check_result(instance, result).violations
    steps = explain(instance, algorithm, round_weights=True)
    assert tuple(step for step in steps if isinstance(step, Move)) == result.schedule.moves


def test_a_merged_class_may_need_the_next_whole_augmentation():
    def allowed(servers):
        return solve(Instance.of(servers, "abc"), "rounding", round_weights=True).augmentation

    assert (allowed("1@3"), allowed("2@4,2@3"), allowed("1@4,1@3")) == (2.5, 2.5, 3)


def test_the_optimum_keeps_the_true_weights():
    instance = Instance.of("1@7,1@5", "abcabc")
    assert solve(instance, "optimum", round_weights=True) == solve(instance, "optimum")
