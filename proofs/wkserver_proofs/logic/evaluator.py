"""Works out the value of a term on concrete data, with no solver."""

import math
import operator
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import TypeAlias
from typing import cast as trust

from wkserver.errors import InputError
from wkserver_proofs.logic.shapes import bound_variables, ranged
from wkserver_proofs.logic.trusted.binders import Name, parameter_of
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import Op, Symbol, Term
from wkserver_proofs.logic.values import Array, Function, default

Data: TypeAlias = dict[Term | Symbol, object]
"""A value for each variable, and a Python function for each function variable.

A word without arguments may have a value too. That is how the real result of a function takes
the place of the term that was read from its source.
"""

_SAMPLES: dict[Sort, Sequence[object]] = {
    BOOL: (False, True),
    INT: (*range(64), *range(-8, 0)),
    REAL: tuple(Fraction(quarters, 4) for quarters in range(-12, 13)),
}


class _Frame:
    """The value of one bound variable, and of the terms that it is the nearest variable of."""

    __slots__ = ("memo", "outer", "value")

    def __init__(self, value: object, outer: "_Frame | None") -> None:
        self.value = value
        self.outer = outer or self
        self.memo: dict[Hashable, object] = {}


_Code: TypeAlias = Callable[["Evaluator", _Frame], object]
_Numeric: TypeAlias = Callable[["Evaluator", _Frame], int]
"""Code whose value is a number. Code is cast as it is compiled, since a cast takes time to run."""


class Evaluator:
    """Evaluates terms on one set of data.

    A `ForAll` with no range is only tried on samples. Once one has passed so, `is_exact` is False.
    With a `tolerance`, `≤` and `=` of reals may be off by that much, for data in floats.

    >>> from wkserver_proofs.logic import INT, Sum, below, variables
    >>> (n,) = variables("n", INT)
    >>> Evaluator({n: 5}).value(Sum(below(n), lambda i: i * i))
    30
    """

    def __init__(self, data: Data, tolerance: float = 0) -> None:
        self.tolerance = tolerance
        self.is_exact = True
        self.root = _Frame(None, None)
        self.symbols: dict[Hashable, object] = {}
        for key, value in data.items():
            if isinstance(key, Term) and key.op is Op.NAMED:
                self.root.memo[(key.args[0],)] = value
            else:
                self.symbols[key.tag if isinstance(key, Term) else key] = value

    def value(self, term: Term) -> object:
        """The term's value."""
        return _compiled(term)(self, self.root)

    def holds(self, claim: Term) -> bool:
        """Whether the formula is true."""
        return bool(self.value(claim))

    def number(self, term: Term) -> Fraction:
        """The value of a number."""
        return Fraction(trust(Fraction, self.value(term)))


def _quotient(top: Fraction, bottom: Fraction) -> Fraction | float:
    if not bottom:
        return 0
    return top / bottom if isinstance(top, float) else Fraction(top) / bottom


_STRICT: dict[str, object] = {
    Op.NOT: operator.not_,
    Op.EQUAL: operator.eq,
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.PLUS: operator.add,
    Op.MINUS: operator.sub,
    Op.TIMES: operator.mul,
    Op.OVER: _quotient,
    Op.FLOOR: math.floor,
    Op.SELECT: operator.call,
}
_REMEMBERED = {Op.FORALL, Op.WITNESS, Op.ITERATE, Op.TABLE, Op.RECORD, Op.STORE}


@cache
def _compiled(term: Term) -> _Code:
    """A Python function for the term. A dear one keeps its value until that can change."""
    code = _code(term)
    if term.op not in _REMEMBERED and not (term.op is Op.IF and term.sort.fields):
        return code
    steps_out = range(min(bound_variables(term), default=0))

    def remembering(run: Evaluator, frame: _Frame) -> object:
        home = frame if term.loose else run.root
        for _ in steps_out:
            home = home.outer
        if term not in home.memo:
            home.memo[term] = code(run, frame)
        return home.memo[term]

    return remembering


def _code(term: Term) -> _Code:
    match term.op, term.tag:
        case Op.VALUE, value:
            whole = int(value) if isinstance(value, Fraction) and value.denominator == 1 else value
            return lambda run, frame: whole
        case Op.BOUND, int(index):
            return _variable(index)
        case Op.LAMBDA, _:
            body = _compiled(term.args[0])
            return lambda run, frame: lambda value: body(run, _Frame(value, frame))
        case Op.FORALL | Op.WITNESS, _:
            return _search(term)
        case Op.ITERATE, _:
            return _iteration(term)
        case Op.NAMED, Name():
            return _word(term)
        case Op.SYMBOL, Symbol() as symbol:
            return _application(symbol, [_compiled(part) for part in term.args])
    return _operation(term, [_compiled(part) for part in term.args])


