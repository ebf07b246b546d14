"""python -m benchmarks [TRACE] [--format F] [--only NAME]: a Markdown table of ratios."""

import argparse
import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import exact, hunting, offline, online
from benchmarks.measure import Row, ratio, timed
from wkserver import InputError, Instance
from wkserver.formats import TraceOptions, read_trace
from wkserver.relaxation import relax


def _help(_: Instance) -> Iterator[Row]:
    def seconds(*command: str) -> float:
        return timed(lambda: subprocess.run(command, check=True, capture_output=True), 10)[0]

    ours = seconds(str(Path(sys.executable).with_name("wkserver")), "--help")
    yield ratio(
        "`wkserver --help` / `python -c pass`", ours, seconds(sys.executable, "-c", "pass"), most=20
    )


_BENCHMARKS: dict[str, Callable[[Instance], Iterator[Row]]] = {
    "trace": offline.whole_trace,  # First, as it reads the process's peak memory.
    "certified": offline.certified,
    "printed": offline.printed_lp,
    "belady": exact.one_class,
    "petersen": exact.petersen,
    "flow": online.closed_form,
    "online": online.whole_trace,
    "hunt": hunting.exhaustive,
    "help": _help,
}


def _made_up_trace(length: int = 76_000) -> list[str]:
    """Like web traffic: Zipf popularity that drifts, and some requests repeat a recent one."""
    rng, requests = random.Random(0), ["0"]
    ranks = rng.choices(range(20_000), [rank**-0.75 for rank in range(1, 20_001)], k=length - 1)
    for t, rank in enumerate(ranks):
        recent = rng.choice(requests[-30:])
        requests.append(recent if rng.random() < 0.25 else str(rank + t // 2000))
    return requests


def main() -> None:
    """Run the benchmarks. A missed target is marked, and is no error."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("trace", nargs="?", help="by default, one is made up")
    parser.add_argument("--format", help="by default int32be, if the trace is not text")
    parser.add_argument("--servers", default="4@10,12@1")
    parser.add_argument("--only", action="append", choices=list(_BENCHMARKS))
    arguments = parser.parse_args()
    try:
        trace = Instance.of(arguments.servers, _requests(arguments.trace, arguments.format))
    except (InputError, OSError) as error:
        parser.error(str(error))
    relax(offline.prefix(trace, 10))  # Starts a solver's process, which all that follow reuse.
    print("| measure | figure | target | from |\n|---|---|---|---|")
    for name in arguments.only or _BENCHMARKS:
        for row in _BENCHMARKS[name](trace):
            print(row, flush=True)


def _requests(path: str | None, kind: str | None) -> list[str]:
    if path is None:
        return _made_up_trace()
    try:
        return list(read_trace(path, TraceOptions(format=kind)).requests)
    except InputError:
        if kind:
            raise
        return _requests(path, "int32be")


if __name__ == "__main__":
    main()
