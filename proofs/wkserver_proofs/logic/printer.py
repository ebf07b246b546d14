"""Terms and statements as formulas for people.

`∀[0 ≤ i < n]`, `∃[…]`, `Σ[…]`, `Π[…]` and `#[…]` range over integers. The last one counts.
"""

from collections.abc import Iterator
from enum import IntEnum
from fractions import Fraction

from wkserver_proofs.logic.glossary import Glossary, Names, applied
from wkserver_proofs.logic.shapes import (
    added_term,
    bound_variables,
    counted_claim,
    is_variable,
    ranged,
)
from wkserver_proofs.logic.trusted.binders import Name, parameter_of
from wkserver_proofs.logic.trusted.kernel import Statement
from wkserver_proofs.logic.trusted.sorts import BOOL, POINT
from wkserver_proofs.logic.trusted.terms import Op, Symbol, Term, cast, node


class _Binds(IntEnum):
    """How tightly an operator binds."""

    QUANTIFIER = 0
    IMPLIES = 1
    OR = 2
    AND = 3
    RELATION = 4
    PLUS = 5
    SUM = 6
    TIMES = 7
    ATOM = 8


_INFIX = {
    Op.IMPLIES: (" ⟹ ", _Binds.IMPLIES),
    Op.OR: (" or ", _Binds.OR),
    Op.AND: (" and ", _Binds.AND),
    Op.EQUAL: (" = ", _Binds.RELATION),
    Op.LESS: (" < ", _Binds.RELATION),
    Op.AT_MOST: (" ≤ ", _Binds.RELATION),
    Op.PLUS: (" + ", _Binds.PLUS),
    Op.MINUS: (" − ", _Binds.PLUS),
    Op.TIMES: ("·", _Binds.TIMES),
    Op.OVER: ("/", _Binds.TIMES),
}
_TURNED = {Op.LESS: " > ", Op.AT_MOST: " ≥ "}
_Text = tuple[str, _Binds]


def formula(term: Term) -> str:
    """A term on one line, with its words left as they are."""
    return Printer().formula(term)


def display(statement: Statement) -> str:
    """A statement: its symbols, a line for each hypothesis and conclusion, and its words."""
    printer = Printer()
    given = [printer.formula(part) for claim in statement.given for part in _flattened(claim)]
    then = [printer.formula(part) for part in _flattened(statement.then)]
    where = list(printer.definitions())
    symbols = statement.then.free.union(*(claim.free for claim in statement.given))
    sections = {
        "for all": printer.glossary.declarations(symbols),
        "if": given,
        "then" if given else "always": then,
        "where": where,
    }
    lines = []
    for heading, own in sections.items():
        if own:
            lines += [heading, *(f"  {line}" for line in own)]
    return "\n".join(lines)


