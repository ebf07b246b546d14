"""The kernel. Every proof is a list of obligations, and only `prove` can discharge one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol, cast

import z3

from wkserver.errors import UndecidedError
from wkserver_proofs.smt import find_model, global_context, solver_for


class Formula(Protocol):
    """A `z3.BoolRef`. Z3 ships no types, so a user's type checker does not know that name."""

    def sexpr(self) -> str: ...
    def __invert__(self) -> "Formula": ...


@dataclass(frozen=True)
class Obligation:
    """For all values of the symbols: if everything `given` holds, `then` does."""

    name: str
    given: Sequence[Formula]
    then: Formula


class Outcome(NamedTuple):
    """`vacuous` means that the hypotheses contradict each other, which proves nothing."""

    status: Literal["holds", "fails", "vacuous", "unknown"]
    detail: str = ""
    """The values for which it fails, or why it is unknown."""


@global_context()
def prove(obligation: Obligation, time_limit: float = 30) -> Outcome:
    """Show that the hypotheses can hold, and then that they cannot without the conclusion.

    >>> x = z3.Real("x")
    >>> prove(Obligation("square", [x > 1], x * x > x)).status
    'holds'
    >>> prove(Obligation("absurd", [x > 1, x < 0], x == 7)).status
    'vacuous'
    """
    try:
        if find_model(_solver(*obligation.given), time_limit) is None:
            return Outcome("vacuous", "its hypotheses contradict each other")
        model = find_model(_solver(*obligation.given, ~obligation.then), time_limit)
    except UndecidedError as error:
        return Outcome("unknown", str(error))
    if model is None:
        return Outcome("holds")
    values = (f"{name.name()} = {model[name]}" for name in model if name.name().isidentifier())
    return Outcome("fails", ", ".join(sorted(values)))


@global_context()
def formula(obligation: Obligation) -> str:
    """All that `prove` shows of an obligation, printed from its terms.

    >>> x, n = z3.Real("x"), z3.Int("n")
    >>> print(formula(Obligation("any name", [x > 1, n >= 1], x * n > 1)))
    for all n: Int, x: Real
      given x > 1
      given n >= 1
      then x*ToReal(n) > 1
    """
    script = _solver(*obligation.given, obligation.then).sexpr()
    declarations = re.findall(r"\(declare-fun (\|.*?\||\S+)\s+\((.*?)\)\s+(.*)\)", script)
    symbols = [
        f"{name}: {domain} → {sort}" if domain else f"{name}: {sort}"
        for name, domain, sort in sorted(declarations)
    ]
    lines = [f"for all {', '.join(symbols)}"] if symbols else []
    lines += [f"  given {_in_full(hypothesis)}" for hypothesis in obligation.given]
    lines.append(f"  then {_in_full(obligation.then)}")
    return "\n".join(lines)


def _solver(*formulas: Formula) -> z3.Solver:
    return solver_for(*cast(Sequence[z3.BoolRef], formulas))


def _in_full(term: Formula) -> str:
    """Z3's infix printer cuts a long term short with dots, but its SMT-LIB printer does not."""
    infix = str(term)
    return " ".join((term.sexpr() if "..." in infix else infix).split())


@global_context()
def smt_lib(obligation: Obligation) -> dict[str, str]:
    """The two questions that `prove` asks, as scripts, by the answer that each must get."""
    questions = {"sat": obligation.given, "unsat": [*obligation.given, ~obligation.then]}
    scripts = {answer: _solver(*formulas).sexpr() for answer, formulas in questions.items()}
    # Told that there are only reals, other solvers use their complete methods.
    logic = "ALL" if re.search(r"\bInt\b|_int\b|to_real", scripts["unsat"]) else "QF_NRA"
    return {
        answer: f"; {' '.join(obligation.name.split())}\n(set-info :status {answer})\n"
        f"(set-logic {logic})\n{script}(check-sat)\n"
        for answer, script in scripts.items()
    }
