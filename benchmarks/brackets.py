"""How narrow a bracket each workload gets with the default options, and at what cost."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import timed
from benchmarks.workloads import WORKLOADS, Workload
from wkserver import Instance, solve
from wkserver.display import range_of
from wkserver_proofs.checkers import check_result

_MOST_GB = 2
_HEADINGS = ("workload", "requests", "servers", "bracket", "width", "target", "s", "/ web07", "GB")


class _Run(NamedTuple):
    requests: int
    lower_bound: Fraction
    cost: Fraction
    seconds: float
    gigabytes: float


def table(folder: Path | None) -> Iterator[str]:
    """The lines of a Markdown table. Each workload has a new process, which loads Numba anew."""
    yield f"| {' | '.join(_HEADINGS)} |\n{'|---' * len(_HEADINGS)}|"
    web07 = None
    for workload in WORKLOADS:
        if not workload.is_at_hand(folder):
            print(f"left out {workload.name}: it needs {workload.source}", file=sys.stderr)
            continue
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            run = process.submit(_measure, workload, folder).result()
        if workload.name == "web07":
            web07 = run.seconds
        yield f"| {' | '.join(_cells(workload, run, web07))} |"


def _measure(workload: Workload, folder: Path | None) -> _Run:
    instance = Instance.of(workload.servers, workload.requests(folder))
    seconds, result = timed(lambda: solve(instance, workload.algorithm))
    if (faults := check_result(instance, result).violations) or result.lower_bound is None:
        raise AssertionError(f"{workload.name}: the result fails its check: {faults}")
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return _Run(len(instance.requests), result.lower_bound, result.cost, seconds, gigabytes)


def _cells(workload: Workload, run: _Run, web07: float | None) -> list[str]:
    width = float(100 * (run.cost / run.lower_bound - 1))
    target = ""
    if workload.target is not None:
        target = f"{workload.target:g}%" if workload.target else "certified"
        target += _verdict(width, workload.target)
    relative = f"{run.seconds / web07:.2g}" if web07 else ""
    if web07 and workload.most_time:
        relative += f" (≤ {workload.most_time}{_verdict(run.seconds / web07, workload.most_time)})"
    classes = workload.servers.split(",")
    return [
        workload.name,
        f"{run.requests:,}",
        workload.servers if len(classes) < 5 else f"{classes[0]},…,{classes[-1]}",
        range_of(run.lower_bound, run.cost) if width else str(run.cost),
        f"{width:.2g}%" if width else "certified",
        target,
        f"{run.seconds:.1f}",
        relative,
        f"{run.gigabytes:.2f}{_verdict(run.gigabytes, _MOST_GB)}",
    ]


def _verdict(figure: float, most: float) -> str:
    return "" if figure <= most else " MISSED"
