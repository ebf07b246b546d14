"""Get every thread out of Z3 before Python exits.

Python does not wait for a daemon thread. One that is still inside Z3 when the library is unloaded
may crash the process, or keep it from ending.
"""

import atexit
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import z3

_EXIT_SECONDS = 10
_POLL_SECONDS = 0.01

_records = threading.Lock()
_threads_inside: list[threading.Thread] = []
_searches: list[z3.Solver] = []
_exiting = threading.Event()


@contextmanager
def inside_z3() -> Iterator[None]:
    """Have the exit wait for this block. Once it has begun, a daemon thread ends here."""
    thread = threading.current_thread()
    with _records:
        _end_thread_if_exiting()
        _threads_inside.append(thread)
    try:
        yield
    finally:
        with _records:
            _threads_inside.remove(thread)
        _end_thread_if_exiting()


@contextmanager
def searching(solver: z3.Solver) -> Iterator[None]:
    """Have the exit interrupt the solver during this block."""
    with _records:
        _searches.append(solver)
    try:
        yield
    finally:
        with _records:
            _searches.remove(solver)


def _end_thread_if_exiting() -> None:
    if _exiting.is_set() and threading.current_thread().daemon:
        raise SystemExit


@atexit.register
def _get_threads_out() -> None:
    _exiting.set()
    deadline = time.monotonic() + _EXIT_SECONDS
    while time.monotonic() < deadline:
        with _records:
            if not any(thread.is_alive() for thread in _threads_inside):
                return
            for solver in _searches:
                solver.interrupt()
        time.sleep(_POLL_SECONDS)
