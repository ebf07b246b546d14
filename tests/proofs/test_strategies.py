"""The strategies reach the cases that matter."""

import subprocess
import sys
from itertools import permutations

import pytest

from wkserver import solve
from wkserver.offline import discretize
from wkserver_proofs import strategies
from wkserver_proofs.claims.hard_cases import crowded_instances, nested_stays
from wkserver_proofs.claims.stage_one import RUNS
from wkserver_proofs.enumeration import sequences
from wkserver_proofs.ledger import Effort, Tested


def held_by_hysteresis(run):
    solution, p = run
    return any(
        sum(s[:2] == x[:2] and s.begin <= t < s.end for s in stays) > p.scale * mass
        for stays in [discretize(*run)]
        for x in solution.profiles
        for t, mass in x.steps
    )


def has_a_stay_within_another(case):
    return any(
        outer[:2] == inner[:2] and outer.begin < inner.begin and inner.end < outer.end
        for outer, inner in permutations(case[1], 2)
    )


@pytest.mark.parametrize(
    ("cases", "is_hard"),
    [
        (RUNS, held_by_hysteresis),
        (strategies.instances(), lambda i: solve(i, "lp").cost < solve(i).cost),
        (
            strategies.instances(),
            lambda i: any(len(c.starts) > len(c.start_points) for c in i.classes),
        ),
        (
            strategies.instances(),
            lambda i: any(m.weight > i.weights[-1] for m in solve(i).schedule.moves),
        ),
        (
            crowded_instances(60, online=True),
            lambda i: (
                len(i.classes) == 3 and any(m.source for m in solve(i, "online").schedule.moves)
            ),
        ),
        (nested_stays(), has_a_stay_within_another),
    ],
    ids=["hysteresis", "a gap", "a shared start", "a heavy move", "an eviction", "nested stays"],
)
def test_it_is_reached(cases, is_hard):
    search = Tested("", cases, lambda case: not is_hard(case))
    assert search.run(Effort(examples=3000, shrink=False)).status == "counterexample"


def test_sequences_up_to_renaming_are_counted_by_the_bell_numbers():
    assert sum(1 for _ in sequences(points=5, length=5)) == 1 + 1 + 2 + 5 + 15 + 52
    assert sum(1 for _ in sequences(points=2, length=3, fixed=2)) == 1 + 2 + 4 + 8
    assert sum(1 for _ in sequences(points=3, length=4, repeats=False)) == 1 + 1 + 1 + 2 + 4


COLD_START = """
import sys
import wkserver
from hypothesis import given, settings
from wkserver_proofs import strategies

settings.load_profile("default")

@settings(max_examples=20, deadline=None, database=None, derandomize=True)
@given(strategies.{})
def test(drawn):
    global inside
    inside = True
    wkserver.compare(getattr(drawn, "instance", drawn), ["optimum", "lp", "rounding", "online"])
    inside = False

def hook(event, arguments):
    if inside and event in ("import", "subprocess.Popen"):
        print(event, arguments[0])

inside = False
sys.addaudithook(hook)
test()
"""


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["instances()", "fractional_solutions()"])
def test_no_case_waits_for_an_import_or_a_process_which_would_pass_the_deadline(strategy):
    command = [sys.executable, "-c", COLD_START.format(strategy)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
