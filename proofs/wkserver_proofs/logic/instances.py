"""Chooses the instances of the facts that a step needs, since Z3 is given no quantifier.

- A `ForAll` that must be shown is shown at its witness.
- One that is known is taken at each value that goes by its variable's name: a variable in scope,
  such a witness, or a value that the step names. It is also taken wherever a function or list
  that it speaks of is used.
- A loop or a sum is unfolded by the round that an induction adds.
- A product is given its sign, and in the goal it is multiplied out.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count

from wkserver_proofs.logic import basics
from wkserver_proofs.logic.shapes import (
    added_term,
    conjuncts,
    counted_claim,
    is_variable,
    parts_of_sum,
    whole_value,
)
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import canonical, expanded, parameter_of, witness
from wkserver_proofs.logic.trusted.kernel import Theorem, Unproved
from wkserver_proofs.logic.trusted.script import is_nonlinear, lifted
from wkserver_proofs.logic.trusted.terms import Op, Term, cast, node

DEEPEST = 2
"""A value that is found in an instance is one deeper than that instance's own values."""
_MOST_INSTANCES = 4000
_KNOWN, _WANTED, _EITHER = 1, -1, 0
"""How a formula occurs. Under a negation the first two change places."""


class Instances:
    """Gathers the theorems that go to Z3 beside the facts."""

    def __init__(
        self,
        goal: Term,
        facts: Sequence[Theorem],
        values: Mapping[str, Sequence[Term]],
        counters: Iterable[Term],
        dormant: Iterable[Term],
    ) -> None:
        """Plan the instances for a goal.

        `values` are listed by the name of a variable. `counters` are the variables of the
        inductions in progress. Facts that are `dormant` get no instances.
        """
        self._theorems: dict[Theorem, None] = {}
        self._counters = frozenset(counters)
        self._known = {part for fact in facts for part in conjuncts(canonical(fact.claim))}
        self._seen: set[Hashable] = set()
        self._offered: defaultdict[Hashable, dict[Term, int]] = defaultdict(dict)
        self._takers: defaultdict[Hashable, dict[Term, int]] = defaultdict(dict)
        self._agenda: list[tuple[int, int, Term, Term]] = []
        self._order = count()

        for name, own in values.items():
            for value in own:
                self._offer(name, expanded(value), 0)
        self._in_goal = True
        self._visit(expanded(goal), _WANTED, 0)
        self._in_goal = False
        passed_over = {part for claim in dormant for part in conjuncts(canonical(claim))}
        for fact in facts:
            for part in conjuncts(expanded(fact.claim)):
                if canonical(part) not in passed_over:
                    self._visit(part, _KNOWN, 0)

    def down_to(self, depth: int) -> list[Theorem]:
        """The theorems, with all instances of at most this depth. A deeper call goes on from it."""
        while self._agenda and self._agenda[0][0] <= depth:
            own_depth, _, taker, value = heappop(self._agenda)
            self._instantiate(taker, value, own_depth)
            if len(self._theorems) > _MOST_INSTANCES:
                raise Unproved(f"the facts have over {_MOST_INSTANCES} instances; use `only`")
        return list(self._theorems)

    def _is_new(self, *key: Hashable) -> bool:
        size = len(self._seen)
        self._seen.add(key)
        return len(self._seen) > size

    def _visit(self, term: Term, side: int, depth: int) -> None:
        if term.op is Op.VALUE or not self._is_new(id(term), side):
            return
        match term.op:
            case Op.NOT:
                self._visit(term.args[0], -side, depth)
            case Op.IMPLIES:
                self._visit(term.args[0], -side, depth)
                self._visit(term.args[1], side, depth)
            case Op.AND | Op.OR:
                for part in term.args:
                    self._visit(part, side, depth)
            case Op.FORALL:
                self._quantifier(term, side, depth)
            case Op.ITERATE:
                self._unfold(term, depth)
            case Op.TABLE:
                self._take(term.sort, term, depth)
            case Op.WITNESS:
                pass
            case _:
                self._operation(term, depth)
                for position, part in enumerate(term.args):
                    is_branch = term.op is Op.IF and position > 0
                    self._visit(part, side if is_branch else _EITHER, depth)

    def _operation(self, term: Term, depth: int) -> None:
        if term.op is Op.SELECT:
            self._offer(term.args[0].sort, term.args[1], depth + 1)
        if term.op in (Op.SELECT, Op.SYMBOL):
            for position, argument in enumerate(term.args):
                self._offer(_place(term, position), argument, depth + 1)
        if term.op is Op.TIMES and is_nonlinear(term):
            self._theorems[basics.about_product(term)] = None
            if self._in_goal:
                self._multiply_out(*term.args)
                self._multiply_out(*reversed(term.args))

    def _quantifier(self, claim: Term, side: int, depth: int) -> None:
        name = parameter_of(claim.args[0]).name
        if side != _KNOWN and canonical(claim) not in self._known:
            chosen = _choose(claim)
            self._theorems[chosen] = None
            self._offer(name, witness(claim), depth if self._in_goal else depth + 1)
            self._visit(expanded(chosen.claim.args[0]), _WANTED, depth)
        if side != _WANTED:
            for key in (name, *_places_of_variable(claim.args[0].args[0], 0)):
                self._take(key, claim, depth)

    def _offer(self, key: Hashable, value: Term, depth: int) -> None:
        """Offer a value to all that is taken at a name, at a place, or in arrays of a sort."""
        if depth < self._offered[key].get(value, DEEPEST + 1):
            self._offered[key][value] = depth
            for taker, own_depth in self._takers[key].items():
                self._plan(taker, value, max(depth, own_depth))

    def _take(self, key: Hashable, taker: Term, depth: int) -> None:
        if taker not in self._takers[key]:
            self._takers[key][taker] = depth
            for value, own_depth in self._offered[key].items():
                self._plan(taker, value, max(depth, own_depth))

    def _plan(self, taker: Term, value: Term, depth: int) -> None:
        if value.sort is parameter_of(taker.args[0]).sort:
            heappush(self._agenda, (depth, next(self._order), taker, value))

    def _instantiate(self, taker: Term, value: Term, depth: int) -> None:
        if self._is_new("at", id(canonical(taker)), id(canonical(value))):
            theorem = _at(taker, value)
            self._theorems[theorem] = None
            side = _KNOWN if taker.op is Op.FORALL else _EITHER
            self._visit(expanded(theorem.claim.args[1]), side, depth)

    def _unfold(self, term: Term, depth: int) -> None:
        if not self._is_new("unfolded", id(term)):
            return
        self._theorems[_unfolding(term, None)] = None
        if counted_claim(term) is not None:
            self._theorems[basics.about_count(term)] = None
        before = self._last_round(term)
        if before is not None:
            theorem = _unfolding(term, before)
            self._theorems[theorem] = None
            self._visit(expanded(theorem.claim.args[1].args[1]), _EITHER, depth)
        for part in term.args[:3]:
            self._visit(part, _EITHER, depth)
        for inner in _iterates_within(term):
            if self._last_round(inner) is not None or inner.args[0] is inner.args[1]:
                self._unfold(inner, depth)

    def _last_round(self, term: Term) -> Term | None:
        first, stop = map(whole_value, term.args[:2])
        if first is not None and stop is not None:
            return cast(stop - 1) if 0 < stop - first <= 2 else None
        return self._one_earlier(term.args[1])

    def _one_earlier(self, stop: Term) -> Term | None:
        """The stop with i in place of i + 1, if it is that give or take a numeral."""
        if stop.op not in (Op.PLUS, Op.MINUS) or stop.args[1].op is not Op.VALUE:
            return None
        if stop.args[0] in self._counters and stop is stop.args[0] + 1:
            return stop.args[0]
        earlier = self._one_earlier(stop.args[0])
        return None if earlier is None else node(stop.op, stop.sort, (earlier, stop.args[1]))

    def _multiply_out(self, factor: Term, other: Term) -> None:
        inner = other.args[0] if other.op is Op.TO_REAL else other
        before = self._last_round(inner) if added_term(inner) is not None else None
        if before is not None:
            shorter = node(Op.ITERATE, inner.sort, (inner.args[0], before, *inner.args[2:]))
            parts = [inner, shorter, expanded(parts_of_sum(inner).summand(before))]
        elif inner.op is Op.PLUS:
            parts = [inner, *inner.args]
        elif inner.op is Op.MINUS:
            parts = [inner.args[0], inner, inner.args[1]]
        elif inner.op is Op.IF:
            parts = list(inner.args[1:])
        else:
            return
        parts = [cast(part, factor.sort) for part in parts]
        if len(parts) == 3:
            self._theorems[basics.distributes(factor, *parts)] = None
        for part in parts:
            self._visit(factor * part, _EITHER, 0)


