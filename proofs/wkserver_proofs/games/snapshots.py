"""All that an object holds, as a value that can be hashed and compared."""

import random
import sys
from collections.abc import Hashable, Iterator, Sequence
from enum import Enum
from fractions import Fraction
from logging import Logger
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType

import numpy as np

from wkserver.errors import InputError
from wkserver_proofs.games.counters import Counter, Tick

_PLAIN = (type(None), bool, int, str, bytes, Fraction, range)
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)
_CHANCE = {"random", "Random", "SystemRandom", "secrets", "urandom", "default_rng"}
"""Code that has one of these names is taken to be randomized."""
_BOOKKEEPING = ("__builtins__", "__loader__", "__spec__", "__slotnames__", "__warningregistry__")


def snapshot(value: object, counters: Sequence[Counter]) -> Hashable:
    """An algorithm's state. The values of its counters are known by their order alone."""
    walk = _Walk()
    contents = walk.describe(value)
    orders = []
    for counter in counters:
        values = [tick.value for tick in walk.ticks if tick.counter is counter]
        values += [counter.first, counter.greatest]
        ascending = sorted(set(values))
        orders.append(tuple(map(ascending.index, values)))
    return contents, tuple(orders)


def surroundings(builder: object) -> Hashable:
    """What an algorithm's code can reach by name: class attributes, closures and globals."""
    return _WideWalk().describe(builder)


class _Walk:
    """Describes a value by what would be pickled of it. A part met again is known by its number."""

    def __init__(self) -> None:
        self.ticks: list[Tick] = []
        self._met: dict[int, tuple[int, object]] = {}

    def describe(self, value: object) -> Hashable:
        if type(value) in _PLAIN:
            return type(value), value
        if isinstance(value, float):
            return repr(value)
        if isinstance(value, Tick):
            self.ticks.append(value)
            return value.counter.path
        if isinstance(value, tuple | frozenset) and not hasattr(value, "__dict__"):
            return type(value), *map(self.describe, value)
        if id(value) in self._met:
            return self._met[id(value)][0]
        self._met[id(value)] = len(self._met), value  # Kept alive, so that its id is not reused.
        return self.describe(tuple(self.parts(value))), id(type(value))

    def parts(self, value: object) -> Iterator[object]:
        if isinstance(value, _GENERATORS):
            raise InputError("it has a random generator, so it is not deterministic")
        if isinstance(value, type | ModuleType | Enum | Logger):
            yield id(value)
        elif isinstance(value, FunctionType):
            yield from (id(value.__code__), value.__defaults__, value.__kwdefaults__, vars(value))
            yield from (cell.cell_contents for cell in value.__closure__ or ())
        elif isinstance(value, MethodType | BuiltinFunctionType):
            yield from (value.__qualname__, value.__self__)
        elif type(value) in (list, set):
            assert isinstance(value, list | set)
            yield from value
        elif type(value) is dict:
            yield from value.items()
        else:
            yield from self.pickled(value)

    def pickled(self, value: object) -> Iterator[object]:
        yield getattr(value, "__dict__", None)  # Its own recipe may leave something out.
        try:
            recipe = value.__reduce_ex__(4)
        except Exception:
            recipe = (self.unreadable(value),)
        for part in recipe:
            yield tuple(part) if isinstance(part, Iterator) else part

    def unreadable(self, value: object) -> object:
        raise InputError(f"it holds a {type(value).__name__}, which cannot be read")


class _WideWalk(_Walk):
    """Also enters the classes, functions and modules that are not a library's."""

    def parts(self, value: object) -> Iterator[object]:
        if isinstance(value, type | ModuleType) and _is_own(value):
            yield from ((k, v) for k, v in vars(value).items() if k not in _BOOKKEEPING)
            yield getattr(value, "__bases__", ())
        elif isinstance(value, FunctionType) and _is_own(value):
            names = list(_names(value.__code__))
            reached = [value.__globals__.get(name) for name in names]
            if _CHANCE.intersection(names) or any(part is random for part in reached):
                raise InputError(
                    f"{value.__qualname__} uses randomness, so it is not deterministic"
                )
            yield from super().parts(value)
            yield from reached
        elif isinstance(value, staticmethod | classmethod | property):
            yield value.fget if isinstance(value, property) else value.__func__
        else:
            yield from super().parts(value)

    def unreadable(self, value: object) -> object:
        return id(value)


def _is_own(value: type | ModuleType | FunctionType) -> bool:
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    package = name.partition(".")[0]
    file = getattr(sys.modules.get(name), "__file__", None) or ""
    is_library = package in (*sys.stdlib_module_names, "wkserver")
    return not is_library and "site-packages" not in Path(file).parts


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
