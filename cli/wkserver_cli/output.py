"""Lines for people and for programs. Results go to standard output, all else to standard error."""

import json
import sys
from collections.abc import Mapping
from contextlib import AbstractContextManager, redirect_stdout
from typing import Annotated

import typer

from wkserver.display import printable

__all__ = ["JsonFlag", "json_line", "note", "printable", "prints_aside", "say"]

JsonFlag = Annotated[bool, typer.Option("--json", help="Write one JSON object a line.")]


def say(line: str = "") -> None:
    """Write a line of the result."""
    sys.stdout.write(f"{printable(line)}\n")
    sys.stdout.flush()


def note(line: str) -> None:
    """Write a line that is no part of the result."""
    sys.stderr.write(f"{printable(line)}\n")
    sys.stderr.flush()


def prints_aside() -> AbstractContextManager[object]:
    """While an algorithm of one's own runs, what it prints goes to standard error."""
    return redirect_stdout(sys.stderr)


def json_line(data: Mapping[str, object]) -> None:
    """Write a line of `--json`. A `Fraction` among the values becomes a string."""
    sys.stdout.write(f"{json.dumps(data, default=str, allow_nan=False)}\n")
    sys.stdout.flush()
