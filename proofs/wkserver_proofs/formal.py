"""Evidence about a formal statement: its proof, its value on real runs, and a counterexample."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import copy_context
from dataclasses import dataclass

from wkserver.errors import WkserverError
from wkserver_proofs.answers import Bound, Case, Check
from wkserver_proofs.evidence import Effort, Evidence, Example, Finding, Supporting
from wkserver_proofs.garbage import building_terms
from wkserver_proofs.logic import (
    Data,
    Evaluator,
    Statement,
    Theorem,
    Unproved,
    Unsupported,
    display,
    formula,
)
from wkserver_proofs.logic.argument import SECONDS_A_STEP
from wkserver_proofs.logic.search import counterexample_to, example_of
from wkserver_proofs.logic.shapes import conjuncts
from wkserver_proofs.logic.trusted.terms import Op


class HypothesisFails(WkserverError):
    """Data do not meet a statement's hypotheses, so they say nothing for or against it."""


@dataclass(frozen=True)
class Proved:
    """A statement, and a proof of it that the kernel carries out each time that it is run.

    A statement whose hypotheses contradict each other says nothing, so they must be met once: by
    the `example`, or else by small random values. If the proof fails, such values are searched
    for a counterexample. A `tolerance` is for an example in floats, and plays no part in the proof.
    """

    statement: Callable[[], Statement]
    proof: Callable[[], Theorem]
    example: Callable[[], Data] | None = None
    scope: str = "all sizes"
    tolerance: float = 0

    def run(self, effort: Effort) -> Finding:
        statement = self.statement()
        try:
            theorem = copy_context().run(self._derive, effort)
            if not statement.is_shown_by(theorem):
                raise Unproved(f"The proof shows another statement: {formula(theorem.claim)}")
        except (Unproved, Unsupported) as error:
            return _failed_proof(statement, error, effort)
        if not self._has_example(statement, effort):
            text = "no values were found that meet the hypotheses; give `Proved` an example"
            return Finding("proved", "unknown", text, formal=display(statement))
        where = f"The proof is {self.proof.__module__}:{self.proof.__qualname__}."
        return Finding("proved", "holds", self.scope, (where,), formal=display(statement))

    def questions(self) -> list[str]:
        """The SMT-LIB scripts that the proof has Z3 refute, those of its lemmas included."""
        seen = {self.proof(): None}
        waiting = list(seen)
        for theorem in waiting:
            new = [premise for premise in dict.fromkeys(theorem.premises) if premise not in seen]
            seen.update(dict.fromkeys(new))
            waiting += new
        return list(dict.fromkeys(theorem.query for theorem in waiting if theorem.query))

    def _derive(self, effort: Effort) -> Theorem:
        SECONDS_A_STEP.set(effort.time_limit)
        with building_terms():
            return self.proof()

    def _has_example(self, statement: Statement, effort: Effort) -> bool:
        if self.example is None:
            return example_of(statement, effort.seed) is not None
        _require_hypotheses(statement, Evaluator(self.example(), self.tolerance))
        return True


def proof_in(evidence: Evidence) -> Proved | None:
    """The evidence if it is a proof by the kernel, or the one in it if it is `Supporting`."""
    inner = evidence.evidence if isinstance(evidence, Supporting) else evidence
    return inner if isinstance(inner, Proved) else None


def _failed_proof(statement: Statement, error: WkserverError, effort: Effort) -> Finding:
    summary, *details = str(error).splitlines()
    found = counterexample_to(statement, effort.seed)
    if found:
        text = f"It is false for {', '.join(found.lines) or 'all values'}."
        return Finding("proved", "counterexample", text, (summary,), formal=display(statement))
    if isinstance(error, Unsupported):
        summary = f"The reader of source does not know {summary}"
    return Finding("proved", "broken", summary, tuple(details), formal=display(statement))


def evaluates(
    statement: Callable[[], Statement],
    data_of: Callable[[Case], Data | Iterable[Data]],
    tolerance: float = 0,
) -> Check[Case]:
    """A check for `Tested` or `Listed`: on each case's data, hypotheses and conclusion are true.

    Where a hypothesis is false, the statement does not describe that run. That breaks the evidence,
    and refutes nothing. A `tolerance` is for data in floats.
    """

    def check(case: Case) -> Iterator[str | Bound]:
        claim, found = statement(), data_of(case)
        for data in [found] if isinstance(found, Mapping) else found:
            evaluator = Evaluator(dict(data), tolerance)
            _require_hypotheses(claim, evaluator)
            yield from _false_conclusions(claim, evaluator)
            if not tolerance:
                yield from _bounds(claim, evaluator)

    return check


@dataclass(frozen=True)
class Falsified:
    """Stored `data` on which a statement evaluates to false: its hypotheses hold, and no more.

    `smallest` says in what sense no smaller ones exist, and `figures` works out what to show.
    """

    what: str
    statement: Callable[[], Statement]
    data: Callable[[], Data]
    smallest: str
    example: Callable[[], Example] | None = None
    figures: Callable[[], Iterable[object]] = tuple

    def run(self, effort: Effort) -> Finding:
        statement, evaluator = self.statement(), Evaluator(self.data())
        _require_hypotheses(statement, evaluator)
        false = list(_false_conclusions(statement, evaluator))
        if not false or not evaluator.is_exact:
            return Finding("refuted", "broken", f"no longer a counterexample: {self.what}")
        details = (*false, *map(str, self.figures()), self.smallest)
        example = self.example() if self.example else None
        return Finding("refuted", "counterexample", self.what, details, example)


def _require_hypotheses(statement: Statement, evaluator: Evaluator) -> None:
    for hypothesis in statement.given:
        for part in conjuncts(hypothesis):
            if not evaluator.holds(part):
                raise HypothesisFails(f"the data do not meet the hypothesis {formula(part)}")


def _false_conclusions(statement: Statement, evaluator: Evaluator) -> Iterator[str]:
    for part in conjuncts(statement.then):
        if not evaluator.holds(part):
            yield f"This is false: {formula(part)}"


def _bounds(statement: Statement, evaluator: Evaluator) -> Iterator[Bound]:
    """The inequalities among the conclusions, so that Hypothesis is steered towards them."""
    for part in conjuncts(statement.then):
        if part.op in (Op.AT_MOST, Op.LESS):
            value, limit = map(evaluator.number, part.args)
            yield Bound(value, limit, formula(part))
