"""The steps that an explanation adds, so that a reader can tell why the next one happens."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.instance import Point
from wkserver.offline import Assigned, Chosen, Copy, Down, Needed, Offered, Up
from wkserver.online.algorithm import OnlineEvent


@short_repr
class MassChanged(NamedTuple):
    """In a fractional solution, x of a class on a point is `mass` from this time on."""

    time: int
    class_index: int
    point: Point
    mass: Fraction


@short_repr
class Held(NamedTuple):
    """The hysteresis at work: x̃ is `scaled`, below the level but within the gap, so it stays up."""

    time: int
    class_index: int
    point: Point
    level: int
    scaled: Fraction


@short_repr
class Given(NamedTuple):
    """The scaling algorithm gives a request to the class that has most of the `masses` on it."""

    time: int
    class_index: int
    point: Point
    masses: tuple[Fraction, ...]


@short_repr
class Missed(NamedTuple):
    """The class has no server on the point and none to spare, so Belady's rule looks ahead.

    `due` has the time at which the class next needs each point that it holds, or None for never.
    """

    time: int
    class_index: int
    point: Point
    due: Mapping[Point, int | None]


@short_repr
class Loaded(NamedTuple):
    """In the sharp rounding, a `slot` of a class takes a `copy`. It held `given_up`, if any."""

    time: int
    class_index: int
    slot: int
    copy: Copy
    given_up: Copy | None


@short_repr
class Drawn(NamedTuple):
    """The seed has chosen which `outcome` a class's servers follow, of so many `outcomes`."""

    time: int
    class_index: int
    outcome: int
    outcomes: int


RoundingStep = MassChanged | Up | Down | Held | Offered | Chosen | Assigned
Step = RoundingStep | Needed | Loaded | Given | Missed | Drawn | OnlineEvent
"""Any step of an explanation. `Requested` and `Move` are among the `OnlineEvent`s."""
