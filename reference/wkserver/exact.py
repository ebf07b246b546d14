"""Exact numbers: reading them, and bringing them to integers."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from wkserver import limits
from wkserver.errors import InputError, LimitError

RationalLike = Fraction | int | str | float | Decimal
Exact = Fraction | int
"""What inner loops compute with: whole numbers stay `int`, which is far faster."""

_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)")
_TOO_LARGE = 10**limits.DIGITS


def rational(value: RationalLike, what: str = "number") -> Fraction:
    """Read `value` exactly. A float means the decimal that it prints as.

    >>> rational(0.1), rational("7/2"), rational("1e3")
    (Fraction(1, 10), Fraction(7, 2), Fraction(1000, 1))
    """
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        number: Fraction | None = Fraction(value)
    else:
        number = _parse(str(value).strip(), what)
    if number is None or max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise LimitError(f"{what} is past the limit of {limits.DIGITS} digits")
    return number


def _parse(text: str, what: str) -> Fraction | None:
    """None for a number that is too long even to expand."""
    if len(text) > 2 * limits.DIGITS + 2:
        return None
    match = _NUMBER.fullmatch(text)
    if not match:
        raise InputError(f"{what} must be a number such as 3, 0.1 or 7/2, not {text[:40]!r}")
    if abs(int(match["exponent"] or 0)) > 3 * limits.DIGITS:
        return None
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{what} {text} divides by zero") from None


def whole_number(value: object, what: str) -> int:
    """Read an integer of any library's type. A float or a `bool` is none."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {value!r}")
    return int(value)


def narrow(number: Exact) -> Exact:
    """The same number, as an `int` if it is whole."""
    return number.numerator if number.denominator == 1 else number


def in_units(numbers: Sequence[Fraction]) -> tuple[Fraction, list[int]]:
    """The greatest unit that divides all the numbers, and each as a multiple of it.

    >>> in_units([Fraction(3, 2), Fraction(1)])
    (Fraction(1, 2), [3, 2])
    """
    unit = Fraction(
        math.gcd(*(number.numerator for number in numbers)) or 1,
        math.lcm(*(number.denominator for number in numbers)),
    )
    return unit, [int(number / unit) for number in numbers]


def augmentation_factor(value: RationalLike) -> Fraction:
    """Read the C of "⌊C·k_j⌋ servers in class j"."""
    factor = rational(value, "augmentation")
    if not 1 <= factor <= limits.AUGMENTATION:
        raise InputError(f"augmentation must be from 1 to {limits.AUGMENTATION}, not {factor}")
    return factor
