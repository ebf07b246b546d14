"""The steps that the plain algorithms of Section 5 yield.

`time` counts requests from 1, and is 0 at the start. Classes are counted from 0, heaviest first,
and so are the caches of the rounding, each with the outcome that follows it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.instance import Point

__all__ = ["Dummy", "Flowed", "Followed", "Requested", "Served", "Started", "Swapped"]


@dataclass(frozen=True)
class Dummy:
    """A point that nobody requests. It holds mass at the start, and is numbered from 1."""

    number: int

    def __str__(self) -> str:
        return f"dummy {self.number}"


Place = Point | Dummy
Masses = tuple[Mapping[Place, float], ...]
"""x = 1 − z, by class, wherever it is positive."""


@short_repr
@dataclass(frozen=True)
class Started:
    """The flow begins, with mass δ on 2ℓk_j places in class j."""

    time: int
    delta: float
    masses: Masses


@short_repr
@dataclass(frozen=True)
class Requested:
    """The request σ_t arrives."""

    time: int
    point: Point


@short_repr
@dataclass(frozen=True)
class Flowed:
    """Mass has flowed to the request by (16) and (17), up to the next event of the flow."""

    time: int
    duration: float
    """How far the paper's s has advanced since the event before."""
    support_sizes: tuple[int, ...]
    """|S_j| by class, which was constant meanwhile."""
    growths: tuple[float, ...]
    """By class, the factor by which z + δ grew on all of S_j."""
    emptied: tuple[tuple[Place, ...], ...]
    """By class, the places that have now run empty."""
    filled: tuple[int, ...]
    """The classes that have now reached δ on the request."""
    masses: Masses
    """After the event."""


@short_repr
@dataclass(frozen=True)
class Served:
    """(15) holds, and this class serves the request."""

    time: int
    point: Point
    class_index: int
    shares: Mapping[Point, float]
    """The class's x̃ = 2ℓx wherever it is positive, without the dummies."""
    cost: float
    """Σ W_j·(rise of x̃) so far, over all classes."""


@short_repr
class Swapped(NamedTuple):
    """One cache of the rounding loads a point. `evicted` is None if it had a free slot."""

    time: int
    cache: int
    evicted: Point | None
    loaded: Point


@short_repr
class Followed(NamedTuple):
    """In one outcome, a server follows its cache to the request. A spare has no `source`."""

    time: int
    outcome: int
    source: Point | None
    target: Point


FlowEvent = Started | Requested | Flowed | Served
PagingEvent = Swapped | Followed
