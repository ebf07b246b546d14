"""One test for each way in which a kernel can go wrong."""

from dataclasses import replace
from fractions import Fraction

import pytest

from wkserver.errors import UndecidedError
from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Count,
    Evaluator,
    Floor,
    ForAll,
    If,
    Implies,
    Iterate,
    Statement,
    Sum,
    Symbol,
    Unproved,
    below,
    between,
    variables,
    word,
)
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import Name, Table, abstract, apply, named, witness
from wkserver_proofs.logic.trusted.script import Logic
from wkserver_proofs.logic.trusted.sorts import array_of, record_of
from wkserver_proofs.logic.trusted.terms import Record, Store, cast

a, b = variables("a b", INT)
r, q = variables("r q", REAL)
f, h = Symbol("f", INT, INT), Symbol("h", INT, INT)


def by(goal, *facts, logic=Logic.LINEAR):
    return kernel.by_z3(goal, facts, logic, 60)


def refuse(goal, *facts):
    for logic in Logic:
        with pytest.raises(Unproved):
            by(goal, *facts, logic=logic)


def test_substitution_captures_no_variable():
    def nested(g):
        return Sum(below(a), lambda i: g(i))

    def inner(i):
        return Sum(below(i), lambda j: i * j)

    instance = kernel.instantiate(by(nested(f) == nested(f)), {f: inner})
    expected = sum(i * j for i in range(4) for j in range(i))
    assert Evaluator({a: 4}).value(instance.claim.args[0]) == expected
    assert kernel.instantiate(kernel.assume(ForAll(lambda b: b == a)), {a: b}).claim is ForAll(
        lambda other: other == b, name="b"
    )


def test_substitution_is_simultaneous():
    assert kernel.instantiate(kernel.assume(a < b), {a: b, b: a}).claim is (b < a)


def test_two_symbols_of_one_name_are_two_symbols():
    refuse(a == Symbol("a", INT)())


def test_two_words_of_one_name_are_two_words():
    one, other = word("w")(lambda i: i + 1), word("w")(lambda i: i + 2)
    refuse(one(a) == other(a))
    by(one(a) + 1 == other(a))


def test_two_records_of_one_name_are_two_sorts():
    for first, second in ((INT, REAL), (REAL, INT)):
        (pair,) = variables("pair", record_of("pair", (("x", first), ("y", second)), None))
        whole, real = (pair.x, pair.y) if first is INT else (pair.y, pair.x)
        by((whole <= 0) | (whole >= 1))
        refuse((real <= 0) | (real >= 1))


def test_an_assumed_variable_is_not_generalized():
    with pytest.raises(Unproved, match="a cannot be generalized"):
        kernel.generalize(a, kernel.assume(a == 0))
    assert kernel.generalize(b, kernel.assume(a == 0)).given == {a == 0}


@pytest.mark.parametrize("term", [a + 1, f(a), cast(1)])
def test_only_a_variable_is_generalized_or_replaced(term):
    with pytest.raises(Unproved, match="only a variable"):
        kernel.generalize(term, by(a == a))
    with pytest.raises(Unproved, match="only a variable"):
        kernel.instantiate(by(a == a), {term: 1})


def test_a_function_needs_a_function_for_its_meaning():
    with pytest.raises(Unproved, match="f is a function"):
        kernel.instantiate(by(f(a) == f(a)), {f: 1})
    with pytest.raises(TypeError):
        kernel.instantiate(by(a == a), {a: Fraction(1, 2)})


def test_every_rule_keeps_the_assumptions():
    assumed = kernel.assume(ForAll(lambda i: f(i) == a))
    assert kernel.specialize(assumed, 1).given == assumed.given
    assert by(b == b, assumed).given == assumed.given
    assert kernel.discharge([b == 0], assumed).given == assumed.given
    assert kernel.discharge([assumed.claim], assumed).given == set()
    assert kernel.instantiate(kernel.assume(a == 0), {a: 1}).given == {cast(1) == 0}


def test_a_statement_is_only_shown_by_its_own_theorem():
    statement = Statement([a > 0], a >= 0)
    right = kernel.discharge([a > 0], by(a >= 0, kernel.assume(a > 0)))
    assert statement.is_shown_by(right)
    assert not statement.is_shown_by(kernel.assume(right.claim))
    assert not Statement([a > 0], a >= 1).is_shown_by(right)
    assert not Statement([], a >= 0).is_shown_by(right)


def test_a_witness_depends_on_its_parameters():
    claim = ForAll(lambda i: i != a)
    at_a = kernel.discharge([claim], kernel.specialize(kernel.assume(claim), a))
    fact = by(witness(claim) == a, kernel.choose(claim), at_a)
    refuse(False, kernel.instantiate(fact, {a: 1}), kernel.instantiate(fact, {a: 2}))


def test_a_python_function_is_read_once():
    fact = by(Implies(a == b, f(a) == f(b)))
    instance = kernel.instantiate(fact, {f: lambda i: 1 if i is a else 2})
    assert instance.claim is Implies(a == b, cast(2) == 2)


@pytest.mark.parametrize("claim", [r / r == 1, r / 0 == 0, r * (1 / r) == 1, cast(1) / 2 == 0])
def test_a_quotient_is_real_and_unknown_at_zero(claim):
    refuse(claim)


