"""The scale and the hysteresis gap of Stage I, and what they guarantee (claim `tradeoff`)."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from wkserver import limits
from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.exact import RationalLike, augmentation_factor, rational
from wkserver.offline import rules


def read_epsilon(value: RationalLike) -> Fraction:
    """Read the ε of Theorem 1.3."""
    epsilon = rational(value, "epsilon")
    if not 0 < epsilon < 1:
        raise InputError(f"epsilon must lie strictly between 0 and 1, but is {epsilon}")
    return epsilon


@short_repr
@dataclass(frozen=True)
class Parameters:
    """Any scale s ≥ ℓ and gap 0 < g < 1, for instances of ℓ `classes`.

    >>> repaired = Parameters.repaired(classes=2, epsilon="1/2")
    >>> repaired.server_factor, repaired.cost_factor
    (Fraction(5, 1), Fraction(15, 1))
    """

    classes: int
    scale: Fraction
    gap: Fraction

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", rational(self.scale, "scale"))
        object.__setattr__(self, "gap", rational(self.gap, "gap"))
        if not 1 <= self.classes <= self.scale:
            raise InputError(f"1 ≤ classes ≤ scale must hold, not {self.classes} and {self.scale}")
        if not 0 < self.gap < 1:
            raise InputError(f"the gap must lie strictly between 0 and 1, but is {self.gap}")
        limits.require_at_most(limits.AUGMENTATION, math.floor(self.scale), "levels")

    @classmethod
    def repaired(cls, classes: int, epsilon: RationalLike = "1/2") -> Self:
        """The paper's scale, with the gap that keeps within (2 + ε)ℓk_j servers."""
        e = read_epsilon(epsilon)
        return cls(classes, rules.paper_scale(e, Fraction(classes)), rules.repaired_gap(e))

    @classmethod
    def printed(cls, classes: int, epsilon: RationalLike = "1/2") -> Self:
        """The paper's scale and gap, which can need nearly (4 + ε)ℓk_j/(2 − ε) servers."""
        e = read_epsilon(epsilon)
        return cls(classes, rules.paper_scale(e, Fraction(classes)), rules.printed_gap(e))

    @classmethod
    def best(cls, classes: int, augmentation: RationalLike) -> Self:
        """The least `cost_factor` within an augmentation above ℓ.

        Between whole numbers a larger scale adds no coverage, so only whole scales are tried.
        """
        c = augmentation_factor(augmentation)
        if c <= classes:
            raise InputError(
                f"the rounding needs an augmentation above the number of weights, {classes}, "
                f"not {c}"
            )
        scales = map(Fraction, range(classes, math.ceil(c)))
        return min(
            (cls(classes, s, rules.widest_gap(s, c)) for s in scales), key=lambda p: p.cost_factor
        )

    @property
    def coverage(self) -> Fraction:
        """d = ⌊s − ℓ⌋ + 1."""
        return rules.coverage(self.scale, Fraction(self.classes), lambda x: x - x % 1)

    @property
    def server_factor(self) -> Fraction:
        """s/(1 − g)."""
        return rules.server_factor(self.scale, self.gap)

    @property
    def cost_factor(self) -> Fraction:
        """s/(g·d)."""
        return rules.cost_factor(self.scale, self.gap, self.coverage)
