"""`wkserver ratio`, and an algorithm of one's own on the command line."""

from fractions import Fraction
from pathlib import Path

import pytest

from wkserver_proofs.games import ratio

GAME = "ratio --servers 1@5,1@1 --points 3"
MINE = "examples/greedy_dual.py:GreedyDual"
NOISY = """
from own_algorithms import Lightest, Stamped
print("loaded")
class Noisy(Stamped):
    def serve(self, point):
        print("serving")
        return super().serve(point)
class Declaring(Stamped):
    def state_key(self):
        return self.places, self.used[0] < self.used[1]
"""


def test_the_best_ratio_says_for_how_many_points_it_holds(wkserver):
    assert "This holds for 3 points" in wkserver(GAME).out
    (line,) = wkserver(f"{GAME} --json").lines
    assert (line["ratio"], line["states"], line["certified"]) == ("11/3", 95, True)


def test_the_saved_cycle_approaches_the_ratio(wkserver):
    (line,) = wkserver(f"{GAME} -a {MINE} -o worst.json --json").lines
    mine, optimum = wkserver(f"solve worst.json -a {MINE} -a optimum --json").lines
    replayed = Fraction(mine["cost"]) / Fraction(optimum["cost"])
    assert replayed == pytest.approx(Fraction(line["ratio"]), rel=0.02)


def test_unbounded_and_assumed_ratios_are_called_so(wkserver):
    Path("mine.py").write_text(NOISY)
    assert "ratio unbounded" in wkserver(f"{GAME} -a mine.py:Lightest").out
    assert wkserver(f"{GAME} -a mine.py:Lightest --json").lines[0]["ratio"] == "inf"
    assert "Not certified" in wkserver(f"{GAME} -a mine.py:Declaring").out


RUNS = [
    f"{GAME} -a mine.py:Noisy",
    "solve examples/pages.csv --column page --servers 2@1 -a mine.py:Noisy",
    "hunt --ratio mine.py:Noisy/lru --servers 2@1 --points 3 --length 3 --exhaustive --workers 1",
]


@pytest.mark.parametrize("line", RUNS)
def test_an_algorithms_file_is_never_overwritten(wkserver, line):
    Path("mine.py").write_text(NOISY)
    assert "would overwrite" in wkserver(f"{line} -o mine.py").err
    assert Path("mine.py").read_text() == NOISY


@pytest.mark.parametrize("line", RUNS)
def test_what_an_algorithm_prints_stays_out_of_the_json(wkserver, line):
    Path("mine.py").write_text(NOISY)
    outcome = wkserver(f"{line} --json")
    assert (outcome.code, len(outcome.lines)) == (0, 1)
    assert "serving" in outcome.err


def test_ones_own_algorithm_is_drawn(wkserver):
    assert wkserver(f"plot costs examples/small.json -a {MINE} -a fifo -o costs.svg").code == 0
    assert "GreedyDual" in Path("costs.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--max-states 10", 2, "more than 10 states"),
        ("-o worst.json", 2, "needs --algorithm"),
        ("--time-limit 0", 3, "time limit"),
    ],
)
def test_refusals(wkserver, options, code, cause):
    outcome = wkserver(f"{GAME} {options}")
    assert (outcome.code, outcome.out) == (code, "")
    assert cause in outcome.err


def test_a_failed_check_gives_no_ratio(wkserver, monkeypatch):
    monkeypatch.setattr(ratio, "check_ratio", lambda _: ["forged"])
    assert wkserver(GAME) == (1, "", "check failed: forged\n")
