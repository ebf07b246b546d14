"""`wkserver plot`: four pictures, as SVG, PNG or PDF."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from wkserver.errors import InputError, unknown_name
from wkserver.exact import rational
from wkserver.fractional import FractionalSolution, Profile
from wkserver.instance import Instance
from wkserver.result import Result
from wkserver_cli.options import Input, Tuning, grouped
from wkserver_cli.output import note
from wkserver_cli.paths import require_usable
from wkserver_cli.runs import require_sound, run_checked

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["command"]

_KINDS = ("svg", "png", "pdf")
_WINDOW = 2_000

command = typer.Typer(
    help="""Draw a picture, as SVG, PNG or PDF. This needs the plot extra.

    \b
    Example:
      wkserver plot schedule examples/small.json -o schedule.svg
    """
)

Algorithms = Annotated[
    list[str] | None, Option("--algorithm", "-a", metavar="NAME", help="Repeat it for several.")
]
Window = Annotated[
    str | None,
    Option(metavar="FIRST:LAST", help=f"The requests to show. [default: {_WINDOW} of them]"),
]


@dataclass(frozen=True)
class Picture:
    """Where a picture goes. Building one fails, before any solving, if it could not be drawn."""

    output: Annotated[str, Option("--output", "-o", metavar="FILE", help=".svg, .png or .pdf.")]

    def __post_init__(self) -> None:
        if self._kind not in _KINDS:
            raise InputError(f"{self.output}: a picture's name ends in .svg, .png or .pdf")
        require_usable([], [self.output])
        if not find_spec("matplotlib"):
            raise InputError(
                "pictures need Matplotlib: run `pip install matplotlib`, "
                "or install wkserver with its extra, as wkserver[plot]"
            )

    @property
    def _kind(self) -> str:
        return Path(self.output).suffix.lower().removeprefix(".")

    def canvas(self) -> AbstractContextManager["Figure"]:
        """A figure that is saved when the block ends."""
        from wkserver_cli.pictures.canvas import canvas

        return canvas(self.output, self._kind)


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
    from wkserver_cli.pictures import timeline

    instance = _read(source, tuning)
    shown = _window(window, instance)
    results = _schedules(instance, ["optimum", *(algorithm or ["lru"])], tuning)
    with picture.canvas() as figure:
        timeline.draw(figure, instance, results, shown)


@command.command("stage-one", short_help="Stage I at one point, with its hysteresis.")
@grouped
def stage_one(
    picture: Picture,
    source: Input,
    tuning: Tuning,
    point: Annotated[
        str | None, Option(metavar="NAME", help="[default: where the mass changes most often]")
    ] = None,
    weight: Annotated[
        str | None, Option(metavar="W", help="The class. [default: likewise]")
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
    from wkserver_cli.pictures.stage_one import draw

    instance = _read(source, tuning)
    rounding = _schedules(instance, ["rounding"], tuning)[0].rounding
    assert rounding
    profile = _profile(rounding.solution, point, weight)
    first_change = profile.steps[min(1, len(profile.steps) - 1)][0]
    with picture.canvas() as figure:
        draw(figure, rounding, profile, _window(window, instance, near=first_change))


@command.command(short_help="The counterexample to the printed packing bound.")
@grouped
def packing(picture: Picture) -> None:
    """Draw the servers in use against the bound, under the printed and the repaired parameters.

    \b
    Example:
      wkserver plot packing -o packing.svg
    """
    from wkserver_cli.pictures.packing import draw

    with picture.canvas() as figure:
        draw(figure)


@command.command(short_help="The algorithms' cumulative costs.")
@grouped
def costs(picture: Picture, source: Input, tuning: Tuning, algorithm: Algorithms = None) -> None:
    """Draw what each algorithm has paid as the requests go by; by default all that suit.

    \b
    Example:
      wkserver plot costs examples/pages.csv --column page --servers 1@8,3@1 -o costs.svg
    """
    from wkserver_cli.pictures.costs import draw

    instance = _read(source, tuning)
    results = _schedules(instance, algorithm or [], tuning)
    with picture.canvas() as figure:
        draw(figure, instance, results)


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


def _window(text: str | None, instance: Instance, near: int = 1) -> range:
    length = len(instance.requests)
    if text is None:
        first = max(min(near - _WINDOW // 20, length - _WINDOW + 1), 1)
        return range(first, min(first + _WINDOW, length + 1))
    ends = re.fullmatch(r"(\d{0,20}):(\d{0,20})", text)
    if ends and 1 <= (first := int(ends[1] or 1)) <= (last := min(int(ends[2] or length), length)):
        return range(first, last + 1)
    raise InputError(f"--window is FIRST:LAST, within 1:{length}, not {text[:40]!r}")


def _profile(solution: FractionalSolution, point: str | None, weight: str | None) -> Profile:
    """Of the profiles that fit, the one with the most steps."""
    instance, profiles = solution.instance, list(solution.profiles)
    if point is not None:
        if point not in instance.points:
            raise unknown_name("point", point, instance.points[:20])
        profiles = [profile for profile in profiles if profile.point == point]
    if weight is not None:
        wanted = rational(weight, "--weight")
        profiles = [p for p in profiles if instance.weights[p.class_index] == wanted]
    if not profiles:
        raise InputError("the solution has no mass for that --point and --weight")
    return max(profiles, key=lambda profile: len(profile.steps))
