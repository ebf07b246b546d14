"""`wkserver conform`: test another implementation, through its standard input and output."""

import shlex
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Annotated

import typer
from typer import Argument, Option

from wkserver.display import counted
from wkserver.formats.json.conversion import to_json
from wkserver.formats.json.documents import VERSION
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.progress import showing_progress
from wkserver_proofs.conformance import TASKS, ConformanceReport, Failure, conform
from wkserver_proofs.conformance.runner import CASES, MAX_FAILURES, TIME_LIMIT

__all__ = ["command"]


def command(
    program: Annotated[
        list[str], Argument(metavar="-- PROGRAM...", help="The command to test; no shell is used.")
    ],
    task: Annotated[str, Option("--task", metavar="TASK", help=f"One of {', '.join(TASKS)}.")],
    cases: Annotated[
        int, Option(metavar="N", help="How many cases to generate, after the vectors.")
    ] = CASES,
    seed: Annotated[int, Option(metavar="N", help="The seed of the generated cases.")] = 0,
    time_limit: Annotated[
        float,
        Option(metavar="SECONDS", help="The time for each reply. The first includes starting up."),
    ] = TIME_LIMIT,
    max_failures: Annotated[
        int, Option(metavar="N", help="Stop once so many cases have failed.")
    ] = MAX_FAILURES,
    save: Annotated[
        str, Option(metavar="DIR", help="Where each failure is saved.")
    ] = "wkserver-failures",
    replay: Annotated[
        str | None, Option(metavar="FILE", help="Run only a saved failure, or a file of vectors.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Test a program on the vectors and on generated cases, and shrink each failure.

    The program answers a line of JSON with a line of JSON. docs/conformance.md has the protocol.

    \b
    Example:
      wkserver conform --task optimum --cases 20 -- python3 examples/conforming.py
    """
    with _ending_cleanly(), showing_progress() as progress:
        report = conform(
            task,
            program,
            cases=cases,
            seed=seed,
            time_limit=time_limit,
            max_failures=max_failures,
            replay=replay,
            progress=progress,
        )
    limit = [] if time_limit == TIME_LIMIT else ["--time-limit", f"{time_limit:g}"]
    for failure in report.failures:
        file = replay or _saved(failure, save)
        words = ["wkserver", "conform", "--task", task, *limit, "--replay", file, "--", *program]
        _show_failure(failure, file, shlex.join(map(str, words)) if file else None, as_json)
    _show_summary(report, as_json)
    if report.failures:
        raise typer.Exit(CHECK_FAILED)


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    """The program is in a session of its own, so these must end it too, as Ctrl-C does."""
    may_set_handlers = threading.current_thread() is threading.main_thread()
    with ExitStack() as handlers:
        for ending in (signal.SIGTERM, signal.SIGHUP):
            if may_set_handlers and signal.getsignal(ending) == signal.SIG_DFL:
                signal.signal(ending, signal.default_int_handler)
                handlers.callback(signal.signal, ending, signal.SIG_DFL)
        yield


def _saved(failure: Failure, folder: str) -> str | None:
    """A failure that cannot be saved is still shown."""
    try:
        return str(failure.save(folder))
    except OSError as error:
        note(f"warning: {folder}: the failure is not saved: {error.strerror}")
        return None


def _show_failure(failure: Failure, file: str | None, replay: str | None, as_json: bool) -> None:
    if as_json:
        json_line(
            {"version": VERSION, "failure": failure.kind, "message": failure.message}
            | to_json(failure.case)
            | {"found_by": failure.origin.id, "catches": failure.mistake}
            | {"expected": failure.expected, "actual": failure.actual}
            | {"reproduced": failure.reproduced, "shrunk": failure.shrunk}
            | {"file": file, "replay": replay}
        )
        return
    for line in [*failure.lines(), *[f"  replay: {replay}"] * bool(replay), ""]:
        say(line)


def _show_summary(report: ConformanceReport, as_json: bool) -> None:
    if as_json:
        json_line(
            {"version": VERSION, "task": report.task, "conforms": not report.failures}
            | {"vectors": report.vectors, "generated": report.generated, "failed": report.failed}
            | {"unchecked": report.unchecked, "partly_checked": report.partly_checked}
            | {"bounded": report.bounded}
        )
        return
    vectors = counted(report.vectors, "vector(s)")
    run = f"{vectors} and {counted(report.generated, 'generated case(s)')}"
    if report.failures:
        say(f"{report.task}: FAILED {report.failed} of the {run} that were run")
        return
    say(f"{report.task}: passed {run}")
    for caveat in report.caveats():
        say(caveat)
