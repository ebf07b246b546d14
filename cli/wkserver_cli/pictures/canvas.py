"""What the pictures share: a style, colours, and a file that is the same on every run."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

from matplotlib import style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wkserver.errors import LimitError
from wkserver.formats.streams.output import whole_file
from wkserver_cli.output import note, printable

# Okabe and Ito's palette for colour-blind readers. No picture relies on colour alone.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#777777"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED)

_NO_DATE: dict[str, dict[str, str | None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def canvas(path: str, kind: str) -> Iterator[Figure]:
    """A figure that is saved when the block ends, whatever the user's own settings are."""
    with style.context(["default", Path(__file__).with_name("talk.mplstyle")]):
        figure = Figure(figsize=(11, 6))
        yield figure
        with whole_file(path) as file, warnings.catch_warnings(record=True) as caught:
            figure.savefig(file, format=kind, metadata=_NO_DATE.get(kind))
    if kind != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        note("warning: the font lacks some characters of the points' names; SVG shows them")


def label(name: str) -> str:
    """A point's name, printable and short."""
    text = printable(name)
    return text if len(text) <= 20 else f"{text[:9]}…{text[-10:]}"


def height(number: Fraction) -> float:
    """A number as a coordinate."""
    if number > 10**300:
        raise LimitError("a picture cannot show numbers above 1e300")
    return float(number)


def whole_ticks(axis: Axis) -> None:
    """Mark whole numbers only, with thousands apart."""
    axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axis.set_major_formatter("{x:,.0f}")


def span(window: range, length: int) -> str:
    """The label of a time axis, which says if it shows only a part."""
    if len(window) == length:
        return "request"
    return f"request ({window[0]:,} to {window[-1]:,} of {length:,})"
