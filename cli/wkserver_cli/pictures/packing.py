"""The stored counterexamples to the packing bound, under the printed and the repaired gap."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wkserver.offline import Parameters, Rounding, round_solution
from wkserver_cli.pictures.canvas import BLACK, BLUE, RED, whole_ticks
from wkserver_proofs.counterexamples import Overflow, optimal_overflow, schedule_overflow

_CLASSES, _LIGHT = 2, 1


def draw(figure: Figure) -> None:
    """Stage I on one counterexample, and the final schedule on the other."""
    figure.set_size_inches(11, 5.5)
    left, right = figure.subplots(1, 2)
    _panel(left, "Stage I, on an optimal solution", optimal_overflow(), after_stage_one)
    _panel(right, "The final schedule, on a feasible solution", schedule_overflow(), in_schedule)
    left.set_ylabel("light servers in use")
    figure.suptitle("The printed hysteresis gap breaks the packing bound")
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def after_stage_one(rounding: Rounding, time: int) -> int:
    """Σ x̄ of the light class."""
    return sum(j == _LIGHT and begin <= time < end for j, _, begin, end in rounding.stays)


def in_schedule(rounding: Rounding, time: int) -> int:
    """The light servers that have been placed."""
    light = rounding.solution.instance.weights[_LIGHT]
    placements = (move for move in rounding.schedule.moves if move.source is None)
    return sum(move.weight == light and move.time <= time for move in placements)


def _panel(
    axes: Axes, title: str, example: Overflow, count: Callable[[Rounding, int], int]
) -> None:
    solution, epsilon = example
    printed = Parameters.printed(_CLASSES, epsilon)
    repaired = Parameters.repaired(_CLASSES, epsilon)
    times = range(1, len(solution.instance.requests) + 1)
    servers = solution.instance.counts[_LIGHT]
    bound = float(repaired.server_factor * servers)
    for parameters, name, colour, marker in (
        (printed, "printed: g = ε/2", RED, "o"),
        (repaired, "repaired: g = ε/(4 + 2ε)", BLUE, "s"),
    ):
        rounding = round_solution(solution, parameters)
        counts = [count(rounding, time) for time in times]
        axes.plot(times, counts, color=colour, marker=marker, markersize=6, label=name)
        axes.text(
            times[-1] * 1.03, counts[-1], str(counts[-1]), color=colour, va="center", weight="bold"
        )
    axes.axhline(bound, color=BLACK, linestyle="--", linewidth=1.5, label="the bound (2 + ε)ℓk")
    axes.axhspan(bound, 1.25 * bound, color=RED, alpha=0.08, linewidth=0)
    axes.text(1, 1.02 * bound, f"bound {bound:g}", va="bottom")
    axes.set(xlim=(0, 1.11 * times[-1]), ylim=(-0.03 * bound, 1.25 * bound), xlabel="request")
    axes.set_title(f"{title}\nε = {epsilon}, ℓ = {_CLASSES}, k = {servers}")
    whole_ticks(axes.xaxis)
    whole_ticks(axes.yaxis)
