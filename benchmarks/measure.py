"""Stopwatches, and the row that a benchmark reports."""

import gc
import math
import resource
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

_Answer = TypeVar("_Answer")


class Row(NamedTuple):
    """A figure, what it came from, and the range in which it should lie."""

    what: str
    figure: float
    basis: str
    least: float = -math.inf
    most: float = math.inf

    def __str__(self) -> str:
        target = f"≥ {self.least:g}" if self.most == math.inf else f"≤ {self.most:g}"
        verdict = "" if self.least <= self.figure <= self.most else " MISSED"
        figure = f"{self.figure:,.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        return f"| {self.what} | {figure} | {target}{verdict} | {self.basis} |"


def timed(work: Callable[[], _Answer], repeats: int = 1) -> tuple[float, _Answer]:
    """The least processor time in seconds, and the answer."""
    best = math.inf
    for _ in range(repeats):
        gc.collect()
        start = _processor_time()
        answer = work()
        best = min(best, _processor_time() - start)
    return best, answer


def ratio(
    what: str, top: float, bottom: float, least: float = -math.inf, most: float = math.inf
) -> Row:
    """One time over another."""
    return Row(what, top / bottom, f"{top:.3g} s / {bottom:.3g} s", least, most)


def agree(what: str, ours: float, theirs: float) -> None:
    """A time counts only if the answer is right."""
    if not math.isclose(ours, theirs, rel_tol=1e-6):
        raise AssertionError(f"{what}: {ours}, but {theirs} from the other side")


def _processor_time() -> float:
    """Of this process and its children. Linux alone tells that of a child that is still alive."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = ended.ru_utime + ended.ru_stime
    for children in Path("/proc/self/task").glob("*/children"):
        with suppress(OSError):  # The thread has ended meanwhile.
            for child in children.read_text().split():
                for thread in Path("/proc", child, "task").glob("*/schedstat"):
                    seconds += int(thread.read_text().split()[0]) / 1e9
    return seconds + time.process_time()
