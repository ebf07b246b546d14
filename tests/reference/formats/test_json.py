import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wkserver import formats, limits
from wkserver.certificate import Certificate
from wkserver.errors import InputError, LimitError
from wkserver.formats.json.answers import Answer, answer_from_json
from wkserver.formats.json.models import (
    certificate_from_json,
    certificate_to_json,
    fractional_from_json,
    fractional_to_json,
)
from wkserver.formats.json.strict import parse_json
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Server
from wkserver.schedule import Move, Schedule

GOOD = '{"servers": [{"weight": 0.1, "start": 7}, {"weight": "1/10"}],\n "requests": ["7", "é"]}'
INSTANCE = Instance.of([Server("1/10", start="7"), "1/10"], ["7", "é"])

weights = st.fractions(min_value=0, max_value=10**20, max_denominator=10**20)
points = st.text(max_size=3)
servers = st.builds(Server, weights, st.integers(1, 3), st.none() | points)
instances = st.builds(Instance.of, st.lists(servers, min_size=1), st.lists(points))
moves = st.builds(Move, st.integers(1, 99), weights, st.none() | points, points)


def through_text(data):
    return parse_json(json.dumps(data))


@given(instances)
def test_instances_come_back(instance):
    assert formats.instance_from_json(through_text(formats.instance_to_json(instance))) == instance


@given(st.builds(Schedule, st.lists(moves, max_size=5)))
def test_schedules_come_back(schedule):
    assert formats.schedule_from_json(through_text(formats.schedule_to_json(schedule))) == schedule


@given(st.tuples(*[st.tuples(weights, weights)] * 3))
def test_certificates_come_back(rows):
    instance, certificate = Instance.of("1@7/2,1@1", "ab"), Certificate(rows[0], rows[1:])
    data = through_text(certificate_to_json(certificate, instance))
    assert list(data["packing"]) == ["7/2", "1"]
    assert certificate_from_json(data, instance) == certificate


@given(st.lists(st.fractions(0, 1, max_denominator=50), max_size=6))
def test_fractional_solutions_come_back(shares):
    instance = Instance.of([Server(2, start="a"), 1], "a" * len(shares))
    heavy = dict(enumerate(shares, start=1))
    light = {time: 1 - share for time, share in heavy.items()}
    solution = FractionalSolution.of(instance, {(0, "a"): heavy, (1, "a"): light})
    data = through_text(fractional_to_json(solution))
    assert fractional_from_json(data, instance) == solution


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_an_instance_however_saved(saved, encoding, ending):
    assert formats.read_instance(saved(GOOD.replace("\n", ending).encode(encoding))) == INSTANCE


def test_a_whole_number_may_have_a_decimal_point(saved):
    assert formats.read_instance(saved(GOOD.replace(": 7", ': 7.0, "count": 1.0'))) == INSTANCE


def test_a_guessed_code_page_warns(saved):
    with pytest.warns(UnicodeWarning, match="Windows-1252"):
        assert formats.read_instance(saved(GOOD.encode("cp1252"))) == INSTANCE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (GOOD, "", "the text is empty"),
        (GOOD, "[]", "expected an object, got a list"),
        (GOOD, GOOD + GOOD, "line 2, column 25: .* just one"),
        ('"é"]}', '"é"', "line 2, .* ends too soon"),
        ('"é"]', '"é",]', "line 2, .* a comma too many"),
        ('{"servers"', '// mine\n{"servers"', "line 1, column 1: .* no comments"),
        ('{"servers"', '{"version": 2, "new": 1, "servers"', "version 2 is newer"),
        ('{"servers"', '{"version": 0, "servers"', "version: expected"),
        ('"requests"', '"request"', "unknown key 'request'; did you mean requests"),
        ('"start"', '"strat"', r"servers\[0\]: unknown key 'strat'; did you mean start"),
        ('"start"', '"weight"', "line 1, column 30: the key 'weight' appears twice"),
        ('"start": 7', '"count": 0', r"servers\[0\].count: expected an integer >= 1"),
        ("0.1", "NaN", "line 1, column 25: .* 'NaN'"),
        ("0.1", "-1", r"servers\[0\]: weight must not be negative"),
        ("0.1", "true", r"servers\[0\].weight: expected a number"),
        ("1/10", "1/0", r"servers\[1\].weight: .* divides by zero"),
        ('"7"', "7.5", r"requests\[0\]: expected a string or an integer"),
    ],
    ids=lambda text: text[:12],
)
def test_a_refusal_names_the_file_and_the_place(saved, old, new, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        formats.read_instance(saved(GOOD.replace(old, new)))


@pytest.mark.parametrize(
    "weight",
    [
        "1e999999999",
        '"1e-999999999"',
        "1e" + "9" * 30,
        "9" * 100_000,
        f'"{"9" * 401}"',
        '1, "count": 1000000000000',
        "[" * 200_000,
        "[" * 98 + "]" * 98,
    ],
    ids=range(8),
)
def test_limits(saved, weight):
    with pytest.raises(LimitError, match="past the limit"):
        formats.read_instance(saved(GOOD.replace("0.1", weight)))


def test_the_limits_on_nesting_and_size_are_exact(saved, monkeypatch):
    assert parse_json("[" * limits.NESTING + "]" * limits.NESTING)
    monkeypatch.setattr(limits, "JSON_BYTES", len(GOOD.encode()))
    assert formats.read_instance(saved(GOOD)) == INSTANCE
    with pytest.raises(LimitError, match="bytes"):
        formats.read_instance(saved(GOOD + " "))


def test_a_cost_may_have_more_digits_than_a_weight():
    cost = 10**399 + Fraction(1, 10**399)
    assert answer_from_json({"moves": [], "cost": str(cost)}, INSTANCE).cost == cost


def test_too_many_values_are_refused_before_parsing(monkeypatch):
    monkeypatch.setattr(limits, "JSON_VALUES", 3)
    with pytest.raises(LimitError, match="4 values"):
        parse_json("[[], [")


def test_an_answer_keeps_what_it_states_and_lists_the_keys_that_claim_something():
    move = {"time": 2, "weight": "0.1", "from": None, "to": 8, "why": "a miss"}
    answer = answer_from_json({"moves": [move], "cost": "5", "by": "me"}, INSTANCE)
    schedule = Schedule([Move(2, Fraction(1, 10), None, "8")])
    assert answer == Answer(schedule, 5, None, None, claims=("moves", "cost", "by"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"cost": 1}, "nothing to check"),
        ({"moves": [{"time": 1, "weight": 1, "to": "a"}]}, r"moves\[0\]: missing key 'from'"),
        ({"certificate": {"covering": [0, 0], "packing": {"1": [0, 0]}}}, "weights 1/10"),
        (
            {"certificate": {"covering": [0], "packing": {"0.1": [0, 0]}}},
            "length is 1, but the instance has 2 requests",
        ),
    ],
)
def test_an_answer_of_the_wrong_shape_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        answer_from_json(data, INSTANCE)


MASS = {"time": 2, "weight": "1/10", "point": "é", "mass": 1}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"masses": []}, "time 2: point 'é' has mass 0"),
        ({"masses": [MASS, MASS]}, r"masses\[1\]: .* have a mass already"),
        ({"masses": [MASS | {"weight": 3}]}, "no server has weight 3"),
        ({"masses": [MASS], "cost": 1}, "the masses cost 1/10"),
    ],
)
def test_a_wrong_fractional_solution_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        fractional_from_json(data, INSTANCE)
