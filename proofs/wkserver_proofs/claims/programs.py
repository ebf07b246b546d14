"""Linear programs as Z3 formulas, so that their values can be shown exactly."""

from collections import defaultdict
from fractions import Fraction

import z3

from wkserver_proofs.checkers.audit import number, total
from wkserver_proofs.smt import find_model

_RELATIONS = {"G": ">=", "L": "<=", "E": "=", "LO": ">=", "UP": "<=", "FX": "="}


def has_value(mps: str, value: Fraction, seconds: float = 30) -> bool:
    """Whether the program in this MPS text has a solution of that cost, and none cheaper."""
    constraints, objective = _read(mps)

    def solvable(relation: str) -> bool:
        solver = z3.Solver()
        solver.from_string(f"{constraints} (assert ({relation} {objective} {number(value)}))")
        return find_model(solver, seconds) is not None

    return solvable("<=") and not solvable("<")


def _read(mps: str) -> tuple[str, str]:
    """SMT-LIB for the constraints and the objective of what PuLP writes."""
    sections: defaultdict[str, list[list[str]]] = defaultdict(list)
    section = ""
    for line in mps.splitlines():
        if line.startswith(" "):
            sections[section].append(line.split())
        else:
            section = line.strip()
    terms = defaultdict(list)
    for variable, row, entry in sections["COLUMNS"]:
        terms[row].append(f"(* {number(Fraction(entry))} {variable})")
    targets = {row: Fraction(entry) for _, row, entry in sections["RHS"]}
    variables = dict.fromkeys(variable for variable, _, _ in sections["COLUMNS"])
    script = [f"(declare-const {v} Real) (assert (>= {v} 0.0))" for v in variables]
    for kind, _, variable, bound in sections["BOUNDS"]:
        script.append(f"(assert ({_RELATIONS[kind]} {variable} {number(Fraction(bound))}))")
    for kind, row in sections["ROWS"]:
        if kind != "N":
            target = number(targets.get(row, 0))
            script.append(f"(assert ({_RELATIONS[kind]} {total(terms[row])} {target}))")
    objective = next(row for kind, row in sections["ROWS"] if kind == "N")
    return "\n".join(script), total(terms[objective])
