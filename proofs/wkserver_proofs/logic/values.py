"""Python values as values of the logic's sorts.

Numbers are `int` or `Fraction`, a record is a tuple, and an array is a function of the index.
"""

from collections.abc import Callable, Iterable, Mapping
from types import NoneType
from typing import TypeAlias
from typing import cast as trust

from wkserver_proofs.logic.trusted.sorts import BOOL, POINT, Sort

Function: TypeAlias = Callable[[object], object]


def value_of(thing: object, sort: Sort, number_of: Mapping[str, int]) -> object:
    """A Python value as a value of the sort, with each point replaced by its number."""
    if sort is POINT:
        return (number_of[str(thing)],)
    if sort.record_type is NoneType:
        inner = sort.fields[1][1]
        return (
            (False, default(inner)) if thing is None else (True, value_of(thing, inner, number_of))
        )
    if sort.record_type is list and isinstance(thing, Iterable):
        element = trust(Sort, sort.fields[1][1].element)
        items = {i: value_of(item, element, number_of) for i, item in enumerate(thing)}
        return len(items), Array(default(sort.fields[1][1]), items)
    if sort.fields:
        return tuple(value_of(getattr(thing, name), own, number_of) for name, own in sort.fields)
    return thing


def default(sort: Sort) -> object:
    """The value that stands wherever the logic only says that there is some value."""
    if sort.element:
        entry = default(sort.element)
        return lambda _: entry
    return tuple(default(own) for _, own in sort.fields) or (False if sort is BOOL else 0)


class Array:
    """An array with some entries changed."""

    def __init__(self, base: object, changes: dict[int, object]) -> None:
        self.base: Function = trust(Function, base.base if isinstance(base, Array) else base)
        self.changes: dict[int, object] = (
            base.changes if isinstance(base, Array) else {}
        ) | changes

    def __call__(self, index: int) -> object:
        return self.changes[index] if index in self.changes else self.base(index)
