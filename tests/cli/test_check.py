import json

import pytest

from wkserver.errors import UndecidedError
from wkserver_cli import check

SMALL = "examples/small.json"


@pytest.fixture
def solved(wkserver):
    return lambda name, file=SMALL: wkserver(f"solve {file} -a {name} --json --certificate").lines[
        0
    ]


@pytest.fixture
def checked(wkserver):
    def run(answer, options="", file=SMALL):
        outcome = wkserver(f"check {file} - --json {options}", json.dumps(answer))
        return outcome.code, outcome.lines[0]

    return run


def test_an_optimum_comes_back_feasible_and_optimal(solved, checked):
    code, found = checked(solved("optimum"), "--optimal")
    assert (code, found["feasible"], found["cost"], found["violations"]) == (0, True, "11", [])
    assert (found["optimal"], found["optimal_method"]) == (True, "certificate")


def test_a_trace_is_an_instance_too(solved, checked):
    trace = "examples/pages.csv --column page --servers 3@1 --limit 40"
    assert checked(solved("lru", trace), file=trace)[1]["servers_used"] == {"1": 3}


def test_a_feasible_schedule_need_not_be_optimal(solved, checked):
    code, found = checked(solved("lru"), "--optimal")
    assert (code, found["feasible"], found["optimal"]) == (1, True, False)


def test_more_servers_must_be_allowed_by_the_caller(solved, checked):
    assert checked(solved("scaling"))[0] == 1
    assert checked(solved("scaling"), "--augmentation 2")[0] == 0


def test_a_violation_names_its_time(wkserver, checked):
    code, found = checked({"moves": []}, "--optimal")
    assert (code, found["feasible"], found["optimal"]) == (1, False, None)
    assert (found["violations"][0]["time"], found["violations"][0]["point"]) == (1, "b")
    assert "and 8 more" in wkserver(f"check {SMALL} -", '{"moves": []}').out


def test_an_lp_line_shows_a_bound_and_no_more(solved, checked):
    code, found = checked(solved("lp"))
    assert (code, found["lower_bound"], found["feasible"], found["cost"]) == (0, "11", None, None)


@pytest.mark.parametrize("name", ["optimum", "lp"])
@pytest.mark.parametrize("change", [{"cost": "12"}, {"cost": "10"}, {"lower_bound": "12"}])
def test_a_false_statement_fails(solved, checked, name, change):
    assert checked(solved(name) | change)[0] == 1


@pytest.mark.parametrize("multiplier", ["0", "-1"])
def test_a_spoilt_certificate_fails(solved, checked, multiplier):
    answer = solved("lp")
    answer["certificate"]["covering"] = [multiplier] * 30
    assert checked(answer)[0] == 1


def test_a_certificate_says_so_where_it_falls_short_of_the_optimum(wkserver, solved, checked):
    wkserver("generate gap --classes 2 --ratio 2 --base 4 -o gap.json")
    answer = solved("optimum", "gap.json")
    code, found = checked(answer, file="gap.json")
    assert (answer["lower_bound"], answer["certificate_bound"]) == ("34", "24")
    assert (code, found["lower_bound"], found["unchecked"]) == (0, "24", [])


def test_undecided_optimality_keeps_what_was_shown(solved, checked, monkeypatch):
    def undecided(*_, **__):
        raise UndecidedError("no time")

    monkeypatch.setattr(check, "check_optimal", undecided)
    code, found = checked(solved("lru"), "--optimal")
    assert (code, found["feasible"], found["optimal"]) == (3, True, None)


def test_names_are_shown_as_text(wkserver, tmp_path):
    (tmp_path / "trace").write_text("[/b]\x1b[2J\n")
    outcome = wkserver("check trace - --servers 1@1", '{"moves": []}')
    assert r"'[/b]\x1b[2J'" in outcome.out
    assert "\x1b" not in outcome.out
