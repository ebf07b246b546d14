"""The commands for what goes beyond the paper: `sharp`, its family and rounded weights."""

from pathlib import Path

FAMILY = "generate integrality-gap --classes 2 --augmentation 2 --base 50 --points 7"
CLOSE_WEIGHTS = "examples/pages.csv --column page --limit 60 --servers 1@8,1@7,1@5,1@1"


def test_the_family_is_written_with_its_solution_and_its_bounds(wkserver):
    generated = wkserver(f"{FAMILY} -o family.json --fractional x.json")
    assert "optimum ≥ 250; LP ≤ 805/3" in generated.err
    (line,) = wkserver(
        "solve family.json -a sharp --augmentation 2 --fractional x.json --json"
    ).lines
    assert line["solution_cost"] == "748/3"
    assert int(line["cost"]) >= 252


def test_sharp_passes_check(wkserver):
    assert wkserver("solve examples/fractional.json -a sharp -o sharp.json").code == 0
    assert wkserver("check examples/fractional.json sharp.json --augmentation 4").code == 0


def test_sharp_is_explained(wkserver):
    line = "explain - --servers 1@1 -a sharp"
    shown = wkserver(line, stdin="a\nb\n").out
    assert "x of b is 1: 2 of its 2 copies" in shown
    assert "slot 1 takes b#2, in place of a#2" in shown
    loads = [s for s in wkserver(f"{line} --json", stdin="a\nb\n").lines if s["event"] == "load"]
    assert [step["given_up"] for step in loads[1:3]] == [None, {"point": "a", "level": 1}]


def test_sharp_is_hunted_with_the_augmentation_that_is_asked_for(wkserver):
    line = "hunt --ratio sharp/lp --servers 1@2,1@1 --points 3 --length 3 --exhaustive --workers 1"
    assert "≤ 3/2 ×" in wkserver(f"{line} --augmentation 3").out
    refused = wkserver(f"{line} --augmentation 1")
    assert refused.code == 2 and "number of weights" in refused.err


def test_rounded_weights_pass_check_in_the_true_ones(wkserver):
    shown = wkserver(f"solve {CLOSE_WEIGHTS} -a online -a lru --round-weights").out
    assert "mean ≤ 128/3 × LP" in shown
    assert "online took the servers to be 3@8,1@1" in shown
    assert "lru ran on the true weights" in shown
    assert wkserver(f"solve {CLOSE_WEIGHTS} -a sharp --round-weights -o s.json").code == 0
    assert wkserver(f"check {CLOSE_WEIGHTS} s.json --augmentation 4").code == 0
    assert wkserver(f"explain {CLOSE_WEIGHTS} -a online --round-weights").code == 0


def test_the_guarantees_are_drawn(wkserver):
    assert wkserver("plot guarantees --classes 3 -o g.svg").code == 0
    assert "for ℓ = 3" in Path("g.svg").read_text(encoding="utf-8")
    assert wkserver("plot guarantees --classes 0 -o g.svg").code == 2
