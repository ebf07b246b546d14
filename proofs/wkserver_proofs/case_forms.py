"""What evidence needs of any case: to tell it from others, to show it whole, and to save it."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import fields, is_dataclass

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance


def identity(case: object) -> Hashable:
    """What tells cases apart: `==` where they can be hashed, and otherwise their parts."""
    try:
        hash(case)
    except TypeError:
        if isinstance(case, list | tuple):
            return tuple(map(identity, case))
        if isinstance(case, Mapping):
            return frozenset(map(identity, case.items()))
        if isinstance(case, set):
            return frozenset(case)
        return identity(_fields(case)) if is_dataclass(case) else repr(case)
    return case


def _fields(record: object) -> dict[str, object]:
    """A dataclass's fields by name. Its `repr` may cut them short."""
    assert is_dataclass(record)
    return {field.name: getattr(record, field.name) for field in fields(record)}


def describe(part: object) -> str:
    """A part of a counterexample, with nothing left out."""
    if isinstance(part, FractionalSolution):
        profiles = (
            f"x[{x.class_index}, {x.point}] = " + " ".join(f"{t}:{mass}" for t, mass in x.steps)
            for x in part.profiles
        )
        return "; ".join([describe(part.instance), *profiles])
    if isinstance(part, Instance):
        servers = (" on ".join([f"{c.count}@{c.weight}", *c.starts]) for c in part.classes)
        return f"servers {', '.join(servers)}; requests {' '.join(part.requests)}"
    if is_dataclass(part):
        whole = ", ".join(f"{name}={describe(value)}" for name, value in _fields(part).items())
        return f"{type(part).__name__}({whole})"
    return str(part)


def savable(parts: Iterable[object]) -> Instance | FractionalSolution | None:
    """The first part of a counterexample that can be written to a file."""
    return next((part for part in parts if isinstance(part, Instance | FractionalSolution)), None)
