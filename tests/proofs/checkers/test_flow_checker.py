"""The flow's checkers at the very edge of their tolerance, on made-up steps.

The numbers are dyadic, so that floats hold them exactly.
"""

import math
from collections import Counter
from fractions import Fraction

import pytest

from wkserver import Instance, Move, Schedule, Server
from wkserver_proofs.checkers import FlowStep, check_flow, check_potential
from wkserver_proofs.checkers.flow import potential

TOLERANCE, TINY = 2**-10, 2**-30
INSTANCE = Instance.of([Server(3, start="a"), Server(2, count=2)], "bb")
HEAVY = dict.fromkeys(["a", 1, 2, 3], 1 / 4)
LIGHT = dict.fromkeys(range(8), 1 / 4)
START = FlowStep([HEAVY, LIGHT], None, 16.0)
SERVED = FlowStep(
    [HEAVY | {1: 1 / 8, "b": 1 / 8}, LIGHT | {0: 1 / 8, 1: 1 / 8, "b": 1 / 4}], 1, 16 + 3.5
)


def faults(*steps, about=""):
    found = check_flow(INSTANCE, steps, TOLERANCE)
    return [(v.time, v.point, v.weight) for v in found if about in v.message]


def changed(step, class_index, masses):
    """The step with these masses in one class. None takes a point away."""
    own = {v: x for v, x in (step.masses[class_index] | masses).items() if x is not None}
    return step._replace(masses=[own if j == class_index else x for j, x in enumerate(step.masses)])


def test_a_right_run_passes():
    assert faults(START, SERVED, SERVED) == []


def test_the_mass_of_a_class_is_its_count():
    assert faults(changed(START, 1, {0: 1 / 4 - 2 * TOLERANCE})) == []
    assert faults(changed(START, 1, {0: 1 / 4 - 2 * TOLERANCE - TINY})) == [(0, None, 2)]


def test_the_default_tolerance_is_fine():
    assert check_flow(INSTANCE, [changed(START, 1, {0: 1 / 4 - 1e-8})])


def test_a_class_is_on_enough_points():
    assert faults(changed(START, 1, {0: None}), about="points only") == [(0, None, 2)]


@pytest.mark.parametrize(
    ("mass", "expected"),
    [((1 + TOLERANCE) / 4, []), ((1 + TOLERANCE) / 4 + TINY, [(0, "5", 2)]), (0, [(0, "5", 2)])],
)
def test_a_mass_is_positive_and_at_most_delta(mass, expected):
    assert faults(changed(START, 1, {5: mass}), about="(18)") == expected


@pytest.mark.parametrize(
    ("mass", "passes"),
    [((1 - TOLERANCE) / 4, True), ((1 - TOLERANCE) / 4 - TINY, False), (None, False)],
)
def test_start_points_and_requests_have_delta(mass, passes):
    at_start = faults(changed(START, 0, {"a": mass}), about="does not start")
    assert at_start == ([] if passes else [(0, "a", 3)])
    on_request = faults(START, changed(SERVED, 1, {"b": mass}), about="(15)")
    assert on_request == ([] if passes else [(1, "b", None)])


def test_somebody_serves():
    assert faults(START, SERVED._replace(serving=None)) == [(1, "b", None)]


def test_only_the_request_gains_mass():
    def gains(masses):
        return faults(START, changed(SERVED, 0, masses), about="(16)")

    assert gains({2: (1 + TOLERANCE) / 4}) == []
    assert gains({2: (1 + TOLERANCE) / 4 + TINY}) == [(1, "2", 3)]
    assert gains({"new": TINY}) == [(1, "new", 3)]


def test_the_cost_is_that_of_the_rise():
    """The step pays 3.5, and may be off by the tolerance of that and of the cost so far."""
    slack = (SERVED.cost + 3.5) * TOLERANCE
    assert faults(START._replace(cost=16 + slack), SERVED) == []
    assert faults(START._replace(cost=16 + slack + TINY), SERVED) == [(1, "b", None)]


def test_a_class_with_nothing_on_the_request_pays_nothing():
    served = FlowStep([HEAVY, SERVED.masses[1]], 1, 18.0)
    assert faults(START, served) == []
    assert faults(START._replace(cost=16 + 20 * TOLERANCE + TINY), served) == [(1, "b", None)]


def test_a_step_has_masses_for_each_class():
    short = START._replace(masses=[HEAVY])
    with pytest.raises(ValueError, match="zip"):
        check_flow(INSTANCE, [short])
    with pytest.raises(ValueError, match="zip"):
        potential(INSTANCE, short.masses, [Counter(), Counter()])


def test_the_potential_counts_the_points_without_an_offline_server():
    masses = [{"a": 1 / 4, "b": 1 / 8}, {"a": 1 / 4}]
    expected = 3 * math.log(10 / 9) + 2 * math.log(5 / 4)
    assert potential(INSTANCE, masses, [Counter("a"), Counter("b")]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("moves", "change"),
    [
        ([], 0),
        ([Move(1, Fraction(2), None, "b")], -2 * math.log(5 / 4)),
        ([Move(1, Fraction(3), "a", "b")], 3 * math.log(5 / 4) - 3 * math.log(10 / 9)),
        ([Move(1, Fraction(3), "a", "b"), Move(1, Fraction(3), "b", "a")], 0),
    ],
)
def test_the_potentials_inequality_is_checked_to_its_tolerance(moves, change):
    """`change` is what the offline moves do to Φ. A tolerance counts in heaviest weights."""
    on_b = 3 * math.log(10 / 9) + 2 * math.log(5 / 4)
    drained = (3 + 2 * 2) * (math.log(10 / 9) - math.log(5 / 4))
    left = (3 / 8 + 2 / 4) / 8 + on_b + drained + change
    least = (left - math.log(5) * sum(move.weight for move in moves)) / 3
    instance, offline = Instance(INSTANCE.classes, ("b", "c")), Schedule(moves)
    assert check_potential(instance, [START, SERVED], offline, least + TINY) == []
    (fault,) = check_potential(instance, [START, SERVED], offline, least - TINY)
    assert (fault.time, fault.point, fault.message[:4]) == (1, "b", "(19)")


def test_a_step_that_changes_nothing_keeps_the_inequality_exactly():
    assert check_potential(INSTANCE, [SERVED, SERVED], Schedule(), tolerance=0) == []
    assert check_potential(INSTANCE, [START, SERVED], Schedule())
