"""Stage I at one point: the scaled mass x̃, its discretization x̄, and the hysteresis bands."""

import math
from collections import Counter
from itertools import accumulate

from matplotlib.figure import Figure

from wkserver.fractional import Profile
from wkserver.offline import Rounding
from wkserver_cli.pictures.canvas import BLACK, BLUE, ORANGE, label, span, whole_ticks
from wkserver_cli.wording import exact


def draw(figure: Figure, rounding: Rounding, profile: Profile, window: range) -> None:
    """One class on one point, over the requests in `window`."""
    instance = rounding.solution.instance
    scale, gap = rounding.parameters.scale, rounding.parameters.gap
    times = [window.start, *(time for time, _ in profile.steps if time in window[1:])]
    edges = [time - 0.5 for time in (*times, window.stop)]
    scaled = [float(scale * profile.at(time)) for time in times]
    top = max(*scaled, math.floor(max(scaled) + gap), 1)
    axes = figure.subplots()
    for level in range(1, math.ceil(top) + 1):
        name = f"hysteresis band, g = {exact(gap)}" if level == 1 else None
        axes.axhspan(
            float(level - gap), level, color=BLACK, alpha=0.16, linewidth=0, zorder=2, label=name
        )
    levels = heights(rounding, profile)
    discrete = [levels[time] for time in times]
    axes.stairs(discrete, edges, fill=True, color=ORANGE, alpha=0.55, label="x̄, discretized")
    name = f"x̃ = {exact(scale)} · x, scaled"
    axes.stairs(scaled, edges, baseline=None, color=BLUE, lw=2.5, zorder=3, label=name)
    requested = [time for time in window if instance.requests[time - 1] == profile.point]
    (marks,) = axes.plot(requested, [-0.06 * top] * len(requested), "^", color=BLACK, markersize=6)
    marks.set(label="requests to this point", rasterized=len(requested) > 400)
    axes.set(xlim=(edges[0], edges[-1]), ylim=(-0.1 * top, 1.05 * top), ylabel="servers")
    axes.set_xlabel(span(window, len(instance.requests)))
    whole_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
    weight = exact(instance.weights[profile.class_index])
    figure.suptitle(f"Stage I at point {label(profile.point)}, for the servers of weight {weight}")
    axes.set_title(
        "x̄ goes up when x̃ reaches the top of a band, and down when it reaches the bottom"
    )
    figure.legend(loc="outside lower center", ncols=4)


def heights(rounding: Rounding, profile: Profile) -> list[int]:
    """x̄ at the times 0, …, T: how many of Stage I's stays are open."""
    changes: Counter[int] = Counter()
    for stay in rounding.stays:
        if (stay.class_index, stay.point) == (profile.class_index, profile.point):
            changes[stay.begin] += 1
            changes[stay.end] -= 1
    times = range(len(rounding.solution.instance.requests) + 1)
    return list(accumulate(changes[time] for time in times))