@cache
def _choose(claim: Term) -> Theorem:
    return kernel.choose(claim)


@cache
def _unfolding(term: Term, before: Term | None) -> Theorem:
    return kernel.unfold(term, before)


@cache
def _at(taker: Term, value: Term) -> Theorem:
    """That a `ForAll` implies its instance, or what a `Table` has at an index."""
    if taker.op is Op.TABLE:
        return kernel.look_up(taker, value)
    return kernel.discharge([taker], kernel.specialize(kernel.assume(taker), value))


def _place(use: Term, position: int) -> Hashable:
    """Where an argument stands: in which function or array, and after which other arguments."""
    return (use.tag, *map(id, use.args[:position]))


@cache
def _places_of_variable(term: Term, index: int) -> tuple[Hashable, ...]:
    """The places at which the bound variable of this index is itself an argument or an index."""
    places: dict[Hashable, None] = {}
    for position, part in enumerate(term.args):
        if term.op in (Op.SELECT, Op.SYMBOL) and is_variable(part, index):
            places[_place(term, position)] = None
        elif part.loose > index:
            places |= dict.fromkeys(_places_of_variable(part, index + (term.op is Op.LAMBDA)))
    return tuple(places)


@cache
def _iterates_within(term: Term) -> tuple[Term, ...]:
    """The outermost loops and sums among the parts of a term that use no bound variable."""
    found: dict[Term, None] = {}
    for part in lifted(term)[1] if term.op is Op.ITERATE else term.args:
        if part.op is Op.ITERATE:
            found[part] = None
        elif part.op is not Op.LAMBDA:
            found |= dict.fromkeys(_iterates_within(part))
    return tuple(found)
