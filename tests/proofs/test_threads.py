"""The public functions in threads. Each test is a script, since a fault may crash the process.

No script has a main guard.
"""

import subprocess
import sys
import textwrap

import pytest

CALLS = """
from wkserver import Instance, compare
from wkserver_proofs.checkers import cheaper_schedule, check_result, check_schedule
from wkserver_proofs.conformance import conform
from wkserver_proofs.hunting import Quarry, hunt
from wkserver_proofs.ledger import Effort, export, verify
from wkserver_proofs.optimality import check_optimal

INSTANCE = Instance.of("1@2,1@1", "abcabc")
QUARRY = Quarry("lru/optimum", "2@1", points=3, length=5, exhaustive=True)
CLAIMS = ["claim-2.2", "eq-18:printed"]

def solving():
    results = compare(INSTANCE).results
    assert not any(check_result(INSTANCE, result).violations for result in results)
    assert check_optimal(INSTANCE, results[0].schedule).optimal
    assert cheaper_schedule(INSTANCE, 7).cost == 6

def verifying(workers=1):
    assert not any(report.surprising for report in verify(CLAIMS, Effort(5), workers=workers))
    assert list(export(CLAIMS))

def hunting(workers=1):
    assert hunt(QUARRY, workers=workers).exhaustive

def conforming():
    assert conform("optimum", lambda _: {"cost": 0}, max_failures=1).failures
"""


@pytest.fixture
def output_of(tmp_path):
    def run(*parts):
        (tmp_path / "script.py").write_text("\n".join(map(textwrap.dedent, parts)))
        command = [sys.executable, "script.py"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


def test_schedules_are_checked_side_by_side(output_of):
    script = """
        from concurrent.futures import ThreadPoolExecutor
        from wkserver import Instance, Schedule, solve
        from wkserver_proofs.checkers import check_schedule

        instance = Instance.of("1@2,1@1", "abcabd" * 10)
        moves = solve(instance, "lru").schedule.moves
        def feasible(n):
            return check_schedule(instance, Schedule(moves[n % 2 :])).feasible
        with ThreadPoolExecutor(2) as pool:
            print(list(pool.map(feasible, range(40))) == [True, False] * 20)
    """
    assert output_of(script) == "True\n"


def test_terms_may_be_freed_while_another_thread_proves(output_of):
    script = """
        import threading, z3
        from wkserver_proofs.kernel import Obligation, prove

        x = z3.Real("x")
        square = Obligation("", [x > 1], x * x > x)
        sums = "".join(f"(assert (> (+ x {n}.5) (* x {n}.25)))" for n in range(100))
        scripts = (f"(declare-const x Real) {sums}".replace("x", f"x{n}") for n in range(500))
        litter = [z3.parse_smt2_string(script) for script in scripts]
        freeing = threading.Thread(target=litter.clear)  # Out of turn, as the garbage collector is.
        freeing.start()
        statuses = {prove(square).status}
        while freeing.is_alive():
            statuses.add(prove(square).status)
        print(statuses)
    """
    assert output_of(script) == "{'holds'}\n"


@pytest.mark.slow
def test_everything_runs_side_by_side(output_of):
    script = """
        from concurrent.futures import ThreadPoolExecutor
        with ThreadPoolExecutor(4) as pool:
            calls = [solving, solving, verifying, verifying, *[hunting, conforming] * 2]
            print(len(list(pool.map(lambda call: call(), calls))))
    """
    assert output_of(CALLS, script) == "8\n"


@pytest.mark.slow
def test_everything_runs_in_a_thread_that_outlives_the_main_one(output_of):
    """Even the imports come after the main thread has ended."""
    script = f"""
        import threading
        def work():
            threading.main_thread().join()
            exec({CALLS!r}, globals())
            solving(), verifying(workers=2), hunting(workers=2), conforming()
            print("done")
        threading.Thread(target=work).start()
    """
    assert output_of(script) == "done\n"


@pytest.mark.slow
def test_workers_do_not_run_the_script_again(output_of):
    script = """
        print("once", flush=True)
        verifying(workers=2), hunting(workers=2)
    """
    assert output_of(CALLS, script) == "once\n"


def test_daemon_threads_leave_z3_before_python_exits(output_of):
    script = """
        import atexit, itertools, threading, time, z3

        @atexit.register  # It is the first to be registered, so it runs last.
        def count_threads():
            for thread in threads:
                thread.join(20)
            print(sum(thread.is_alive() for thread in threads))

        from wkserver_proofs.kernel import Obligation, prove
        from wkserver_proofs.smt import solve_script

        x, y, z = z3.Ints("x y z")
        hard = Obligation("", [x * x * x + y * y * y + z * z * z == 42], x > 0)
        def ask_forever():
            for n in itertools.count():
                solve_script("(declare-const x Int) (assert (> x 0))", 600, fresh=n % 2)
        works = [ask_forever, ask_forever, lambda: prove(hard, 600)]
        threads = [threading.Thread(target=work, daemon=True) for work in works]
        for thread in threads:
            thread.start()
        time.sleep(0.3)
    """
    assert output_of(script) == "0\n"


@pytest.mark.slow
def test_pictures_are_the_same_in_threads_and_leave_the_style_alone(output_of):
    pytest.importorskip("matplotlib")
    script = """
        import matplotlib, pathlib
        from concurrent.futures import ThreadPoolExecutor
        from wkserver_cli.pictures.canvas import blank_figure, save

        def draw(n):
            with blank_figure() as figure:
                figure.add_subplot().plot([0, 1])
            save(figure, f"{n}.svg")
            return pathlib.Path(f"{n}.svg").read_bytes()
        size = matplotlib.rcParams["font.size"]
        with ThreadPoolExecutor(3) as pool:
            print(len(set(pool.map(draw, range(6)))), matplotlib.rcParams["font.size"] == size)
    """
    assert output_of(script) == "1 True\n"
