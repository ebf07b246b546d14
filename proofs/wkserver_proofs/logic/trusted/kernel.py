"""The rules. They are the only way to make a theorem, and none of them adds an axiom.

The kernel guards against slips in a proof. It cannot guard against Python code that reaches into
its private names.
"""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass
from typing import TypeAlias

from wkserver.errors import WkserverError
from wkserver_proofs.logic.trusted.binders import (
    AnyFunction,
    ForAll,
    abstract,
    apply,
    bind,
    parameter_of,
    substitution,
    witness,
)
from wkserver_proofs.logic.trusted.script import Logic, script
from wkserver_proofs.logic.trusted.sorts import BOOL, INT
from wkserver_proofs.logic.trusted.terms import And, Implies, Op, Operand, Symbol, Term, cast, node
from wkserver_proofs.smt import solve_script

Meanings: TypeAlias = dict[Term | Symbol, Operand | AnyFunction]
"""A term for each variable, and a Python function of terms for each function variable."""

_KEY = object()
_MOST_STEPS = 20_000_000  # Z3's own count of its work, which does not depend on the machine's load.


class Unproved(WkserverError):
    """A rule was misused, or a step does not follow. That does not make the claim false."""


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Theorem:
    """The `claim` holds for all values of the symbols at which everything `given` holds.

    `premises` and `query` record how it was derived, so that another solver can check it again.
    """

    key: InitVar[object]
    given: frozenset[Term]
    claim: Term
    premises: tuple["Theorem", ...] = ()
    query: str = ""

    def __post_init__(self, key: object) -> None:
        _require(key is _KEY, "only the kernel's rules make theorems")


@dataclass(frozen=True, eq=False)
class Statement:
    """For all values of its symbols: if everything `given` holds, `then` holds."""

    given: Sequence[Term]
    then: Term

    def __post_init__(self) -> None:
        """Copy the hypotheses, so that those that are checked are those that are printed."""
        object.__setattr__(self, "given", tuple(cast(claim, BOOL) for claim in self.given))
        object.__setattr__(self, "then", cast(self.then, BOOL))

    def is_shown_by(self, theorem: Theorem) -> bool:
        """Whether the theorem is this very statement, and rests on no other assumption."""
        return not _given(theorem) and theorem.claim is Implies(And(*self.given), self.then)


def assume(claim: Operand) -> Theorem:
    """A claim follows from itself."""
    claim = cast(claim, BOOL)
    return Theorem(_KEY, frozenset([claim]), claim)


def discharge(assumptions: Sequence[Term], theorem: Theorem) -> Theorem:
    """Turn assumptions into the condition of an implication."""
    claim = Implies(And(*assumptions), theorem.claim)
    return Theorem(_KEY, _given(theorem) - frozenset(assumptions), claim, (theorem,))


def instantiate(theorem: Theorem, meanings: Meanings) -> Theorem:
    """Put terms for symbols, in the claim and in its assumptions alike."""
    put = substitution({_symbol(old): _meaning(_symbol(old), new) for old, new in meanings.items()})
    return Theorem(_KEY, frozenset(map(put, _given(theorem))), put(theorem.claim), (theorem,))


def generalize(variable: Term, theorem: Theorem) -> Theorem:
    """What holds of a variable about which nothing is assumed holds for all its values."""
    symbol = _symbol(variable)
    unconstrained = all(symbol not in assumption.free for assumption in _given(theorem))
    _require(unconstrained, f"{symbol.name} cannot be generalized, since an assumption names it")
    claim = node(Op.FORALL, BOOL, (bind(symbol, theorem.claim),))
    return Theorem(_KEY, theorem.given, claim, (theorem,))


def specialize(theorem: Theorem, value: Operand) -> Theorem:
    """What holds for all values holds for this one."""
    _require(theorem.claim.op is Op.FORALL, "only a ForAll can be specialized")
    return Theorem(_KEY, _given(theorem), _at(theorem.claim.args[0], value), (theorem,))


