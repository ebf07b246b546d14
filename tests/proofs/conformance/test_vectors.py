import json
import math

import pytest
from msgspec.structs import replace

from wkserver.formats.json.conversion import to_json
from wkserver_authoring import MISTAKES, make_vectors
from wkserver_authoring.confirmation import agrees
from wkserver_proofs.conformance import TASKS, shipped_vectors


def alike(ours, theirs):
    if isinstance(ours, dict):
        return ours.keys() == theirs.keys() and all(alike(ours[k], theirs[k]) for k in ours)
    if isinstance(ours, list):
        return len(ours) == len(theirs) and all(map(alike, ours, theirs))
    return math.isclose(ours, theirs, rel_tol=1e-9) if isinstance(ours, float) else ours == theirs


def vector(name):
    return next(v for v in shipped_vectors(name.partition("/")[0]) if v.id == name)


@pytest.mark.slow
@pytest.mark.parametrize("task", TASKS)
def test_the_shipped_vectors_are_current(task):
    """Making them also confirms each optimum, and that each catches its mistake."""
    shipped, made = shipped_vectors(task), make_vectors(task)
    assert [v.id for v in shipped] == [v.id for v in made]
    stale = [a.id for a, b in zip(shipped, made, strict=True) if not alike(to_json(a), to_json(b))]
    assert not stale, "run python -m wkserver_authoring"


def test_there_are_hundreds_and_each_mistake_has_some():
    ids = [v.id for task in TASKS for v in shipped_vectors(task)]
    assert len(set(ids)) == len(ids) > 300
    assert {name.rpartition("/")[0] for name in ids} == {mistake.id for mistake in MISTAKES}


def test_schedules_are_both_valid_and_invalid():
    verdicts = [v.expected.feasible for v in shipped_vectors("check")]
    assert min(verdicts.count(True), verdicts.count(False)) >= 10


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("optimum/extra-server/huge-weights", "3"),
        ("optimum/bypass/one-server", "3"),
        ("optimum/start-ignored/start-serves-all", "0"),
        ("optimum/floats/decimal", "3/10"),
        ("optimum/relaxed/gap-base-2", "12"),
        ("lp/integral/gap-base-2", "23/2"),
        ("lp/integral/gap-base-4", "24"),
    ],
)
def test_known_costs_are_written_as_strings(name, cost):
    assert json.loads(json.dumps(to_json(vector(name))))["expected"]["cost"] == cost


def test_the_known_flow():
    costs = vector("online/start-ignored/two-classes").expected.fractional_costs
    assert (costs[0], costs[-1]) == pytest.approx((1.9848450049, 5.5167655786), abs=1e-9)


@pytest.mark.parametrize("name", ["optimum/greedy/3", "lp/integral/1", "cover/start-paid/3"])
@pytest.mark.parametrize("error", [-1, 1])
def test_the_second_route_refuses_a_wrong_optimum(name, error):
    case, expected = vector(name).case, vector(name).expected
    assert agrees(case, expected)
    assert not agrees(case, replace(expected, cost=expected.cost + error))


def test_the_second_route_does_not_trust_the_dynamic_program(monkeypatch):
    from wkserver import solve
    from wkserver_authoring import confirmation

    case, expected = vector("optimum/greedy/5").case, vector("optimum/greedy/5").expected
    wasteful = solve(case.model, "lru")
    monkeypatch.setattr(confirmation, "optimum", lambda *_, **__: wasteful)
    assert wasteful.cost > expected.cost
    assert not agrees(case, replace(expected, cost=wasteful.cost))
