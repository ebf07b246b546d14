"""Types, and a division, for rules that take numbers and Z3 terms alike.

An algorithm calls such a rule on numbers, and a proof calls the same rule on symbols.
"""

from typing import Protocol, Self, TypeVar, cast


class Arithmetic(Protocol):
    """A `Fraction`, a `float` or a Z3 real."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __radd__(self, other: int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __rsub__(self, other: int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __truediv__(self, other: Self | int, /) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...


class Ring(Protocol):
    """An `int` too, as there is no division."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...


Number = TypeVar("Number", bound=Arithmetic)
Count = TypeVar("Count", bound=Ring)
Truth = TypeVar("Truth")
_Other = TypeVar("_Other", contravariant=True)
_Truth = TypeVar("_Truth", covariant=True)


class Ordered(Protocol[_Other, _Truth]):
    """What compares to give a `bool`, or a Z3 formula."""

    def __ge__(self, other: _Other, /) -> _Truth: ...
    def __le__(self, other: _Other, /) -> _Truth: ...


def divide(numerator: Number | int, denominator: Number | int) -> Number:
    """The true quotient. Rules never write `/`, which on Z3 integers would round down.

    >>> from fractions import Fraction
    >>> divide(1, Fraction(4))
    Fraction(1, 4)
    """
    return _as_real(numerator) / _as_real(denominator)


def _as_real(value: Number | int) -> Number:
    """A Z3 integer as a Z3 real, and anything else as it is."""
    is_z3_integer = hasattr(value, "is_int") and value.is_int()
    # Z3 reads 1.0 as the exact real 1, and converts the other factor. So this needs no import.
    return cast(Number, cast(float, value) * 1.0 if is_z3_integer else value)
