"""The sorts of terms: truth values, numbers, arrays and records. None of them is empty."""

from dataclasses import dataclass
from functools import cache


@dataclass(frozen=True, eq=False)
class Sort:
    """A set of values. Each sort is made once, so sorts are compared by identity.

    An array has an `element` at every integer. A record has `fields`, and may stand for a Python
    `record_type`.
    """

    name: str
    element: "Sort | None" = None
    fields: tuple[tuple[str, "Sort"], ...] = ()
    record_type: type | None = None


BOOL = Sort("Bool")
INT = Sort("Int")
REAL = Sort("Real")


@cache
def array_of(element: Sort) -> Sort:
    """The sort of all functions from the integers to `element`."""
    return Sort(f"array of {element.name}", element=element)


@cache
def record_of(name: str, fields: tuple[tuple[str, Sort], ...], record_type: type | None) -> Sort:
    """The sort of all tuples with these named fields, of which there must be at least one."""
    if not fields:
        raise TypeError(f"the record {name} needs a field")
    return Sort(name, fields=fields, record_type=record_type)


def list_of(element: Sort) -> Sort:
    """A Python list: a length, and an array whose entries past that length mean nothing."""
    return record_of("list", (("length", INT), ("items", array_of(element))), list)


def optional(value: Sort) -> Sort:
    """A Python value that may be None. If it is not `present`, its `value` means nothing."""
    nothing: type = type(None)
    return record_of("optional", (("present", BOOL), ("value", value)), nothing)


POINT = record_of("point", (("number", INT),), str)
"""A point in Python source, known by its number. The source can only test points for equality."""
