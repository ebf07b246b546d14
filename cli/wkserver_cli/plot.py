"""`wkserver plot`: pictures, as SVG, PNG or PDF."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from wkserver.errors import InputError
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_cli.options import Input, Tuning, grouped
from wkserver_cli.output import note
from wkserver_cli.paths import require_usable
from wkserver_cli.runs import NAMES, require_sound, run_checked

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["command"]

command = typer.Typer(
    help="""Draw a picture, as SVG, PNG or PDF. This needs the plot extra.

    \b
    Example:
      wkserver plot schedule examples/small.json -o schedule.svg
    """
)

Algorithms = Annotated[
    list[str] | None,
    Option("--algorithm", "-a", metavar="NAME", help=f"One of {NAMES}. Repeat it for several."),
]
Window = Annotated[
    str | None,
    Option(metavar="FIRST:LAST", help="The requests to show. [default: as many as fit]"),
]


@dataclass(frozen=True)
class Picture:
    """Where a picture goes. Building one fails, before any solving, if it could not be drawn."""

    output: Annotated[
        str,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Where to write the picture: a .svg, .png or .pdf file.",
        ),
    ]

    def __post_init__(self) -> None:
        if not find_spec("matplotlib"):
            raise InputError(
                "pictures need Matplotlib: run `pip install matplotlib`, "
                "or install wkserver with its extra, as wkserver[plot]"
            )
        from wkserver_cli.pictures.choices import kind_of

        kind_of(self.output)
        require_usable([], [self.output])

    def save(self, figure: "Figure") -> None:
        """Write the file, and say if the font could not show a name."""
        from wkserver_cli.pictures import save

        with warnings.catch_warnings(record=True) as caught:
            save(figure, self.output)
        lacks_glyphs = any("Glyph" in str(warning.message) for warning in caught)
        if lacks_glyphs and not self.output.lower().endswith(".svg"):
            note("warning: the font lacks some characters of the points' names; SVG shows them")


@command.command(short_help="Schedules as timelines, the optimum beside an algorithm.")
@grouped
def schedule(
    picture: Picture,
    source: Input,
    tuning: Tuning,
    algorithm: Algorithms = None,
    window: Window = None,
) -> None:
    """Draw where the servers stand over time: the optimum, and beside it lru or each --algorithm.

    \b
    Example:
      wkserver plot schedule examples/small.json --algorithm lru -o schedule.svg
    """
    from wkserver_cli.pictures import plot_schedules

    instance = _read(source, tuning)
    shown = _window(window, instance)
    results = _schedules(instance, ["optimum", *(algorithm or ["lru"])], tuning)
    picture.save(plot_schedules(instance, results, window=shown))


@command.command("stage-one", short_help="Stage I at one point, with its hysteresis.")
@grouped
def stage_one(
    picture: Picture,
    source: Input,
    tuning: Tuning,
    point: Annotated[
        str | None,
        Option(
            metavar="NAME", help="The point to show. [default: where the mass changes most often]"
        ),
    ] = None,
    weight: Annotated[
        str | None,
        Option(
            metavar="W", help="The class to show. [default: the one whose mass changes most often]"
        ),
    ] = None,
    window: Window = None,
) -> None:
    """Draw a point's scaled mass, its discretization and the hysteresis bands.

    The LP's own solution is nearly always integral, so --fractional shows more.

    \b
    Example:
      wkserver plot stage-one examples/wavering.json \\
        --fractional examples/wavering-fractional.json -o stage-one.svg
    """
    from wkserver_cli.pictures import plot_stage_one

    instance = _read(source, tuning)
    shown = _window(window, instance)
    (result,) = _schedules(instance, ["rounding"], tuning)
    picture.save(plot_stage_one(result, point=point, weight=weight, window=shown))


@command.command("stage-two", short_help="Stage II at one point: intervals offered and chosen.")
@grouped
def stage_two(
    picture: Picture,
    source: Input,
    tuning: Tuning,
    point: Annotated[
        str | None,
        Option(
            metavar="NAME", help="The point to show. [default: the one with the most intervals]"
        ),
    ] = None,
    window: Window = None,
) -> None:
    """Draw the intervals that Stage I offers on a point, and the cheapest cover among them.

    \b
    Example:
      wkserver plot stage-two examples/wavering.json \\
        --fractional examples/wavering-fractional.json -o stage-two.svg
    """
    from wkserver_cli.pictures import plot_stage_two

    instance = _read(source, tuning)
    shown = _window(window, instance)
    (result,) = _schedules(instance, ["rounding"], tuning)
    picture.save(plot_stage_two(result, point=point, window=shown))


@command.command(short_help="The online algorithm's flow: masses draining into each request.")
@grouped
def flow(picture: Picture, source: Input, window: Window = None) -> None:
    """Draw each class's mass on each point, as the flow of Section 5.1 serves the requests.

    \b
    Example:
      wkserver plot flow examples/fractional.json -o flow.svg
    """
    from wkserver_cli.pictures import plot_flow

    instance = _read(source, Tuning())
    picture.save(plot_flow(instance, window=_window(window, instance)))


@command.command(short_help="The counterexample to the printed packing bound.")
@grouped
def packing(picture: Picture) -> None:
    """Draw the servers in use against the bound, under the printed and the repaired parameters.

    \b
    Example:
      wkserver plot packing -o packing.svg
    """
    from wkserver_cli.pictures import plot_packing

    picture.save(plot_packing())


@command.command(short_help="The guarantees against the augmentation.")
@grouped
def guarantees(
    picture: Picture,
    classes: Annotated[int, Option(metavar="L", help="The number of weights, up to 20.")] = 2,
) -> None:
    """Draw Theorems 1.2 and 1.3 and the exact integrality gap, against the augmentation.

    \b
    Example:
      wkserver plot guarantees -o guarantees.svg
    """
    from wkserver_cli.pictures import plot_guarantees

    picture.save(plot_guarantees(classes))


@command.command(short_help="The algorithms' cumulative costs.")
@grouped
def costs(picture: Picture, source: Input, tuning: Tuning, algorithm: Algorithms = None) -> None:
    """Draw what each algorithm has paid as the requests go by; by default all that suit.

    \b
    Example:
      wkserver plot costs examples/pages.csv --column page --servers 1@8,3@1 -o costs.svg
    """
    from wkserver_cli.pictures import plot_costs

    instance = _read(source, tuning)
    results = _schedules(instance, algorithm or [], tuning)
    picture.save(plot_costs(instance, results))


def _read(source: Input, tuning: Tuning) -> Instance:
    require_usable([source.file, tuning.fractional])
    instance, report = source.read()
    if not instance.requests:
        raise InputError(f"{report.name}: there are no requests to draw")
    for line in report.lines():
        note(line)
    return instance


def _schedules(instance: Instance, algorithms: Sequence[str], tuning: Tuning) -> list[Result]:
    """Results with a schedule. Nothing is drawn unless it passes the checks of `solve`."""
    if "lp" in algorithms:
        raise InputError("lp has no schedule to draw")
    checked, left_out = run_checked(instance, algorithms, tuning)
    for name, reason in left_out.items():
        note(f"left out {name}: {reason}")
    require_sound(checked)
    return [entry.result for entry in checked if entry.result.schedule is not None]


def _window(text: str | None, instance: Instance) -> tuple[int, int] | None:
    """The ends of --window, either of which may be left out. It is checked before solving."""
    from wkserver_cli.pictures.choices import times_shown

    if text is None:
        return None
    ends = re.fullmatch(r"(\d{0,20}):(\d{0,20})", text)
    if not ends:
        raise InputError(f"--window must be FIRST:LAST, such as 1:100, not {text[:40]!r}")
    times = times_shown(instance, (int(ends[1] or 1), int(ends[2] or len(instance.requests))))
    return times[0], times[-1]
