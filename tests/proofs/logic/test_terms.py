"""The very terms, theorems and scripts that the kernel builds, and the sorts that it insists on."""

from fractions import Fraction

import pytest

from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import (
    ForAll,
    Iterate,
    Name,
    Parameter,
    Table,
    abstract,
    bind,
    canonical,
    expanded,
    first_name,
)
from wkserver_proofs.logic.trusted.notation import All, Count, Some, Sum, below, word
from wkserver_proofs.logic.trusted.script import Logic, is_nonlinear, lifted, script
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, POINT, REAL, optional, record_of
from wkserver_proofs.logic.trusted.terms import (
    And,
    Floor,
    If,
    Implies,
    Op,
    Record,
    Store,
    Symbol,
    cast,
    variables,
)

a, b = variables("a b", INT)
(r,) = variables("r", REAL)
(p,) = variables("p", BOOL)
u, v = variables("u v", POINT)
f = Symbol("f", INT, INT)
LOOP = Iterate(0, a, 0, lambda i, state: state + i)
HOLDS = abstract([INT], lambda i: p)


@pytest.mark.parametrize(
    "slip",
    [
        lambda: ~a,
        lambda: a | p,
        lambda: p | a,
        lambda: Implies(a, p),
        lambda: Implies(p, a),
        lambda: Floor(p),
        lambda: Table(f)[r],
        lambda: Store(Table(f), r, 0),
        lambda: Record(POINT, r),
        lambda: cast(p, POINT),
        lambda: p == a,
        lambda: below(a).has(r),
        lambda: ForAll(lambda i: i),
        lambda: Iterate(r, a, 0, lambda i, state: state),
        lambda: Iterate(0, r, 0, lambda i, state: state),
        lambda: bind(f, a),
        lambda: bind(a.tag, ForAll(lambda i: i > 0).args[0].args[0]),
        lambda: kernel.assume(a),
        lambda: kernel.Statement([a], p),
        lambda: kernel.Statement([p], a),
        lambda: kernel.unfold(LOOP, r),
        lambda: kernel.instantiate(kernel.assume(f(a) > 0), {f: lambda i: r}),
        lambda: kernel.induct(r, a, kernel.assume(p), kernel.assume(p), HOLDS),
        lambda: kernel.induct(a, r, kernel.assume(p), kernel.assume(p), HOLDS),
    ],
)
def test_a_term_of_the_wrong_sort_is_refused(slip):
    with pytest.raises(TypeError, match=r"expected a term of sort|only a variable"):
        slip()


def test_an_integer_becomes_a_real_and_a_point_its_number():
    real = cast(a, REAL)
    assert (a + r).args[0] is (r + a).args[1] is (a / b).args[0] is Floor(a).args[0] is real
    assert cast(12345, REAL) is cast(Fraction(12345))
    assert (u == v) is (u.number == v.number)
    assert (If(p, a, r).sort, If(p, u, v).sort, If(p, u, a).sort) == (REAL, POINT, INT)
    assert cast(cast(b, POINT), INT) is b
    assert (p == p).args[0] is And(p) is p


def test_a_rule_casts_the_values_that_it_is_given():
    assert kernel.specialize(kernel.assume(ForAll(lambda x: x > 0, REAL)), a).claim is (
        cast(a, REAL) > 0
    )
    assert kernel.look_up(Table(f), u).claim is kernel.look_up(Table(f), u.number).claim
    assert kernel.unfold(LOOP, u).claim is kernel.unfold(LOOP, u.number).claim
    assert kernel.Statement([], True).then is cast(True)


def test_a_function_without_a_meaning_keeps_its_symbol():
    assert kernel.instantiate(kernel.assume(f(a) > 0), {a: b}).claim is (f(b) > 0)


def test_a_bound_variable_counts_the_binders_out_to_its_own():
    own = record_of("own", (("x", INT),), None)
    outer = abstract([own, own], lambda first, second: first == second)
    inner = outer.args[0]
    assert [part.loose for part in (outer, inner, *inner.args[0].args)] == [0, 1, 2, 1]


def test_a_word_or_a_table_under_a_binder_is_written_out_without_capture():
    def nested(x):
        return Sum(below(a), lambda j: x * j + Sum(below(j), lambda k: x - k))

    def argument(i):
        return i + Sum(below(i), lambda m: m * i)

    abbreviated = word("nested")(nested)
    short = ForAll(lambda i: abbreviated(argument(i)) > Table(lambda j: i - j)[b])
    assert canonical(short) is canonical(ForAll(lambda i: nested(argument(i)) > i - b))
    assert expanded(Table(f)[a]) is f(a)


def names_in(binder):
    function = binder.args[-1]
    while function.op is Op.LAMBDA:
        yield function.tag.name
        function = function.args[0]


