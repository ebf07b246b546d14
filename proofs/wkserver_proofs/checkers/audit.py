"""A concrete run as an SMT-LIB script, in which Z3 looks for the requirements that fail.

The script is written as text, as Z3's Python terms are some twenty times slower to build. Its
names are all numbered, so nothing that a user wrote gets into it.
"""

from collections.abc import Iterable
from fractions import Fraction

from wkserver_proofs.checkers.violation import Violation
from wkserver_proofs.smt import solve_script

_SECONDS = 120


def number(value: Fraction | int) -> str:
    """An exact real."""
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


def total(terms: Iterable[str]) -> str:
    """A sum, which may be empty."""
    return f"(+ 0.0 0.0 {' '.join(terms)})"


class Audit:
    """Definitions, and requirements on them."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._violations: dict[str, Violation] = {}

    def define(self, term: str) -> str:
        """A name for a real term. Not by `define-fun`, which a used context would remember."""
        name = f"x{len(self._lines)}"
        self._lines.append(f"(declare-const {name} Real) (assert (= {name} {term}))")
        return name

    def require(self, formula: str, otherwise: Violation) -> None:
        """State what must hold."""
        name = f"fails{len(self._lines)}"
        self._lines.append(f"(declare-const {name} Bool) (assert (= {name} (not {formula})))")
        self._violations[name] = otherwise

    def violations(self) -> list[Violation]:
        """All that fail, by time. There are none only if Z3 shows that none can."""
        something_fails = f"(assert (or false false {' '.join(self._violations)}))"
        script = "\n".join([*self._lines, something_fails])
        model = solve_script(script, _SECONDS, fresh=False)
        if model is None:
            return []
        found = [violation for name, violation in self._violations.items() if model[name]]
        return sorted(found, key=lambda violation: violation.time)
