import json
from dataclasses import replace
from pathlib import Path

import pytest

from wkserver.algorithms import ALGORITHMS, Comparison, solve
from wkserver.schedule import Schedule
from wkserver_cli import runs

SMALL = "solve examples/small.json"
WAVERING = "solve examples/wavering.json --fractional examples/wavering-fractional.json"


def row(outcome, algorithm):
    return next(line for line in outcome.out.splitlines() if line.startswith(f"{algorithm} "))


def test_the_table_has_every_algorithm_with_its_ratio_and_its_check(wkserver):
    outcome = wkserver(SMALL)
    assert outcome.code == 0
    assert all(row(outcome, name) for name in ALGORITHMS)
    assert row(outcome, "optimum").split()[1:5] == ["11", "1.000", "1@5,2@1", "optimal"]
    assert row(outcome, "lru").split()[1:3] == ["16", "1.455"]
    assert "Stage I (Z3)" in row(outcome, "rounding")


def test_json_lines_have_the_documented_keys(wkserver):
    lines = {line["algorithm"]: line for line in wkserver(f"{SMALL} --json --seed 3").lines}
    assert tuple(lines) == ALGORITHMS
    assert [name for name in lines if "moves" not in lines[name]] == ["lp"]
    assert lines["optimum"]["servers_used"] == {"5": 1, "1": 2}
    assert (lines["lp"]["lower_bound"], lines["lp"]["certified"]) == ("11", True)
    assert lines["online"].keys() >= {"expected_cost", "fractional_cost"}
    assert lines["online"]["seed"] == 3
    assert "certificate" not in lines["lp"]


def test_a_trace_is_reported_beside_the_json(wkserver):
    line = "solve - --servers 1@1 --column 2 --block-size 16 --limit 3 -a optimum --json"
    outcome = wkserver(line, "r 0x10\n\nw 0x1f\nr 0x20\nr 0x10\n")
    assert [line["cost"] for line in outcome.lines] == ["2"]
    assert "the first 3 requests to 2 points" in outcome.err
    assert "skipped 1 blank line" in outcome.err


@pytest.mark.parametrize(
    ("options", "unused"),
    [
        ("-a lru --augmentation 2", ["--augmentation"]),
        ("-a sharp --epsilon 1/4 --parameters printed", ["--epsilon", "--parameters"]),
        ("-a rounding --epsilon 1/4 --augmentation 3", ["--epsilon"]),
        ("-a lru -a optimum --augmentation 2", []),
        ("-a rounding --epsilon 1/4", []),
    ],
)
def test_an_option_that_changed_nothing_is_named(wkserver, options, unused):
    lines = wkserver(f"{SMALL} {options}").out.splitlines()
    assert [line.split()[0] for line in lines if "changed nothing" in line] == unused


def test_a_cost_that_depends_on_the_seed_says_so(wkserver):
    assert "memoryless ran with seed 3" in wkserver(f"{SMALL} -a memoryless --seed 3").out


def test_no_requests_have_no_ratio(wkserver):
    outcome = wkserver("solve -", '{"servers": [{"weight": 3}], "requests": []}')
    assert {tuple(row(outcome, name).split()[1:3]) for name in ALGORITHMS} == {("0", "-")}


def test_an_uncertified_optimum_is_a_range_and_ratios_are_bounds(wkserver):
    outcome = wkserver(f"{SMALL} --time-limit 0")
    assert " to " in row(outcome, "optimum")
    assert "not certified" in row(outcome, "optimum")
    assert "≤" in row(outcome, "lru")
    assert "ratios are to its lower bound" in outcome.out
    assert "left out work-function: " in outcome.out


def test_a_result_that_fails_its_check_is_not_written(wkserver, monkeypatch):
    def broken(instance, *_, **__):
        return Comparison((replace(solve(instance, "lru"), schedule=Schedule()),), {})

    monkeypatch.setattr(runs, "compare", broken)
    outcome = wkserver(f"{SMALL} -o out.json")
    assert outcome.code == 1
    assert "FAILED" in row(outcome, "lru")
    assert "check failed: lru: time 1" in outcome.err
    assert not Path("out.json").exists()


@pytest.mark.parametrize(
    ("options", "augmentation"),
    [("", "5"), ("--parameters printed", "6"), ("--epsilon 1/4", "9/2"), ("--augmentation 3", "3")],
)
def test_the_options_reach_the_rounding(wkserver, options, augmentation):
    assert wkserver(f"{WAVERING} -a rounding {options} -o out.json").code == 0
    assert json.loads(Path("out.json").read_text())["augmentation"] == augmentation


def test_a_given_fractional_solution_is_the_one_that_is_rounded(wkserver):
    assert "× LP," in row(wkserver("solve examples/wavering.json -a rounding"), "rounding")
    assert "× 629/90," in row(wkserver(f"{WAVERING} -a rounding"), "rounding")


@pytest.mark.parametrize(
    ("name", "option", "words"),
    [("a.lp", "", "x_0_0_1"), ("a.MPS", "", "ENDATA"), ("a.lp", "--lp2", "y_0_0_1_2")],
)
def test_exports_keep_the_names_of_points_out(wkserver, name, option, words):
    line = f"solve - --format lines --servers 1@2 -a lru --export-lp {name} {option}"
    assert wkserver(line, "odd <= 1\nEnd\n").code == 0
    assert words in Path(name).read_text()
    assert "odd" not in Path(name).read_text()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.json", "missing.json: No such file"),
        ("solve examples", "examples: Is a directory"),
        ("solve examples/pages.csv", "needs --servers"),
        ("solve examples/pages.csv --servers 1@1", "--column"),
        ("solve examples/pages.csv --servers 4x10", "--servers: "),
        ("solve examples/pages.csv --servers 1000000000000@1", "past the limit"),
        (f"{SMALL} --json --epsilon 1", "epsilon"),
        (f"{SMALL} --json --time-limit nan", "time limit"),
        (f"{SMALL} --json --parameters print", "did you mean printed"),
        (f"{SMALL} --json -a optimal", "did you mean optimum"),
        (f"{SMALL} --format int32", "did you mean int32"),
        (f"{SMALL} --certificate", "--json"),
        (f"{SMALL} --export-lp a.txt", ".lp or .mps"),
        (f"{SMALL} -o missing/out.json", "folder does not exist"),
        ("solve in.json -o ./in.json", "overwrite"),
        ("solve - --fractional -", "only one"),
    ],
)
def test_bad_input_gets_one_message(wkserver, line, words):
    outcome = wkserver(line)
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert words in outcome.err


def test_rounding_says_when_its_solution_is_not_known_to_be_optimal(wkserver):
    hurried = wkserver("solve examples/small.json -a rounding --time-limit 0 --json")
    assert hurried.lines[0]["solution_certified"] is False
    assert "not certified optimal" in hurried.err
    (line,) = wkserver("solve examples/small.json -a rounding --json").lines
    assert (line["solution_cost"], line["solution_certified"]) == ("11", True)


def test_repeated_servers_add_up(wkserver):
    (line,) = wkserver("solve - -a lru --servers 1@10 --servers 2@1 --json", "a\nb\nc\n").lines
    assert line["servers_used"] == {"10": 1, "1": 2}


def test_check_names_the_augmentation_that_a_schedule_needs(wkserver):
    online = wkserver("solve examples/small.json -a online --json").out
    assert "need --augmentation 5/2" in wkserver("check examples/small.json -", online).out
    assert wkserver("check examples/small.json - --augmentation 5/2", online).code == 0
