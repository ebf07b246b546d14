"""Progress on standard error: a bar in a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wkserver.budget import Progress
from wkserver_cli.output import note, printable

__all__ = ["showing_progress"]

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """A listener for a `Budget`. Lines written meanwhile to the same terminal go above the bar."""
    if sys.stderr.isatty():
        with _bar() as listener:
            yield listener
    else:
        yield _log()


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    ) as display:
        bar = display.add_task("working", total=None)

        def listen(task: str, done: int, total: int) -> None:
            # Rich stops the clock of a bar that is full, but more tasks may follow.
            share = min(done / total, 0.999) if total else 0
            display.update(bar, description=printable(task), completed=share, total=1)

        yield listen


def _log() -> Progress:
    last = time.monotonic()

    def listen(task: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            note(f"{task}: {done:,} of {total:,}")

    return listen
