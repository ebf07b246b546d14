"""Looks for small values at which a statement's hypotheses hold, or at which it is false."""

import random
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from wkserver.errors import InputError
from wkserver_proofs.logic.evaluator import Data, Evaluator
from wkserver_proofs.logic.trusted.kernel import Statement
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import And, Symbol

_LARGEST = 4
_TRIES_A_SIZE = 400


class Sample(NamedTuple):
    """Values for all the symbols of a statement, and a line for each value that was looked at."""

    data: Data
    lines: list[str]


def example_of(statement: Statement, seed: int = 0) -> Sample | None:
    """Small values at which the hypotheses hold, if some are found."""
    hypotheses = And(*statement.given)
    return _first(statement, seed, lambda evaluator: evaluator.holds(hypotheses))


def counterexample_to(statement: Statement, seed: int = 0) -> Sample | None:
    """Small values at which the hypotheses hold and the conclusion is false, if some are found."""
    fails = And(*statement.given, ~statement.then)
    return _first(statement, seed, lambda evaluator: evaluator.holds(fails) and evaluator.is_exact)


def _first(statement: Statement, seed: int, wanted: Callable[[Evaluator], bool]) -> Sample | None:
    symbols = sorted(And(*statement.given, statement.then).free, key=lambda symbol: symbol.name)
    for sample in samples(symbols, random.Random(seed)):
        try:
            if wanted(Evaluator(sample.data)):
                return sample
        except InputError:
            return None
    return None


def samples(symbols: list[Symbol], generator: random.Random) -> Iterator[Sample]:
    """Random values for the symbols, the smallest first."""
    for size in range(1, _LARGEST + 1):
        for _ in range(_TRIES_A_SIZE):
            drawing = _Drawing(generator, size)
            data: Data = {own: drawing.value(own.name, own.sort, own.domain) for own in symbols}
            yield Sample(data, drawing.lines)


class _Drawing:
    """Draws values. Those of a function or an array are drawn when they are first asked for."""

    def __init__(self, generator: random.Random, size: int) -> None:
        self.lines: list[str] = []
        self._generator = generator
        self._size = size
        self._least = generator.choice([0, 0, -size])

    def value(self, name: str, sort: Sort, domain: tuple[Sort, ...] = ()) -> object:
        if domain:
            return self._function(name, sort)
        if sort.element:
            return self._function(name, sort.element)
        if sort.fields:
            return tuple(self.value(f"{name}.{field}", own) for field, own in sort.fields)
        whole = self._generator.randint(self._least, self._size)
        choices: dict[Sort, object] = {
            BOOL: self._generator.random() < 1 / 2,
            INT: whole,
            REAL: Fraction(whole, self._generator.randint(1, self._size)),
        }
        self.lines.append(f"{name} = {choices[sort]}")
        return choices[sort]

    def _function(self, name: str, sort: Sort) -> Callable[..., object]:
        drawn: dict[tuple[object, ...], object] = {}

        def entry(*arguments: object) -> object:
            if arguments not in drawn:
                drawn[arguments] = self.value(f"{name}({', '.join(map(str, arguments))})", sort)
            return drawn[arguments]

        return entry
