"""The intervals of (LP2), in each of which a server stays on a point."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.instance import Instance, Point


@short_repr
class Stay(NamedTuple):
    """A server of a class is on `point` at the times in [begin, end): one unit of y_{v,j,I}."""

    class_index: int
    point: Point
    begin: int
    end: int

    def holds(self, time: int) -> bool:
        """Whether the time lies in the interval."""
        return self.begin <= time < self.end


def price(instance: Instance, stay: Stay) -> Fraction:
    """A stay costs its class's weight, unless its server is already there at time 0."""
    weight = instance.classes[stay.class_index].weight
    return weight if stay.begin > 0 else Fraction(0)


def check_stays(instance: Instance, stays: Sequence[Stay]) -> None:
    """Raise `InputError` for the first stay that makes no sense for the instance."""
    end = len(instance.requests) + 1
    for stay in stays:
        has_class = 0 <= stay.class_index < len(instance.classes)
        if not (has_class and 0 <= stay.begin < stay.end <= end):
            raise InputError(f"{stay} needs a class of the instance and 0 ≤ begin < end ≤ {end}")
        if stay.begin == 0 and stay.point not in instance.classes[stay.class_index].starts:
            raise InputError(f"{stay} begins at time 0, but its class does not start there")
