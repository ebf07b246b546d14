import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from functools import partial

import pytest

from wkserver import Instance, UndecidedError, solve
from wkserver.budget import Budget, OutOfTimeError
from wkserver.relaxation import relax
from wkserver.solvers import process
from wkserver.solvers.background import in_background
from wkserver.solvers.process import isolated

FRACTIONAL = Instance.of("1@2,1@1", "abcabc")


def test_a_solver_that_overruns_is_stopped():
    with pytest.raises(OutOfTimeError, match="time limit"):
        isolated(partial(time.sleep, 3600), Budget(0.3))


def test_an_error_of_the_call_is_raised_here_and_the_child_is_kept():
    child = isolated(os.getpid, Budget())
    with pytest.raises(ValueError, match="invalid literal"):
        isolated(partial(int, "x"), Budget())
    assert isolated(os.getpid, Budget()) == child


def test_an_idle_child_that_died_is_not_used_again():
    child = isolated(os.getpid, Budget())
    os.kill(child, signal.SIGKILL)
    lp = relax(FRACTIONAL)
    assert (lp.cost, lp.certified) == (Fraction(16, 3), True)


def test_a_call_whose_child_dies_is_made_again_in_a_new_one():
    first = isolated(os.getpid, Budget())
    dies_in_the_first = f"(os := __import__('os')).getpid() != {first} or os._exit(1)"
    assert isolated(partial(eval, dies_in_the_first), Budget()) is True


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(os._exit, 7), "exit code 7"),
        (partial(signal.raise_signal, signal.SIGKILL), "signal 9"),
        (partial(__import__, "no_such_solver"), "No module named 'no_such_solver'"),
        (partial(open, os.devnull), "cannot pickle"),
    ],
)
def test_when_the_second_child_dies_too_the_cause_is_named(call, cause):
    with pytest.raises(UndecidedError, match=cause):
        isolated(call, Budget())


@pytest.mark.parametrize("algorithm", ["lp", "rounding", "optimum"])
def test_a_broken_solver_is_never_taken_for_a_lack_of_time(algorithm, monkeypatch):
    monkeypatch.setattr(process, "_idle", {})
    monkeypatch.setattr(process, "_CHILD", "raise SystemExit('the library is damaged')")
    with pytest.raises(UndecidedError, match="exit code 1: the library is damaged"):
        solve(Instance.of("10@2,10@1", [*range(30)] * 2), algorithm)


def test_a_child_that_cannot_start_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(process, "_idle", {})
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with pytest.raises(UndecidedError, match="could not be started"):
        relax(FRACTIONAL)


def test_threads_that_solve_at_once_get_their_own_answers():
    weights = range(1, 4)
    instances = [Instance.of([2 * weight, weight], "abcabc") for weight in weights]
    answers = [in_background(partial(relax, instance)) for instance in instances]
    assert [answer.result().cost for answer in answers] == [Fraction(16, 3) * w for w in weights]


def test_where_no_thread_can_start_the_work_is_done_in_this_one(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr("threading.Thread.start", refuse)
    assert relax(FRACTIONAL).cost == Fraction(16, 3)


NEVER_JOINED = """
import threading

def work():
    threading.main_thread().join()
    from wkserver import Instance, solve
    print(solve(Instance.of("1@2,1@1", "abcabc"), "lp").cost)
    print(solve(Instance.of("1@2,1@1", [*range(13_000)]), "lp").cost)

threading.Thread(target=work).start()
"""


@pytest.mark.slow
def test_a_thread_that_outlives_the_main_one_can_solve():
    done = subprocess.run([sys.executable, "-c", NEVER_JOINED], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr, done.returncode) == (["16/3", "13000"], "", 0)
