"""What each algorithm has paid, as the requests go by."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, cycle

from matplotlib.figure import Figure

from wkserver.display import counted
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver.schedule import Schedule
from wkserver_cli.pictures import canvas
from wkserver_cli.wording import caption, exact

_SAMPLES = 1_000
_LOOKS = {
    "optimum": (canvas.BLACK, "o"),
    "rounding": (canvas.BLUE, "s"),
    "sharp": (canvas.BLUE, "H"),
    "scaling": (canvas.SKY, "D"),
    "online": (canvas.GREEN, "^"),
    "lru": (canvas.ORANGE, "v"),
    "work-function": (canvas.PINK, "P"),
    "memoryless": (canvas.RED, "X"),
    "fifo": (canvas.ORANGE, "<"),
}
_OTHER_MARKERS = "*hp>d"
"""For algorithms of one's own, in turn."""


def draw(figure: Figure, instance: Instance, results: Sequence[Result]) -> None:
    """A line for each result. The legend lists them in the order in which they end."""
    length = len(instance.requests)
    times = sorted({length * step // _SAMPLES for step in range(_SAMPLES + 1)})
    axes = figure.subplots()
    ranked = sorted(results, key=lambda result: result.cost, reverse=True)
    other_markers = cycle(_OTHER_MARKERS)
    for rank, result in enumerate(ranked):
        colour, marker = _LOOKS.get(result.algorithm) or (canvas.GREY, next(other_markers))
        axes.plot(
            times,
            paid(result.schedule or Schedule(), times),
            color=colour,
            marker=marker,
            markersize=9,
            markeredgecolor="white",
            markevery=(0.2 * (rank + 1) / len(ranked), 0.2),  # Staggered, as lines may coincide.
            linestyle="-" if result.augmentation == 1 else "--",
            label=caption(result),
        )
    axes.set(xlim=(0, length), ylim=(0, None), xlabel="request", ylabel="cost so far")
    canvas.whole_ticks(axes.xaxis)
    axes.grid(axis="y")
    axes.legend(loc="upper left", handlelength=3.5, frameon=True, edgecolor="white")
    figure.suptitle(f"Cost of {counted(length, 'request(s)')}, with {_servers(instance)}")
    if any(result.augmentation > 1 for result in results):
        axes.set_title("Dashed algorithms may use more servers than the instance has")


def _servers(instance: Instance) -> str:
    if len(instance.classes) > 3:
        return f"servers of {len(instance.classes)} weights"
    counts, weights = " + ".join(map(str, instance.counts)), map(exact, instance.weights)
    noun = "server" if instance.counts == (1,) else "servers"
    return f"{counts} {noun} of weight {' and '.join(weights)}"


def paid(schedule: Schedule, times: Sequence[int]) -> list[float]:
    """The cost of the moves up to each of these times, of which the last is T."""
    canvas.height(schedule.cost)
    spent = [0.0] * len(times)
    for move in schedule.moves:
        spent[bisect_left(times, move.time)] += float(move.weight)
    return list(accumulate(spent))
