from dataclasses import FrozenInstanceError
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from wkserver import FractionalSolution, InputError, Instance, LimitError, Server, compare, solve
from wkserver.algorithms import ALGORITHMS
from wkserver.lower_bounds import gap
from wkserver_proofs import strategies


def test_equal_weights_form_one_class_heaviest_first():
    instance = Instance.of([Server("0.5", 2), 3, Server("1/2", start=7)], [7, "7"])
    assert instance.weights == (3, Fraction(1, 2))
    assert instance.counts == (1, 3)
    assert instance.points == ("7",)


def test_an_instance_cannot_change():
    with pytest.raises(FrozenInstanceError):
        Instance.of("1@1", "a").requests = ()


def test_extra_servers_are_unplaced_and_rounded_down():
    (servers,) = Instance.of([Server(1, 3, "a")]).augmented("3/2").classes
    assert (servers.count, servers.starts) == (4, ("a", "a", "a"))


@pytest.mark.parametrize(
    ("servers", "error", "message"),
    [
        ([], InputError, "at least one server"),
        ([1, -1], InputError, r"servers\[1\]: weight must not be negative"),
        (["1/0"], InputError, "divides by zero"),
        ([float("nan")], InputError, "must be a number"),
        ([Server(1, 0)], InputError, "count must be"),
        ([Server(1, start=1.5)], InputError, "a point must be a string or an integer"),
        ("4x10", InputError, "COUNT@WEIGHT"),
        ({10: 4, 1: 12}, InputError, "not be a mapping"),
        (["1e999999999"], LimitError, "digits"),
        ([Server(1, 10**12)], LimitError, "past the limit"),
    ],
)
def test_bad_servers_are_named(servers, error, message):
    with pytest.raises(error, match=message):
        Instance.of(servers)


@pytest.mark.parametrize(
    ("masses", "message"),
    [
        ({(0, "a"): {1: 1}}, "time 2: point 'b' has mass 0"),
        ({(0, "a"): {1: 1, 2: 0}, (0, "b"): {2: 1, 3: "1/2"}}, "time 3: point 'b' has mass 1/2"),
        ({(0, "a"): {1: 1}, (0, "b"): {2: 1}}, "time 2: weight 1 has mass 2"),
        ({(0, "a"): {1: 2}}, "from 0 to 1"),
        ({(0, "a"): {4: 1}}, "times must increase"),
        ({(1, "a"): {1: 1}}, "no class of index 1"),
    ],
)
def test_an_infeasible_fractional_solution_cannot_be_built(masses, message):
    with pytest.raises(InputError, match=message):
        FractionalSolution.of(Instance.of("1@1", "abb"), masses)


@given(strategies.fractional_solutions())
def test_shares_and_cost_follow_from_the_masses(solution):
    instance, x = solution.instance, solution.mass
    classes = range(len(instance.classes))
    requests = list(enumerate(instance.requests, start=1))
    assert list(solution.shares()) == [tuple(x(j, v, t) for j in classes) for t, v in requests]
    assert solution.cost == sum(
        instance.weights[j] * max(0, x(j, v, t) - x(j, v, t - 1))
        for j in classes
        for v in instance.points
        for t, _ in requests
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": 1}, "epsilon must lie strictly between"),
        ({"augmentation": "1/2"}, "augmentation must be from 1"),
        ({"time_limit": -1}, "must be 0 or more seconds"),
        ({"eps": 0.1}, "did you mean epsilon"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"fractional": "x.json"}, "must be a FractionalSolution"),
        ({"algorithm": ["lp", "lru"]}, "unknown algorithm"),
        ({"parameters": "repared"}, "did you mean repaired"),
        ({"algorithm": "optimal"}, "did you mean optimum"),
        ({"algorithm": "rounding", "augmentation": 2}, "above the number of weights"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(Instance.of("1@2,1@1", "ab"), **options)


def test_compare_says_what_it_left_out():
    results, left_out = compare(Instance.of("8@2,8@1", range(40)), augmentation=2)
    assert list(left_out) == ["rounding", "work-function"]
    assert [r.algorithm for r in results] == [a for a in ALGORITHMS if a not in left_out]


def test_numpy_integers_are_integers_and_other_types_are_refused():
    instance = Instance.of([Server(2, np.int64(2))], np.arange(3))
    assert instance == Instance.of("2@2", "012")
    assert compare(instance, "online", seed=np.int64(3)).results[0].seed == 3
    for slip in (
        lambda: Instance.of("1@1", {"a", "b"}),
        lambda: Instance.of("1@1", np.zeros((2, 2), dtype=int)),
        lambda: Instance("1@1", "ab"),
        lambda: solve("instance.json"),
        lambda: gap(2, 2, 2.5),
    ):
        with pytest.raises(InputError):
            slip()