class Printer:
    """Prints terms, with the same names in all of them."""

    def __init__(self) -> None:
        self.glossary = Glossary()

    def formula(self, term: Term) -> str:
        """The term on one line."""
        return self._print(term, ())[0]

    def definitions(self) -> Iterator[str]:
        """The lines that define each abbreviation printed so far, and each that those use."""
        for text, use, names, depends_on in self.glossary.entries:
            if use.op is Op.ITERATE:
                head = applied(text, ["·", *depends_on])
                yield f"{head}: the variables of a loop in the source, just before that round"
            elif use.op is Op.WITNESS:
                claim = self._quantifier(node(Op.FORALL, BOOL, use.args), names, exists=False)[0]
                yield f"{applied(text, depends_on)}: a counterexample, if there is one, to {claim}"
            else:
                yield from self._word(text, use, names, depends_on)

    def _word(self, text: str, use: Term, names: Names, depends_on: list[str]) -> Iterator[str]:
        body, parameters = use.args[0], []
        for _ in use.args[1:]:
            parameters.append(self.glossary.fresh(body, names))
            body, names = body.args[0], (parameters[-1], *names)
        head = applied(text, [*parameters, *depends_on])
        if isinstance(use.tag, Name) and use.tag.gloss:
            yield f"{head}: {use.tag.gloss}"
        elif body.op is Op.AND:
            yield f"{head} means"
            yield from (f"  {self._print(part, names)[0]}" for part in _flattened(body))
        else:
            sign = "means" if body.sort is BOOL else "="
            yield f"{head} {sign} {self._print(body, names)[0]}"

    def _at_least(self, binds: int, term: Term, names: Names) -> str:
        text, own = self._print(term, names)
        return text if own >= binds else f"({text})"

    def _list(self, terms: tuple[Term, ...], names: Names) -> list[str]:
        return [self._print(term, names)[0] for term in terms]

    def _print(self, term: Term, names: Names) -> _Text:
        args = term.args
        match term.op:
            case Op.VALUE:
                is_plain = isinstance(term.tag, int | Fraction) and term.tag.denominator == 1
                text = str(term.tag).lower().replace("-", "−")
                return text, _Binds.ATOM if is_plain and "−" not in text else _Binds.SUM
            case Op.TO_REAL:
                return self._print(args[0], names)
            case Op.RECORD | Op.FIELD if POINT in (term.sort, args[0].sort) and len(args) == 1:
                if term.op is Op.RECORD or args[0].sort is POINT:
                    return self._print(args[0], names)
            case Op.NOT:
                return self._negation(args[0], names)
            case Op.FORALL:
                return self._quantifier(term, names, exists=False)
            case Op.IF:
                return self._choice(term, names)
            case Op.ITERATE if added_term(term) is not None:
                return self._sum(term, names)
            case Op.ITERATE if _factor(term) is not None:
                return self._product(term, names)
            case _ if term.op in _INFIX:
                return self._infix(term, names)
        return self._atom(term, names), _Binds.ATOM

    def _atom(self, term: Term, names: Names) -> str:
        args = term.args
        match term.op, term.tag:
            case Op.BOUND, int(index):
                return names[index]
            case Op.SYMBOL, Symbol(name=name):
                return applied(self.glossary.name(term.tag, name, names), self._list(args, names))
            case Op.NAMED, Name(text):
                head, depends_on = self.glossary.abbreviation(text, term, args[:1], names)
                return applied(head, self._list(args[1:], names) + depends_on)
            case Op.FLOOR, _:
                return f"⌊{self._print(args[0], names)[0]}⌋"
            case Op.SELECT, _:
                is_list = args[0].op is Op.FIELD and args[0].args[0].sort.record_type is list
                array = self._at_least(_Binds.ATOM, args[0].args[0] if is_list else args[0], names)
                return f"{array}[{self._print(args[1], names)[0]}]"
            case Op.FIELD, 0 if args[0].sort.record_type is list:
                return applied("len", self._list(args, names))
            case Op.FIELD, int(position):
                field = args[0].sort.fields[position][0]
                return f"{self._at_least(_Binds.ATOM, args[0], names)}.{field}"
            case Op.WITNESS, _:
                wanted = f"{parameter_of(args[0]).name}*"
                return applied(*self.glossary.abbreviation(wanted, term, args, names))
            case Op.TABLE, _:
                name = self.glossary.fresh(args[0], names)
                return f"[{name} ↦ {self._print(args[0].args[0], (name, *names))[0]}]"
            case Op.ITERATE, _:
                return self._iterate(term, names)
        head = term.sort.name if term.op is Op.RECORD else term.op
        return applied(head, self._list(args, names))

    def _iterate(self, term: Term, names: Names) -> str:
        """A loop of the source is only named. Any other recursion is written out."""
        first, stop, start, step = term.args
        if term.sort.name == "state" and term.sort.record_type is None:
            wanted = f"before_{parameter_of(step).name}"
            head, depends_on = self.glossary.abbreviation(wanted, term, (first, start, step), names)
            return applied(head, self._list((stop,), names) + depends_on)
        name = self.glossary.fresh(step, names, term)
        state = self.glossary.fresh(step.args[0], (name, *names), term)
        body = self._print(step.args[0].args[0], (state, name, *names))[0]
        over = self._range(first, name, stop, names)
        return f"({state} = {self._print(start, names)[0]}; for {over}: {state} = {body})"

    def _infix(self, term: Term, names: Names) -> _Text:
        sign, binds = _INFIX[term.op]
        args = _flattened(term) if term.op is Op.AND else list(term.args)
        if term.op is Op.AND and _is_chain(term):
            low, high = term.args
            first, middle, last = self._list((*low.args, high.args[1]), names)
            if high.op is Op.LESS and _is_successor(high.args[1]):
                last = self._print(high.args[1].args[0], names)[0]
                return f"{first}{_INFIX[low.op][0]}{middle} ≤ {last}", _Binds.RELATION
            return f"{first}{_INFIX[low.op][0]}{middle}{_INFIX[high.op][0]}{last}", _Binds.RELATION
        if term.op in _TURNED and args[0].op is Op.VALUE:
            sign, args = _TURNED[term.op], args[::-1]
        if term.op is Op.EQUAL and args[0].sort is BOOL:
            return " ⟺ ".join(
                self._at_least(_Binds.RELATION, a, names) for a in args
            ), _Binds.IMPLIES
        is_left_nested = binds >= _Binds.PLUS or term.op is Op.OR
        tighter = _Binds.RELATION if term.op is Op.OR else binds + 1
        texts = [self._at_least(binds if is_left_nested else tighter, args[0], names)]
        if term.op is Op.TIMES and added_term(_number(args[1])) is not None:
            return f"{texts[0]}{sign}{self._print(args[1], names)[0]}", _Binds.SUM
        texts += [self._at_least(tighter, part, names) for part in args[1:]]
        return sign.join(texts), binds

    def _negation(self, claim: Term, names: Names) -> _Text:
        if claim.op is Op.EQUAL and claim.args[0].sort is not BOOL:
            return " ≠ ".join(
                self._at_least(_Binds.PLUS, a, names) for a in claim.args
            ), _Binds.RELATION
        parts = ranged(claim) if claim.op is Op.FORALL else None
        if parts and parts[2].op is Op.NOT:
            return self._quantifier(claim, names, exists=True)
        return f"not {self._at_least(_Binds.ATOM, claim, names)}", _Binds.RELATION

    def _quantifier(self, claim: Term, names: Names, exists: bool) -> _Text:
        function = claim.args[0]
        name = self.glossary.fresh(function, names)
        inner = (name, *names)
        parts = ranged(claim)
        if parts is None:
            over, body = f"{name}: {parameter_of(function).sort.name}", function.args[0]
        else:
            over, body = self._range(parts[0], name, parts[1], inner), parts[2]
        text = self._print(body.args[0] if exists else body, inner)[0]
        return f"{'∃' if exists else '∀'}[{over}] {text}", _Binds.QUANTIFIER

    def _sum(self, total: Term, names: Names) -> _Text:
        name = self.glossary.fresh(total.args[3], names, total)
        over = self._range(total.args[0], name, total.args[1], names)
        inner = ("", name, *names)
        counted, added = counted_claim(total), total.args[3].args[0].args[0].args[1]
        if counted is not None:
            return f"#[{over}: {self._print(counted, inner)[0]}]", _Binds.ATOM
        return f"Σ[{over}] {self._at_least(_Binds.SUM, added, inner)}", _Binds.SUM

    def _product(self, product: Term, names: Names) -> _Text:
        name = self.glossary.fresh(product.args[3], names, product)
        over = self._range(product.args[0], name, product.args[1], names)
        factor = product.args[3].args[0].args[0].args[1]
        return f"Π[{over}] {self._at_least(_Binds.SUM, factor, ('', name, *names))}", _Binds.SUM

    def _range(self, first: Term, name: str, stop: Term, names: Names) -> str:
        sign, end = ("≤", stop.args[0]) if _is_successor(stop) else ("<", stop)
        return f"{self._print(first, names)[0]} ≤ {name} {sign} {self._print(end, names)[0]}"

    def _choice(self, term: Term, names: Names) -> _Text:
        condition, then, otherwise = term.args
        if condition.op is Op.LESS and {*condition.args} == {then, otherwise}:
            word = "min" if condition.args[0] is then else "max"
            return applied(word, self._list((otherwise, then), names)), _Binds.ATOM
        texts = self._list(term.args, names)
        return f"({texts[1]} if {texts[0]}, else {texts[2]})", _Binds.ATOM


def _factor(term: Term) -> Term | None:
    """What each round of an `Iterate` from 1 multiplies by, if that is all that it does."""
    body = term.args[3].args[0].args[0]
    if term.args[2] is not cast(1) or body.op is not Op.TIMES or not is_variable(body.args[0]):
        return None
    return None if 0 in bound_variables(body.args[1]) else body.args[1]


def _number(term: Term) -> Term:
    return term.args[0] if term.op is Op.TO_REAL else term


def _is_successor(term: Term) -> bool:
    return term.op is Op.PLUS and term.args[1] is cast(1)


def _is_chain(claim: Term) -> bool:
    """Whether a conjunction reads as a ≤ b < c."""
    if len(claim.args) != 2 or any(part.op not in _TURNED for part in claim.args):
        return False
    return claim.args[0].args[1] is claim.args[1].args[0]


def _flattened(claim: Term) -> list[Term]:
    if claim.op is not Op.AND or _is_chain(claim):
        return [claim]
    return [leaf for part in claim.args for leaf in _flattened(part)]
