"""Stopwatches, and the row that a benchmark reports."""

import gc
import math
import time
from collections.abc import Callable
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
    """The least wall-clock time in seconds, and the answer."""
    best = math.inf
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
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
