import json
import os
import shlex
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

PYTHON = f"{shlex.quote(sys.executable)} -I -S"
RIGHT = f"{PYTHON} examples/conforming.py"
HALVING = """
import json, sys
from fractions import Fraction
sys.path.insert(0, "examples")
sys.dont_write_bytecode = True
from conforming import optimum
for message in map(json.loads, sys.stdin):
    cost = optimum(message["instance"])["cost"] / 2
    print(json.dumps({"id": message["id"], "cost": str(cost)}), flush=True)
"""


@pytest.fixture
def wrong(wkserver):
    Path("half cost.py").write_text(HALVING)
    return f"{PYTHON} 'half cost.py'"


def test_a_pass_says_what_it_did_not_check(wkserver):
    outcome = wkserver(f"conform --task online --cases 2 --time-limit 60 -- {RIGHT}")
    assert outcome.code == 0
    passed, moves, flow, mean = outcome.out.splitlines()
    assert passed.endswith("2 generated cases")
    assert moves.startswith("moves: only held to a bound: feasible")
    assert flow.startswith("fractional_cost: only held to a bound: within 1e-06")
    assert mean == "no reply had expected_cost: not checked"
    assert not Path("wkserver-failures").exists()


@pytest.mark.parametrize(("task", "bounded"), [("rounding", ["moves"]), ("cover", [])])
def test_the_summary_in_json_says_what_was_only_held_to_a_bound(wkserver, task, bounded):
    (summary,) = wkserver(
        f"conform --task {task} --cases 0 --time-limit 60 --json -- {RIGHT}"
    ).lines
    assert (summary["conforms"], list(summary["bounded"])) == (True, bounded)


def test_a_failure_is_shrunk_saved_and_replayed(wkserver, wrong):
    outcome = wkserver(f"conform --task optimum --json --time-limit 60 -- {wrong}")
    *failures, summary = outcome.lines
    assert (outcome.code, summary["conforms"], summary["failed"]) == (1, False, 3)
    for failure in failures:
        assert (failure["failure"], failure["instance"]["requests"]) == ("wrong-answer", ["a"])
        assert Fraction(failure["expected"]["cost"]) == 2 * Fraction(failure["actual"]["cost"])
        assert failure["catches"] is None  # It is found by vectors that are for other mistakes.
        again = wkserver(shlex.split(failure["replay"])[1:])
        assert again.code == 1
        assert failure["message"] in again.out
    assert wkserver(f"conform --task optimum --replay {failures[0]['file']} -- {RIGHT}").code == 0


def test_a_failure_that_cannot_be_saved_is_still_shown(wkserver, wrong):
    Path("taken").touch()
    outcome = wkserver(f"conform --task optimum --max-failures 1 --save taken -- {wrong}")
    assert outcome.code == 1
    assert "wrong-answer" in outcome.out
    assert "replay" not in outcome.out
    assert "not saved" in outcome.err


def saved(task="optimum", weight=1):
    case = {"task": task, "instance": {"servers": [{"weight": weight}], "requests": ["a"]}}
    return json.dumps({"vectors": [{"id": "", "catches": "", "case": case, "expected": {}}]})


@pytest.mark.parametrize(
    ("line", "stdin", "words"),
    [
        ("--task optimum -- ./absent", "", "cannot start './absent': No such file"),
        ("--task optimum -- examples/small.json", "", "cannot start"),
        ("--task optimun -- cat", "", "did you mean optimum"),
        ("--task optimum", "", "PROGRAM"),
        ("--task optimum --cases -1 -- cat", "", "must not be negative"),
        ("--task optimum --time-limit nan -- cat", "", "must be positive"),
        ("--task optimum --max-failures 0 -- cat", "", "at least 1"),
        ("--task optimum --replay absent.json -- cat", "", "absent.json"),
        ("--task optimum --replay - -- cat", '{"vectors": []}', "must not be empty"),
        ("--task optimum --replay - -- cat", '{"version": 2}', "version 2 is newer"),
        ("--task optimum --replay - -- cat", saved("lp"), "vectors[0] is of the task lp"),
        ("--task optimum --replay - -- cat", saved(weight=-1), "vectors[0].case: servers[0]"),
    ],
)
def test_bad_input(wkserver, line, stdin, words):
    outcome = wkserver(f"conform {line}", stdin)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_child(tmp_path, ending):
    """The program and its own child hold a pipe, which ends only when both have gone."""
    os.mkfifo(pipe := tmp_path / "pipe")
    script = (
        f"import os, time; input(); pipe = open({str(pipe)!r}, 'w')\n"
        "os.fork() and print('ready', file=pipe, flush=True)\n"
        "time.sleep(120); print('left', file=pipe)"
    )
    line = [
        "conform",
        "--task",
        "optimum",
        "--time-limit",
        "600",
        "--",
        sys.executable,
        "-c",
        script,
    ]
    with (
        subprocess.Popen(
            [sys.executable, "-m", "wkserver_cli", *line],
            cwd=tmp_path,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
        ) as runner,
        pipe.open() as held,
    ):
        assert held.readline() == "ready\n"
        runner.send_signal(ending)
        assert (held.read(), runner.wait()) == ("", 130)
        assert b"Traceback" not in runner.stderr.read()
