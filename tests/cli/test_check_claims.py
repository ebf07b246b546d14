"""Every claim of a result line is found true, found false, or listed as unchecked."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from wkserver import ALGORITHMS, Instance, UndecidedError, solve
from wkserver.formats import result_to_json, write_instance
from wkserver.formats.json.documents import ResultDocument
from wkserver_proofs import result_lines
from wkserver_proofs.checkers import certificate_bound

# Its optimum is 6, and (LP) is 16/3.
INSTANCE = Instance.of("1@2,1@1", "abcabc")
NEVER_CHECKED = {"seed", "expected_cost", "fractional_cost", "solution_cost", "solution_certified"}


def more(value):
    return str(Fraction(value) + 1)


def less(value):
    return str(Fraction(value) - 1)


FALSIFIERS = {
    "algorithm": [lambda name: "lru" if name == "optimum" else "optimum"],
    "cost": [more, less],
    "lower_bound": [more, less],
    "certified": [],  # True is right here, and false claims nothing: see the tests below.
    "solution_cost": [more, less],
    "solution_certified": [lambda _: True],
    "expected_cost": [more, less],
    "fractional_cost": [lambda cost: cost + 1],
    "seed": [lambda seed: seed + 1],
    "servers_used": [
        lambda used: {**used, "1": used["1"] + 1},
        lambda used: {**used, "1": used["1"] - 1},
        lambda used: {**used, "7": 1},
        lambda _: {},
    ],
    "augmentation": [lambda _: "1/2"],
    "moves": [lambda moves: moves[:-1], lambda moves: moves[1:]],
    "certificate_bound": [more],
    "certificate": [lambda dual: {**dual, "covering": ["0"] * len(dual["covering"])}],
}


@cache
def line_of(algorithm, certificate=True):
    result = solve(INSTANCE, algorithm, certificate=certificate)
    if not (certificate and result.certificate):
        return result_to_json(result, INSTANCE)
    shown = certificate_bound(INSTANCE, result.certificate, integral=algorithm != "lp")
    return result_to_json(result, INSTANCE, shown)


@pytest.fixture
def check(wkserver):
    write_instance("instance.json", INSTANCE)

    def run(line, options=""):
        outcome = wkserver(f"check instance.json - --json {options}", json.dumps(line))
        return outcome.code, outcome.lines[0]

    return run


def test_each_key_of_a_result_has_its_falsifiers():
    assert {"version", *FALSIFIERS} == set(ResultDocument.__struct_fields__)


@pytest.mark.parametrize(
    ("algorithm", "certificate"), [*((name, True) for name in ALGORITHMS), ("optimum", False)]
)
def test_no_falsified_key_passes_in_silence(check, algorithm, certificate):
    line = line_of(algorithm, certificate)
    allowing = f"--augmentation {line['augmentation']}"
    unchecked = NEVER_CHECKED & set(line)
    unchecked |= {"optimum": set(), "lp": {"algorithm", "cost", "certified"}}.get(
        algorithm, {"algorithm"}
    )
    code, found = check(line, allowing)
    assert (code, set(found["unchecked"])) == (0, unchecked)

    for key in line.keys() - {"version"}:
        for falsify in FALSIFIERS[key]:
            code, found = check({**line, key: falsify(line[key])}, allowing)
            if key in NEVER_CHECKED or key == "algorithm":
                assert (code, key in found["unchecked"]) == (0, True), key
            else:
                assert code == 1, key


ZEROS = {"covering": [0] * 6, "packing": {"2": [0] * 6, "1": [0] * 6}}


@pytest.mark.parametrize(
    ("algorithm", "claims", "words"),
    [
        ("optimum", {"lower_bound": 999}, "999, is above the cost, 6"),
        ("lru", {"certified": True}, "a schedule of cost 6 exists"),
        ("lru", {"lower_bound": 7}, "bound is 7, but a schedule of cost 6 exists"),
        ("lru", {"certified": True, "certificate": ZEROS, "certificate_bound": 0}, "6 exists"),
        ("lru", {"certified": True, "certificate": ZEROS}, "the certificate shows 0"),
        ("optimum", {"augmentation": 2}, "a schedule of cost 4 exists"),
        ("lp", {"augmentation": 2, "servers_used": None}, "the certificate shows"),
    ],
)
def test_a_false_bound_is_refuted_without_being_asked(check, algorithm, claims, words):
    code, found = check(line_of(algorithm, algorithm == "lp") | claims)
    assert code == 1
    assert words in found["violations"][0]["message"]


def test_a_true_bound_below_the_cost_is_confirmed(check):
    code, found = check(line_of("lru") | {"lower_bound": 6})
    assert (code, found["unchecked"]) == (0, ["algorithm"])
    assert found["bound_method"]


def test_a_refuted_claim_still_answers_whether_the_moves_are_optimal(check):
    code, found = check(line_of("lru") | {"certified": True}, "--optimal")
    assert (code, found["optimal"], found["optimal_method"]) == (1, False, "cheaper schedule")


def test_a_bound_is_about_the_servers_that_its_line_was_made_for(check):
    line = line_of("optimum", certificate=False)
    assert check(line, "--augmentation 2")[0] == 0
    code, found = check(line, "--augmentation 2 --optimal")
    assert (code, found["optimal"]) == (1, False)


def test_the_moves_keep_within_the_stated_augmentation(check):
    code, found = check(line_of("online") | {"augmentation": 1}, "--augmentation 4")
    assert (code, found["feasible"]) == (1, True)
    assert "the stated augmentation, 1, allows 1" in found["violations"][0]["message"]


def test_a_bound_that_nothing_decides_is_listed(check, monkeypatch):
    def undecided(*_):
        raise UndecidedError("no time")

    monkeypatch.setattr(result_lines, "search_below", undecided)
    code, found = check(line_of("optimum", certificate=False))
    assert (code, found["unchecked"]) == (0, ["algorithm", "lower_bound", "certified"])


def test_a_bound_for_more_servers_than_the_search_takes_is_listed(check):
    code, found = check(line_of("optimum", certificate=False) | {"augmentation": 10**6})
    assert (code, found["unchecked"]) == (0, ["algorithm", "lower_bound", "certified"])


def test_a_bound_on_the_relaxation_needs_its_certificate(check):
    code, found = check(line_of("lp") | {"certificate": ZEROS, "certificate_bound": 0})
    assert (code, found["unchecked"]) == (0, ["algorithm", "cost", "lower_bound", "certified"])


@pytest.mark.parametrize(
    "claims",
    [
        {"optimal": True},
        {"certificate_bound": 5},
        {"augmentation": "double"},
        {"servers_used": 2},
        {"servers_used": {"heavy": 1}},
        {"servers_used": {"2": 1, "1": 9, "1.0": 1}},
    ],
)
def test_what_is_not_understood_is_listed(check, claims):
    nothing = {"certified": False, "lower_bound": None}
    code, found = check({"moves": line_of("lru")["moves"], **nothing, **claims})
    assert (code, found["unchecked"]) == (0, list(claims))


def test_people_are_told_too(wkserver, check):
    Path("line.json").write_text(json.dumps(line_of("online")))
    outcome = wkserver("check instance.json line.json --augmentation 4")
    assert outcome.out.endswith("not checked: algorithm, expected_cost, fractional_cost, seed\n")
