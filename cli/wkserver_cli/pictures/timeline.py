"""Schedules as timelines: a row for each point, and a bar wherever a server stands."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wkserver.instance import Instance, Point
from wkserver.result import Result
from wkserver.schedule import Schedule
from wkserver_cli.pictures.canvas import BLACK, COLOURS, label, span, whole_ticks
from wkserver_cli.wording import caption, exact

_MOST_ROWS = 16
_ROOMY = 60
"""Up to this many requests, their marks are large and moves are drawn."""
_MOST_MARKS = 400
"""In a longer window, requests are thin ticks, and the drawing is a bitmap."""


class Bar(NamedTuple):
    """A server of this weight is on `point` for the requests in [begin, end)."""

    weight: Fraction
    point: Point
    begin: int
    end: int


def draw(figure: Figure, instance: Instance, results: Sequence[Result], window: range) -> None:
    """A panel for each result, over the requests in `window`."""
    seen = Counter(instance.requests[time - 1] for time in window)
    busiest = {point for point, _ in seen.most_common(_MOST_ROWS)}
    rows = {point: row for row, point in enumerate(p for p in instance.points if p in busiest)}
    figure.set_size_inches(11, 1.3 + len(results) * (0.7 + max(1.2, 0.22 * len(rows))))
    panels = figure.subplots(len(results), sharex=True, squeeze=False)[:, 0]
    for axes, result in zip(panels, results, strict=True):
        axes.set_title(caption(result))
        _draw_servers(axes, instance, result.schedule or Schedule(), rows, window)
        _draw_moves(axes, instance, result.schedule or Schedule(), rows, window)
        _draw_requests(axes, instance, rows, window)
        axes.set_yticks(range(len(rows)), [label(point) for point in rows])
        axes.set(ylim=(len(rows) - 0.4, -0.6), xlim=(window.start - 0.7, window.stop - 0.3))
        axes.tick_params("y", length=0, labelsize=13 if len(rows) <= 12 else 11)
        axes.grid(axis="y")
    whole_ticks(panels[-1].xaxis)
    panels[-1].set_xlabel(span(window, len(instance.requests)))
    some = f"the {len(rows)} most requested of {len(seen):,} points"
    figure.supylabel("point" if len(rows) == len(seen) else some, fontsize=13)
    figure.legend(handles=_legend(instance, window), loc="outside upper center", ncols=5)


def bars(instance: Instance, schedule: Schedule) -> Iterator[Bar]:
    """Where the servers of a feasible schedule stand. A start begins at time 0."""
    since: defaultdict[tuple[Fraction, Point], list[int]] = defaultdict(list)
    for servers in instance.classes:
        for point in servers.starts:
            since[servers.weight, point].append(0)
    for time, weight, source, target in schedule.moves:
        if source is not None:
            yield Bar(weight, source, since[weight, source].pop(), time)
        since[weight, target].append(time)
    for (weight, point), times in since.items():
        yield from (Bar(weight, point, time, len(instance.requests) + 1) for time in times)


def _look(instance: Instance, j: int) -> tuple[str, float]:
    """The colour and the width of class j: the heavier, the wider."""
    return COLOURS[j % len(COLOURS)], 13 - 7 * j / max(len(instance.classes) - 1, 1)


def _draw_servers(
    axes: Axes, instance: Instance, schedule: Schedule, rows: Mapping[Point, int], window: range
) -> None:
    shown: defaultdict[Fraction, list[Bar]] = defaultdict(list)
    for bar in bars(instance, schedule):
        if bar.point in rows and bar.begin < window.stop and bar.end > window.start:
            shown[bar.weight].append(bar)
    for j, weight in enumerate(instance.weights):
        colour, width = _look(instance, j)
        own = shown[weight]
        axes.hlines(
            [rows[bar.point] for bar in own],
            [bar.begin - 0.5 for bar in own],
            [bar.end - 0.5 for bar in own],
            colors=colour,
            linewidth=width,
            rasterized=len(window) > _MOST_MARKS,
        )


def _draw_moves(
    axes: Axes, instance: Instance, schedule: Schedule, rows: Mapping[Point, int], window: range
) -> None:
    """A thin line from each bar to the next one of its server, where there is room."""
    for time, weight, source, target in schedule.moves if len(window) <= _ROOMY else ():
        if time in window and source is not None and source in rows and target in rows:
            colour, _ = _look(instance, instance.weights.index(weight))
            axes.plot(
                [time - 0.5] * 2, [rows[source], rows[target]], color=colour, lw=1.2, zorder=1
            )


def _draw_requests(
    axes: Axes, instance: Instance, rows: Mapping[Point, int], window: range
) -> None:
    times = [time for time in window if instance.requests[time - 1] in rows]
    places = [rows[instance.requests[time - 1]] for time in times]
    (marks,) = axes.plot(times, places, rasterized=len(window) > _MOST_MARKS, zorder=3)
    marks.update(_request_mark(window))


def _request_mark(window: range) -> dict[str, str | float]:
    if len(window) > _MOST_MARKS:
        return {"linestyle": "", "marker": "|", "markersize": 3, "mew": 0.6, "color": BLACK}
    size = 7 if len(window) <= _ROOMY else 4.5
    return {"linestyle": "", "marker": "o", "markersize": size, "color": BLACK, "mec": "white"}


def _legend(instance: Instance, window: range) -> list[Artist]:
    handles: list[Artist] = []
    for j, weight in enumerate(instance.weights[:9]):
        colour, width = _look(instance, j)
        name = f"server of weight {exact(weight)}"
        handles.append(Line2D([], [], color=colour, lw=width, solid_capstyle="butt", label=name))
    request = Line2D([], [], label="request")
    request.update(_request_mark(window))
    return [*handles, request]
