"""Terms, and the operators that build them.

Nothing is ever declared or defined. Every symbol is a variable, and recursion and choice are
binders (see `binders`). So there is no place where an axiom could come in.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from wkserver_proofs.logic.trusted.sorts import BOOL, INT, POINT, REAL, Sort


class Op:
    """What a term does with its arguments. Those up to `STORE` have their names in SMT-LIB.

    This is no `Enum`, whose members are slow to look up on Python 3.11.
    """

    NOT = "not"
    AND = "and"
    OR = "or"
    IMPLIES = "=>"
    IF = "ite"
    EQUAL = "="
    LESS = "<"
    AT_MOST = "<="
    PLUS = "+"
    MINUS = "-"
    TIMES = "*"
    OVER = "/"
    TO_REAL = "to_real"
    FLOOR = "to_int"
    SELECT = "select"
    STORE = "store"
    RECORD = "record"
    FIELD = "field"  # The tag is the field's position.
    VALUE = "value"  # The tag is the number or truth value.
    SYMBOL = "symbol"  # The tag is the `Symbol`.
    BOUND = "bound"  # The tag counts the λs between this variable and its own.
    LAMBDA = "λ"  # The tag is a `Parameter`.
    FORALL = "forall"
    WITNESS = "witness"
    TABLE = "table"
    ITERATE = "iterate"
    NAMED = "named"  # The tag is a `Name`.


class Symbol:
    """A variable, or a function variable. It is known by identity: its name is only for show.

    The last sort is that of the result, and those before it are those of the arguments.
    """

    def __init__(self, name: str, *sorts: Sort) -> None:
        self.name = name
        self.domain = sorts[:-1]
        self.sort = sorts[-1]

    def __call__(self, *arguments: Operand) -> Term:
        if len(arguments) != len(self.domain):
            raise TypeError(f"{self.name} takes {len(self.domain)} arguments")
        return node(Op.SYMBOL, self.sort, tuple(map(cast, arguments, self.domain)), self)


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Term:
    """A formula or an expression. Python's operators build larger ones, with `&`, `|` and `~`.

    `free` holds the symbols in it. `loose` is the number of λs that it needs around it, and is 0
    for every term that a user sees. A record's fields are read as attributes.
    """

    op: str
    sort: Sort
    args: tuple[Term, ...]
    tag: Hashable
    free: frozenset[Symbol]
    loose: int

    __hash__ = object.__hash__
    __iter__ = None

    def __bool__(self) -> bool:
        raise TypeError("a term has no truth value: use &, | and ~, and do not chain comparisons")

    def __add__(self, other: Operand) -> Term:
        return _arithmetic(Op.PLUS, self, other)

    def __radd__(self, other: Operand) -> Term:
        return _arithmetic(Op.PLUS, other, self)

    def __sub__(self, other: Operand) -> Term:
        return _arithmetic(Op.MINUS, self, other)

    def __rsub__(self, other: Operand) -> Term:
        return _arithmetic(Op.MINUS, other, self)

    def __mul__(self, other: Operand) -> Term:
        return _arithmetic(Op.TIMES, self, other)

    def __rmul__(self, other: Operand) -> Term:
        return _arithmetic(Op.TIMES, other, self)

    def __truediv__(self, other: Operand) -> Term:
        """Division is always of reals. Nothing is known about a quotient by 0."""
        return _arithmetic(Op.OVER, cast(self, REAL), other)

    def __rtruediv__(self, other: Operand) -> Term:
        return cast(other) / self

    def __neg__(self) -> Term:
        return 0 - self

    def __lt__(self, other: Operand) -> Term:
        return _arithmetic(Op.LESS, self, other, BOOL)

    def __le__(self, other: Operand) -> Term:
        return _arithmetic(Op.AT_MOST, self, other, BOOL)

    def __gt__(self, other: Operand) -> Term:
        return cast(other) < self

    def __ge__(self, other: Operand) -> Term:
        return cast(other) <= self

    def __eq__(self, other: Operand) -> Term:  # type: ignore[override]
        return node(Op.EQUAL, BOOL, _alike(self, other))

    def __ne__(self, other: Operand) -> Term:  # type: ignore[override]
        return ~(self == other)

    def __invert__(self) -> Term:
        return node(Op.NOT, BOOL, (cast(self, BOOL),))

    def __and__(self, other: Operand) -> Term:
        return And(self, other)

    def __or__(self, other: Operand) -> Term:
        return node(Op.OR, BOOL, (cast(self, BOOL), cast(other, BOOL)))

    def __getitem__(self, index: Operand) -> Term:
        array = self.items if self.sort.record_type is list else self
        if array.sort.element is None:
            raise TypeError(f"a term of sort {self.sort.name} has no entries")
        return node(Op.SELECT, array.sort.element, (array, cast(index, INT)))

    def __getattr__(self, name: str) -> Term:
        for position, (field, sort) in enumerate(self.sort.fields):
            if field == name:
                return node(Op.FIELD, sort, (self,), position)
        raise AttributeError(f"a term of sort {self.sort.name} has no field {name!r}")


Operand: TypeAlias = Term | bool | int | Fraction
_SORT_OF_VALUE: dict[type, Sort] = {bool: BOOL, int: INT, Fraction: REAL}
_NO_SYMBOLS = frozenset[Symbol]()
_made: dict[Hashable, Term] = {}


def node(op: str, sort: Sort, args: tuple[Term, ...] = (), tag: Hashable = None) -> Term:
    """The one term with these parts. Sorts are not checked here, but by those who call it."""
    key = (op, sort, tag, args)
    known = _made.get(key)
    if known is not None:
        return known
    if op is Op.FIELD and args[0].op is Op.RECORD and isinstance(tag, int):
        return args[0].args[tag]
    if op is Op.TO_REAL and args[0].op is Op.VALUE and isinstance(args[0].tag, int):
        return cast(Fraction(args[0].tag))

    free = frozenset([tag]) if isinstance(tag, Symbol) else _NO_SYMBOLS
    loose = tag + 1 if op is Op.BOUND and isinstance(tag, int) else 0
    for part in args:
        if not part.free <= free:
            free = part.free if free <= part.free else free | part.free
        loose = max(loose, part.loose - (op is Op.LAMBDA))
    return _made.setdefault(key, Term(op, sort, args, tag, free, loose))


def cast(value: Operand, sort: Sort | None = None) -> Term:
    """The value as a term of the sort. A float is refused.

    An integer may stand for a real, and a point and its number may stand for each other.
    """
    if type(value) in _SORT_OF_VALUE:
        value = node(Op.VALUE, _SORT_OF_VALUE[type(value)], tag=value)
    if not isinstance(value, Term) or value.loose or value.op is Op.LAMBDA:
        raise TypeError(f"expected a term or an exact number, but got a {type(value).__name__}")
    if sort is None or sort is value.sort:
        return value
    if value.sort is INT and sort is REAL:
        return node(Op.TO_REAL, REAL, (value,))
    if value.sort is INT and sort is POINT:
        return Record(POINT, value)
    if value.sort is POINT and sort is INT:
        return value.number
    raise TypeError(f"expected a term of sort {sort.name}, but got one of sort {value.sort.name}")


def _alike(first: Operand, second: Operand) -> tuple[Term, Term]:
    sorts = (cast(first).sort, cast(second).sort)
    sort = REAL if REAL in sorts else INT if POINT in sorts else sorts[0]
    return cast(first, sort), cast(second, sort)


def _arithmetic(op: str, first: Operand, second: Operand, result: Sort | None = None) -> Term:
    args = _alike(first, second)
    if args[0].sort not in (INT, REAL):
        raise TypeError(f"{op} needs numbers, but got terms of sort {args[0].sort.name}")
    return node(op, result or args[0].sort, args)


def And(*parts: Operand) -> Term:
    """All the parts hold."""
    claims = tuple(cast(part, BOOL) for part in parts) or (cast(True),)
    return claims[0] if len(claims) == 1 else node(Op.AND, BOOL, claims)


def Implies(condition: Operand, consequence: Operand) -> Term:
    """If the condition holds, so does the consequence."""
    return node(Op.IMPLIES, BOOL, (cast(condition, BOOL), cast(consequence, BOOL)))


def If(condition: Operand, then: Operand, otherwise: Operand) -> Term:
    """One of two values. Two points give a point."""
    both = (cast(then), cast(otherwise))
    if both[0].sort is not both[1].sort:
        both = _alike(then, otherwise)
    return node(Op.IF, both[0].sort, (cast(condition, BOOL), *both))


def Floor(number: Operand) -> Term:
    """The greatest integer that is at most the number."""
    return node(Op.FLOOR, INT, (cast(number, REAL),))


def Record(sort: Sort, *values: Operand) -> Term:
    """The record with these values in its fields."""
    if not values or len(values) != len(sort.fields):
        raise TypeError(f"a {sort.name} has {len(sort.fields)} fields, not {len(values)}")
    return node(Op.RECORD, sort, tuple(map(cast, values, (own for _, own in sort.fields))))


def Store(array: Term, index: Operand, value: Operand) -> Term:
    """The array with one entry changed."""
    if array.sort.element is None:
        raise TypeError(f"a term of sort {array.sort.name} is no array")
    parts = (cast(array), cast(index, INT), cast(value, array.sort.element))
    return node(Op.STORE, array.sort, parts)


def variables(names: str, sort: Sort) -> list[Term]:
    """A new variable for each word of `names`."""
    return [Symbol(name, sort)() for name in names.split()]
