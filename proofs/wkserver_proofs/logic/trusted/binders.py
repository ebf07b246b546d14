"""The terms that bind a variable, and substitution.

A bound variable has no name of its own: it counts the λs out to the one that binds it. So no
substitution can capture it. Names are kept for show alone, and `canonical` erases them.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import NamedTuple, TypeAlias

from wkserver_proofs.logic.trusted.sorts import BOOL, INT, Sort, array_of
from wkserver_proofs.logic.trusted.terms import Op, Operand, Symbol, Term, cast, node

Function: TypeAlias = Callable[[Term], Operand]
Step: TypeAlias = Callable[[Term, Term], Operand]
AnyFunction: TypeAlias = Callable[..., Operand]


class Parameter(NamedTuple):
    """The variable of a λ."""

    name: str
    sort: Sort


class Name(NamedTuple):
    """How a defined term is shown. A `gloss` is printed in place of its definition."""

    text: str
    gloss: str = ""


def parameter_of(function: Term) -> Parameter:
    """The variable that a λ binds."""
    if not isinstance(function.tag, Parameter):
        raise TypeError("the term is no function")
    return function.tag


def abstract(sorts: Sequence[Sort], body: AnyFunction, names: Sequence[str] = ()) -> Term:
    """The λ for a Python function. That is called once, on new variables, so it sees no cases."""
    names = [*(names or inspect.signature(body).parameters), *["i"] * len(sorts)]
    symbols = [Symbol(name, sort) for name, sort in zip(names, sorts, strict=False)]
    result = cast(body(*(symbol() for symbol in symbols)))
    for symbol in reversed(symbols):
        result = bind(symbol, result)
    return result


def bind(symbol: Symbol, body: Term) -> Term:
    """The λ that makes a variable of `body` its parameter."""

    @cache
    def walk(term: Term, depth: int) -> Term:
        if symbol not in term.free:
            return term
        if term.tag is symbol:
            return node(Op.BOUND, term.sort, tag=depth)
        return _descend(term, depth, walk)

    if symbol.domain or body.loose:
        raise TypeError("only a variable without arguments can be bound, in a whole term")
    return node(Op.LAMBDA, body.sort, (walk(body, 0),), Parameter(symbol.name, symbol.sort))


@cache
def apply(function: Term, value: Term) -> Term:
    """The body of a λ, with the value in place of its parameter."""
    if parameter_of(function).sort is not value.sort:
        raise TypeError(f"expected a term of sort {parameter_of(function).sort.name}")

    @cache
    def walk(term: Term, depth: int) -> Term:
        if term.loose <= depth:
            return term
        if term.op is not Op.BOUND:
            return _descend(term, depth, walk)
        if term.tag == depth:
            return _shift(value, depth, 0)
        return node(Op.BOUND, term.sort, tag=term.loose - 2)  # It has one λ fewer to count.

    return walk(function.args[0], 0)


@cache
def _shift(term: Term, by: int, depth: int) -> Term:
    """The term, for use under `by` more λs."""
    if term.loose <= depth or by == 0:
        return term
    if term.op is Op.BOUND:
        return node(Op.BOUND, term.sort, tag=term.loose - 1 + by)
    return _descend(term, depth, lambda part, inner: _shift(part, by, inner))


def _descend(term: Term, depth: int, walk: Callable[[Term, int], Term]) -> Term:
    inner = depth + (term.op is Op.LAMBDA)
    return node(term.op, term.sort, tuple([walk(part, inner) for part in term.args]), term.tag)


def substitution(meanings: Mapping[Symbol, Term]) -> Callable[[Term], Term]:
    """What puts a term for each variable, and a λ for each function variable, all at once."""

    @cache
    def walk(term: Term) -> Term:
        if term.free.isdisjoint(meanings):
            return term
        args = tuple(map(walk, term.args))
        if isinstance(term.tag, Symbol) and term.tag in meanings:
            return reduce(apply, args, meanings[term.tag])
        return node(term.op, term.sort, args, term.tag)

    return walk


def ForAll(claim: Function, sort: Sort = INT, name: str = "") -> Term:
    """The claim holds for every value of the sort."""
    function = abstract([sort], lambda v: cast(claim(v), BOOL), [name or first_name(claim)])
    return node(Op.FORALL, BOOL, (function,))


def witness(claim: Term) -> Term:
    """A value at which a `ForAll` fails, if there is one, and else some fixed value."""
    if claim.op is not Op.FORALL:
        raise TypeError("only a ForAll has a witness")
    return node(Op.WITNESS, parameter_of(claim.args[0]).sort, claim.args)


def Table(entry: Function) -> Term:
    """The array with these entries."""
    function = abstract([INT], entry)
    return node(Op.TABLE, array_of(function.sort), (function,))


def Iterate(first: Operand, stop: Operand, start: Operand, step: Step, name: str = "") -> Term:
    """The state after `for i in range(first, stop): state = step(i, state)`, from `start`."""
    start = cast(start)
    names = [name or first_name(step), "state"]
    function = abstract([INT, start.sort], lambda i, state: cast(step(i, state), start.sort), names)
    return node(Op.ITERATE, start.sort, (cast(first, INT), cast(stop, INT), start, function))


def named(name: Name, definition: Term, arguments: Sequence[Term] = ()) -> Term:
    """The value of a λ at the arguments, shown by a name. It is no more than an abbreviation."""
    body = definition
    for argument in arguments:
        if cast(argument).sort is not parameter_of(body).sort:
            raise TypeError(f"{name.text} has an argument of the wrong sort")
        body = body.args[0]
    if body.op is Op.LAMBDA:
        raise TypeError(f"{name.text} needs more arguments")
    return node(Op.NAMED, definition.sort, (definition, *arguments), name)


def first_name(function: AnyFunction) -> str:
    """The name of a Python function's first parameter. That of a `Symbol` or a word is i."""
    parameters = inspect.signature(function).parameters.values()
    return next((own.name for own in parameters if own.kind < own.VAR_POSITIONAL), "i")


@cache
def expanded(term: Term) -> Term:
    """The same value, with abbreviations written out and entries of a `Table` looked up."""
    args = tuple(map(expanded, term.args))
    if term.op is Op.NAMED:
        return expanded(reduce(apply, args))
    if term.op is Op.SELECT and args[0].op is Op.TABLE and term.tag is None:
        return expanded(apply(args[0].args[0], args[1]))
    return node(term.op, term.sort, args, term.tag)


def canonical(term: Term) -> Term:
    """The expanded term without names for its bound variables. This is what Z3 is told."""
    return _nameless(expanded(term))


@cache
def _nameless(term: Term) -> Term:
    tag = Parameter("", term.tag.sort) if isinstance(term.tag, Parameter) else term.tag
    return node(term.op, term.sort, tuple(map(_nameless, term.args)), tag)
