"""Stage II at one point: the intervals that Stage I offers, and the cheapest cover among them."""

from collections.abc import Sequence, Set

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wkserver.display import counted, exact
from wkserver.instance import Instance, Point
from wkserver.offline import Rounding, Stay
from wkserver_cli.pictures.canvas import BLACK, COLOURS, GREY, label, span, whole_ticks

_MOST_LINES = 60
"""With more requests than this, a line through the intervals for each would hide them."""
_PALE = 0.18
_BETWEEN_CLASSES = 0.4


def draw(figure: Figure, rounding: Rounding, point: Point, window: range) -> None:
    """The intervals on one point that meet `window`, with the heaviest class on top."""
    instance = rounding.solution.instance
    offered = [stay for stay in rounding.stays if stay.point == point]
    chosen = [stay for stay in rounding.chosen if stay.point == point]
    shown = [stay for stay in offered if stay.begin < window.stop and stay.end > window.start]
    axes = figure.subplots()
    rows = _draw_classes(axes, instance, shown, chosen, window)
    _draw_requests(axes, instance, point, window, rows)
    axes.set(xlim=(window.start - 0.7, window.stop - 0.3), ylim=(rows + 0.4, -0.7))
    axes.set_xlabel(span(window, len(instance.requests)))
    axes.tick_params("y", length=0)
    whole_ticks(axes.xaxis)
    figure.set_size_inches(11, min(3 + 0.4 * rows, 12))
    figure.suptitle(f"Stage II at point {label(point)}: the cheapest cover of its requests")
    offer = f"{counted(len(offered), 'interval(s)')} that cost {_cost(instance, offered)}"
    choice = f"{len(chosen):,}, at cost {_cost(instance, chosen)}"
    axes.set_title(f"Stage I offers {offer} in all. Stage II keeps {choice}.")
    figure.legend(handles=_legend(), loc="outside lower center", ncols=3)


def lanes(stays: Sequence[Stay]) -> list[list[Stay]]:
    """The intervals of one class, in rows without overlaps. These are Stage I's levels."""
    rows: list[list[Stay]] = []
    for stay in sorted(stays, key=lambda stay: (stay.begin, -stay.end)):
        free = next((row for row in rows if row[-1].end <= stay.begin), None)
        if free is None:
            rows.append([stay])
        else:
            free.append(stay)
    return rows


def _cost(instance: Instance, stays: Sequence[Stay]) -> str:
    """Each interval costs its weight, unless its server is on the point from the start."""
    return exact(sum(instance.weights[stay.class_index] for stay in stays if stay.begin))


def _draw_classes(
    axes: Axes, instance: Instance, shown: Sequence[Stay], chosen: Sequence[Stay], window: range
) -> float:
    """Draw a band of rows for each class, with level 1 lowest, and return the rows' number."""
    to_mark = set(chosen)
    top = 0.0
    middles: dict[float, str] = {}
    for j in sorted({stay.class_index for stay in shown}):
        rows = lanes([stay for stay in shown if stay.class_index == j])
        colour = COLOURS[j % len(COLOURS)]
        for index, row in enumerate(rows):
            place = top + len(rows) - 1 - index
            _draw_row(axes, row, to_mark, place, colour, window)
            to_mark -= set(row)  # Several levels can offer one interval, but it is chosen once.
        middles[top + (len(rows) - 1) / 2] = f"weight {exact(instance.weights[j])}"
        top += len(rows) + _BETWEEN_CLASSES
    axes.set_yticks(list(middles), list(middles.values()))
    return top - _BETWEEN_CLASSES


def _draw_row(
    axes: Axes, row: Sequence[Stay], chosen: Set[Stay], place: float, colour: str, window: range
) -> None:
    """An interval that began at the start runs off the left edge."""
    extents = {stay: (stay.begin - 0.44, stay.end - stay.begin - 0.12) for stay in row}
    kept = [extents[stay] for stay in row if stay in chosen]
    rest = [extents[stay] for stay in row if stay not in chosen]
    band = (place - 0.36, 0.72)
    outline = 1.8 if len(window) <= _MOST_LINES else 0.6
    axes.broken_barh(kept, band, facecolor=colour, edgecolor=BLACK, linewidth=outline)
    axes.broken_barh(rest, band, facecolor=(colour, _PALE), edgecolor=colour, linewidth=outline / 2)


def _draw_requests(axes: Axes, instance: Instance, point: Point, window: range, row: float) -> None:
    times = [time for time in window if instance.requests[time - 1] == point]
    axes.plot(times, [row + 0.1] * len(times), "^", color=BLACK, markersize=7)
    if len(times) <= _MOST_LINES:
        axes.vlines(times, -0.7, row + 0.1, color=GREY, linewidth=0.8, linestyle=":", zorder=0)


def _legend() -> list[Artist]:
    return [
        Patch(facecolor=GREY, edgecolor=BLACK, linewidth=1.8, label="chosen"),
        Patch(facecolor=(GREY, _PALE), edgecolor=GREY, label="offered, and left out"),
        Line2D([], [], color=BLACK, marker="^", linestyle="", label="requests to this point"),
    ]
