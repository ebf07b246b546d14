"""What a Python function computes, as a term, read from its source.

There are no invariants here. A loop becomes an `Iterate`, and proofs reason about that. A run is
`ok` only if nothing is raised and every loop ends, and only then does its result mean anything.
The converse fails: a negative index, for one, is not `ok`, though Python may accept it.
A generator is read for what it returns: the events that it yields are passed over.
"""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import FunctionType

from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.trusted.binders import ForAll, Iterate, witness
from wkserver_proofs.logic.trusted.expressions import Expressions
from wkserver_proofs.logic.trusted.notation import List, Range, below, indices
from wkserver_proofs.logic.trusted.python_types import Unsupported, sort_of
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, optional, record_of
from wkserver_proofs.logic.trusted.source import lists_changed, names_changed, source_of
from wkserver_proofs.logic.trusted.terms import (
    And,
    If,
    Implies,
    Op,
    Operand,
    Record,
    Store,
    Term,
    cast,
    node,
)

_OK = "ok"


@dataclass(frozen=True, eq=False)
class Run:
    """A call. Its `loops` and `calls`, in the order of the source, are there for proofs."""

    arguments: tuple[Term, ...]
    ok: Term
    result: Term
    loops: Sequence["Loop"]
    calls: Sequence["Run"]


@remembered
def read(function: object, *arguments: Operand) -> Run:
    """Read a call of the function. One that returns nothing has the result None, as in Python."""
    if not isinstance(function, FunctionType) or function.__closure__:
        raise Unsupported(f"{function!r} is not a plain function")
    tree = source_of(function.__code__)
    names = [parameter.arg for parameter in tree.args.args]
    changed_lists = lists_changed(tree)
    values = tuple(map(cast, arguments))
    special = tree.args.posonlyargs or tree.args.vararg or tree.args.kwonlyargs or tree.args.kwarg
    if special or len(names) != len(values) or changed_lists.intersection(names):
        raise Unsupported(f"{tree.name} must be given each parameter by position, and change none")

    block = Block(function, dict(zip(names, values, strict=True)), changed_lists)
    *body, last = tree.body
    if isinstance(last, ast.Return) and last.value:
        block.run(body)
        result = block.not_none(block.borrowed(last.value))
    else:
        block.run(tree.body)
        result = Record(optional(BOOL), False, False)
    return Run(values, block.ok, result, block.loops, block.calls)


class Block(Expressions):
    """Reads statements, and keeps the `loops` and `calls` among them."""

    def __init__(
        self, function: FunctionType, variables: dict[str, Term], changed_lists: frozenset[str]
    ) -> None:
        super().__init__(function, variables, changed_lists)
        self.loops: list[Loop] = []
        self.calls: list[Run] = []

    @property
    def ok(self) -> Term:
        """Nothing has been raised so far, and every loop has ended."""
        return And(*self.requirements)

    def fork(self) -> "Block":
        """A new block that begins with this one's variables."""
        return Block(self.function, dict(self.variables), self.changed_lists)

    def call(self, function: FunctionType, arguments: Sequence[Term]) -> Term:
        run = read(function, *arguments)
        self.calls.append(run)
        self.requirements.append(run.ok)
        return run.result

    def run(self, statements: Sequence[ast.stmt]) -> None:
        """Read the statements in turn."""
        for statement in statements:
            self._statement(statement)

    def _statement(self, tree: ast.stmt) -> None:
        match tree:
            case ast.Expr(ast.Constant(str())) | ast.Pass():
                pass
            case ast.Raise():
                self.requirements.append(cast(False))
            case ast.Assign([ast.Name(name)], value):
                known = self.variables[name].sort if name in self.variables else None
                self._assign(name, value, self.value(value, known))
            case ast.AnnAssign(ast.Name(name), annotation, ast.expr() as value):
                declared = eval(ast.unparse(annotation), dict(self.function.__globals__))
                self._assign(name, value, self.value(value, sort_of(declared)))
            case ast.AugAssign(ast.Name(name) as target, op, value):
                self._statement(ast.Assign([target], ast.BinOp(ast.Name(name), op, value)))
            case ast.Assign([ast.Subscript(ast.Name(name) as owner, index)], value):
                items = self.items(owner)
                item = self.value(value, items[0].sort)
                stored = Store(items.items, self.position(items, index), item)
                self.variables[name] = Record(items.sort, items.length, stored)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name) as owner, "append"), [value], [])):
                self.variables[name] = self.appended(self.items(owner), value)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name) as owner, "extend"), [value], [])):
                self.variables[name] = _joined(self.items(owner), self.items(value))
            case ast.Expr(ast.Yield(ast.expr() as value)) | ast.Expr(value):
                self.value(value)
            case ast.If(test, then, otherwise):
                self._branch(self.value(test, BOOL), then, otherwise)
            case ast.For(orelse=[]) | ast.While(orelse=[]):
                loop = Loop(self, tree)
                self.loops.append(loop)
                self.requirements.append(loop.ok)
                self.variables |= loop.variables(loop.state(loop.range.stop))
            case _:
                raise Unsupported(ast.unparse(tree))

    def _assign(self, name: str, source: ast.expr, value: Term) -> None:
        is_copy = isinstance(source, ast.Call) and self.outside(source.func) is list
        is_new = is_copy or isinstance(source, ast.List | ast.BinOp)
        if name in self.changed_lists and not is_new:
            raise Unsupported(f"the list {name} is changed, but may be another's too")
        self.variables[name] = value

    def _branch(self, holds: Term, then: list[ast.stmt], otherwise: list[ast.stmt]) -> None:
        """A variable that only one branch defines is unknown afterwards."""
        yes, no = self.fork(), self.fork()
        for block, statements, taken in ((yes, then, holds), (no, otherwise, ~holds)):
            block.run(statements)
            self.requirements += [Implies(taken, own) for own in block.requirements]
            self.loops += block.loops
            self.calls += block.calls
        self.variables = {}
        for name, first in yes.variables.items():
            second = no.variables.get(name)
            if second is not None and second.sort is first.sort:
                self.variables[name] = first if first is second else If(holds, first, second)


