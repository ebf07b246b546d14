"""Formulas as an SMT-LIB script without quantifiers, in one of two decidable logics.

Each logic forgets something, and never adds anything. So if the script has no model, the formulas
have none. In both, a binder becomes an unknown function of its largest parts that bind nothing.
"""

from collections.abc import Hashable, Iterable
from enum import StrEnum
from fractions import Fraction
from functools import cache
from itertools import count

from wkserver_proofs.logic.trusted.binders import canonical
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import Op, Term


class Logic(StrEnum):
    """What the solver is told about."""

    LINEAR = "QF_AUFDTLIRA"
    """Integers, reals, arrays and records. A product of unknowns is just some function of them."""
    ALGEBRA = "QF_NRA"
    """Polynomials. An integer is just a real, and all that is not arithmetic is a variable."""


_BINDERS = {Op.FORALL, Op.WITNESS, Op.TABLE, Op.ITERATE}
_CONNECTIVES = {Op.NOT, Op.AND, Op.OR, Op.IMPLIES, Op.IF}
_POLYNOMIAL = _CONNECTIVES | {Op.EQUAL, Op.LESS, Op.AT_MOST, Op.PLUS, Op.MINUS, Op.TIMES, Op.OVER}
_shapes: dict[Hashable, object] = {}
_record_numbers = count()


def script(claims: Iterable[Term], logic: Logic) -> str:
    """The script that asserts all the claims."""
    writer = Writer(logic)
    return writer.script([writer.write(canonical(claim)) for claim in claims])


def is_nonlinear(term: Term) -> bool:
    """Whether the term's own operation multiplies two unknowns, or divides by one or by 0."""
    if term.op is Op.TIMES:
        return all(factor.op is not Op.VALUE for factor in term.args)
    return term.op is Op.OVER and (term.args[1].op is not Op.VALUE or term.args[1].tag == 0)


class Writer:
    """Writes canonical terms, each once. All names are numbered, so no two can be confused."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self._is_algebra = logic is Logic.ALGEBRA
        self.functions: dict[Hashable, str] = {}
        self._declarations: list[str] = []
        self._abbreviations: list[str] = []
        self._records: dict[Sort, str] = {}
        self._written: dict[Term, str] = {}

    def script(self, assertions: Iterable[str]) -> str:
        """The whole script, for formulas that `write` has returned."""
        formula = f"(and true true {' '.join(assertions)})"
        closing = ")" * len(self._abbreviations)
        lines = [*self._declarations, "(assert", *self._abbreviations, f"{formula}{closing})"]
        return "\n".join([f"(set-logic {self.logic})", *lines, "(check-sat)\n"])

    def write(self, term: Term) -> str:
        """A name or a numeral for the term."""
        if term not in self._written:
            self._written[term] = self._write(term)
        return self._written[term]

    def _write(self, term: Term) -> str:
        if term.op is Op.VALUE and isinstance(term.tag, int | Fraction):
            return self._numeral(term.tag, term.sort)
        if self._is_algebra and term.op is Op.TO_REAL:
            return self.write(term.args[0])
        head, args = self._application(term)
        if not args:
            return head
        body = " ".join([head, *map(self.write, args)])
        name = f"t{len(self._abbreviations)}"
        self._abbreviations.append(f"(let (({name} ({body})))")
        return name

    def _application(self, term: Term) -> tuple[str, tuple[Term, ...]]:
        if self._is_algebra:
            on_numbers = all(part.sort in (BOOL, INT, REAL) for part in term.args)
            if term.op in _POLYNOMIAL and on_numbers:
                return term.op, term.args
            return self._unknown(id(term), (), term.sort)
        if term.op in _BINDERS:
            return self._unknown(*lifted(term), term.sort)
        if term.op is Op.SYMBOL:
            return self._unknown(term.tag, term.args, term.sort)
        if is_nonlinear(term):
            return self._unknown((term.op, term.sort), term.args, term.sort)
        if term.op is Op.RECORD:
            return f"make-{self._sort(term.sort)}", term.args
        if term.op is Op.FIELD:
            return f"{self._sort(term.args[0].sort)}-{term.tag}", term.args
        return term.op, term.args

    def _unknown(
        self, key: Hashable, args: tuple[Term, ...], sort: Sort
    ) -> tuple[str, tuple[Term, ...]]:
        if key not in self.functions:
            name = self.functions[key] = f"f{len(self.functions)}"
            domain = " ".join(self._sort(part.sort) for part in args)
            self._declarations.append(f"(declare-fun {name} ({domain}) {self._sort(sort)})")
        return self.functions[key], args

    def _sort(self, sort: Sort) -> str:
        if sort.element:
            return f"(Array Int {self._sort(sort.element)})"
        if not sort.fields:
            return REAL.name if sort is INT and self._is_algebra else sort.name
        if sort not in self._records:
            parts = [self._sort(own) for _, own in sort.fields]
            name = self._records[sort] = _record_name(sort)
            fields = " ".join(f"({name}-{i} {part})" for i, part in enumerate(parts))
            self._declarations.append(
                f"(declare-datatypes (({name} 0)) (((make-{name} {fields}))))"
            )
        return self._records[sort]

    def _numeral(self, value: int | Fraction, sort: Sort) -> str:
        if sort is BOOL:
            return "true" if value else "false"
        size = str(abs(value.numerator))
        if self._sort(sort) == REAL.name:
            size = f"(/ {size}.0 {value.denominator}.0)"
        return size if value >= 0 else f"(- {size})"


@cache
def _record_name(sort: Sort) -> str:
    """One name for the sort in all scripts, since a Z3 context remembers its datatypes."""
    return f"R{next(_record_numbers)}"


@cache
def lifted(binder: Term) -> tuple[object, tuple[Term, ...]]:
    """A binder's shape, and the closed parts that fill it. Equal shapes give one object."""
    shape: list[Hashable] = []
    parts: list[Term] = []

    @cache
    def walk(term: Term) -> int:
        children: list[int | Sort] = []
        for part in term.args:
            if part.loose or part.op is Op.LAMBDA:
                children.append(walk(part))
            else:
                children.append(part.sort)
                parts.append(part)
        shape.append((term.op, term.sort, term.tag, *children))
        return len(shape)

    walk(binder)
    return _shapes.setdefault(tuple(shape), object()), tuple(parts)
