"""python -m benchmarks [TRACE] [--traces FOLDER] [--only NAME]: tables in Markdown."""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import brackets, exact, hunting, offline, online
from benchmarks.measure import Row, ratio, timed
from benchmarks.workloads import uniform, web_like
from wkserver import InputError, Instance
from wkserver.formats import TraceOptions, read_trace
from wkserver.optimum import optimum
from wkserver.relaxation import relax


def _help(_: Instance) -> Iterator[Row]:
    def seconds(*command: str) -> float:
        return timed(lambda: subprocess.run(command, check=True, capture_output=True), 10)[0]

    ours = seconds(str(Path(sys.executable).with_name("wkserver")), "--help")
    yield ratio(
        "`wkserver --help` / `python -c pass`", ours, seconds(sys.executable, "-c", "pass"), most=20
    )


_BENCHMARKS: dict[str, Callable[[Instance], Iterator[Row]]] = {
    "trace": offline.whole_trace,
    "certified": offline.certified,
    "full": offline.full_lp,
    "belady": exact.one_class,
    "petersen": exact.petersen,
    "flow": online.closed_form,
    "online": online.whole_trace,
    "hunt": hunting.exhaustive,
    "help": _help,
}
_FORMER_NAMES = {"printed": "full"}


def main() -> None:
    """Run the benchmarks. A missed target is marked, and is no error."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("trace", nargs="?", help="for the ratios; by default, one is made up")
    parser.add_argument("--traces", type=Path, help="a folder with the workloads' public traces")
    parser.add_argument("--format", help="by default int32be, if the trace is not text")
    parser.add_argument("--servers", default="4@10,12@1")
    parser.add_argument(
        "--only", action="append", choices=["brackets", *_BENCHMARKS, *_FORMER_NAMES]
    )
    arguments = parser.parse_args()
    if arguments.traces and not arguments.traces.is_dir():
        parser.error(f"{arguments.traces} is not a folder")
    try:
        trace = Instance.of(arguments.servers, _requests(arguments.trace, arguments.format))
    except (InputError, OSError) as error:
        parser.error(str(error))
    relax(offline.prefix(trace, 10))  # Starts a solver's process, which all that follow reuse.
    optimum(Instance.of("2@3,2@1", uniform(8, 200)), route="rents")  # Fills Numba's cache.
    names = arguments.only or ["brackets", *_BENCHMARKS]
    if "brackets" in names:
        for line in brackets.table(arguments.traces):
            print(line, flush=True)
    if ratios := [_FORMER_NAMES.get(name, name) for name in names if name != "brackets"]:
        print("\n| measure | figure | target | from |\n|---|---|---|---|")
        for name in ratios:
            for row in _BENCHMARKS[name](trace):
                print(row, flush=True)


def _requests(path: str | None, kind: str | None) -> list[str]:
    if path is None:
        return web_like()
    try:
        return list(read_trace(path, TraceOptions(format=kind)).requests)
    except InputError:
        if kind:
            raise
        return _requests(path, "int32be")


if __name__ == "__main__":
    main()
