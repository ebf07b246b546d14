"""Counters that never repeat, such as the clock that dates an algorithm's moves.

While an algorithm is read, each is replaced by a number that can only be raised and compared. If
the algorithm runs like that, only the order of the counter's values matters, and orders do repeat.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce, total_ordering
from types import FunctionType, ModuleType
from typing import NoReturn

Number = int | float | Fraction
Path = tuple[str, ...]
"""The attributes that lead from the algorithm to a number."""

_DEPTH = 3


class CounterUsed(BaseException):
    """A counter's value was needed. An algorithm's own `except Exception` lets this pass."""


@dataclass(eq=False)
class Counter:
    """A counter's first and greatest values, and the sums made while serving this request."""

    path: Path
    first: Number
    greatest: Number
    sums: set[tuple[Number, Number]] = field(default_factory=set)


@total_ordering
class Tick:
    """A value of a counter. All that it reveals follows from its place among the other values."""

    def __init__(self, counter: Counter, value: Number) -> None:
        self.counter = counter
        self.value = value

    def __add__(self, step: object) -> "Tick":
        if not isinstance(step, Number) or step < 0:
            self._refuse()
        if step and (self.value, step) not in self.counter.sums:
            if self.value != self.counter.greatest:
                self._refuse()
            self.counter.greatest = self.value + step
            self.counter.sums.add((self.value, step))
        return Tick(self.counter, self.value + step)

    __radd__ = __add__

    def __eq__(self, other: object) -> bool:
        return other is not None and self.value == self._comparable(other)

    def __lt__(self, other: object) -> bool:
        return self.value < self._comparable(other)

    def __bool__(self) -> bool:
        return self != 0

    def _comparable(self, other: object) -> Number:
        """Another of its values, or a constant that it does not pass on its way up."""
        if isinstance(other, Tick) and other.counter is self.counter:
            return other.value
        if not isinstance(other, Number) or self.counter.first < other < math.inf:
            self._refuse()
        return other

    def _refuse(self, *_: object) -> NoReturn:
        raise CounterUsed(f"it needs the value of self.{'.'.join(self.counter.path)}")

    __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = __rmod__ = __pow__ = __neg__ = _refuse
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __and__ = __rshift__ = _refuse
    __int__ = __float__ = __index__ = __hash__ = __repr__ = __format__ = _refuse


def attributes(value: object) -> dict[str, object]:
    """An object's attributes, those in slots included."""
    slots = [name for kind in type(value).__mro__ for name in vars(kind).get("__slots__", ())]
    named = {name: getattr(value, name) for name in slots if hasattr(value, name)}
    return named | getattr(value, "__dict__", {})


def numbers_in(owner: object, path: Path = ()) -> Iterator[tuple[Path, Number]]:
    """The numbers among an object's attributes, and among those of its parts."""
    for name, value in attributes(owner).items():
        if isinstance(value, Number):
            yield (*path, name), value
        elif len(path) < _DEPTH and not isinstance(value, type | ModuleType | FunctionType):
            yield from numbers_in(value, (*path, name))


def replace_counter(player: object, path: Path) -> Counter:
    """Put a `Tick` in place of a fresh algorithm's number."""
    owner = reduce(getattr, path[:-1], player)
    first = getattr(owner, path[-1])
    counter = Counter(path, first, first)
    object.__setattr__(owner, path[-1], Tick(counter, first))
    return counter
