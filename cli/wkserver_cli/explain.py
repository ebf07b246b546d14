"""`wkserver explain`: one algorithm's run, step by step."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Annotated

from typer import Option

from wkserver.budget import Budget
from wkserver.display import exact
from wkserver.explanation import Step, steps_of
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_cli.explaining.json_lines import step_to_json
from wkserver_cli.explaining.online_rows import online_rows
from wkserver_cli.explaining.rounding_rows import rounding_rows
from wkserver_cli.explaining.rows import Row, move_rows
from wkserver_cli.explaining.sharp_rows import sharp_rows
from wkserver_cli.options import Input, Tuning, grouped
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.paths import require_usable
from wkserver_cli.runs import NAMES, require_known, require_sound, run_checked
from wkserver_cli.solve import caveats
from wkserver_cli.tables import show_table
from wkserver_cli.wording import describe_servers

__all__ = ["command"]

_ROWS_AT_ONCE = 500
"""A longer table starts again with its headers, so that a long run shows its start at once."""


@grouped
def command(
    *,
    algorithm: Annotated[str, Option("--algorithm", "-a", metavar="NAME", help=f"One of {NAMES}.")],
    source: Input,
    tuning: Tuning,
    as_json: JsonFlag = False,
) -> None:
    """Show an algorithm's run step by step, as tables that can be followed with a pencil.

    The run is the one that `solve` makes with the same options. For a long trace, use --limit.

    \b
    Examples:
      wkserver explain examples/fractional.json -a rounding
      wkserver explain examples/pages.csv --column page --servers 1@8,1@1 --limit 9 -a online
    """
    require_known([algorithm])
    require_usable([source.file, tuning.fractional], [])
    tell = note if as_json else say
    instance, report = source.read()
    for line in report.lines():
        tell(line)
    checked, _ = run_checked(instance, [algorithm], tuning)
    require_sound(checked)
    result = checked[0].result

    steps = _in_time(steps_of(instance, result), tuning.time_limit)
    if as_json:
        for step in steps:
            json_line(step_to_json(step, instance))
    else:
        say(describe_servers(instance))
        _show(_rows(instance, result, steps))
        say()
        say(f"{result.algorithm} costs {exact(result.cost)}. Checked: {checked[0].how}.")
        if result.expected_cost is not None:
            say(f"Its mean cost over all outcomes is {exact(result.expected_cost)}.")
    if result.certified is False:
        tell("This is the best that was found, and is not certified optimal.")
    if result.rounded is not None:
        tell("Only the moves are shown. For the reasons, give the rounded weights as --servers.")
    for line in caveats([result], tuning):
        tell(line)


def _in_time(steps: Iterable[Step], time_limit: float | None) -> Iterator[Step]:
    """A time limit that is given holds for the run, and then once more for its steps."""
    budget = Budget(math.inf if time_limit is None else time_limit)
    for step in steps:
        budget.require_time()
        yield step


def _rows(instance: Instance, result: Result, steps: Iterable[Step]) -> Iterator[Row]:
    if result.sharp is not None:
        return sharp_rows(result.sharp, steps)
    if result.algorithm == "online" and result.rounded is None:
        return online_rows(instance, steps)
    if result.algorithm == "rounding" and result.rounding is not None:
        return rounding_rows(result.rounding, steps)
    return move_rows(instance, steps)


def _show(rows: Iterable[Row]) -> None:
    for table, own_rows in groupby(rows, key=lambda row: row.table):
        if table.introduction:
            say()
        for line in table.introduction:
            say(line)
        while page := [row.cells for row in islice(own_rows, _ROWS_AT_ONCE)]:
            say()
            show_table(table.headers, page, right=("time", "weight"))
