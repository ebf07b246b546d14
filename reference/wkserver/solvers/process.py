"""Run a solver in a child process, which can be stopped when the solver itself cannot.

HiGHS may overrun its own time limit and does not hear Ctrl-C. Children are kept for reuse, one
for each thread that is solving, and end with their parent.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import ExitStack, suppress
from functools import partial
from typing import TypeVar, cast

from wkserver.budget import Budget
from wkserver.errors import UndecidedError
from wkserver.solvers.background import in_background

_Answer = TypeVar("_Answer")
_POLL_SECONDS = 0.05
_SECONDS_TO_END = 5
"""How long a child whose pipe has closed is given to end, so that its exit code can be read."""
_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class _DiedError(Exception):
    """A child gave no answer. The message says what became of it."""


class _Child:
    """A process that makes one call at a time."""

    def __init__(self) -> None:
        with ExitStack() as resources:
            try:
                self._complaints = resources.enter_context(tempfile.TemporaryFile())
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _CHILD, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._complaints,
                    start_new_session=True,  # Ctrl-C is for the parent to handle.
                )
            except OSError as error:
                raise _DiedError(f"could not be started ({error})") from None
            resources.enter_context(self.process)
            self._resources = resources.pop_all()

    def answer(self, message: bytes, budget: Budget) -> object:
        """What a pickled call returns, or the exception that it raises."""
        exchange = in_background(partial(self._exchange, message))
        while not wait([exchange], _POLL_SECONDS).done:
            budget.require_time()
        try:
            return exchange.result()
        except (OSError, EOFError, pickle.UnpicklingError):
            raise _DiedError(self._fate()) from None

    def stop(self) -> None:
        """Kill the process, close its files and reap it."""
        self.process.kill()
        with suppress(OSError):
            self._resources.close()

    def _exchange(self, message: bytes) -> object:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(message)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def _fate(self) -> str:
        """How the process ended, with the last line that it wrote to standard error."""
        try:
            code = self.process.wait(_SECONDS_TO_END)
        except subprocess.TimeoutExpired:
            return "wrote something that is no answer"
        if code < 0:
            fate = f"was ended by signal {-code} ({signal.strsignal(-code)})"
        else:
            fate = f"ended early with exit code {code}"
        self._complaints.seek(0)
        lines = self._complaints.read().decode(errors="replace").strip().splitlines()
        return f"{fate}: {lines[-1][:200]}" if lines else fate


_idle: dict[int, list[_Child]] = {}
"""By process id, so that a fork does not talk to its parent's children."""


def isolated(call: Callable[[], _Answer], budget: Budget) -> _Answer:
    """The value of a picklable `call`, which is made in a child process.

    If the child dies, the call is made again in a new one.

    Raises:
        OutOfTimeError: As soon as the budget runs out.
        UndecidedError: If the second child dies too. The message says how.
    """
    budget.require_time()
    message = pickle.dumps(call)
    try:
        answer = _ask(_idle_child() or _Child(), message, budget)
    except _DiedError:
        try:
            answer = _ask(_Child(), message, budget)
        except _DiedError as fate:
            raise UndecidedError(f"the solver's process failed twice; it {fate}") from None
    if isinstance(answer, Exception):
        raise answer
    return cast(_Answer, answer)


def _ask(child: _Child, message: bytes, budget: Budget) -> object:
    """The child's answer. A child that gives one is kept for reuse, and any other is stopped."""
    try:
        answer = child.answer(message, budget)
    except BaseException:
        child.stop()
        raise
    _idle.setdefault(os.getpid(), []).append(child)
    return answer


def _idle_child() -> _Child | None:
    """A child that is waiting for work, if one is still alive."""
    idle = _idle.get(os.getpid(), [])
    while True:
        try:
            child = idle.pop()  # This is atomic, so no two threads get the same child.
        except IndexError:
            return None
        if child.process.poll() is None:
            return child
        child.stop()


@atexit.register
def _stop_idle() -> None:
    while child := _idle_child():
        child.stop()


def serve() -> None:
    """Be the child. It solves in a thread, so as to see at once when its parent has gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints now and then, which must not get among the answers.
    calls: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()

    def answer_calls() -> None:
        while True:
            try:
                answer = calls.get()()
            except (ImportError, MemoryError):
                raise  # These are faults of the process, and not of the call.
            except Exception as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()

    def read_calls() -> None:
        with suppress(EOFError):
            while True:
                calls.put(pickle.load(sys.stdin.buffer))

    threading.Thread(target=_run_and_exit, args=[answer_calls], daemon=True).start()
    _run_and_exit(read_calls)


def _run_and_exit(loop: Callable[[], None]) -> None:
    """End the whole process with `loop`, so that the parent never waits for a thread that died."""
    try:
        loop()
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
