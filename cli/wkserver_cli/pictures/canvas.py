"""What the pictures share: a style, colours, and a file that is the same on every run."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from matplotlib import style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wkserver.display import printable
from wkserver.errors import LimitError
from wkserver.formats.streams.output import whole_file
from wkserver.formats.streams.source import FilePath
from wkserver_cli.pictures.choices import kind_of

# Okabe and Ito's palette for colour-blind readers. No picture relies on colour alone.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PINK, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#777777"
COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED)

_STYLE: list[str | Path] = ["default", Path(__file__).with_name("talk.mplstyle")]
_ONE_AT_A_TIME = threading.RLock()
"""Matplotlib's style is global, so threads take turns to draw."""
_NO_DATE: dict[str, dict[str, str | None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class TalkFigure(Figure):
    """A figure in the pictures' own style, which a notebook shows with no help from pyplot."""

    def _repr_png_(self) -> bytes:
        file = BytesIO()
        _write(self, file, "png")
        return file.getvalue()


@contextmanager
def blank_figure() -> Iterator[Figure]:
    """A figure to draw on within the block, whatever the user's own settings are."""
    with _ONE_AT_A_TIME, style.context(_STYLE):
        yield TalkFigure(figsize=(11, 6))


def save(figure: Figure, path: FilePath) -> None:
    """Write a figure, whole or not at all, as the name's ending says: .svg, .png or .pdf.

    Unlike `Figure.savefig`, this gives the same bytes on every run, and keeps text in SVG as text.
    """
    kind = kind_of(path)
    with whole_file(path) as file:
        _write(figure, file, kind)


def _write(figure: Figure, file: BinaryIO, kind: str) -> None:
    with _ONE_AT_A_TIME, style.context(_STYLE):
        figure.savefig(file, format=kind, metadata=_NO_DATE.get(kind))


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
