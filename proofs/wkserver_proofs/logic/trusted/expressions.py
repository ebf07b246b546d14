"""What a Python expression computes, as a term. Whatever is not listed here is refused.

Lists are read as values. That is right as long as no list is changed while a second name or
container refers to it, so a list that is ever changed may only be looked at or copied.
"""

import ast
import builtins
import inspect
import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from types import FunctionType, ModuleType, NoneType
from typing import get_type_hints

from wkserver_proofs.logic.trusted.notation import Count, List, Max, Min, Some, indices
from wkserver_proofs.logic.trusted.python_types import Unsupported, anything, sort_of
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, POINT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import And, Floor, If, Implies, Record, Store, Term, cast

_ON_NUMBERS: dict[type, Callable[[Term, Term], Term]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_NEGATED: dict[type, ast.cmpop] = {ast.NotEq: ast.Eq(), ast.NotIn: ast.In()}


class Expressions(ABC):
    """Reads the expressions of one function.

    `variables` has the value of each local name. `requirements` collects what must hold for
    nothing to have been raised. `changed_lists` names the lists that the function ever changes.
    """

    def __init__(
        self, function: FunctionType, variables: dict[str, Term], changed_lists: frozenset[str]
    ) -> None:
        self.function = function
        self.variables = variables
        self.changed_lists = changed_lists
        self.requirements: list[Term] = []

    @abstractmethod
    def call(self, function: FunctionType, arguments: Sequence[Term]) -> Term:
        """The result of another function."""

    def value(self, tree: ast.expr, sort: Sort | None = None) -> Term:
        """The value of an expression. With a sort, it must have it, give or take `| None`."""
        match tree:
            case ast.Constant(None) if sort and sort.record_type is NoneType:
                return Record(sort, False, anything(sort.fields[1][1]))
            case ast.List([]) if sort and sort.record_type is list:
                return Record(sort, 0, anything(sort.fields[1][1]))
        found = self._value(tree)
        if sort is None or sort is found.sort:
            return found
        if sort.record_type is NoneType and sort.fields[1][1] is found.sort:
            return Record(sort, True, found)
        return _of_sort(self.not_none(found), sort)

    def not_none(self, found: Term) -> Term:
        """The value, where None would be an error."""
        if found.sort.record_type is not NoneType:
            return found
        self.requirements.append(found.present)
        return found.value

    def number(self, tree: ast.expr) -> Term:
        """The value of an `int` or a `Fraction`."""
        return _of_sort(self.not_none(self.value(tree)), INT, REAL)

    def borrowed(self, tree: ast.expr) -> Term:
        """The value of an expression, for a use that keeps no reference to it."""
        if isinstance(tree, ast.Name) and tree.id in self.variables:
            return self.variables[tree.id]
        return self.value(tree)

    def items(self, tree: ast.expr) -> Term:
        """The value of a list or a tuple, for a use that keeps no reference to it."""
        found = self.borrowed(tree)
        if found.sort.record_type is not list:
            raise Unsupported(f"{ast.unparse(tree)} as a list")
        return found

    def position(self, items: Term, tree: ast.expr) -> Term:
        """An index into a list. A negative one counts as an error too."""
        index = self.value(tree, INT)
        self.requirements.append(indices(items).has(index))
        return index

    def appended(self, items: Term, tree: ast.expr) -> Term:
        """The list with one more item."""
        item = self.value(tree, items[0].sort)
        return Record(items.sort, items.length + 1, Store(items.items, items.length, item))

    def outside(self, tree: ast.expr) -> object:
        """The Python object that a global name stands for, or else None."""
        code = self.function.__code__
        match tree:
            case ast.Name(name) | ast.Attribute(_, name) if name.startswith("__"):
                return None  # Within a class, Python would look up another name.
            case ast.Name(name) if name not in code.co_varnames + code.co_cellvars:
                return self.function.__globals__.get(name, getattr(builtins, name, None))
            case ast.Attribute(owner, name) if isinstance(self.outside(owner), ModuleType):
                return getattr(self.outside(owner), name, None)
        return None

    def _value(self, tree: ast.expr) -> Term:
        match tree:
            case ast.Constant(int() as number):
                return cast(number)
            case ast.Name(name) if name in self.changed_lists:
                raise Unsupported(f"a second reference to the list {name}, which is changed")
            case ast.Name(name) if name in self.variables:
                return self.variables[name]
            case ast.Attribute(owner, name):
                return _field(self.not_none(self.value(owner)), name)
            case ast.Subscript(owner, index):
                items = self.items(owner)
                return items[self.position(items, index)]
            case ast.List([ast.Starred(front), last]):
                return self.appended(self.items(front), last)
            case ast.List([first, *others]):
                item = self.value(first)
                items = List(1, lambda _: item)
                for other in others:
                    items = self.appended(items, other)
                return items
            case ast.BinOp(ast.List([entry]), ast.Mult(), times):
                item = self.value(entry)
                return List(Max(self.value(times, INT), 0), lambda _: item)
            case ast.BinOp(left, ast.Div(), right):
                top, bottom = self.number(left), self.number(right)
                if REAL not in (top.sort, bottom.sort):
                    raise Unsupported(f"{ast.unparse(tree)}, which is a float")
                self.requirements.append(bottom != 0)
                return top / bottom
            case ast.BinOp(left, op, right) if type(op) in _ON_NUMBERS:
                return _ON_NUMBERS[type(op)](self.number(left), self.number(right))
            case ast.UnaryOp(ast.USub(), operand):
                return -self.number(operand)
            case ast.UnaryOp(ast.Not(), operand):
                return ~self.value(operand, BOOL)
            case ast.BoolOp(op, [first, *others]):
                left_holds = self.value(first, BOOL)
                rest = others[0] if len(others) == 1 else ast.BoolOp(op, others)
                if isinstance(op, ast.And):
                    return left_holds & self._only_if(left_holds, rest, BOOL)
                return left_holds | self._only_if(~left_holds, rest, BOOL)
            case ast.IfExp(test, then, otherwise):
                holds = self.value(test, BOOL)
                chosen = self._only_if(holds, then, None)
                return If(holds, chosen, self._only_if(~holds, otherwise, chosen.sort))
            case ast.Compare(left, ops, rights):
                return And(*map(self._comparison, [left, *rights], ops, rights))
            case ast.YieldFrom(ast.Call(called, arguments, [])):
                return self._call_source(self.outside(called), arguments, generator=True)
            case ast.Call(ast.Attribute(owner, name) as called, arguments, []) if not self.outside(
                called
            ):
                return self._method(owner, name, arguments)
            case ast.Call(called, arguments, []):
                return self._function(self.outside(called), arguments)
        raise Unsupported(ast.unparse(tree))

    def _only_if(self, condition: Term, tree: ast.expr, sort: Sort | None) -> Term:
        """The value of an expression that Python evaluates, and may fail on, under a condition."""
        earlier, self.requirements = self.requirements, []
        found = self.value(tree, sort)
        self.requirements = earlier + [Implies(condition, own) for own in self.requirements]
        return found

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Term:
        match op, right:
            case ast.NotEq() | ast.NotIn(), _:
                return ~self._comparison(left, _NEGATED[type(op)], right)
            case ast.Is() | ast.IsNot(), ast.Constant(None):
                found = self.value(left)
                if found.sort.record_type is NoneType:
                    return found.present if isinstance(op, ast.IsNot) else ~found.present
            case ast.Eq(), _:
                return _equal(self.value(left), self.value(right))
            case ast.In(), _:
                wanted, items = self.not_none(self.value(left)), self.items(right)
                return Some(indices(items), lambda i: _equal(items[i], wanted))
            case _ if type(op) in _ON_NUMBERS:
                return _ON_NUMBERS[type(op)](self.number(left), self.number(right))
        raise Unsupported(ast.unparse(ast.Compare(left, [op], [right])))

    def _function(self, called: object, arguments: list[ast.expr]) -> Term:
        match arguments:
            case [items] if called is len:
                return self.items(items).length
            case [items] if called is list:
                return self.items(items)
            case [number] if called is Fraction:
                return cast(self.number(number), REAL)
            case [number] if called is math.floor:
                return Floor(self.number(number))
            case [first, second] if called is min or called is max:
                one = self.number(first)
                return (Min if called is min else Max)(one, self.value(second, one.sort))
        if isinstance(called, type) and issubclass(called, tuple):
            sort = sort_of(called)
            if len(arguments) != len(sort.fields):
                raise Unsupported(f"a {sort.name} without a value for each field")
            return Record(sort, *map(self.value, arguments, (own for _, own in sort.fields)))
        return self._call_source(called, arguments, generator=False)

    def _method(self, owner: ast.expr, name: str, arguments: list[ast.expr]) -> Term:
        found = self.not_none(self.borrowed(owner))
        if found.sort.record_type is list and name == "count" and len(arguments) == 1:
            wanted = self.value(arguments[0])
            return Count(indices(found), lambda i: _equal(found[i], wanted))
        method = inspect.getattr_static(found.sort.record_type, name, None)
        if arguments and name in dict(found.sort.fields):
            return self._given_function(_field(found, name), method, arguments)
        return self._call_source(method, [owner, *arguments], generator=False)

    def _given_function(self, table: Term, method: object, arguments: list[ast.expr]) -> Term:
        """A pure function that is part of the input, with an array's index for each argument."""
        hints = get_type_hints(method).values() if isinstance(method, FunctionType) else ()
        declared = map(sort_of, hints)
        for argument in arguments:
            if not table.sort.element:
                raise Unsupported(f"a call of a value of sort {table.sort.name}")
            table = table[_of_sort(self.value(argument, next(declared, None)), INT, POINT)]
        return _of_sort(table, BOOL, INT, REAL)

    def _call_source(self, called: object, arguments: list[ast.expr], generator: bool) -> Term:
        if not isinstance(called, FunctionType) or inspect.isgeneratorfunction(called) != generator:
            raise Unsupported(f"this call of {getattr(called, '__name__', 'an unknown function')}")
        values = [self.borrowed(argument) for argument in arguments]
        result = self.call(called, values)
        for argument, given in zip(arguments, values, strict=True):
            is_changed = isinstance(argument, ast.Name) and argument.id in self.changed_lists
            if is_changed and _can_hold(result.sort, given.sort):
                raise Unsupported(f"a call that may return the list {ast.unparse(argument)}")
        return result


def _of_sort(term: Term, *sorts: Sort) -> Term:
    if term.sort not in sorts:
        raise Unsupported(f"a value of sort {term.sort.name} in place of {sorts[0].name}")
    return term


def _field(record: Term, name: str) -> Term:
    """An attribute. The fields by which lists, points and None are modelled are none."""
    if record.sort.record_type in (list, str, NoneType) or name not in dict(record.sort.fields):
        raise Unsupported(f"the attribute {name} of a {record.sort.name}")
    return record.__getattr__(name)


def _equal(first: Term, second: Term) -> Term:
    if first.sort.record_type is NoneType:
        return first.present & _equal(first.value, second)
    if first.sort in (INT, REAL):
        return first == _of_sort(second, INT, REAL)
    return _of_sort(first, BOOL, POINT) == _of_sort(second, first.sort)


def _can_hold(outer: Sort, inner: Sort) -> bool:
    parts = [outer.element] if outer.element else [own for _, own in outer.fields]
    return outer is inner or any(_can_hold(part, inner) for part in parts)
