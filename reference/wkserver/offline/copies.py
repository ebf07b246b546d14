"""The copies of points, on which the sharp rounding runs Belady's rule."""

import math
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.exact import RationalLike, augmentation_factor
from wkserver.instance import Instance, Point


@short_repr
class Copy(NamedTuple):
    """The copy of a `point` at a `level` from 1 to C. Belady's rule knows it by its `name`."""

    name: Point
    point: Point
    level: int


@short_repr
class Copies(NamedTuple):
    """Every point of an instance has `each` copies. They are `listed`, and no two share a name."""

    each: int
    listed: list[Copy]


def make_copies(instance: Instance, augmentation: RationalLike | None = None) -> Copies:
    """Give each point ⌊C⌋ copies, for an augmentation C ≥ ℓ that is 2ℓ by default.

    They are listed level by level. A first copy has its point's name, and the others new ones.

    >>> [copy.name for copy in make_copies(Instance.of("1@1", "ab"), augmentation=2).listed]
    ['a', 'b', 'a#2', 'b#2']
    """
    each = whole_augmentation(len(instance.classes), augmentation)
    mark = "#" * (1 + max((v.count("#") for v in instance.points), default=0))
    listed = [Copy(v, v, 1) for v in instance.points]
    for level in range(2, each + 1):
        listed += [Copy(f"{v}{mark}{level}", v, level) for v in instance.points]
    return Copies(each, listed)


def point_of(copies: Copies, name: Point) -> Point:
    """The point that has a copy of this name."""
    point = name
    for copy in copies.listed:
        if copy.name == name:
            point = copy.point
    return point


def whole_augmentation(classes: int, augmentation: RationalLike | None) -> int:
    """⌊C⌋, or 2ℓ if there is no C. One below ℓ raises `InputError`."""
    if augmentation is None:
        return 2 * classes
    factor = augmentation_factor(augmentation)
    if factor < classes:
        raise InputError(
            f"the augmentation must be at least the number of weights, {classes}, but is {factor}; "
            "below that the integrality gap is unbounded (Theorem 1.2)"
        )
    return math.floor(factor)


def exact_gap(classes: int, augmentation: int) -> Fraction:
    """C/(C − ℓ + 1): the integrality gap for ℓ weights and a whole augmentation C ≥ ℓ."""
    return Fraction(augmentation) / (augmentation - classes + 1)
