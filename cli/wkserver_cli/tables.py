"""Plain tables, whose cells are text and never markup."""

import shutil
import sys
from collections.abc import Collection, Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from wkserver_cli.output import printable, say

__all__ = ["show_table", "table_lines"]

_UNBOUNDED = 10_000


def show_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], right: Collection[str] = ()
) -> None:
    """Write a table. Cells wrap to fit a terminal, but a pipe gets each row on one line."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNBOUNDED
    for line in table_lines(headers, rows, right, width):
        say(line)


def table_lines(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    right: Collection[str] = (),
    width: int = _UNBOUNDED,
) -> list[str]:
    """Lay out a table. `right` names the columns that are aligned to the right.

    >>> table_lines(["point", "cost"], [["[bold]", 7]], right=["cost"])
    ['point   cost', '[bold]     7']
    """
    table = Table(box=None, pad_edge=False)
    for header in headers:
        table.add_column(
            Text(header), justify="right" if header in right else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    lines = Console(width=width, height=1, color_system=None).render_lines(table, pad=False)
    return ["".join(segment.text for segment in line).rstrip() for line in lines]