def test_each_logic_knows_its_own_part():
    whole, square = (a <= 0) | (a >= 1), r * r >= 0
    by(whole)
    by(square, logic=Logic.ALGEBRA)
    by(Floor(r) <= r)
    by(Implies(a > 0, cast(a, REAL) * a > 0), logic=Logic.ALGEBRA)
    by(cast(Fraction(-7, 2)) * 2 + 7 == 0)
    refuse(r * q == r / q)
    refuse(a * b == 0, kernel.assume(r * q == 0))
    refuse(Floor(r) == r)


@pytest.mark.parametrize(
    "slip",
    [
        lambda: 0 <= a < b,
        lambda: a + 0.1,
        lambda: a > 0 and b > 0,
        lambda: f(r),
        lambda: f(a, b),
        lambda: list(Table(f)),
        lambda: a[0],
        lambda: (a > 0) + (b > 0),
        lambda: If(a, 1, 2),
        lambda: And(a),
        lambda: Store(a, 0, 0),
        lambda: Store(Table(f), 0, r),
        lambda: Record(record_of("one", (("x", INT),), None), 1, 2),
        lambda: record_of("empty", (), None),
        lambda: witness(a > 0),
        lambda: apply(abstract([INT], f), r),
        lambda: named(Name("w"), abstract([INT], f), [r]),
        lambda: named(Name("w"), abstract([INT], f)),
        lambda: cast(abstract([INT], f)),
        lambda: cast(ForAll(lambda i: i > 0).args[0].args[0]),
        lambda: Iterate(0, a, 0, lambda i, state: r),
        lambda: word("w")(lambda i: i)(i=a),
    ],
)
def test_a_slip_in_python_is_refused(slip):
    with pytest.raises(TypeError):
        slip()


def test_only_the_rules_make_theorems():
    with pytest.raises(Unproved):
        kernel.Theorem(object(), frozenset(), cast(False))
    with pytest.raises((Unproved, TypeError, ValueError)):
        replace(by(a == a), claim=cast(False))

    class Forged:
        given, claim = frozenset(), cast(False)

    for rule in (lambda t: by(False, t), lambda t: kernel.discharge([], t)):
        with pytest.raises(Unproved, match="must be a theorem"):
            rule(Forged())


@pytest.mark.parametrize(
    "rule",
    [
        lambda: kernel.specialize(kernel.assume(a > 0), 1),
        lambda: kernel.unfold(a + 1),
        lambda: kernel.look_up(Symbol("t", array_of(INT))(), 1),
    ],
)
def test_a_rule_refuses_a_term_of_another_kind(rule):
    with pytest.raises(Unproved, match="only a"):
        rule()


@pytest.mark.parametrize(
    "claim",
    [
        Sum(below(a), f) == Sum(below(a), h),
        Sum(below(a), f) == Sum(below(b), f),
        Sum(below(a), lambda i: i + a) == Sum(below(a), lambda i: i + b),
        Sum(below(a), lambda i: i - b) == Sum(below(a), lambda i: b - i),
        Sum(below(a), lambda i: Sum(below(b), lambda j: i))
        == Sum(below(a), lambda i: Sum(below(b), lambda j: j)),
        Table(f) == Table(h),
        ForAll(lambda i: f(i) > 0) == ForAll(lambda i: f(i) >= 0),
        ForAll(lambda i: i * 2 != 1) == ForAll(lambda i: i * 2 != 1, REAL),
    ],
)
def test_different_binders_are_not_confused(claim):
    refuse(claim)


def test_equal_binders_are_known_to_be_equal():
    by(Implies(a == b, Sum(below(a), lambda i: f(i) * a) == Sum(below(b), lambda j: f(j) * b)))
    by(Table(lambda i: f(i) + 1)[a] == f(a) + 1)


def test_a_table_can_be_looked_up_through_an_equation():
    (array,) = variables("array", array_of(INT))
    same = kernel.assume(array == Table(f))
    by(array[a] == f(a), same, kernel.look_up(Table(f), a))
    refuse(array[b] == f(a), same, kernel.look_up(Table(f), a))


def test_a_recursion_has_no_round_below_its_first():
    def ones(stop):
        return Count(below(stop), lambda i: True)

    facts = [
        kernel.unfold(ones(n), before) for n in range(-1, 3) for before in (None, -2, -1, 0, 1)
    ]
    by(And(ones(-1) == 0, ones(0) == 0, ones(2) == 2), *facts)
    refuse(False, *facts)


def test_induction_needs_its_own_base_and_step_and_keeps_to_its_range():
    holds = Symbol("holds", INT, BOOL)
    claim = abstract([INT], lambda i: holds(i))
    base = kernel.assume(holds(a))
    step = kernel.assume(ForAll(lambda i: Implies(And(a <= i, i < b, holds(i)), holds(i + 1))))
    theorem = kernel.induct(a, b, base, step, claim)
    assert theorem.claim is All(between(a, b), lambda i: holds(i))
    assert theorem.given == base.given | step.given
    with pytest.raises(Unproved, match="base case"):
        kernel.induct(a, b, kernel.assume(holds(b)), step, claim)
    with pytest.raises(Unproved, match="the step"):
        kernel.induct(a, b + 1, base, step, claim)


def test_unknown_is_no_proof(monkeypatch):
    monkeypatch.setattr(kernel, "_MOST_STEPS", 1)
    with pytest.raises(UndecidedError):
        by(r * r + q * q >= 2 * r * q, logic=Logic.ALGEBRA)