def _joined(front: Term, back: Term) -> Term:
    if front.sort is not back.sort:
        raise Unsupported("extending a list by one of another type")
    split = front.length
    return List(split + back.length, lambda i: If(i < split, front[i], back[i - split]))


class Loop:
    """A loop, with a round for each integer in its `range`.

    Its state is a record of `ok` and of the variables that it changes. One that is first defined
    inside is unknown in the next round and afterwards. A `while` loop stands still once its guard
    fails, and its range ends at a round where that is so, if there is one.
    """

    def __init__(self, outer: Block, tree: ast.For | ast.While) -> None:
        self._entry, self._tree = outer.fork(), tree
        self._carried = sorted(names_changed(tree) & outer.variables.keys())
        if _OK in self._carried:
            raise Unsupported(f"a variable named {_OK}")
        fields = tuple((name, outer.variables[name].sort) for name in self._carried)
        self._sort = record_of("state", ((_OK, BOOL), *fields), None)
        self._start = Record(self._sort, True, *(outer.variables[name] for name in self._carried))
        if isinstance(tree, ast.For):
            self._targets: dict[str, Callable[[Term], Term]] = {}
            self.range = self._header(outer, tree)
            self._loop = Iterate(*self.range, self._start, self._step, next(iter(self._targets)))
            self.ok = self._loop.ok
        else:
            self._targets = {}
            self._loop = Iterate(0, 0, self._start, self._step, "round")
            self.endless = ForAll(lambda rounds: Implies(rounds >= 0, self.guard(rounds)))
            self.range = below(witness(self.endless))
            last = self.state(self.range.stop)
            self.ok = And(last.ok, ~self.endless, self._test(last).ok)

    def state(self, i: Operand) -> Term:
        """The state just before round i, and so after all earlier rounds."""
        first, _, start, step = self._loop.args
        return node(Op.ITERATE, self._sort, (first, cast(i, INT), start, step))

    def variables(self, state: Term) -> dict[str, Term]:
        """The variables that a state holds."""
        return {name: state.__getattr__(name) for name in self._carried}

    def round(self, i: Term) -> Block:
        """The body as it runs in round i, with the loops and calls inside it."""
        return self._body(i, self.state(i))

    def guard(self, i: Term) -> Term:
        """Whether a `while` loop's condition holds just before round i."""
        return self._test(self.state(i)).variables[""]

    def _header(self, outer: Block, tree: ast.For) -> Range:
        """Read `for … in …`. The list that it runs over must not change meanwhile."""
        call = tree.iter if isinstance(tree.iter, ast.Call) else ast.Call(ast.Constant(0), [], [])
        called = outer.outside(call.func)
        match tree.target, call.args, call.keywords:
            case ast.Name(i), [*first, stop], [] if called is range and len(first) <= 1:
                self._targets[i] = lambda i: i
                return Range(outer.value(first[0], INT) if first else 0, outer.value(stop, INT))
            case ast.Tuple([ast.Name(i), ast.Name(item)]), [source], [] if called is enumerate:
                items = self._unchanged(outer, source)
                self._targets |= {i: lambda i: i, item: lambda i: items[i]}
                return indices(items)
            case (
                ast.Tuple([ast.Name(i), ast.Name(item)]),
                [source],
                [ast.keyword("start", ast.Constant(int(1)))],
            ) if called is enumerate:
                items = self._unchanged(outer, source)
                self._targets |= {i: lambda i: i, item: lambda i: items[i - 1]}
                return Range(1, items.length + 1)
            case ast.Name(item), _, _:
                items = self._unchanged(outer, tree.iter)
                self._targets[item] = lambda i: items[i]
                return indices(items)
        raise Unsupported(f"for {ast.unparse(tree.target)} in {ast.unparse(tree.iter)}")

    def _unchanged(self, outer: Block, source: ast.expr) -> Term:
        if isinstance(source, ast.Name) and source.id in self._carried:
            raise Unsupported(f"a loop that changes the list {source.id} that it runs over")
        return outer.items(source)

    def _within(self, state: Term) -> Block:
        block = self._entry.fork()
        block.variables |= self.variables(state)
        return block

    def _test(self, state: Term) -> Block:
        block = self._within(state)
        if isinstance(self._tree, ast.While):
            block.variables[""] = block.value(self._tree.test, BOOL)
        return block

    def _body(self, i: Term, state: Term) -> Block:
        block = self._within(state)
        if block.changed_lists.intersection(self._targets):
            raise Unsupported("a loop that changes an item of the list that it runs over")
        block.variables |= {name: value(i) for name, value in self._targets.items()}
        block.run(self._tree.body)
        return block

    def _step(self, i: Term, state: Term) -> Term:
        test, body = self._test(state), self._body(i, state)
        for name, before in self.variables(state).items():
            if name not in body.variables or body.variables[name].sort is not before.sort:
                raise Unsupported(f"a loop that changes the type of {name}")
        values = [body.variables[name] for name in self._carried]
        if isinstance(self._tree, ast.For):
            return Record(self._sort, state.ok & body.ok, *values)
        after = Record(self._sort, And(state.ok, test.ok, body.ok), *values)
        return If(test.variables[""], after, state)
