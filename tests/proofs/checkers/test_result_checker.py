"""What `check_result` checks, what it leaves unchecked, and where each check begins to fail."""

from dataclasses import replace
from fractions import Fraction

import pytest

from wkserver import Certificate, FractionalSolution, Instance, Move, Result, Schedule
from wkserver.offline import Parameters, Rounding, SharpRounding, Stay
from wkserver.result import Guarantee, RoundedRun
from wkserver_proofs.checkers import check_result, check_schedule
from wkserver_proofs.checkers import result as checker
from wkserver_proofs.checkers import schedule as schedule_checker

ZERO, ONE, TWO, HALF = Fraction(0), Fraction(1), Fraction(2), Fraction(1, 2)
INSTANCE = Instance.of("1@1", "ab")
SCHEDULE = Schedule([Move(1, ONE, None, "a"), Move(2, ONE, "a", "b")])
SOLUTION = FractionalSolution.from_schedule(INSTANCE, SCHEDULE)
BARE = Result("mine", TWO, None, {ONE: 1})
A, B = Stay(0, "a", 1, 2), Stay(0, "b", 2, 3)


def check(**fields):
    return check_result(INSTANCE, replace(BARE, **fields))


def messages(**fields):
    violations = check(**fields).violations
    assert all(violation.time in (1, 2) for violation in violations)
    return " ".join(violation.message for violation in violations)


def showing(bound):
    return Certificate((ONE, bound - 1), ((ZERO, ZERO),))


def rounding(*stays):
    return Rounding(SOLUTION, Parameters(1, TWO, HALF), stays, (), SCHEDULE)


def sharp(*stays):
    return SharpRounding(SOLUTION, 1, stays, (), SCHEDULE)


PROMISED = {"guarantee": Guarantee(ONE, "")}
CERTIFIED = {"lower_bound": TWO, "certified": True}


@pytest.mark.parametrize(
    ("fields", "checked", "unchecked"),
    [
        ({}, "", "cost"),
        ({"schedule": SCHEDULE}, "schedule (Z3)", ""),
        ({"solution": SOLUTION, "solution_certified": True}, "", "solution_certified"),
        (PROMISED, "", "cost guarantee"),
        (PROMISED | {"solution": SOLUTION}, "ratio", ""),
        (CERTIFIED, "", "cost lower_bound certified"),
        (CERTIFIED | {"certificate": showing(TWO)}, "dual", "cost"),
        ({"certificate": showing(TWO)}, "", "cost"),
        ({"rounding": rounding(A, A, B, B), "augmentation": TWO}, "Stage I (Z3)", "cost"),
        ({"sharp": sharp(A, B)}, "copies (Z3)", "cost"),
        ({"rounded": RoundedRun(INSTANCE, BARE)}, "rounded run", "cost"),
        ({"expected_cost": TWO, "fractional_cost": 2.0}, "", "cost expected_cost fractional_cost"),
    ],
)
def test_each_field_is_checked_or_named_as_unchecked(fields, checked, unchecked):
    found = check(**fields)
    assert (" ".join(found.checked), " ".join(found.unchecked)) == (checked, unchecked)
    assert found.violations == ()


@pytest.mark.parametrize(
    ("limit", "checked", "unchecked"),
    [
        (2, ("schedule (Z3)", "Stage I (Z3)", "copies (Z3)"), ()),
        (1, ("schedule (replay)",), ("rounding", "sharp")),
    ],
)
def test_z3_checks_runs_up_to_its_limit(limit, checked, unchecked, monkeypatch):
    for module in (checker, schedule_checker):
        monkeypatch.setattr(module, "Z3_REQUESTS", limit)
    found = check(schedule=SCHEDULE, rounding=rounding(), sharp=sharp())
    assert (found.checked, found.unchecked) == (checked, unchecked)
    assert check_schedule(INSTANCE, SCHEDULE).method == ("z3" if limit == 2 else "replay")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"lower_bound": Fraction(3)}, "is above the cost"),
        ({"lower_bound": ONE, "certified": True}, "stated as certified"),
        ({"solution": SOLUTION, "cost": ONE}, "the masses cost 2"),
        ({"schedule": SCHEDULE, "cost": ONE}, "not the stated 1"),
        ({"schedule": SCHEDULE, "servers_used": {}}, "miscounted"),
        ({"lower_bound": TWO, "certificate": showing(ONE)}, "shows 1, not 2"),
        ({"lower_bound": ONE, "certificate": showing(TWO), "cost": ONE}, "shows 2, not 1"),
        ({"solution": SOLUTION, "guarantee": Guarantee(HALF, "")}, "past its guarantee, 1"),
        ({"rounding": rounding(A, A, B)}, "is not in"),
        ({"rounding": rounding(A, A, B)}, "fewer than 2 intervals"),
        ({"rounding": rounding(*[A] * 5)}, "has 5 intervals on 'a', more than 4 times"),
        ({"rounding": rounding(A, A, B, B)}, "more than 1 interval at once"),
        ({"sharp": sharp(A)}, "fewer than 1 interval"),
        ({"rounded": RoundedRun(INSTANCE, replace(BARE, cost=ONE))}, "more than the rounded"),
        ({"rounded": RoundedRun(INSTANCE, replace(BARE, certified=True))}, "stated as certified"),
    ],
)
def test_each_false_statement_is_named(fields, message):
    assert message in messages(**fields)


@pytest.mark.parametrize("route", ["belady", "dynamic-program", "search"])
def test_a_route_without_a_certificate_may_have_a_weaker_one(route):
    weaker = check(route=route, certificate=showing(ONE), **CERTIFIED)
    assert (weaker.checked, weaker.violations) == (("dual (shows 1 only)",), ())
    assert check(route=route, certificate=showing(TWO), **CERTIFIED).checked == ("dual",)


def test_only_the_bound_on_a_schedule_is_rounded_up():
    stated = {"certificate": showing(1 + HALF), "lower_bound": TWO}
    assert messages(**stated, schedule=SCHEDULE) == ""
    assert "shows 3/2" in messages(**stated)


def test_a_certificate_and_a_schedule_are_for_the_augmented_servers():
    both = Schedule([Move(1, ONE, None, "a"), Move(2, ONE, None, "b")])
    assert messages(schedule=both, servers_used={ONE: 2}, augmentation=TWO) == ""
    rented = {"certificate": Certificate((TWO, ONE), ((ONE, ZERO),)), "lower_bound": TWO}
    assert messages(**rented) == ""
    assert "shows 1" in messages(**rented, augmentation=TWO)
