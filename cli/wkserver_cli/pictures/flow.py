"""The online flow: each class's masses, as they drain into one request after another."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wkserver.display import exact
from wkserver.explanation.online import flow_as_solved, masses_within
from wkserver.instance import Instance, Point
from wkserver.online.events import Dummy, Flowed, Masses, Place, Served, Started
from wkserver_cli.pictures.canvas import BLACK, COLOURS, GREY, label, span, whole_ticks

Curve = list[tuple[float, float]]
"""Pairs of a place on the time axis and a mass."""

_DUMMY = Dummy(1)
"""The dummies of a class all have the same mass, so the first stands for them."""
_MARKERS = "osD^vP"
_MOST_NAMES = 40
"""With more requests than this, there is no room to name each one."""
_SAMPLES = 4
"""The straight pieces in which the exponential curves between two events are drawn."""


@dataclass
class Panel:
    """What is drawn for one class."""

    curves: defaultdict[Place, list[Curve]] = field(default_factory=lambda: defaultdict(list))
    """A place has a curve for each stretch of time in which it has mass."""
    served: list[int] = field(default_factory=list)
    """The requests that the class serves."""


def draw(figure: Figure, instance: Instance, window: range) -> None:
    """A panel for each class, heaviest on top, over the requests in `window`."""
    requests = [instance.requests[time - 1] for time in window]
    named = [point for point, _ in Counter(requests).most_common(len(COLOURS))]
    named.sort(key=requests.index)
    delta, panels = panels_of(instance, window)
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, panel, weight in zip(column, panels, instance.weights, strict=True):
        _draw_curves(axes, panel, named)
        _draw_served(axes, instance, panel, named, delta)
        axes.set(xlim=(window.start - 0.5, window.stop - 0.35), ylim=(0, 1.12 * delta))
        axes.set_yticks([0, delta], ["0", f"δ = 1/{2 * len(panels)}"])
        axes.set_ylabel(f"x, weight {exact(weight)}")
    whole_ticks(column[-1].xaxis)
    column[-1].set_xlabel(span(window, len(instance.requests)))
    if len(window) <= _MOST_NAMES:
        _name_requests(column[0], window, requests)
    figure.set_size_inches(11, 2.6 + 1.9 * len(panels))
    figure.suptitle("The flow: mass drains into each request, until one class has δ there")
    figure.legend(handles=_legend(named, panels), loc="outside lower center", ncols=5)


def panels_of(instance: Instance, window: range) -> tuple[float, list[Panel]]:
    """δ, and each class's curves. The flow for request t is spread over t − ½ to t + ½."""
    panels = [Panel() for _ in instance.classes]
    delta = 0.0
    masses: Masses = ()
    events: list[Flowed] = []
    for step in flow_as_solved(instance):
        if isinstance(step, Started):
            delta, masses = step.delta, step.masses
        elif isinstance(step, Flowed):
            events.append(step)
        elif isinstance(step, Served):
            if step.time in window:
                _extend(panels, _samples(step, masses, events, delta))
                panels[step.class_index].served.append(step.time)
            if step.time == window[-1]:
                break
            masses = events[-1].masses if events else masses
            events = []
    return delta, panels


def _samples(
    served: Served, before: Masses, events: list[Flowed], delta: float
) -> list[tuple[float, Masses]]:
    """The masses during one request, each with its place on the axis, which is linear in s."""
    left = served.time - 0.5
    samples = [(left, before)]
    whole = sum(event.duration for event in events)
    if whole == 0:
        return [*samples, (left + 1, events[-1].masses if events else before)]
    for event in events:
        width = event.duration / whole
        for piece in range(1, _SAMPLES):
            part = piece / _SAMPLES
            masses = masses_within(before, event, served.point, delta, part)
            samples.append((left + part * width, masses))
        left += width
        before = event.masses
        samples.append((left, before))
    return samples


def _extend(panels: list[Panel], samples: list[tuple[float, Masses]]) -> None:
    """Continue each place's curve through the samples. It begins and ends at mass 0."""
    for j, panel in enumerate(panels):
        for (start, before), (end, after) in pairwise(samples):
            for place in {**before[j], **after[j]}:
                if isinstance(place, Dummy) and place != _DUMMY:
                    continue
                curves = panel.curves[place]
                if not curves or place not in before[j]:
                    curves.append([(start, before[j].get(place, 0.0))])
                curves[-1].append((end, after[j].get(place, 0.0)))


def _draw_curves(axes: Axes, panel: Panel, named: list[Point]) -> None:
    for place, curves in panel.curves.items():
        if place in named:
            colour = COLOURS[named.index(str(place))]
            lines = LineCollection(curves, colors=colour, linewidths=2.2, zorder=3)
        elif place == _DUMMY:
            lines = LineCollection(curves, colors=BLACK, linewidths=1.4, linestyles="dashed")
        else:
            lines = LineCollection(curves, colors=GREY, linewidths=0.7)
        axes.add_collection(lines)


def _draw_served(
    axes: Axes, instance: Instance, panel: Panel, named: list[Point], delta: float
) -> None:
    """A mark at δ for each request that the class serves."""
    axes.axhline(delta, color=GREY, linewidth=0.8, linestyle=":", zorder=0)
    for time in panel.served:
        point = instance.requests[time - 1]
        if point in named:
            index = named.index(point)
            colour, marker = COLOURS[index], _MARKERS[index]
        else:
            colour, marker = GREY, "."
        axes.plot(time + 0.5, delta, color=colour, marker=marker, markersize=8, zorder=4)


def _name_requests(axes: Axes, window: range, requests: list[Point]) -> None:
    names = [label(point) for point in requests]
    upright = max(map(len, names)) * len(names) <= 80
    above = axes.secondary_xaxis("top")
    above.set_xticks(list(window), names, rotation=0 if upright else 90)
    above.tick_params(length=0)
    above.spines["top"].set_visible(False)


def _legend(named: list[Point], panels: list[Panel]) -> list[Artist]:
    handles: list[Artist] = [
        Line2D([], [], color=colour, marker=marker, label=f"point {label(point)}")
        for point, colour, marker in zip(named, COLOURS, _MARKERS, strict=False)
    ]
    places = {place for panel in panels for place in panel.curves}
    if places - {*named, _DUMMY}:
        handles.append(Line2D([], [], color=GREY, linewidth=0.7, label="other points"))
    if _DUMMY in places:
        handles.append(Line2D([], [], color=BLACK, linewidth=1.4, ls="--", label="each dummy"))
    handles.append(Line2D([], [], color=BLACK, marker="o", ls="", label="the class serves"))
    return handles
