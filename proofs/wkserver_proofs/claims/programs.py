"""Linear programs as Z3 formulas, so that their values can be shown exactly."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

import z3

from wkserver.errors import InputError
from wkserver_proofs.checkers.audit import number, total
from wkserver_proofs.smt import find_model

_RELATIONS = {"G": ">=", "L": "<=", "E": "=", "LO": ">=", "UP": "<=", "FX": "="}


def has_value(mps: str, value: Fraction, seconds: float = 30) -> bool:
    """Whether the program in this MPS text has a solution of that cost, and none cheaper."""
    solver, objective = _solver(mps)
    if _solve(solver, f"(<= {objective} {number(value)})", seconds) is None:
        return False
    return _solve(solver, f"(< {objective} {number(value)})", seconds) is None


def solution_within(mps: str, value: Fraction, seconds: float = 30) -> Callable[[str], Fraction]:
    """A solution of at most that cost, as the value for each name. Any other name has 0."""
    solver, objective = _solver(mps)
    model = _solve(solver, f"(<= {objective} {number(value)})", seconds)
    if model is None:
        raise InputError(f"the program has no solution that costs at most {value}")
    return lambda name: Fraction(str(model.eval(z3.Real(name), True)))


def _solver(mps: str) -> tuple[z3.Solver, str]:
    """A solver that holds the program's constraints, and its objective in SMT-LIB."""
    constraints, objective = _read(mps)
    solver = z3.SimpleSolver()
    solver.from_string(constraints)
    return solver, objective


def _solve(solver: z3.Solver, condition: str, seconds: float) -> z3.ModelRef | None:
    """Add a condition for good, and look for a model."""
    solver.from_string(f"(assert {condition})")
    return find_model(solver, seconds)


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
