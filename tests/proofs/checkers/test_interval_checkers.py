"""The checkers of intervals, and of schedules, just within and just past each of their bounds."""

from contextlib import suppress
from fractions import Fraction

import pytest

from wkserver import (
    Certificate,
    FractionalSolution,
    InputError,
    Instance,
    LimitError,
    Move,
    Schedule,
    Server,
    ServerClass,
    UndecidedError,
)
from wkserver_proofs import checkers
from wkserver_proofs.checkers import Violation, certificate, cheaper
from wkserver_proofs.checkers.audit import Audit, number

ZERO, ONE, TWO, HALF = Fraction(0), Fraction(1), Fraction(2), Fraction(1, 2)
INSTANCE = Instance.of([Server(3, start="a"), Server(1, count=2)], "aba")
SOLUTION = FractionalSolution.of(INSTANCE, {(1, "b"): {1: HALF, 2: 1, 3: HALF}})
ON_A, ON_B = (0, "a", 0, 4), (1, "b", 1, 3)


def places(violations):
    assert all(violation.message for violation in violations)
    return [(v.time, v.point, v.weight) for v in violations]


def test_an_audit_lists_its_failures_by_time():
    audit = Audit()
    for time, value in ((3, -HALF), (2, HALF), (1, -ONE)):
        audit.require(f"(>= {number(value)} 0.0)", Violation(time, "negative"))
    assert [violation.time for violation in audit.violations()] == [1, 3]


def test_the_sandwich_is_checked_whenever_either_side_changes():
    def faults(*intervals):
        return places(checkers.check_sandwich(SOLUTION, [ON_A, *intervals], ONE, HALF))

    assert faults((1, "b", 2, 3)) == []
    assert faults() == [(2, "b", 1)]
    assert faults(ON_B) == [(1, "b", 1)]
    assert faults((1, "b", 2, 3), (0, "b", 1, 4), (0, "b", 2, 2)) == [(1, "b", 3)]
    assert faults((1, "b", 2, 3), (1, "b", 2, 2), (1, "b", 3, 1)) == []


def test_intervals_that_begin_after_time_0_are_paid_for_by_the_rise():
    def faults(*intervals):
        return places(checkers.check_interval_cost(SOLUTION, intervals, TWO))

    assert faults(ON_A, ON_B, ON_B) == []
    assert faults((1, "b", 2, 3), ON_B, ON_B) == [(2, "b", 1)]
    assert faults((0, "b", 1, 2)) == [(1, "b", 3)]


def test_a_mass_that_only_falls_pays_for_nothing():
    masses = {(0, "a"): {1: 0}, (0, "b"): {1: 1}}
    falling = FractionalSolution.of(Instance.of([Server(1, 2, "a")], "b"), masses)
    found = checkers.check_interval_cost(falling, [(0, "a", 1, 2)], ONE)
    assert places(found) == [(1, "a", 1)]


def test_covering_is_checked_at_requests_only():
    assert checkers.check_covering(INSTANCE, [(0, "a", 0, 2), ON_B, (1, "a", 3, 4)], 1) == []
    found = checkers.check_covering(INSTANCE, [(0, "a", 0, 2), ON_B, ON_B, (1, "a", 1, 4)], 2)
    assert places(found) == [(3, "a", None)]


def test_packing_allows_a_factor_for_each_server():
    assert checkers.check_packing(INSTANCE, [ON_A, ON_B, ON_B], ONE) == []
    assert places(checkers.check_packing(INSTANCE, [ON_B] * 3, ONE)) == [(1, "b", 1)]


def test_the_copies_are_packed_cover_and_are_paid_for():
    def faults(*intervals):
        return places(checkers.check_copies(SOLUTION, intervals, 2))

    assert faults(ON_A, ON_B, ON_B) == []
    assert faults(ON_A, ON_A, ON_A, ON_B) == [(0, "a", 3)]
    assert faults(ON_A) == [(2, "b", None)]
    assert faults(ON_A, ON_B, ON_B, (1, "a", 3, 4)) == [(3, None, 1)]
    assert faults(ON_A, ON_B, (0, "a", 1, 2)) == [(1, None, 3)]


@pytest.mark.parametrize("method", ["z3", "replay"])
def test_a_schedule_is_followed_past_its_faults(method):
    instance = Instance.of([Server(3, count=2, start="a"), Server(HALF)], "bcdd")
    moves = [
        Move(1, 3, "a", "b"),
        Move(1, HALF, None, "b"),
        Move(2, 3, "a", "b"),
        Move(2, 3, "b", "c"),
        Move(3, 3, "b", "e"),
        Move(3, 3, "b", "f"),
        Move(4, 3, None, "d"),
        Move(4, HALF, None, "a"),
        Move(0, HALF, None, "a"),
    ]
    check = checkers.check_schedule(instance, Schedule(moves), stated_cost=ONE, method=method)
    expected = [(0, "a", HALF), (3, "b", 3), (3, "d", None), (4, "d", 3), (4, "a", HALF)]
    assert places(check.violations) == [*expected, (4, None, None)]
    assert [v.message[-6:] for v in check.violations[3:5]] == ["than 2", "than 1"]
    assert "to move from it" in check.violations[1].message
    assert (check.cost, check.servers_used) == (Fraction(39, 2), {3: 3, HALF: 3})
    assert (check.feasible, check.method) == (False, method)


