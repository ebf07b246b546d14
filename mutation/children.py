"""Runs work in a forked child, so that nothing that a mutant does outlasts it.

Limits are on CPU time and never on the clock, so a busy machine kills no mutant.
"""

import os
import pickle
import resource
import signal
import sys
import traceback
from collections.abc import Callable, Iterable
from typing import BinaryIO, NamedTuple, TypeVar

_Note = TypeVar("_Note")
_MEMORY = 4 * 2**30


class HarnessError(Exception):
    """A child failed outside any check. That says nothing about the mutant."""


class Ending(NamedTuple):
    """Whether a child was stopped at its limit, and the CPU time that it took."""

    out_of_time: bool
    seconds: float


def limit_cpu(seconds: float) -> None:
    """End this process after so much more CPU time, even if it is then inside Z3."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def in_child(work: Callable[[], Iterable[_Note]]) -> tuple[list[_Note], Ending]:
    """All that the work yields before it ends or is stopped."""
    sys.stdout.flush()
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        _be_the_child(work, os.fdopen(writing, "wb", buffering=0))
    os.close(writing)
    notes: list[_Note] = []
    with os.fdopen(reading, "rb") as pipe:
        while pipe.peek(1):
            notes.append(pickle.load(pipe))
    _, status, usage = os.wait4(child, 0)
    code = os.waitstatus_to_exitcode(status)
    if code not in (0, -signal.SIGPROF):
        raise HarnessError(f"a child ended with status {code}")
    return notes, Ending(code != 0, usage.ru_utime + usage.ru_stime)


def _be_the_child(work: Callable[[], Iterable[object]], pipe: BinaryIO) -> None:
    status = 1
    try:
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        for note in work():
            pipe.write(pickle.dumps(note))
        status = 0
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(status)
