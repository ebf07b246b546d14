"""The plain offline algorithms: their ties, their events, and the edges of what they accept."""

from fractions import Fraction

import pytest

from wkserver import FractionalSolution, InputError, Instance, Server, result_of
from wkserver.errors import LimitError
from wkserver.offline import (
    Assigned,
    Chosen,
    Down,
    Needed,
    Offered,
    Parameters,
    Split,
    Stay,
    Up,
    assignment_steps,
    make_copies,
    rounding_steps,
    rules,
    scale_round,
    scaling_steps,
    stage_two_steps,
)
from wkserver.offline.copies import exact_gap, point_of
from wkserver.offline.sharp import offer_stays, request_copies
from wkserver.offline.stays import check_stays
from wkserver.paging import Miss, belady_steps, next_request, plain_belady

HALF = Fraction(1, 2)
INSTANCE = Instance.of([Server(3, start="a"), Server(1)], "aba")
SOLUTION = FractionalSolution.of(
    INSTANCE,
    {(0, "a"): {2: HALF}, (0, "b"): {2: HALF, 3: 0}, (1, "b"): {2: HALF, 3: 0}}
    | {(1, "a"): {3: HALF}},
)


def test_a_server_that_shares_its_point_goes_first():
    assert list(belady_steps("cd", 4, "aab")) == [Miss(1, "c", 1, "a"), Miss(2, "d", 3, None)]
    assert list(plain_belady("ab", 1, "a")) == [(1, "a")]


def test_a_server_that_no_interval_holds_has_been_idle_for_longest():
    instance = Instance.of([Server(1, start=v) for v in "ab"], "c")
    stays = [Stay(0, "a", 0, 1), Stay(0, "c", 1, 2)]
    assert [step.source for step in assignment_steps(instance, stays)] == ["a", "b"]


def test_the_next_request_comes_after_the_time():
    assert [next_request("abaa", "a", time) for time in range(5)] == [1, 3, 3, 4, 5]


def test_a_level_goes_up_on_reaching_it_and_down_on_reaching_the_gap():
    instance = Instance.of([Server(2, start="a"), Server(1)], "aaaaa")
    masses = {1: "1/2", 2: "2/5", 3: "3/8", 4: "49/100", 5: 1}
    solution = FractionalSolution.of(instance, {(1, "a"): masses})
    steps = scale_round(solution, Parameters(2, 2, "1/4"), 1, "a")
    assert list(steps) == [
        Up(1, 1, "a", 1, 1),
        Down(3, 1, "a", 1, Fraction(3, 4), 1),
        Up(5, 1, "a", 1, 2),
        Down(6, 1, "a", 1, 0, 5),
        Up(5, 1, "a", 2, 2),
        Down(6, 1, "a", 2, 0, 5),
    ]
    assert [rules.goes_up(scaled, 1) for scaled in (1 + HALF, 2)] == [False, True]
    assert [rules.goes_down(scaled, 2, HALF) for scaled in (1 + HALF, 2)] == [True, False]


def test_stage_two_takes_the_first_of_the_cheapest_covers():
    free, first, second = Stay(0, "a", 0, 2), Stay(1, "a", 1, 4), Stay(1, "a", 3, 4)
    on_b = Stay(0, "b", 2, 3)
    assert list(stage_two_steps(INSTANCE, [free, second, first, on_b])) == [
        Offered(1, free, 0),
        Offered(1, first, 1),
        Offered(3, second, 1),
        Offered(3, first, 1),
        Chosen(free, 0),
        Chosen(second, 1),
        Offered(2, on_b, 3),
        Chosen(on_b, 3),
    ]


def test_an_interval_goes_to_the_server_on_its_point_or_else_the_longest_idle():
    instance = Instance.of([Server(1, start=v) for v in "abc"], "aaa")
    stays = [(0, "a", 0, 3), (0, "d", 1, 2), (0, "a", 1, 2), (0, "e", 2, 4), (0, "f", 2, 4)]
    stays = [Stay(*stay) for stay in [*stays, (0, "g", 2, 4)]]
    taken = [(0, "a"), (1, "b"), (0, "a"), (2, "c"), (1, "d"), (3, None)]
    expected = [Assigned(stay, *own) for stay, own in zip(stays, taken, strict=True)]
    assert list(assignment_steps(instance, stays)) == expected