@pytest.mark.parametrize(("method", "asks"), [("z3", 2), ("replay", 0)])
def test_z3_is_asked_just_if_the_method_says_so(method, asks, monkeypatch):
    asked = []
    monkeypatch.setattr(Audit, "violations", lambda audit: asked.append(audit) or [])
    check = checkers.check_schedule(INSTANCE, Schedule(), stated_cost=ZERO, method=method)
    assert (len(asked), type(check.cost)) == (asks, Fraction)


@pytest.mark.parametrize(("factor", "cause"), [(HALF, "at least 1"), ("x", "^augmentation must")])
def test_an_augmentation_is_a_number_from_1(factor, cause):
    with pytest.raises(InputError, match=cause):
        checkers.check_schedule(INSTANCE, Schedule(), augmentation=factor)


def bound(instance, covering, *packing, **options):
    rows = [tuple(map(Fraction, row)) for row in (covering, *packing)]
    return checkers.certificate_bound(instance, Certificate(rows[0], tuple(rows[1:])), **options)


def test_a_certificates_bound_follows_its_formula():
    placed = Instance.of([Server(2, count=2, start="a")], "baba")
    assert bound(placed, [0, 1, 0, 1], [0, 0, 0, 0]) == 0
    assert bound(placed, [2, 1, 2, 1], [1, 0, 0, 1]) == 6 - 4 - 1
    assert bound(placed, [0, 3, 0, 3], [1, 0, 1, 0]) == 6 - 4 - 4
    assert bound(placed, [1, 0, 0, 0], [0, 0, 0, 0]) == 1
    assert bound(Instance.of("1@1"), [], []) == 0
    assert bound(Instance.of("1@1", "ab"), ["1/2", "1/3"], [0, 0]) == Fraction(5, 6)
    assert bound(Instance.of("1@1", "aba"), [3, 0, 3], [0, 5, 0]) == 6 - 5 - 4
    assert bound(Instance.of("1@1", "aa"), [3, 0], [0, 1]) == 3 - 1 - 2
    thirds = Instance.of("1@6,1@3", "a")
    assert (bound(thirds, [1], [0], [0]), bound(thirds, [1], [0], [0], integral=True)) == (1, 3)


def test_a_certificate_is_refused_for_its_numbers(monkeypatch):
    instance = Instance.of("1@1", "a")
    with pytest.raises(InputError, match="negative"):
        bound(instance, [-1], [0])
    with pytest.raises(InputError, match=r"^augmentation must"):
        bound(instance, [1], [0], augmentation="x")
    monkeypatch.setattr(certificate, "_DENOMINATOR_BITS", 3)
    assert bound(instance, ["1/7"], [0]) == Fraction(1, 7)
    with pytest.raises(LimitError):
        bound(instance, ["1/8"], [0])


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        (Instance.of([Server(1, start="a")], "a"), 0),
        (Instance.of("1@1"), 0),
        (Instance.of("1@3/2,1@2/3", "abab"), Fraction(13, 6)),
        (Instance.of([2**40, 2**39 + 1], "aba"), 2**40 + 2**39 + 1),
        (Instance((ServerClass(ONE, 3, ("a", "b", "a")),), tuple("cab")), 1),
        (Instance((ServerClass(ONE, 2, ("a",)),), tuple("bcbab")), 3),
    ],
)
def test_a_cheaper_schedule_is_found_just_above_the_optimum(instance, optimum):
    assert checkers.cheaper_schedule(instance, Fraction(optimum)) is None
    found = checkers.cheaper_schedule(instance, optimum + Fraction(1, 100))
    check = checkers.check_schedule(instance, found, stated_cost=optimum, method="replay")
    assert check.violations == ()


@pytest.mark.parametrize(("weight", "is_narrow"), [(2**29 - 1, True), (2**29, False)])
def test_only_numbers_of_30_bits_go_into_a_pseudo_boolean_constraint(
    weight, is_narrow, monkeypatch
):
    asked = []
    monkeypatch.setattr(cheaper, "solve_script", lambda *question: asked.append(question))
    checkers.cheaper_schedule(Instance.of([weight], "a"), Fraction(2**29 + 1))
    assert [("pble" in script, seconds) for script, seconds in asked] == [(is_narrow, 60)]


@pytest.mark.parametrize(("limit", "answers"), [(12, [None]), (11, [])])
def test_the_search_for_a_cheaper_schedule_has_a_limit(limit, answers, monkeypatch):
    monkeypatch.setattr(cheaper, "VARIABLES", limit)
    found = []
    with suppress(UndecidedError):
        found.append(checkers.cheaper_schedule(INSTANCE, ZERO))
    assert found == answers
