"""The pictures of `wkserver plot`, as functions that return a Matplotlib figure.

>>> from wkserver import Instance, solve
>>> instance = Instance.of("1@10,1@1", "abcab")
>>> figure = plot_schedules(instance, solve(instance, "lru"))
>>> figure.axes[0].get_title("left")
'lru: cost 23, servers 1 + 1'

Only this package imports Matplotlib, which the `plot` extra installs.
"""

from wkserver_cli.pictures.canvas import save
from wkserver_cli.pictures.figures import (
    plot_costs,
    plot_flow,
    plot_guarantees,
    plot_packing,
    plot_schedules,
    plot_stage_one,
    plot_stage_two,
)

__all__ = [
    "plot_costs",
    "plot_flow",
    "plot_guarantees",
    "plot_packing",
    "plot_schedules",
    "plot_stage_one",
    "plot_stage_two",
    "save",
]
