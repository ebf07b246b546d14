"""What is known at one place in a proof, and what of it Z3 is told for a step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from wkserver_proofs.logic.failure import Fact
from wkserver_proofs.logic.instances import DEEPEST, Instances
from wkserver_proofs.logic.shapes import conjuncts
from wkserver_proofs.logic.trusted.binders import canonical
from wkserver_proofs.logic.trusted.kernel import Theorem
from wkserver_proofs.logic.trusted.sorts import POINT
from wkserver_proofs.logic.trusted.terms import Operand, Term, cast

Values: TypeAlias = Operand | Sequence[Operand]
"""Where to take the known `All`s whose variable has some name: at one value, or at several."""


@dataclass
class Scope:
    """The facts so far, and where to take the `All`s among them.

    `values` are listed with the name of a variable. `counters` are the variables of the inductions
    in progress. Facts that are `dormant` get no instances.
    """

    facts: list[Fact] = field(default_factory=list)
    values: list[tuple[str, Term]] = field(default_factory=list)
    counters: list[Term] = field(default_factory=list)
    dormant: list[Term] = field(default_factory=list)

    def copy(self) -> "Scope":
        """A scope that knows the same, and keeps what it learns to itself."""
        return Scope(*map(list, vars(self).values()))

    def stating(self, goal: Term) -> list[Fact] | None:
        """Facts that have all the goal's parts among their own, if there are such."""
        holders = {
            part: fact for fact in self.facts for part in conjuncts(canonical(fact.theorem.claim))
        }
        wanted = [part for part in conjuncts(canonical(goal)) if part is not cast(True)]
        if all(part in holders for part in wanted):
            return list(dict.fromkeys(holders[part] for part in wanted))
        return None

    def instances(
        self, goal: Term, values: dict[str, Values], is_base: bool
    ) -> Iterator[list[Theorem]]:
        """Lists of instances to try for a goal. Short ones mostly do, and the last is the fullest.

        The base of an induction seldom needs any instance of a fact.
        """
        by_name: dict[str, list[Term]] = {}
        for name, value in self.values + listed(values):
            by_name.setdefault(name, []).append(value)
        theorems = [fact.theorem for fact in self.facts]
        if is_base:
            claims = [theorem.claim for theorem in theorems]
            yield Instances(goal, theorems, by_name, self.counters, claims).down_to(DEEPEST)
        instances = Instances(goal, theorems, by_name, self.counters, self.dormant)
        shallow = instances.down_to(DEEPEST - 1)
        yield shallow
        if len(deep := instances.down_to(DEEPEST)) > len(shallow):
            yield deep


def listed(values: dict[str, Values]) -> list[tuple[str, Term]]:
    """Each value with its name. A point stands for its number."""
    pairs = []
    for name, given in values.items():
        for value in map(cast, given if isinstance(given, Sequence) else [given]):
            pairs.append((name, value.number if value.sort is POINT else value))
    return pairs
