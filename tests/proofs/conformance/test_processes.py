import fcntl
import signal
import sys
import tracemalloc

import pytest

from wkserver.errors import InputError
from wkserver_proofs.conformance import conform, shipped_vectors
from wkserver_proofs.conformance.programs import LINE_BYTES, Process
from wkserver_proofs.conformance.protocol import Fault
from wkserver_proofs.conformance.session import Session

PRELUDE = "import fcntl, json, os, signal, sys, time\n"
EMPTY = shipped_vectors("optimum")[0]
TRIAL = EMPTY.case, EMPTY.expected
REPLY = "print(json.dumps({'id': json.loads(line)['id'], 'cost': 0}), flush=True)"


def python(script):
    return [sys.executable, "-I", "-S", "-c", PRELUDE + script]


def fault_of(script, seconds=60, line=b"{}"):
    process = Process(python(script), seconds)
    try:
        with pytest.raises(Fault) as caught:
            process.exchange(line)
    finally:
        process.stop()
    return caught.value.kind, str(caught.value)


@pytest.mark.parametrize(
    ("script", "kind", "words"),
    [
        ("sys.exit('out of cheese')", "crash", "code 1 before it replied (its standard error ends"),
        ("pass", "crash", "code 0"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "crash", "signal 9"),
        ("print('{\"id\": 1', end='')", "crash", "code 0"),
        ("os.fork() or time.sleep(600)", "crash", "code 0"),
        ("input(); print('thinking')", "malformed", "not valid JSON"),
        ("input(); os.write(1, b'\\xff\\n')", "malformed", "utf-8"),
        ("input(); print('[' * 5000)", "malformed", "nested"),
        ("while True: print(flush=True)", "malformed", "empty"),
        ('input(); print(\'{"id": 7, "cost": 0}\')', "wrong-id", "the id 7"),
    ],
)
def test_a_broken_program_is_a_named_failure(script, kind, words):
    (failure,) = conform("optimum", python(script), max_failures=1, time_limit=60).failures
    assert (failure.kind, failure.reproduced) == (kind, True)
    assert words in failure.message


@pytest.mark.parametrize(
    "script",
    [
        "sys.stdin.read()",
        "time.sleep(600)",
        "os.close(0); os.close(1); os.close(2); time.sleep(600)",
        "signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(600)",
    ],
)
def test_silence_is_a_time_out_even_if_the_message_overfills_the_pipe(script):
    assert fault_of(script, 0.2, b"x" * 10**6)[0] == "time-out"


@pytest.mark.parametrize(
    ("stream", "seconds", "kind"), [(1, 60, "malformed"), (2, 0.4, "time-out")]
)
def test_a_flood_takes_bounded_memory(stream, seconds, kind):
    tracemalloc.start()
    try:
        found = fault_of(f"while True: os.write({stream}, b'x' * 65536)", seconds)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert found[0] == kind
    assert len(found[1]) < 1000
    assert peak < 4 * LINE_BYTES


def test_a_right_reply_may_follow_much_on_standard_error():
    process = Process(python(f"line = input(); sys.stderr.write('x' * 10**7); {REPLY}"), 60)
    assert Session(process).fault(TRIAL) is None
    process.stop()


def test_a_late_reply_is_not_read_for_the_next_case():
    """The program answers a message only when the next one comes."""
    late = 'input(); input(); print(\'{"id": 1, "cost": 9}\', flush=True)'
    process = Process(python(late), 0.2)
    session = Session(process)
    assert [session.fault(TRIAL).kind for _ in range(2)] == ["time-out", "time-out"]


def test_the_program_is_restarted_after_each_crash():
    report = conform("optimum", python("input()"), time_limit=60)
    assert (report.vectors, report.failed, len(report.failures)) == (3, 3, 1)


@pytest.mark.parametrize(
    ("script", "kind"),
    [
        (f"line = input(); {REPLY}", "crash"),
        (f"for line in sys.stdin: {REPLY}; {REPLY}", "wrong-id"),
    ],
)
def test_a_failure_that_needs_an_earlier_case_is_saved_with_it(tmp_path, script, kind):
    (failure,) = conform("optimum", python(script), max_failures=1, time_limit=60).failures
    assert (failure.kind, len(failure.vectors)) == (kind, 2)
    again = conform("optimum", python(script), replay=failure.save(tmp_path), time_limit=60)
    assert [f.message for f in again.failures] == [failure.message]


@pytest.mark.parametrize("ending", ["print('nonsense', flush=True)", "os._exit(3)", REPLY])
def test_no_grandchild_outlives_the_run(tmp_path, ending):
    """The lock is free only once every process that shares it has gone."""
    lock = tmp_path / "lock"
    script = (
        f"file = open({str(lock)!r}, 'w'); fcntl.flock(file, fcntl.LOCK_EX)\n"
        f"os.fork() or time.sleep(600)\nline = input(); {ending}; time.sleep(600)"
    )
    process = Process(python(script), 60)
    Session(process).fault(TRIAL)
    process.stop(patient=True)
    previous = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("a process is left"))
    signal.alarm(60)
    try:
        with lock.open() as file:
            assert fcntl.flock(file, fcntl.LOCK_EX) is None
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)


def test_no_shell_is_involved(tmp_path):
    with pytest.raises(InputError, match="cannot start"):
        conform("optimum", [f"echo > {tmp_path}/made"])
    with pytest.raises(InputError, match="a list of words"):
        conform("optimum", "cat")
    assert not list(tmp_path.iterdir())
