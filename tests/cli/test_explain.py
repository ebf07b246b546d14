import json
import re
from pathlib import Path

import pytest

from wkserver import ALGORITHMS
from wkserver_cli import explain

EXAMPLE = "examples/fractional.json"
PAGE = (Path(__file__).parents[2] / "docs/explain.md").read_text(encoding="utf-8")


def lines_of(outcome):
    assert outcome.code == 0, outcome.err
    return [json.loads(line) for line in outcome.out.splitlines()]


def rows_of(outcome):
    assert outcome.code == 0, outcome.err
    return [" ".join(line.split()) for line in outcome.out.splitlines()]


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_json_has_the_moves_of_solve_and_only_documented_keys(wkserver, name):
    lines = lines_of(wkserver(f"explain {EXAMPLE} -a {name} --seed 1 --json"))
    (result,) = lines_of(wkserver(f"solve {EXAMPLE} -a {name} --seed 1 --json"))
    moves = [
        {key: line[key] for key in ("time", "weight", "from", "to")}
        for line in lines
        if line["event"] == "move"
    ]
    assert lines
    assert moves == (result.get("moves") or [])
    for line in lines:
        assert isinstance(line["time"], int)
        keys = re.search(rf"^\| [^|]*`{line['event']}`[^|]*\|([^|]*)\|", PAGE, re.M)[1]
        assert line.keys() - {"version", "time", "event"} <= set(re.findall(r"`(\w+)`", keys))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_table_ends_at_the_cost_of_the_run(wkserver, name):
    text = "\n".join(rows_of(wkserver(f"explain {EXAMPLE} -a {name}")))
    cost = re.search(rf"^{name} costs (\S+)\. Checked", text, re.M)[1]
    assert re.findall(r"cost so far (\S+)", text)[-1:] == ([] if name == "lp" else [cost])


def test_stage_one_shows_the_hysteresis(wkserver):
    rows = rows_of(wkserver(f"explain {EXAMPLE} -a rounding"))
    assert "1 d 5 5/7 45/14 3 UP 1–3" in rows
    assert "1 d 6 3/7 27/14 2 DOWN 3; 2 stays up, as x̃ > 19/10" in rows
    assert "d chosen 2 [5, 20) price 2" in rows


def test_the_first_event_of_the_flow_follows_the_closed_form(wkserver):
    """Two dummies at z + δ = 1 give 1/4 each, so z + δ grows by 5/4, in s = 2·ln(5/4)."""
    rows = rows_of(wkserver("explain - --servers 1@1 -a online", stdin="a\nb\n"))
    assert "1 flow for s = 0.44629, until weight 1 has δ" in rows
    assert "1 |S| = 2, z + δ times 1.25; x: a 0.5, dummies 1–2 0.25" in rows


def test_scaling_shows_the_look_ahead(wkserver):
    rows = rows_of(wkserver("explain - --servers 2@1 -a scaling", stdin="a\nb\nc\na\n"))
    assert "3 miss 1 the class next needs a at 4, b never" in rows


def test_a_point_cannot_pass_for_a_dummy_or_drive_the_terminal(wkserver):
    instance = json.dumps({"servers": [{"weight": 1}], "requests": ["dummy 1", "\x1b[2J"]})
    outcome = wkserver("explain - -a online", stdin=instance)
    assert "1 request 'dummy 1'" in rows_of(outcome)
    assert "\x1b" not in outcome.out
    lines = lines_of(wkserver("explain - -a online --json", stdin=instance))
    flow = next(line for line in lines if line["event"] == "flow")
    assert flow["classes"][0]["masses"] == [
        {"dummy": 1, "mass": 0.25},
        {"dummy": 2, "mass": 0.25},
        {"point": "dummy 1", "mass": 0.5},
    ]


def test_a_long_table_comes_in_pages_and_loses_no_row(wkserver, monkeypatch):
    whole = rows_of(wkserver(f"explain {EXAMPLE} -a lru"))
    monkeypatch.setattr(explain, "_ROWS_AT_ONCE", 10)
    paged = rows_of(wkserver(f"explain {EXAMPLE} -a lru"))
    assert paged.count("time event weight what happens") > 1
    assert list(dict.fromkeys(paged)) == list(dict.fromkeys(whole))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (EXAMPLE, 2, "--algorithm"),
        (f"{EXAMPLE} -a onlin", 2, "did you mean online"),
        ("missing.json -a lru", 2, "missing.json"),
        (f"{EXAMPLE} -a rounding --time-limit 0", 3, "time limit"),
    ],
)
def test_what_cannot_be_explained_says_why(wkserver, arguments, code, message):
    outcome = wkserver(f"explain {arguments}")
    assert (outcome.code, message in outcome.err) == (code, True)
