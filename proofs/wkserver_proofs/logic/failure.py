"""What a step that fails has to say: its goal, its facts, and values that show the gap."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from wkserver.errors import UndecidedError
from wkserver_proofs.logic.printer import Printer
from wkserver_proofs.logic.trusted.binders import apply, canonical, expanded, witness
from wkserver_proofs.logic.trusted.kernel import Theorem, Unproved
from wkserver_proofs.logic.trusted.script import Logic, Writer, is_nonlinear
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL
from wkserver_proofs.logic.trusted.terms import And, Op, Symbol, Term
from wkserver_proofs.smt import Value, solve_script

_SECONDS = 10
_SMALL = 5
_WIDEST = 400
_MOST_VALUES = 60
_UNKNOWNS = {Op.SYMBOL, Op.SELECT, Op.FIELD, Op.ITERATE, Op.WITNESS, Op.NAMED}


class Fact(NamedTuple):
    """A theorem, with the sentence of the step that gave it."""

    sentence: str
    theorem: Theorem


class StepFailed(Unproved):
    """A step does not follow from its facts. The message is only worked out when it is read."""

    def __init__(
        self,
        place: str,
        goal: Term,
        facts: Sequence[Fact],
        theorems: Sequence[Theorem],
        logic: Logic,
    ) -> None:
        super().__init__(place)
        self.summary = f"{place} does not follow."
        self._goal, self._facts, self._theorems, self._logic = goal, facts, theorems, logic

    def __str__(self) -> str:
        return "\n".join([self.summary, *self.lines])

    @cached_property
    def lines(self) -> list[str]:
        """The goal, the facts, and a countermodel, in the names that the proof uses."""
        printer = Printer()

        def shown(term: Term) -> str:
            text = printer.formula(term)
            return text if len(text) <= _WIDEST else f"{text[:_WIDEST]}…"

        lines = [f"Goal: {shown(self._goal)}"]
        lines += [f"Fact: {shown(fact.theorem.claim)}  ({fact.sentence})" for fact in self._facts]
        terms = list(dict.fromkeys(_parts(self._goal)))
        for fact in reversed(self._facts):
            terms += _parts(fact.theorem.claim)
        model = self._countermodel(terms)
        lines += [f"False part of the goal: {shown(part)}" for part in _false(self._goal, model)]
        unknowns = [term for term in model if term.op in _UNKNOWNS][:_MOST_VALUES]
        values = dict.fromkeys(f"{shown(term)} = {model[term]}" for term in unknowns)
        lines += [f"Countermodel: {value}" for value in values]
        if self._logic is Logic.LINEAR and any(map(is_nonlinear, _parts(expanded(self._goal)))):
            lines.append("The goal multiplies or divides unknowns. It may need an `algebra` step.")
        return lines

    def _countermodel(self, terms: Sequence[Term]) -> dict[Term, Value]:
        """The terms' values in a model of the facts in which the goal is false."""
        probes = {term: Symbol("probe", term.sort) for term in terms}
        claims = [theorem.claim for theorem in self._theorems]
        claims += [~self._goal, *(probe() == term for term, probe in probes.items())]
        numbers = [term for term in terms if term.sort is not BOOL and term.op in _UNKNOWNS]
        are_small = And(*((number >= -_SMALL) & (number <= _SMALL) for number in numbers))
        writer, model = Writer(self._logic), None
        for wanted in ([*claims, are_small], claims):
            script = writer.script([writer.write(canonical(claim)) for claim in wanted])
            with suppress(UndecidedError):
                model = model or solve_script(script, _SECONDS, simple=self._logic is Logic.LINEAR)
        names = {term: writer.write(canonical(probe())) for term, probe in probes.items()}
        return {term: model[name] for term, name in names.items() if model and name in model}


def _inside(term: Term) -> list[Term]:
    """The parts of a term. That of a `ForAll` is its claim at the witness."""
    if term.op is Op.FORALL:
        return [apply(term.args[0], witness(term))]
    if term.op is Op.NAMED and term.sort is BOOL:
        body = term.args[0]
        for argument in term.args[1:]:
            body = apply(body, argument)
        return [body]
    if term.op in (Op.ITERATE, Op.WITNESS, Op.TABLE, Op.NAMED):
        return []
    return list(term.args)


def _parts(whole: Term) -> Iterator[Term]:
    """The truth values and numbers in a formula, from the outside in."""
    seen = {whole: None}
    waiting = [whole]
    for term in waiting:
        if term.sort in (BOOL, INT, REAL) and term.op is not Op.VALUE:
            yield term
        for part in _inside(term):
            if part not in seen:
                seen[part] = None
                waiting.append(part)


def _false(claim: Term, model: dict[Term, Value]) -> Iterator[Term]:
    """The smallest parts that make a claim false in the model."""
    if model.get(claim) is not False:
        return
    parts = _inside(claim)
    if claim.op is Op.IMPLIES:
        parts = parts[1:]
    elif claim.op not in (Op.AND, Op.FORALL, Op.NAMED):
        parts = []
    yield from [leaf for part in parts for leaf in _false(part, model)] or [claim]