def choose(claim: Term) -> Theorem:
    """A `ForAll` holds if it holds at its witness."""
    at_witness = _at(claim.args[0], witness(claim))
    return Theorem(_KEY, frozenset(), Implies(at_witness, claim))


def induct(first: Term, stop: Term, base: Theorem, step: Theorem, claim: Term) -> Theorem:
    """A claim, given as a λ, holds from `first` to `stop` inclusive.

    `base` must say that it holds at `first`, and `step` that it passes from each i in
    range(first, stop) to i + 1.
    """
    first, stop, name = cast(first, INT), cast(stop, INT), parameter_of(claim).name

    def passes_on(i: Term) -> Term:
        return Implies(And(first <= i, i < stop, _at(claim, i)), _at(claim, i + 1))

    def holds(i: Term) -> Term:
        return Implies(And(first <= i, i < stop + 1), _at(claim, i))

    _require(base.claim is _at(claim, first), "the base case is not that of the claim")
    _require(step.claim is ForAll(passes_on, name=name), "the step is not that of the claim")
    return Theorem(_KEY, _given(base, step), ForAll(holds, name=name), (base, step))


def unfold(term: Term, before: Operand | None = None) -> Theorem:
    """What an `Iterate` is if its last round is number `before`, or else if it has no round."""
    _require(term.op is Op.ITERATE, "only an Iterate can be unfolded")
    first, stop, start, step = term.args
    if before is None:
        return Theorem(_KEY, frozenset(), Implies(stop <= first, term == start))
    before = cast(before, INT)
    state = node(Op.ITERATE, term.sort, (first, before, start, step))
    is_last = And(first <= before, stop == before + 1)
    last_round = Implies(is_last, term == apply(apply(step, before), state))
    return Theorem(_KEY, frozenset(), last_round)


def look_up(table: Term, index: Operand) -> Theorem:
    """What a `Table` has at an index. The tag keeps `expanded` from making this trivial."""
    _require(table.op is Op.TABLE, "only a Table can be looked up")
    entry = _at(table.args[0], index)
    selected = node(Op.SELECT, entry.sort, (cast(table), cast(index, INT)), "as it stands")
    return Theorem(_KEY, frozenset(), selected == entry)


def by_z3(goal: Operand, facts: Sequence[Theorem], logic: Logic, seconds: float) -> Theorem:
    """The goal follows from the facts, if Z3 finds that they contradict its negation.

    This is the only call to a solver. If Z3 gives no answer, it raises `UndecidedError`.
    """
    goal, given = cast(goal, BOOL), _given(*facts)
    query = script([*(fact.claim for fact in facts), ~goal], logic)
    is_linear = logic is Logic.LINEAR
    model = solve_script(query, seconds, rlimit=_MOST_STEPS, simple=is_linear, fresh=not is_linear)
    _require(model is None, "Z3 finds that the goal does not follow from the facts")
    return Theorem(_KEY, given, goal, tuple(facts), query)


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Unproved(otherwise)


def _given(*theorems: Theorem) -> frozenset[Term]:
    _require(all(type(theorem) is Theorem for theorem in theorems), "a fact must be a theorem")
    return frozenset[Term]().union(*(theorem.given for theorem in theorems))


def _at(function: Term, value: Operand) -> Term:
    return cast(apply(function, cast(value, parameter_of(function).sort)))


def _symbol(variable: Term | Symbol) -> Symbol:
    symbol = variable.tag if isinstance(variable, Term) and not variable.args else variable
    if not isinstance(symbol, Symbol):
        raise Unproved("only a variable can be replaced or generalized")
    return symbol


def _meaning(symbol: Symbol, new: Operand | AnyFunction) -> Term:
    if callable(new):
        return abstract(symbol.domain, lambda *values: cast(new(*values), symbol.sort))
    _require(not symbol.domain, f"{symbol.name} is a function, and so must its meaning be")
    return cast(new, symbol.sort)
