"""The `wkserver` program: it finds the command, runs it and turns errors into exit codes.

Command NAME is the attribute `command` of the module `wkserver_cli.NAME`: a function with Typer
parameters, or a `typer.Typer` that holds subcommands. Its docstring is its help, and ends with an
example. It raises `typer.Exit(CHECK_FAILED)` if a check fails, and lets every error pass.
"""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from wkserver.errors import InputError, UndecidedError
from wkserver_cli.exits import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, UNDECIDED
from wkserver_cli.output import note

__all__ = ["COMMANDS", "main", "run"]

COMMANDS = {
    "solve": "Run algorithms on an instance or a trace, and check them.",
    "explain": "Show an algorithm's run step by step.",
    "check": "Check a schedule or a certificate against an instance.",
    "verify": "Verify the paper's claims.",
    "generate": "Write an instance of a lower-bound construction.",
    "conform": "Test another implementation against this one.",
    "vectors": "Write out the stored cases that test other implementations.",
    "hunt": "Search for the requests on which an algorithm does worst.",
    "ratio": "Compute an exact competitive ratio on a few points.",
    "plot": "Draw schedules, costs, or the stages of an algorithm.",
}


def main() -> None:
    """The console script."""
    sys.set_int_max_str_digits(0)  # Input has its own limit, and sums of fractions grow past it.
    sys.stdout, sys.stderr = sys.stdout or _nowhere(), sys.stderr or _nowhere()  # If closed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Hypothesis keeps a cache, by default in the working directory.
    cache = os.environ.get("XDG_CACHE_HOME") or f"{os.environ.get('HOME', '.')}/.cache"
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", f"{cache}/wkserver/hypothesis")
    code = run(sys.argv[1:])
    if code in (BROKEN_PIPE, BAD_INPUT):  # Python would try again to flush what could not be sent.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)


def _nowhere() -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(), errors="ignore")


def run(arguments: Sequence[str]) -> int:
    """Run a command line in this process, and give its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            return _dispatch(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return BROKEN_PIPE
    except InputError as error:
        return _fail(BAD_INPUT, f"error: {error}")
    except OSError as error:
        place = "" if error.filename is None else f"{error.filename}: "
        return _fail(BAD_INPUT, f"error: {place}{error.strerror or error}")
    except MemoryError:
        return _fail(BAD_INPUT, "error: out of memory; try a smaller input")
    except UndecidedError as error:
        return _fail(UNDECIDED, f"undecided: {error}")


def _fail(code: int, message: str) -> int:
    note(message)
    return code


def _dispatch(arguments: Sequence[str]) -> int:
    try:
        _application(arguments[0] if arguments else None)(list(arguments), prog_name="wkserver")
    except SystemExit as ending:
        if isinstance(ending.__context__, BrokenPipeError):  # Typer would make it a failed check.
            return BROKEN_PIPE
        return int(ending.code or 0)
    finally:
        sys.stdout.flush()
    return 0


def _application(invoked: str | None) -> typer.Typer:
    """Only the invoked command is imported. The others are names in the help."""
    application = typer.Typer(
        callback=_wkserver,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name, summary in COMMANDS.items():
        command = import_module(f"wkserver_cli.{name}").command if name == invoked else _misplaced
        if isinstance(command, typer.Typer):
            application.add_typer(command, name=name, no_args_is_help=True)
        else:
            application.command(name, short_help=summary)(command)
    return application


def _misplaced() -> None:
    raise InputError("the command must come first")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"wkserver {version('wkserver')}")
        raise typer.Exit


def _wkserver(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Weighted k-server on the uniform metric, after Gupta, Kumar and Panigrahi.

    The exit code is 0 for success, 1 if a check failed, 2 for bad input, and 3 if a solver could
    not decide in time.

    \b
    Example:
      wkserver solve examples/small.json
    """