@pytest.mark.parametrize(
    "stay", [(2, "a", 1, 2), (-1, "a", 1, 2), (0, "a", 1, 1), (0, "a", 1, 5), (1, "a", 0, 1)]
)
def test_a_stay_must_fit_the_instance(stay):
    with pytest.raises(InputError):
        check_stays(INSTANCE, [Stay(*stay)])


def test_of_two_equally_full_classes_the_heavier_gets_the_request():
    assert list(scaling_steps(SOLUTION)) == [
        Split(0, [1, 2, 3]),
        Miss(2, "b", 1, None),
        Split(1, []),
    ]


def test_the_needed_copies_are_requested_twice_after_a_pause():
    copies = make_copies(INSTANCE, 2)
    assert list(request_copies(SOLUTION, copies, 1))[:2] == [
        Needed(1, 1, "a", 0, 0),
        Needed(2, 1, "b", HALF, 1),
    ]
    requests, times, ends = result_of(request_copies(SOLUTION, copies, 1))
    assert requests == [None, None, "b", "b", None, "a", "a"]
    assert (times, ends) == ([0, 1, 2, 2, 2, 3, 3, 3], [0, 1, 4, 7])
    stays = [(0, "a", 0, 4), (0, "a", 0, 2), (0, "b", 2, 4), (1, "b", 2, 4), (1, "a", 3, 4)]
    assert result_of(offer_stays(SOLUTION, copies)) == stays


def test_copies_have_names_of_their_own():
    copies = make_copies(Instance.of("1@1", ["a", "a#2"]), "5/2")
    assert copies.listed[2:] == [("a##2", "a", 2), ("a#2##2", "a#2", 2)]
    assert [point_of(copies, name) for name in ("a##2", "a#2", "z")] == ["a", "a#2", "z"]
    assert (make_copies(INSTANCE).each, make_copies(Instance.of("1@1"), 1).listed) == (4, [])
    assert exact_gap(2, 5) == Fraction(5, 4)


def test_the_parameters_and_their_factors():
    assert Parameters.printed(2) == Parameters(2, "9/2", "1/4")
    assert Parameters.repaired(2) == Parameters(2, "9/2", "1/10")
    assert Parameters.best(2, 8) == Parameters(2, 3, "5/8")
    assert Parameters.best(2, "5/2") == Parameters(2, 2, "1/5")
    own = Parameters(2, "9/2", "1/4")
    assert (own.coverage, own.server_factor, own.cost_factor) == (3, 6, 6)


@pytest.mark.parametrize(
    ("attempt", "beginning"),
    [
        (lambda: Parameters.repaired(1, 0), "epsilon must lie"),
        (lambda: Parameters.repaired(1, 1), "epsilon must lie"),
        (lambda: Parameters.repaired(1, "x"), "epsilon must be"),
        (lambda: Parameters(0, 1, HALF), "1 ≤ classes"),
        (lambda: Parameters(1, "x", HALF), "scale must be"),
        (lambda: Parameters(1, 1, "x"), "gap must be"),
        (lambda: Parameters(1, 1, 0), "the gap must lie"),
        (lambda: Parameters(1, 1, 1), "the gap must lie"),
        (lambda: Parameters(1, 1001, HALF), "1,001 levels are"),
        (lambda: Parameters.best(2, 2), "the rounding needs"),
        (lambda: make_copies(INSTANCE, "3/2"), "the augmentation must be at least the number"),
        (lambda: list(rounding_steps(SOLUTION, Parameters.repaired(1))), "the parameters are"),
    ],
)
def test_a_refusal_names_its_cause(attempt, beginning):
    with pytest.raises((InputError, LimitError), match=f"^{beginning}"):
        attempt()
