"""Running algorithms, with every result put before the checkers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import typer

from wkserver.algorithms import ALGORITHMS, compare
from wkserver.algorithms.dispatch import resolve
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.options import Tuning
from wkserver_cli.output import note, prints_aside
from wkserver_cli.progress import showing_progress
from wkserver_proofs.checkers import Violation, check_result

__all__ = ["NAMES", "Checked", "require_known", "require_sound", "run_checked"]

NAMES = f"{', '.join(ALGORITHMS)}, or your own as FILE.py:NAME"
"""The algorithms, for a command's help."""

_MOST_SHOWN = 5


class Checked(NamedTuple):
    """A result, how it was checked, and what failed."""

    result: Result
    how: str
    violations: tuple[Violation, ...]


def require_known(algorithms: Sequence[str]) -> None:
    """Refuse a misspelt name, or code that does not load, before a long file is read."""
    with prints_aside():
        for name in algorithms:
            resolve(name)


def run_checked(
    instance: Instance, algorithms: Sequence[str], tuning: Tuning, certificate: bool = False
) -> tuple[list[Checked], Mapping[str, str]]:
    """The checked results, and for each algorithm that was left out, the reason."""
    with showing_progress() as progress, prints_aside():
        options = tuning.options(instance, progress)
        options["certificate"] = certificate
        results, left_out = compare(instance, algorithms, **options)
        checked: list[Checked] = []
        for result in results:
            progress(f"checking {result.algorithm}", len(checked), len(results))
            check = check_result(instance, result)
            how = "FAILED" if check.violations else ", ".join(check.checked)
            checked.append(Checked(result, how, check.violations))
    return checked, left_out


def require_sound(checked: Sequence[Checked]) -> None:
    """Exit if a result failed its check, which is a fault of wkserver's own."""
    for result, _, violations in checked:
        for violation in violations[:_MOST_SHOWN]:
            note(f"check failed: {result.algorithm}: {violation}")
    if any(entry.violations for entry in checked):
        raise typer.Exit(CHECK_FAILED)
