"""Each picture as a function that returns a figure."""

from collections.abc import Iterable

from matplotlib.figure import Figure

from wkserver.algorithms import Comparison
from wkserver.errors import InputError
from wkserver.exact import RationalLike
from wkserver.instance import Instance
from wkserver.offline import Rounding
from wkserver.result import Result
from wkserver_cli.pictures import (
    choices,
    costs,
    flow,
    guarantees,
    packing,
    stage_one,
    stage_two,
    timeline,
)
from wkserver_cli.pictures.canvas import blank_figure
from wkserver_cli.pictures.choices import Window
from wkserver_proofs.checkers import check_schedule

Results = Comparison | Result | Iterable[Result]


def plot_schedules(instance: Instance, results: Results, *, window: Window | None = None) -> Figure:
    """Draw where the servers stand over time, in a panel for each result.

    `results` is what `solve` or `compare` gave for this instance. `window` has the first and the
    last request to show; by default these are the first 2,000.
    """
    times = choices.times_shown(instance, window)
    drawn = _with_schedules(instance, results)
    with blank_figure() as figure:
        timeline.draw(figure, instance, drawn, times)
    return figure


def plot_costs(instance: Instance, results: Results) -> Figure:
    """Draw what each of the `results` of `solve` or `compare` has paid as the requests go by."""
    choices.require_requests(instance)
    drawn = _with_schedules(instance, results)
    with blank_figure() as figure:
        costs.draw(figure, instance, drawn)
    return figure


def plot_stage_one(
    run: Result | Rounding,
    *,
    point: str | int | None = None,
    weight: RationalLike | None = None,
    window: Window | None = None,
) -> Figure:
    """Draw one class's scaled mass on one point, its discretization and the hysteresis bands.

    `run` comes from `solve(instance, "rounding")` or `round_solution`. By default the `point` and
    the `weight` are those whose mass changes most often, and the `window` starts near the first
    change.
    """
    rounding = _rounding_of(run)
    instance = rounding.solution.instance
    choices.require_requests(instance)
    profile = choices.liveliest_profile(rounding.solution, point, weight)
    first_change = next((time for time, _ in profile.changes()), 1)
    times = choices.times_shown(instance, window, near=first_change)
    with blank_figure() as figure:
        stage_one.draw(figure, rounding, profile, times)
    return figure


def plot_stage_two(
    run: Result | Rounding, *, point: str | int | None = None, window: Window | None = None
) -> Figure:
    """Draw the intervals that Stage I offers on one point, and those that Stage II chooses.

    `run` comes from `solve(instance, "rounding")` or `round_solution`. By default the `point` is
    the one with the most intervals, and the `window` starts near its first request.
    """
    rounding = _rounding_of(run)
    instance = rounding.solution.instance
    name = choices.richest_point(rounding, point)
    times = choices.times_shown(instance, window, near=instance.requests.index(name) + 1)
    with blank_figure() as figure:
        stage_two.draw(figure, rounding, name, times)
    return figure


def plot_flow(instance: Instance, *, window: Window | None = None) -> Figure:
    """Draw the masses of the online algorithm's flow, in a panel for each class.

    `window` has the first and the last request to show; by default these are the first 20.
    """
    times = choices.flow_times_shown(instance, window)
    with blank_figure() as figure:
        flow.draw(figure, instance, times)
    return figure


def plot_packing() -> Figure:
    """Draw the counterexamples to the packing bound, under the printed and the repaired gap."""
    with blank_figure() as figure:
        packing.draw(figure)
    return figure


def plot_guarantees(classes: int = 2) -> Figure:
    """Draw the ratio to (LP) that is guaranteed for so many weights, against augmentation."""
    if not 1 <= classes <= guarantees.MOST_CLASSES:
        raise InputError(f"classes must be from 1 to {guarantees.MOST_CLASSES}, not {classes}")
    with blank_figure() as figure:
        guarantees.draw(figure, classes)
    return figure


def _with_schedules(instance: Instance, results: Results) -> list[Result]:
    """The results that have a schedule, once each is seen to serve this instance."""
    if isinstance(results, Comparison):
        results = results.results
    drawn = []
    for result in [results] if isinstance(results, Result) else results:
        if result.schedule is None:
            continue
        check = check_schedule(
            instance, result.schedule, augmentation=result.augmentation, method="replay"
        )
        if not check.feasible:
            cause = check.violations[0]
            raise InputError(f"{result.algorithm}'s schedule is not for this instance: {cause}")
        drawn.append(result)
    if not drawn:
        raise InputError("there is no schedule to draw; lp has none")
    return drawn


def _rounding_of(run: Result | Rounding) -> Rounding:
    if isinstance(run, Result) and run.rounded is not None:
        run = run.rounded.result
    rounding = run.rounding if isinstance(run, Result) else run
    if not isinstance(rounding, Rounding):
        raise InputError("expected what solve(instance, 'rounding') or round_solution returns")
    return rounding
