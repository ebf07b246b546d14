"""Run a solver in a child process, which can be stopped when the solver itself cannot.

HiGHS may overrun its own time limit and does not hear Ctrl-C. Children are kept for reuse, one
for each thread that is solving, and end with their parent.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from wkserver.budget import Budget
from wkserver.errors import UndecidedError

_Answer = TypeVar("_Answer")
_POLL_SECONDS = 0.05
_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class _Child:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self.answers: queue.SimpleQueue[object] = queue.SimpleQueue()

    def ask(self, call: Callable[[], object]) -> None:
        """Hand over the call from a thread, as even that blocks while the child starts."""
        threading.Thread(target=self._exchange, args=[call], daemon=True).start()

    def _exchange(self, call: Callable[[], object]) -> None:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(call, self.process.stdin)
            self.process.stdin.flush()
            self.answers.put(pickle.load(self.process.stdout))
        except Exception as error:
            self.answers.put(UndecidedError(f"the solver's process ended early ({error!r})"))

    def stop(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # Leaving closes the pipes and reaps the child.
            pass


_idle: dict[int, list[_Child]] = {}
"""By process id, so that a fork does not talk to its parent's children."""


def isolated(call: Callable[[], _Answer], budget: Budget) -> _Answer:
    """The value of a picklable `call`, or `UndecidedError` as soon as the budget runs out."""
    budget.require_time()
    idle = _idle.setdefault(os.getpid(), [])
    try:
        child = idle.pop()
    except IndexError:
        child = _Child()
    try:
        child.ask(call)
        while True:
            with suppress(queue.Empty):
                answer = child.answers.get(timeout=_POLL_SECONDS)
                break
            budget.require_time()
        if isinstance(answer, Exception):
            raise answer
    except BaseException:
        child.stop()
        raise
    idle.append(child)
    return cast(_Answer, answer)


@atexit.register
def _stop_idle() -> None:
    for child in _idle.pop(os.getpid(), []):
        child.stop()


def serve() -> None:
    """The child. It solves in a thread, so as to see at once when its parent has gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints now and then, which must not get among the answers.
    calls: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()

    def work() -> None:
        while True:
            try:
                answer = calls.get()()
            except Exception as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()

    threading.Thread(target=work, daemon=True).start()
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
