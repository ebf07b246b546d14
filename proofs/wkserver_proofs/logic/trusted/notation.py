"""The notation in which statements are written: ranges, quantifiers over them, sums, and words."""

import inspect
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, NamedTuple, ParamSpec

from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.trusted.binders import (
    ForAll,
    Function,
    Iterate,
    Name,
    Table,
    abstract,
    apply,
    first_name,
    named,
)
from wkserver_proofs.logic.trusted.sorts import INT, Sort, list_of
from wkserver_proofs.logic.trusted.terms import (
    And,
    If,
    Implies,
    Operand,
    Record,
    Term,
    cast,
)

_Arguments = ParamSpec("_Arguments")


class Range(NamedTuple):
    """The integers from `first` up to `stop`, which is left out as in Python."""

    first: Operand
    stop: Operand

    def has(self, value: Operand) -> Term:
        """Whether the value lies in the range."""
        number = cast(value, INT)
        return And(cast(self.first) <= number, number < self.stop)


def below(stop: Operand) -> Range:
    """0, …, stop − 1."""
    return Range(0, stop)


def between(first: Operand, last: Operand) -> Range:
    """first, …, last."""
    return Range(first, cast(last) + 1)


def indices(items: Term) -> Range:
    """The positions in a list."""
    return below(items.length)


def All(over: Range, claim: Function) -> Term:
    """The claim holds for every integer in the range."""
    return ForAll(lambda i: Implies(over.has(i), claim(i)), name=first_name(claim))


def Some(over: Range, claim: Function) -> Term:
    """The claim holds for some integer in the range."""
    return ~ForAll(lambda i: Implies(over.has(i), ~cast(claim(i))), name=first_name(claim))


def Sum(over: Range, summand: Function) -> Term:
    """The sum over the range. It is an integer if the summands are."""
    function = abstract([INT], summand)
    zero = cast(0, function.sort)
    return Iterate(*over, zero, lambda i, total: total + apply(function, i), first_name(summand))


def Count(over: Range, claim: Function) -> Term:
    """The number of integers in the range for which the claim holds."""
    name = first_name(claim)
    return Iterate(*over, 0, lambda i, total: total + If(claim(i), 1, 0), name)


def List(length: Operand, entry: Function) -> Term:
    """The list of that length with these entries."""
    items = Table(entry)
    return Record(list_of(items[0].sort), length, items)


def Min(first: Operand, second: Operand) -> Term:
    """The smaller of two numbers."""
    return If(cast(second) < first, second, first)


def Max(first: Operand, second: Operand) -> Term:
    """The larger of two numbers."""
    return If(cast(second) > first, second, first)


@dataclass(frozen=True, eq=False)
class Word(Generic[_Arguments]):
    """A function whose results are printed by a name, with the definition given once beneath.

    A word is an abbreviation, and adds nothing to the logic. Arguments that are terms or numbers
    are printed after it. Any other argument must be hashable, and may be named in the `name` by
    its position among those others, as in "cost({1.name})".
    """

    name: str
    gloss: str
    function: Callable[_Arguments, Term]

    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Term:
        if kwargs:
            raise TypeError(f"{self.name} takes its arguments by position")
        terms = [cast(arg) for arg in args if isinstance(arg, Operand)]
        others = [arg for arg in args if not isinstance(arg, Operand)]
        pattern = tuple(cast(arg).sort if isinstance(arg, Operand) else arg for arg in args)
        name = Name(self.name.format(*others), self.gloss.format(*others))
        return named(name, _definition(self.function, pattern), terms)


def word(name: str, gloss: str = "") -> Callable[[Callable[_Arguments, Term]], Word[_Arguments]]:
    """Make a function a `Word`. A `gloss` is printed in place of its definition."""
    return lambda function: Word(name, gloss, function)


@remembered
def _definition(function: Callable[..., Term], pattern: tuple[Hashable, ...]) -> Term:
    """The λ with a parameter for each sort in the pattern, and all its other entries filled in."""
    places = [place for place, entry in enumerate(pattern) if isinstance(entry, Sort)]
    sorts = [entry for entry in pattern if isinstance(entry, Sort)]
    names = list(inspect.signature(function).parameters)

    def body(*values: Term) -> Term:
        filled = dict(enumerate(pattern)) | dict(zip(places, values, strict=True))
        return function(*filled.values())

    return abstract(sorts, body, [names[place] for place in places])
