from pathlib import Path

import pytest

from wkserver.formats import instance_from_json, read_fractional, read_instance
from wkserver.lower_bounds import gap, warm_up

TRIANGLE = "generate vertex-cover examples/triangle.gr"
GAP = "generate gap --classes 2 --ratio 2"


@pytest.mark.parametrize(
    ("line", "requests", "optimum"),
    [
        (f"{TRIANGLE} --cover 2 --weight 9", 486, "19"),
        (f"{TRIANGLE} --cover 1 --exponent 2", 486, "139"),
        (f"{GAP} --base 2", 48, "12"),
        (f"{GAP} --base 4", 192, "34"),
    ],
)
def test_known_optima(wkserver, line, requests, optimum):
    generated = wkserver(line)
    assert len(generated.lines[0]["requests"]) == requests
    assert wkserver("solve - -a optimum --json", generated.out).lines[0]["cost"] == optimum


@pytest.mark.parametrize(
    ("line", "construction"),
    [
        (f"{GAP} --base 3 --printed --points 8", gap(2, 2, 3, points=8, printed=True)),
        ("generate warm-up --weight 3 --cycles 2 --rounds 2", warm_up(3, 2, rounds=2)),
        ("generate warm-up --weight 3 --cycles 2 --printed", warm_up(3, 2, printed=True)),
    ],
)
def test_the_options_reach_the_construction(wkserver, line, construction):
    assert wkserver(f"{line} -o a.json --fractional x.json").out == ""
    assert read_fractional("x.json", read_instance("a.json")) == construction.fractional_solution()


def test_edges_keep_the_order_of_the_file(wkserver):
    outcome = wkserver("generate vertex-cover - --cover 1 --weight 2", "p tw 3 2\n3 2\n1 2\n")
    assert "".join(instance_from_json(outcome.lines[0]).requests) == "32321212" * 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{GAP} --base 2 --points 6", "4 or 8"),
        (f"{GAP} --base 100000", "past the limit"),
        (f"{TRIANGLE} --cover 1", "weight or the exponent"),
        (f"{TRIANGLE} --cover 1 --exponent 999999999", "past the limit"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(wkserver, line, words):
    outcome = wkserver(f"{line} -o a.json")
    assert (outcome.code, outcome.err.count("\n")) == (2, 1)
    assert words in outcome.err
    assert not Path("a.json").exists()
