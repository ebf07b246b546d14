"""Runs a check on the unchanged code, to see which lines it reaches and what it costs.

The functions are first swapped for themselves, just as a mutant is swapped in. So a check that
could not stand the swapping would fail here, and be barred from killing anything.
"""

import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from types import FrameType, FunctionType
from typing import Literal, NamedTuple

from mutation.checks import Check, failure_of
from mutation.children import in_child, limit_cpu
from mutation.swapping import swap

SECONDS = 0.5
"""A check that takes longer is known by the lines that it has reached by then."""


class Survey(NamedTuple):
    """What a check did. `reached` has the lines of each function, counted from its first."""

    outcome: Literal["passes", "fails", "unfinished"]
    seconds: float
    reached: dict[str, frozenset[int]]


class _Enough(BaseException):
    """Stops a check. It is no `Exception`, so that nothing takes it for a failure."""


def swap_for_themselves(functions: Mapping[str, FunctionType], sources: Mapping[str, str]) -> None:
    """Swap each function for the same code, compiled afresh."""
    for file, source in sources.items():
        if own := [found for place, found in functions.items() if place.startswith(f"{file}:")]:
            swap(own, source, defaults=True)


def survey(check: Check, functions: Mapping[str, FunctionType]) -> Survey:
    """Trace the check in a child."""
    notes, _ = in_child(lambda: _traced(check, functions))
    return notes[0] if notes else Survey("unfinished", SECONDS, {})


def _traced(check: Check, functions: Mapping[str, FunctionType]) -> Iterator[Survey]:
    places = {
        (found.__code__.co_filename, found.__code__.co_qualname): place
        for place, found in functions.items()
    }
    lines: defaultdict[str, set[int]] = defaultdict(set)
    tracers = {key: _Tracer(lines[place]) for key, place in places.items()}
    files = {file for file, _ in places}
    stopped = False

    def on_call(frame: FrameType, event: str, argument: object) -> "_Tracer | None":
        code = frame.f_code
        if code.co_filename not in files:
            return None
        return tracers.get((code.co_filename, code.co_qualname.partition(".<")[0]))

    def stop(number: int, frame: FrameType | None) -> None:
        nonlocal stopped
        stopped = True
        raise _Enough

    signal.signal(signal.SIGVTALRM, stop)
    limit_cpu(10 * SECONDS)
    began, failure = time.process_time(), None
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS, SECONDS / 10)
        sys.settrace(on_call)
        failure = failure_of(check, in_kernel=True)
    except _Enough:
        pass
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        sys.settrace(None)
    reached = {
        place: frozenset(line - functions[place].__code__.co_firstlineno for line in own)
        for place, own in lines.items()
        if own
    }
    seconds = time.process_time() - began
    yield Survey("unfinished" if stopped else "fails" if failure else "passes", seconds, reached)


class _Tracer:
    def __init__(self, lines: set[int]) -> None:
        self._note: Callable[[int], None] = lines.add

    def __call__(self, frame: FrameType, event: str, argument: object) -> "_Tracer":
        if frame.f_lineno is not None:  # The timer may stop a check between two lines.
            self._note(frame.f_lineno)
        return self
