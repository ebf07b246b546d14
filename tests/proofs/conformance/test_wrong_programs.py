from itertools import count

import pytest
from msgspec.structs import replace

from wkserver.formats.json.conversion import from_json, to_json
from wkserver_authoring import MISTAKES
from wkserver_proofs.conformance import TASKS, assert_conforms, conform, runner
from wkserver_proofs.conformance.shrinking import SHORT

# Its failure needs 11 light servers. None with six requests is known.
LONG = {"rounding/printed-gap": 11}


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_AFTER_FAILURE", 600)


def program(mistake):
    """The mistake as a function from message to reply."""
    case = None

    def answer(message):
        nonlocal case
        if "request" in message:
            requests = [*case.instance.requests, message["request"]]
            case = replace(case, instance=replace(case.instance, requests=requests))
        else:
            case = from_json(message, mistake.task)
        return to_json(mistake.replies(case)[-1])

    return answer


def right_cost(message):
    return from_json(message, TASKS["optimum"]).expected().cost


@pytest.mark.parametrize(
    "mistake",
    [pytest.param(m, id=m.id, marks=[pytest.mark.slow] * (m.id in LONG)) for m in MISTAKES],
)
def test_each_mistake_is_caught_and_shrunk(mistake):
    (failure,) = conform(mistake.task.task(), program(mistake), max_failures=1).failures
    assert mistake.fails(failure.case, failure.case.expected())
    assert failure.case.length <= LONG.get(mistake.id, SHORT)
    assert failure.mistake in (None, mistake.description)
    if failure.origin.catches == mistake.description and failure.kind != "crash":
        assert failure.mistake == mistake.description


def test_a_fault_that_no_vector_meets_is_found_and_shrunk():
    def wrong_on_hundreds(message):
        heavy = any(server["weight"] == "100" for server in message["instance"]["servers"])
        return {"cost": right_cost(message) * (1 + heavy)}

    (failure,) = conform("optimum", wrong_on_hundreds, cases=60, max_failures=1).failures
    assert failure.origin.id.startswith("generated")
    assert to_json(failure.case.instance) == {
        "version": 1,
        "servers": [{"weight": "100"}],
        "requests": ["a"],
    }


def test_a_long_failure_gives_way_to_a_short_one():
    def wrong_twice(message):
        servers, requests = message["instance"]["servers"], message["instance"]["requests"]
        wrong = len(requests) == 48 or any(server["weight"] == "100" for server in servers)
        return {"cost": right_cost(message) + wrong}

    (failure,) = conform("optimum", wrong_twice, max_failures=1).failures
    assert (failure.origin.case.length, failure.case.length) == (48, 0)


def test_a_failure_that_does_not_recur_is_said_not_to():
    calls = count()
    report = conform("optimum", lambda m: {"cost": right_cost(m) + (next(calls) == 5)}, cases=0)
    assert [failure.reproduced for failure in report.failures] == [False]


def test_shrinking_that_was_cut_short_says_so_and_ends_the_run(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_AFTER_FAILURE", 0)
    report = conform("optimum", lambda _: {"cost": 0})
    (failure,) = report.failures
    assert (report.failed, failure.shrunk, failure.case) == (1, False, failure.origin.case)
    assert "ran out of time" in "".join(failure.lines())


def test_one_call_checks_a_function():
    assert assert_conforms("optimum", lambda m: {"cost": right_cost(m)}, cases=5).unchecked == (
        "moves",
    )
    with pytest.raises(AssertionError, match=r"crash: the function raised KeyError\('x'\)\n  case"):
        assert_conforms("optimum", lambda message: message["x"])


@pytest.mark.parametrize(
    ("task", "reply", "kind", "words"),
    [
        ("optimum", {}, "malformed", "neither"),
        ("optimum", None, "malformed", "expected an object"),
        ("optimum", {"cost": "x"}, "malformed", "cost: "),
        ("optimum", {"cost": float("nan")}, "malformed", "NaN"),
        ("optimum", {"cost": 0, "version": 2}, "malformed", "version 2 is newer"),
        ("optimum", {"cost": 0, "id": 0}, "wrong-id", "the id 0"),
        ("optimum", {"moves": []}, "infeasible", "no server is on"),
        ("lp", {}, "malformed", "no 'cost'"),
        ("lp", {"masses": []}, "infeasible", "less than 1"),
        ("lp", {"approximate_cost": 0}, "wrong-answer", "too far"),
        ("lp", {"certificate": {"covering": [], "packing": {}}}, "infeasible", "one row for each"),
        ("cover", {}, "malformed", "neither"),
        ("cover", {"stays": []}, "infeasible", "no stay covers"),
        (
            "cover",
            {"stays": [{"weight": 1, "point": "a", "begin": 0, "end": 99}]},
            "infeasible",
            "no stay on offer",
        ),
        ("online", {"moves": [], "expected_cost": 10**6}, "wrong-answer", "the expected cost"),
        (
            "online",
            {"moves": [{"time": 2, "weight": 1, "from": None, "to": "a"}]},
            "infeasible",
            "has the time 2",
        ),
        ("gap", {"instance": {"servers": [{"weight": -1}], "requests": []}}, "malformed", "negat"),
    ],
)
def test_a_bad_reply_is_a_named_failure(task, reply, kind, words):
    (failure,) = conform(task, lambda _: reply, max_failures=1).failures
    assert failure.kind == kind
    assert words in failure.message


def test_a_certificate_must_show_the_whole_value():
    def all_zero(message):
        zeros = [0] * len(message["instance"]["requests"])
        packing = {server["weight"]: zeros for server in message["instance"]["servers"]}
        return {"certificate": {"covering": zeros, "packing": packing}}

    (failure,) = conform("lp", all_zero, max_failures=1).failures
    assert failure.message == "the certificate's bound is 0, but should be 1"
