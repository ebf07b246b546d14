"""How the model's objects look to the plain code, and how that code's results look to the model."""

from collections.abc import Callable
from typing import NamedTuple

import wkserver
from wkserver.offline import Stay
from wkserver_proofs.logic import If, List, Operand, Term, read, word
from wkserver_proofs.logic.trusted.binders import Name, Table, named
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.sorts import POINT, record_of
from wkserver_proofs.logic.trusted.terms import Record, cast
from wkserver_proofs.statements.model import NOWHERE, Instance, Schedule, Solution

STAY = sort_of(Stay)


def record(python_type: type, **fields: Operand) -> Term:
    """An object of that type with these attributes. Code that reads any other one is refused."""
    sorts = tuple((name, cast(value).sort) for name, value in fields.items())
    return Record(record_of(python_type.__name__, sorts, python_type), *fields.values())


def point(number: Operand) -> Term:
    """The point with that number."""
    return cast(number, POINT)


def instance_object(given: Instance) -> Term:
    """The `wkserver.Instance`."""

    def server_class(j: Term) -> Term:
        starts = List(given.placed(j), lambda i: point(given.start(j, i)))
        return record(wkserver.ServerClass, weight=given.W(j), count=given.k(j), starts=starts)

    return record(
        wkserver.Instance,
        classes=List(given.ell, server_class),
        requests=List(given.T, lambda index: point(given.sigma(index + 1))),
        points=List(given.n, point),
    )


def solution_object(given: Instance, x: Solution) -> Term:
    """The `wkserver.FractionalSolution`, whose `mass(j, v, t)` is x(v, j, t)."""
    mass = Table(lambda j: Table(lambda v: Table(lambda t: x(v, j, t))))
    return record(wkserver.FractionalSolution, instance=instance_object(given), mass=mass)


class Call(NamedTuple):
    """A call of a plain function, read from its source: that it `returns`, and its `result`."""

    returns: Term
    result: Term


def call(name: str, function: Callable[..., object], shown: str, *arguments: Operand) -> Call:
    """Read a call. Its result is printed as `name`, and its arguments as `shown`."""
    run = read(function, *arguments)
    text = f"{function.__name__}({shown})"
    returns = Name(f"{text} returns", "by its source, it ends and raises nothing")
    return Call(named(returns, run.ok), named(Name(name, f"the result of {text}"), run.result))


def schedule_from(given: Instance, positions: Term) -> Schedule:
    """The schedule in a list of `wkserver.Positions`, one for each class."""

    @word("servers")
    def servers(j: Operand) -> Term:
        return positions[j][given.T].length

    @word("f")
    def f(j: Operand, i: Operand, t: Operand) -> Term:
        row = positions[j][t]
        return If(row.length > i, row[i], NOWHERE)

    return Schedule("f", servers, f)
