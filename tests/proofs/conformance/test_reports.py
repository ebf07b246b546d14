"""A failure can be replayed, names no mistake that it has not seen, and a pass has its limits."""

import json
from fractions import Fraction
from itertools import count

import pytest

from wkserver.formats.json.conversion import from_json, to_json
from wkserver_proofs.conformance import TASKS, conform, runner, shipped_vectors


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_AFTER_FAILURE", 600)


def right_cost(message):
    return from_json(message, TASKS["optimum"]).expected().cost


def weights_of(message):
    return [Fraction(server["weight"]) for server in message["instance"]["servers"]]


def in_order(entries, key):
    return [key(entry) for entry in entries] == sorted(map(key, entries))


def keeps_the_promises(message):
    return (
        in_order(weights_of(message), lambda weight: -weight)
        and in_order(message.get("moves", []), lambda move: move["time"])
        and in_order(message.get("masses", []), lambda mass: mass["time"])
        and all(isinstance(point, str) for point in message["instance"]["requests"])
    )


@pytest.mark.parametrize("task", ["optimum", "lp", "check", "discretize", "cover", "rounding"])
def test_shrinking_keeps_the_promises(task):
    """This program needs two weights to fail, so that shrinking goes on to change them."""
    messages = []

    def crashes_on_two_weights(message):
        messages.append(message)
        assert len(set(weights_of(message))) < 2
        return {}  # This is a failure of another kind, which shrinking does not follow.

    report = conform(task, crashes_on_two_weights, cases=0, max_failures=8)
    assert "crash" in [failure.kind for failure in report.failures]
    assert [message for message in messages if not keeps_the_promises(message)] == []


def test_a_replay_keeps_the_promises_whatever_its_file_has(tmp_path):
    instance = {"servers": [{"weight": 1}, {"weight": 2}], "requests": [7]}
    case = {"task": "optimum", "instance": instance}
    file = tmp_path / "old.json"
    file.write_text(
        json.dumps({"vectors": [{"id": "", "catches": "", "case": case, "expected": {}}]})
    )

    def relies_on_them(message):
        assert keeps_the_promises(message)
        return {"cost": weights_of(message)[-1]}

    assert conform("optimum", relies_on_them, replay=file).failures == ()


@pytest.mark.parametrize("reply", [{"cost": 0}, {"cost": 10**6}, {"moves": []}, {}])
def test_a_reply_that_no_known_mistake_gives_names_none(reply):
    for failure in conform("optimum", lambda _: reply).failures:
        assert failure.mistake is None
        assert "there to catch" not in "".join(failure.lines())


def test_one_reply_like_a_mistakes_is_not_enough_to_name_it():
    vector = next(v for v in shipped_vectors("optimum") if v.id == "optimum/half-cost/1")

    def halves_once(message):
        halving = from_json(message, TASKS["optimum"]) == vector.case
        return {"cost": right_cost(message) / (1 + halving)}

    (failure,) = conform("optimum", halves_once, cases=0, max_failures=1).failures
    assert (failure.origin.case, failure.mistake) == (vector.case, None)


def test_a_failure_shows_expected_beside_actual():
    (failure,) = conform("optimum", lambda _: {"cost": 0}, max_failures=1).failures
    assert '  expected: {"cost": "1"}\n  actual:   {"cost": "0"}\n' in "\n".join(failure.lines())
    (crash,) = conform("optimum", lambda _: 1 / 0, max_failures=1).failures
    assert "  actual:   no reply" in list(crash.lines())


@pytest.mark.parametrize("lightest_first", [False, True])
@pytest.mark.parametrize("last_wins", [False, True])
def test_comparing_costs_as_doubles_fails_however_ties_are_broken(lightest_first, last_wins):
    def least(costs):
        return min(list(costs)[:: -1 if last_wins else 1], key=float)

    def search(message):
        instance = from_json(message, TASKS["optimum"]).model
        if min(instance.weights) < 10**30:
            return {"cost": right_cost(message)}
        weights = sorted(instance.weights, reverse=not lightest_first)
        costs = {(None, None): Fraction(0)}
        for point in instance.requests:
            offers = {}
            for places, cost in costs.items():
                for i in (0, 1):
                    moved = (point, places[1]) if i == 0 else (places[0], point)
                    offers.setdefault(moved, []).append(cost + weights[i] * (places[i] != point))
            costs = {places: least(offered) for places, offered in offers.items()}
        return {"cost": least(costs.values())}

    (failure,) = conform("optimum", search, cases=0, max_failures=1).failures
    assert failure.origin.id.startswith("optimum/compared-as-doubles/")
    assert failure.kind == "wrong-answer"


def test_a_key_that_only_some_replies_had_is_said_to_be_partly_checked():
    calls = count()

    def states_one_cost(message):
        expected = to_json(from_json(message, TASKS["check"]).expected())
        return expected if next(calls) < 20 else {"feasible": expected["feasible"]}

    report = conform("check", states_one_cost, cases=0)
    assert (report.failures, report.unchecked, report.partly_checked) == ((), (), ("cost",))
    assert list(report.caveats()) == ["only some replies had cost: checked in those"]
