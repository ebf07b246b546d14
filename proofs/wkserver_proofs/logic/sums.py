"""Steps about finite sums. Each takes the sums themselves, as `Sum`, `Count` or a word for one.

What a step needs of the summands must follow from the facts, as in `Argument.have`. It asks for
that under the name of the first sum's variable.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from wkserver_proofs.logic.argument import Argument, lemma
from wkserver_proofs.logic.scope import Values
from wkserver_proofs.logic.shapes import added_term, parts_of_sum
from wkserver_proofs.logic.trusted.binders import ForAll, canonical, expanded
from wkserver_proofs.logic.trusted.kernel import Meanings, Statement, Theorem
from wkserver_proofs.logic.trusted.notation import Range, Sum
from wkserver_proofs.logic.trusted.sorts import INT, REAL, Sort
from wkserver_proofs.logic.trusted.terms import (
    And,
    If,
    Implies,
    Op,
    Operand,
    Symbol,
    Term,
    cast,
    node,
    variables,
)

_first, _stop, _other_first, _other_stop, _place = variables("a b c d place", INT)
_RANGE = Range(_first, _stop)
_f = {sort: Symbol("f", INT, sort) for sort in (INT, REAL)}
_g = {sort: Symbol("g", INT, sort) for sort in (INT, REAL)}
_h = {sort: Symbol("h", INT, sort) for sort in (INT, REAL)}
_grid = {sort: Symbol("f", INT, INT, sort) for sort in (INT, REAL)}


@contextmanager
def termwise(proof: Argument, sentence: str, over: Range, claim: Term, name: str) -> Iterator[Term]:
    """Show a claim about sums over one range, by adding their terms one at a time.

    It is an induction on the claim with those sums cut short, under a variable of this name. So it
    shows that Σf ≤ Σg, that Σ(f + g) = Σf + Σg, or that c·Σf = Σc·f. The range may be empty.
    """
    first, stop = (canonical(cast(end, INT)) for end in over)

    def cut_short(end: Term) -> Term:
        @cache
        def walk(term: Term) -> Term:
            if added_term(term) is not None and not term.loose:
                if canonical(term.args[0]) is first and canonical(term.args[1]) is stop:
                    return node(Op.ITERATE, term.sort, (term.args[0], end, *term.args[2:]))
                return term
            if term.op in (Op.WITNESS, Op.ITERATE, Op.TABLE, Op.SELECT, Op.SYMBOL):
                return term
            return node(term.op, term.sort, tuple(map(walk, term.args)), term.tag)

        return walk(expanded(claim))

    with proof.aside():
        with proof.induction(sentence, over, cut_short, name=name) as i:
            yield i
        proof.have(sentence, claim)


def pointwise(proof: Argument, sentence: str, over: Range, claim: Term, name: str) -> Theorem:
    """The same, for a claim that follows term by term with no more steps."""
    with termwise(proof, sentence, over, claim, name):
        pass
    return proof.last


def changed(
    proof: Argument,
    sentence: str,
    old: Term,
    new: Term,
    at: Operand | None = None,
    **values: Values,
) -> Theorem:
    """Compare two sums whose terms agree, except `at` one place, and for one more at the end.

    That covers a list that stays as it is, that has one entry replaced, or that is appended to.
    """
    before, after = parts_of_sum(old), parts_of_sum(new)
    place = cast(before.over.first) - 1 if at is None else at
    meanings: Meanings = {
        _first: before.over.first,
        _stop: before.over.stop,
        _other_stop: after.over.stop,
    }
    functions: Meanings = {_f[old.sort]: before.summand, _g[old.sort]: after.summand}
    theorem = _one_change(old.sort, before.variable)
    return proof.use(sentence, theorem, {**meanings, _place: place, **functions}, **values)


@lemma
def _one_change(proof: Argument, sort: Sort, name: str) -> None:
    f, g = _f[sort], _g[sort]

    def difference(end: Term) -> Term:
        change = If(Range(_first, end).has(_place), g(_place) - f(_place), 0)
        return Sum(Range(_first, end), g) == Sum(Range(_first, end), f) + change

    agree = _all(_RANGE, lambda i: Implies(i != _place, f(i) == g(i)), name)
    grows = (_other_stop == _stop) | (_other_stop == _stop + 1)
    change = If(_RANGE.has(_place), g(_place) - f(_place), 0)
    added = If(_other_stop > _stop, g(_stop), 0)
    total = Sum(Range(_first, _other_stop), g)
    proof.show(Statement([_first <= _stop, grows, agree], total == Sum(_RANGE, f) + change + added))
    with proof.induction("Only one place makes a difference.", _RANGE, difference):
        pass
    proof.unfold("A term may follow at the end.", total, _stop)


def joined(
    proof: Argument, sentence: str, whole: Term, front: Term, back: Term, **values: Values
) -> Theorem:
    """A sum is that of its front and of its back, as for a list that is extended by another.

    The whole and the front begin at one place. The back may be numbered from anywhere.
    """
    all_of_it, one, other = map(parts_of_sum, (whole, front, back))
    sort = whole.sort
    ends: Meanings = {_first: one.over.first, _stop: one.over.stop, _place: all_of_it.over.stop}
    ends |= {_other_first: other.over.first, _other_stop: other.over.stop}
    functions: Meanings = {
        _f[sort]: one.summand,
        _g[sort]: other.summand,
        _h[sort]: all_of_it.summand,
    }
    return proof.use(sentence, _joining(sort, all_of_it.variable), {**ends, **functions}, **values)


@lemma
def _joining(proof: Argument, sort: Sort, name: str) -> None:
    f, g, h = _f[sort], _g[sort], _h[sort]
    back = Range(_other_first, _other_stop)
    shift = _stop - _other_first
    given = [
        And(_first <= _stop, _other_first <= _other_stop, _place == _other_stop + shift),
        _all(_RANGE, lambda i: h(i) == f(i), name),
        _all(back, lambda i: h(i + shift) == g(i), name),
    ]

    def so_far(end: Term) -> Term:
        whole = Sum(Range(_first, end + shift), h)
        return whole == Sum(_RANGE, f) + Sum(Range(_other_first, end), g)

    proof.show(Statement(given, Sum(Range(_first, _place), h) == Sum(_RANGE, f) + Sum(back, g)))
    pointwise(proof, "The fronts agree.", _RANGE, Sum(_RANGE, h) == Sum(_RANGE, f), name)
    with proof.induction("The back adds the same terms.", back, so_far) as i:
        proof.unfold("One more term.", Sum(Range(_first, i + 1 + shift), h), i + shift)


def one_term(proof: Argument, sentence: str, total: Term, at: Operand, **values: Values) -> Theorem:
    """A sum with no negative term is at least 0, and at least its term `at` any of its places."""
    over, summand, name = parts_of_sum(total)
    meanings: Meanings = {_first: over.first, _stop: over.stop, _place: at}
    theorem = _at_least_a_term(total.sort, name)
    return proof.use(sentence, theorem, {**meanings, _f[total.sort]: summand}, **values)


@lemma
def _at_least_a_term(proof: Argument, sort: Sort, name: str) -> None:
    f = _f[sort]

    def so_far(end: Term) -> Term:
        total = Sum(Range(_first, end), f)
        return (total >= 0) & Implies(Range(_first, end).has(_place), f(_place) <= total)

    proof.show(Statement([_all(_RANGE, lambda i: f(i) >= 0, name)], so_far(_stop)))
    with proof.induction("The sum only grows.", _RANGE, so_far):
        pass


def single(proof: Argument, sentence: str, total: Term, at: Operand, **values: Values) -> Theorem:
    """A sum whose other terms are 0 is its term `at` one place, or 0 if that is out of range."""
    over, summand, name = parts_of_sum(total)
    meanings: Meanings = {_first: over.first, _stop: over.stop, _place: at}
    theorem = _just_one_term(total.sort, name)
    return proof.use(sentence, theorem, {**meanings, _f[total.sort]: summand}, **values)


@lemma
def _just_one_term(proof: Argument, sort: Sort, name: str) -> None:
    f = _f[sort]

    def so_far(end: Term) -> Term:
        return Sum(Range(_first, end), f) == If(Range(_first, end).has(_place), f(_place), 0)

    others_vanish = _all(_RANGE, lambda i: Implies(i != _place, f(i) == 0), name)
    proof.show(Statement([others_vanish], so_far(_stop)))
    with proof.induction("Only one term adds anything.", _RANGE, so_far):
        pass


def positive_term(proof: Argument, sentence: str, total: Term, **values: Values) -> Term:
    """A place at which a positive sum has a positive term."""
    over, summand, name = parts_of_sum(total)
    meanings: Meanings = {_first: over.first, _stop: over.stop}
    theorem = _some_positive_term(total.sort, name)
    found = proof.use(sentence, theorem, {**meanings, _f[total.sort]: summand}, **values)
    return proof.pick(sentence, found.claim)


@lemma
def _some_positive_term(proof: Argument, sort: Sort, name: str) -> None:
    f = _f[sort]
    none_positive = _all(_RANGE, lambda i: ~(f(i) > 0), name)
    proof.show(Statement([Sum(_RANGE, f) > 0], ~none_positive))
    at_most_zero = Sum(_RANGE, f) <= 0
    with proof.suppose(none_positive):
        pointwise(proof, "None adds.", _RANGE, at_most_zero, name)


def swapped(
    proof: Argument,
    sentence: str,
    rows: Range,
    columns: Range,
    entry: Callable[[Term, Term], Operand],
) -> Theorem:
    """Summing `entry(row, column)` row by row gives the same as column by column."""
    sort = cast(entry(_first, _stop)).sort
    ends: Meanings = {_first: rows.first, _stop: rows.stop}
    ends |= {_other_first: columns.first, _other_stop: columns.stop}
    return proof.use(sentence, _swapping(sort), {**ends, _grid[sort]: entry})


@lemma
def _swapping(proof: Argument, sort: Sort) -> None:
    f, columns = _grid[sort], Range(_other_first, _other_stop)

    def by_rows(end: Term) -> Term:
        return Sum(Range(_first, end), lambda row: Sum(columns, lambda column: f(row, column)))

    def by_columns(end: Term) -> Term:
        return Sum(columns, lambda column: Sum(Range(_first, end), lambda row: f(row, column)))

    proof.show(Statement([], by_rows(_stop) == by_columns(_stop)))
    for end in (_first, _stop):
        nothing = by_columns(end) == 0
        with proof.suppose(end <= _first):
            pointwise(proof, "No rows.", columns, nothing, "column")
    with proof.induction("Row by row.", _RANGE, lambda end: by_rows(end) == by_columns(end)) as i:
        one_more = by_columns(i + 1) == by_columns(i) + Sum(columns, lambda column: f(i, column))
        pointwise(proof, "Each column gains an entry.", columns, one_more, "column")


def _all(over: Range, claim: Callable[[Term], Term], name: str) -> Term:
    """`All`, with a variable of this name."""
    return ForAll(lambda i: Implies(over.has(i), claim(i)), name=name)
