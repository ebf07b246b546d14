import json
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from wkserver_proofs.hunting import confirmation

SMALL = "hunt --ratio lru/optimum --servers 2@1 --points 3 --length 6 --exhaustive --workers 1"
LONGER = "hunt --ratio lru/optimum --servers 1@3,1@1 --points 4 --length 9 --exhaustive --json"


def test_the_worst_case_is_saved_as_an_instance_that_solve_reads(wkserver):
    hunted = wkserver(f"{SMALL} --json -o worst.json")
    [line] = hunted.lines
    assert hunted.code == 0
    assert (line["ratio"], line["exhaustive"], line["tried"]) == ("3/2", True, 32)
    assert line["instance"] == json.loads(Path("worst.json").read_text())
    solved = wkserver("solve worst.json -a lru -a optimum --json").lines
    assert [r["cost"] for r in solved] == [line["numerator"]["cost"], line["denominator"]["cost"]]


def test_the_text_says_how_far_the_answer_reaches(wkserver):
    scope = "all sequences of up to 6 requests to 3 points (32 distinct)"
    assert f"ratio 3/2 (1.500), the highest of {scope}" in wkserver(SMALL).out
    rounding = wkserver(f"{SMALL} --ratio rounding/lp --length 3").out
    assert "solver's optimal solution; another may cost more" in rounding


def test_an_infinite_ratio_is_named(wkserver):
    assert "ratio infinite" in wkserver(f"{SMALL} --servers 1@1,1@0").out
    assert wkserver(f"{SMALL} --servers 1@1,1@0 --json").lines[0]["ratio"] == "inf"


def test_an_exhaustive_hunt_that_is_stopped_is_undecided_and_resumes(wkserver):
    stopped = wkserver(f"{LONGER} --workers 1 --time-limit 0 --checkpoint hunt.json")
    assert (stopped.code, stopped.lines[0]["exhaustive"]) == (3, False)
    resumed = wkserver(f"{LONGER} --workers 1 --checkpoint hunt.json")
    assert (resumed.code, resumed.lines[0]["exhaustive"]) == (0, True)


@pytest.mark.slow
def test_ctrl_c_stops_the_workers_and_the_hunt_resumes(wkserver):
    search = LONGER.replace("--exhaustive", "--checkpoint hunt.json")
    command = [sys.executable, "-m", "wkserver_cli", *search.split(), "--workers", "2"]
    with subprocess.Popen([*command, "--batches", "9999"], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not Path("hunt.json").exists():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert (process.returncode, b"Traceback" in errors) == (130, False)
    batches = json.loads(Path("hunt.json").read_text())["standing"]["batches"] + 1
    resumed = wkserver(f"{search} --workers 1 --batches {batches}")
    unbroken = wkserver(f"{search} --workers 1 --batches {batches} --checkpoint other.json")
    assert resumed.lines == unbroken.lines


def test_a_failed_check_gives_no_result(wkserver, monkeypatch):
    honest = confirmation.check_result
    monkeypatch.setattr(confirmation, "check_result", lambda i, r: honest(i, replace(r, cost=0)))
    outcome = wkserver(f"{SMALL} --json -o worst.json")
    assert (outcome.code, outcome.out, Path("worst.json").exists()) == (1, "", False)
    assert "check failed: lru" in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--ratio lru", "written A/B"),
        ("--batches 0", "batches must be at least 1"),
        ("--time-limit -1", "must be 0 or more seconds"),
        ("-o missing/worst.json", "cannot write 'missing/worst.json'"),
        ("--checkpoint examples", "needs the name of a file"),
        ("--checkpoint examples/small.json", "not a hunt's checkpoint"),
        ("-o same.json --checkpoint ./same.json", "must be different files"),
        ("--scheduler unused", "cannot go with --scheduler"),
    ],
)
def test_bad_input_gets_one_message(wkserver, options, message):
    outcome = wkserver(f"{SMALL} {options}")
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
