"""The sort of each Python type that the reader of source knows."""

from collections.abc import Sequence
from fractions import Fraction
from types import NoneType
from typing import get_args, get_origin, get_type_hints

from wkserver.errors import WkserverError
from wkserver_proofs.logic.trusted.binders import ForAll, witness
from wkserver_proofs.logic.trusted.sorts import (
    BOOL,
    INT,
    POINT,
    REAL,
    Sort,
    list_of,
    optional,
    record_of,
)
from wkserver_proofs.logic.trusted.terms import Term

_SIMPLE: dict[object, Sort] = {bool: BOOL, int: INT, Fraction: REAL, str: POINT}


class Unsupported(WkserverError):
    """The source uses something that the reader does not know, so nothing is said about it."""


def sort_of(annotation: object) -> Sort:
    """The sort for `bool`, `int`, `Fraction`, a point, or lists, named tuples and `X | None`."""
    parts = get_args(annotation)
    if annotation in _SIMPLE:
        return _SIMPLE[annotation]
    if get_origin(annotation) in (list, Sequence):
        return list_of(sort_of(parts[0]))
    if len(parts) == 2 and parts[1] is NoneType and annotation == parts[0] | None:
        return optional(sort_of(parts[0]))
    if isinstance(annotation, type) and annotation.__bases__ == (tuple,):
        fields = tuple((name, sort_of(own)) for name, own in get_type_hints(annotation).items())
        if fields and tuple(dict(fields)) == getattr(annotation, "_fields", None):
            return record_of(annotation.__name__, fields, annotation)
    raise Unsupported(f"the type {annotation}")


def anything(sort: Sort) -> Term:
    """Some fixed value of the sort, about which nothing is known."""
    return witness(ForAll(lambda _: False, sort))
