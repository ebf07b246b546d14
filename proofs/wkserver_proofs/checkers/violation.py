"""What a checker reports."""

from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.instance import Point


@short_repr
class Violation(NamedTuple):
    """What fails, when, and where one is to blame, on which point and in the class of which weight.

    A statement about a whole run has the time T.
    """

    time: int
    message: str
    point: Point | None = None
    weight: Fraction | None = None

    def __str__(self) -> str:
        return f"time {self.time}: {self.message}"