def test_a_binder_keeps_its_variables_name_for_show():
    over = below(a)
    binders = [
        ForAll(lambda x: p),
        All(over, lambda x: p),
        Some(over, lambda x: p).args[0],
        Sum(over, lambda x: a),
        Count(over, lambda x: p),
        Iterate(0, a, 0, lambda x, total: total),
    ]
    assert [list(names_in(binder)) for binder in binders] == [["x"]] * 3 + [["x", "state"]] * 3
    assert list(names_in(Table(lambda *values: 0))) == ["values"]
    assert abstract([INT, INT], lambda *values: 0).args[0].tag.name == first_name(lambda: 0) == "i"
    assert canonical(ForAll(lambda x: p, REAL)).args[0].tag == Parameter("", REAL)


def test_symbols_sorts_and_words_keep_their_names():
    own = record_of("own name", (("x", INT),), None)
    assert (variables("c", own)[0].tag.name, own.name) == ("c", "own name")
    assert optional(own).name == "optional"
    twice = word("{0} times", "{0} of it")(lambda i, text: i + i)
    assert twice(a, "two").tag == Name("two times", "two of it")


def test_a_theorem_records_how_it_was_derived():
    fact = kernel.assume(ForAll(lambda x: p))
    derived = [
        kernel.discharge([p], fact),
        kernel.instantiate(fact, {a: b}),
        kernel.generalize(a, fact),
        kernel.specialize(fact, 0),
    ]
    assert [theorem.premises for theorem in derived] == [(fact,)] * 4
    base = kernel.assume(p)
    step = kernel.assume(ForAll(lambda n: Implies(And(a <= n, n < b, p), p)))
    induced = kernel.induct(a, b, base, step, abstract([INT], lambda n: p))
    assert (induced.premises, list(names_in(induced.claim))) == ((base, step), ["n"])


@pytest.mark.parametrize(("logic", "is_linear"), [(Logic.LINEAR, True), (Logic.ALGEBRA, False)])
def test_z3_is_asked_the_query_that_the_theorem_records(logic, is_linear, monkeypatch):
    asked = []
    monkeypatch.setattr(kernel, "solve_script", lambda *given, **how: asked.append((given, how)))
    fact = kernel.assume(a > 0)
    theorem = kernel.by_z3(a >= 0, [fact], logic, 7)
    assert (theorem.premises, theorem.query) == ((fact,), script([a > 0, ~(a >= 0)], logic))
    how = {"rlimit": kernel._MOST_STEPS, "simple": is_linear, "fresh": not is_linear}
    assert asked == [((theorem.query, 7), how)]


def test_a_script_in_each_logic():
    claim = f(a) * 0 - 1 < Fraction(-1, 2) * r
    assert script([claim], Logic.LINEAR).splitlines() == [
        "(set-logic QF_AUFDTLIRA)",
        "(declare-fun f0 (Int) Int)",
        "(declare-fun f1 () Int)",
        "(declare-fun f2 () Real)",
        "(assert",
        "(let ((t0 (f0 f1)))",
        "(let ((t1 (* t0 0)))",
        "(let ((t2 (- t1 1)))",
        "(let ((t3 (to_real t2)))",
        "(let ((t4 (* (- (/ 1.0 2.0)) f2)))",
        "(let ((t5 (< t3 t4)))",
        "(and true true t5)" + ")" * 7,
        "(check-sat)",
    ]
    assert script([cast(f(a), REAL) * r < 2], Logic.ALGEBRA).splitlines()[1:-2] == [
        "(declare-fun f0 () Real)",
        "(declare-fun f1 () Real)",
        "(assert",
        "(let ((t0 (* f0 f1)))",
        "(let ((t1 (< t0 (/ 2.0 1.0))))",
    ]


def test_a_field_is_no_numeral():
    (pair,) = variables("pair", record_of("pair", (("x", INT), ("y", INT)), None))
    assert "(declare-datatypes" in script([pair.y == 1], Logic.LINEAR)


def test_each_record_has_a_name_of_its_own_in_a_script():
    claims = [variables("x", record_of("r", (("y", own),), None))[0].y > 0 for own in (INT, REAL)]
    lines = script(claims, Logic.LINEAR).splitlines()
    assert len({line.split()[1] for line in lines if "declare-datatypes" in line}) == 2


def test_only_a_product_of_unknowns_or_a_doubtful_quotient_is_nonlinear():
    terms = [r * r, 1 / r, r / 0, r * 2, r / 1, r / 2, r + r]
    assert list(map(is_nonlinear, terms)) == [True] * 3 + [False] * 4


def test_binders_over_parts_of_different_sorts_have_different_shapes():
    def shape(part):
        return lifted(canonical(Table(lambda i: If(i > 0, part, part) == part)))[0]

    assert shape(a) is shape(b) is not shape(r)
    assert lifted(Table(lambda i: Symbol("g", INT, INT, INT)(i, a)))[1][0] is a