def _operation(term: Term, parts: list[_Code]) -> _Code:
    a, b, c = [*parts, *parts, *parts][:3]
    match term.op, term.tag:
        case Op.TO_REAL, _:
            return a
        case Op.TABLE, _:
            return lambda run, frame: cache(trust(Function, a(run, frame)))
        case Op.AND, _:
            return reduce(_both, parts)
        case Op.OR, _:
            return lambda run, frame: a(run, frame) or b(run, frame)
        case Op.IMPLIES, _:
            return lambda run, frame: not a(run, frame) or b(run, frame)
        case Op.IF, _:
            return lambda run, frame: b(run, frame) if a(run, frame) else c(run, frame)
        case Op.RECORD, _:
            return _together(parts)
        case Op.FIELD, int(position):
            record = trust(Callable[[Evaluator, _Frame], Sequence[object]], a)
            return lambda run, frame: record(run, frame)[position]
        case Op.STORE, _:
            return lambda run, frame: Array(
                a(run, frame), {trust(int, b(run, frame)): c(run, frame)}
            )
        case Op.EQUAL, _ if _has_arrays(term.args[0].sort):
            raise InputError(
                "an equation between arrays cannot be evaluated; compare their entries"
            )
        case Op.EQUAL | Op.AT_MOST, _ if term.args[0].sort is REAL:
            return _comparison(term.op is Op.EQUAL, trust(_Numeric, a), trust(_Numeric, b))
    if len(parts) == 1:
        unary = trust(Function, _STRICT[term.op])
        return lambda run, frame: unary(a(run, frame))
    binary = trust(Callable[[object, object], object], _STRICT[term.op])
    return lambda run, frame: binary(a(run, frame), b(run, frame))


def _both(first: _Code, second: _Code) -> _Code:
    return lambda run, frame: first(run, frame) and second(run, frame)


def _has_arrays(sort: Sort) -> bool:
    return bool(sort.element) or any(_has_arrays(own) for _, own in sort.fields)


def _comparison(is_equation: bool, first: _Numeric, second: _Numeric) -> _Code:
    def compare(run: Evaluator, frame: _Frame) -> bool:
        left, right = first(run, frame), second(run, frame)
        if run.tolerance:
            return (abs(left - right) if is_equation else left - right) <= run.tolerance
        return left == right if is_equation else left <= right

    return compare


def _variable(index: int) -> _Code:
    look_up = operator.attrgetter("outer." * index + "value")
    return lambda run, frame: look_up(frame)


def _together(parts: list[_Code]) -> Callable[[Evaluator, _Frame], tuple[object, ...]]:
    """Code for a tuple of values. The usual lengths are spelled out, since a loop is slower."""
    match parts:
        case [a]:
            return lambda run, frame: (a(run, frame),)
        case [a, b]:
            return lambda run, frame: (a(run, frame), b(run, frame))
        case [a, b, c]:
            return lambda run, frame: (a(run, frame), b(run, frame), c(run, frame))
    return lambda run, frame: tuple([part(run, frame) for part in parts])


def _application(symbol: Symbol, parts: list[_Code]) -> _Code:
    arguments = _together(parts)

    def call(run: Evaluator, frame: _Frame) -> object:
        if symbol not in run.symbols:
            raise InputError(f"the data have no value for {symbol.name}")
        meaning = run.symbols[symbol]
        return meaning(*arguments(run, frame)) if parts and callable(meaning) else meaning

    return call


def _word(use: Term) -> _Code:
    definition = use.args[0]
    arguments = _together([_compiled(part) for part in use.args[1:]])
    body = definition
    for _ in use.args[1:]:
        body = body.args[0]

    def call(run: Evaluator, frame: _Frame) -> object:
        values = arguments(run, frame)
        key = (definition, *values)
        result = None if definition.loose else run.root.memo.get(key)
        if result is None:
            for value in values:
                frame = _Frame(value, frame)
            result = run.root.memo[key] = _compiled(body)(run, frame)
        return result

    return call


def _iteration(term: Term) -> _Code:
    first, stop, start = (trust(_Numeric, _compiled(part)) for part in term.args[:3])
    step = _compiled(term.args[3].args[0].args[0])

    def iterate(run: Evaluator, frame: _Frame) -> object:
        state: object = start(run, frame)
        for i in range(first(run, frame), stop(run, frame)):
            state = step(run, _Frame(state, _Frame(i, frame)))
        return state

    return iterate


def _search(term: Term) -> _Code:
    """Look for a value at which a `ForAll` fails."""
    sort = parameter_of(term.args[0]).sort
    parts = ranged(term)
    body = _compiled(parts[2] if parts else term.args[0].args[0])
    ends = [trust(_Numeric, _compiled(end)) for end in parts[:2]] if parts else []
    samples = _SAMPLES.get(sort) or [default(sort)]

    def search(run: Evaluator, frame: _Frame) -> object:
        candidates = samples
        if ends:
            inside = _Frame(None, frame)
            candidates = range(ends[0](run, inside), ends[1](run, inside))
        for value in candidates:
            if not body(run, _Frame(value, frame)):
                return value if term.op is Op.WITNESS else False
        run.is_exact &= bool(ends) or sort is BOOL
        return default(sort) if term.op is Op.WITNESS else True

    return search
