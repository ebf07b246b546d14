"""A verdict is never stronger than its evidence."""

import ast
import inspect
import runpy
from pathlib import Path

import numpy as np
import pytest
import z3
from hypothesis import strategies as st

from wkserver import InputError, Instance, Schedule, lower_bounds, offline, online, solve
from wkserver.lower_bounds import gap
from wkserver_proofs import evidence as evidence_module
from wkserver_proofs.checkers import Violation, check_result, check_schedule
from wkserver_proofs.evidence import Constant, Counterexample, Listed, Supporting, Symbolic, Witness
from wkserver_proofs.ledger import Bound, Bounded, Claim, Effort, Obligation, Proof, Tested, prove
from wkserver_proofs.optimality import check_optimal

x = z3.Real("x")
a, b, c = z3.Ints("a b c")
TRUE = Obligation("true", [x > 1], x > 0)
FALSE = Obligation("false", [x > 0], x > 1)
VACUOUS = Obligation("vacuous", [x > 1, x < 0], x > 0)
TOO_HARD = Obligation("Fermat", [a > 0, b > 0, c > 0], a * a * a + b * b * b != c * c * c)
PROOF = Proof("all", lambda: [TRUE])
OUTLINE = Proof("all", lambda: [TRUE], joined="obvious.")
BOUNDED = Bounded(lambda size: f"to {3 + size}", lambda size: range(3 + size), lambda n: n < 3)
TESTED = Tested("numbers", st.integers(), lambda n: n * n >= 0)


@pytest.mark.parametrize(
    ("evidence", "verdict", "surprising"),
    [
        ([TESTED, BOUNDED, PROOF], "proved", False),
        ([TESTED, BOUNDED, OUTLINE], "outlined", False),
        ([Listed("numbers", lambda: [1, 2], lambda n: Bound(n, 2, "n"))], "tested", False),
        ([Listed("numbers", lambda: [1, 3], lambda n: Bound(n, 2, "n"))], "refuted", True),
        ([Listed("numbers", lambda: [1], lambda n: Bound(np.nan, 2, "n"))], "refuted", True),
        ([Listed("numbers", list, bool)], "undecided", True),
        ([Supporting(BOUNDED), Witness("one", lambda: ["seen"])], "undecided", False),
        ([PROOF, Supporting(Listed("numbers", lambda: [0], bool))], "undecided", True),
        ([PROOF, Witness("stale", list)], "undecided", True),
        ([OUTLINE, PROOF], "proved", False),
        ([Tested("numbers", st.integers(), lambda n: n)], "undecided", True),
        ([TESTED, BOUNDED], "bounded", False),
        ([Symbolic(str, lambda size: [TRUE])], "bounded", False),
        ([TESTED, Proof("some", lambda: [TRUE], partial=True)], "tested", False),
        ([Constant("a note")], "undecided", False),
        ([PROOF, Proof("all", lambda: [TOO_HARD])], "undecided", False),
        ([Proof("all", lambda: [TRUE, VACUOUS])], "undecided", True),
        ([Bounded(str, lambda size: [gap(4, 2, 2).instance()], bool)], "undecided", False),
        ([Proof("all", list)], "undecided", True),
        ([Bounded(str, lambda size: [], bool)], "undecided", True),
        ([Proof("all", lambda: [FALSE], joined="induction")], "undecided", True),
        ([PROOF, Constant("tight", lambda: False)], "undecided", True),
        ([PROOF, Tested("numbers", st.integers(), lambda n: 1 / 0)], "undecided", True),
        (
            [PROOF, Tested("numbers", st.integers(), lambda n: n < 5, floats=True)],
            "undecided",
            True,
        ),
        ([Counterexample("stale", list, "")], "undecided", True),
        ([Proof("all", lambda: [FALSE])], "refuted", True),
        ([PROOF, Tested("numbers", st.integers(), lambda n: n < 5)], "refuted", True),
    ],
)
def test_verdict(evidence, verdict, surprising):
    report = Claim("id", "statement", evidence).verify(Effort(time_limit=1))
    assert (report.verdict, report.surprising) == (verdict, surprising)


def test_a_printed_claim_is_expected_to_be_refuted():
    assert Claim("id:printed", "", [PROOF]).verify().surprising
    assert not Claim("id:printed", "", [Counterexample("", lambda: ["no"], "")]).verify().surprising


def test_effort_goes_deeper():
    assert Claim("id", "", [BOUNDED]).verify(Effort(size=1)).verdict == "refuted"
    assert Claim("id", "", [TESTED]).verify(Effort(examples=7)).scope == "7 numbers"


def test_failures_come_with_small_values():
    assert prove(Obligation("", [x * 2 == 1], x > 1)) == ("fails", "x = 1/2")
    assert Tested("", st.integers(), lambda n: n < 50).run(Effort()).details == ("50",)


@pytest.mark.slow
def test_the_worked_example_proves_one_variant_and_refutes_the_other(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/own_claim.py"))
    shown = capsys.readouterr().out
    assert "doubled: proved" in shown
    assert "halved: refuted" in shown


def asserts_small(n):
    assert n < 5


@pytest.mark.parametrize(
    ("check", "status"),
    [
        (lambda n: [True, n == n], "holds"),
        (lambda n: np.bool_(True), "holds"),
        (lambda n: asserts_small(0), "holds"),
        (lambda n: [True, n < 5], "counterexample"),
        (lambda n: np.int64(n) < 5, "counterexample"),
        (lambda n: "too large" * (n >= 5), "counterexample"),
        (asserts_small, "counterexample"),
    ],
)
def test_a_check_may_answer_in_any_usual_way(check, status):
    finding = Tested("", st.integers(0, 9), check).run(Effort())
    assert (finding.status, finding.details) == (status, () if status == "holds" else ("5",))


PAGES = Instance.of("1@1", "aba")
WEIGHTED = Instance.of("1@3,1@1", "abcabc")


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        (lambda: check_schedule(PAGES, solve(PAGES).schedule), "tested"),
        (lambda: [check_schedule(PAGES, solve(PAGES).schedule), True], "tested"),
        (lambda: check_schedule(PAGES, Schedule(())), "refuted"),
        (lambda: check_schedule(PAGES, solve(PAGES).schedule, stated_cost=1), "refuted"),
        (lambda: check_result(PAGES, solve(PAGES)), "tested"),
        (lambda: check_result(Instance.of("1@1", "abc"), solve(PAGES, "lru")), "refuted"),
        (lambda: check_optimal(WEIGHTED, solve(WEIGHTED).schedule), "tested"),
        (lambda: check_optimal(WEIGHTED, solve(WEIGHTED, "lru").schedule), "refuted"),
        (lambda: Violation(1, "wrong"), "refuted"),
        (lambda: prove(TRUE), "tested"),
        (lambda: prove(FALSE), "refuted"),
        (lambda: prove(VACUOUS), "undecided"),
        (lambda: solve(PAGES), "undecided"),
        (lambda: x == x, "undecided"),
    ],
)
def test_a_check_may_return_what_a_checker_does(answer, verdict):
    evidence = Tested("", st.none(), lambda _: answer())
    assert Claim("id", "", [evidence]).verify().verdict == verdict


@pytest.mark.parametrize("shape", [lambda n: n, lambda n: [n]])
def test_a_case_that_comes_twice_counts_once(shape):
    remainders = st.integers().map(lambda n: shape(n % 3))
    assert Tested("remainders", remainders, lambda _: True).run(Effort()).text == "3 remainders"
    listed = Bounded(lambda size: "all", lambda size: map(shape, [1, 2, 1]), lambda _: True)
    assert listed.run(Effort()).text == "all (2 cases)"


def test_hypothesis_is_steered_to_the_bound_and_the_report_says_how_near(monkeypatch):
    scores = []
    monkeypatch.setattr(
        evidence_module, "target", lambda score, label: scores.append((score, label))
    )
    finding = Tested("", st.integers(1, 3), lambda n: Bound(n, 4, "n")).run(Effort())
    assert set(scores) == {(0.25, "n"), (0.5, "n"), (0.75, "n")}
    assert finding.details == ("Nearest to its bound: n, at 75%.",)


def test_a_slow_check_takes_its_share_of_the_examples():
    few = Tested("numbers", st.integers(), lambda _: True, share=1 / 10)
    assert 1 <= int(few.run(Effort(examples=50)).text.split()[0]) <= 5


def test_prose_between_the_steps_proves_nothing():
    steps = Proof("all", lambda: [Obligation("", [], x == x)], joined="obvious.")
    report = Claim("lru", "LRU is optimal.", [steps]).verify()
    assert (report.verdict, report.formal) == ("outlined", None)


def test_what_is_proved_is_the_formula_and_not_the_words():
    proof = Proof("all", lambda: [Obligation("LRU is optimal", [], x == x)])
    report = Claim("lru", "LRU is optimal.", [proof]).verify()
    assert report.formal == "for all x: Real\n  then x == x"
    assert "then x == x" in str(report)
    assert "in words   LRU is optimal.\n             · Only the formula was checked" in str(report)


def test_a_long_formula_is_printed_in_full():
    terms = z3.Reals(" ".join(f"y{i}" for i in range(300)))
    long = Obligation("", [y >= 0 for y in terms], z3.Sum(terms) >= 0)
    formal = Claim("id", "", [Proof("all", lambda: [long])]).verify().formal
    assert "y299" in formal.split("then")[1]


@pytest.mark.parametrize(
    ("lemma", "verdict", "surprising"),
    [
        (PROOF, "proved", False),
        (OUTLINE, "outlined", False),
        (BOUNDED, "bounded", False),
        (TESTED, "tested", False),
        (Constant("a note"), "undecided", False),
        (Proof("all", lambda: [VACUOUS]), "undecided", True),
        (Proof("all", lambda: [FALSE]), "undecided", True),
    ],
)
def test_a_claim_is_no_stronger_than_what_it_rests_on(lemma, verdict, surprising):
    middle = Claim("middle", "", [PROOF], depends_on=[Claim("lemma", "", [lemma])])
    report = Claim("theorem", "", [PROOF], depends_on=[middle]).verify()
    assert (report.verdict, report.surprising) == (verdict, surprising)


def test_nothing_can_rest_on_a_printed_slip():
    report = Claim("mine", "", [PROOF], depends_on=["eq-18:printed"]).verify()
    assert (report.verdict, report.surprising) == ("undecided", True)


def test_a_shared_lemma_runs_once():
    runs = []
    lemma = Claim("lemma", "", [Bounded(str, lambda size: [0], runs.append)])
    left, right = (Claim(side, "", [PROOF], depends_on=[lemma]) for side in ("left", "right"))
    Claim("theorem", "", [PROOF], depends_on=[left, right, lemma]).verify()
    assert runs == [0]


@pytest.mark.parametrize(
    ("depends_on", "message"),
    [
        (["lemma-52"], "did you mean lemma-5.2"),
        ([Claim("mine", "", [])], "rests on itself: mine → mine"),
        ([Claim("twin", "", []), Claim("twin", "other", [])], "two different claims"),
    ],
)
def test_a_bad_dependency_is_named(depends_on, message):
    with pytest.raises(InputError, match=message):
        Claim("mine", "", [PROOF], depends_on=depends_on).verify()


def test_a_rule_divides_z3_integers_as_reals():
    assert prove(Obligation("", [a >= 1], online.rules.threshold(a) == 0)).status == "fails"
    assert prove(Obligation("", [a >= 1], online.rules.threshold(a) * 2 * a == 1)).status == "holds"
    scale = offline.rules.paper_scale(a, x)
    assert prove(Obligation("", [a == 1], 2 * scale == 5 * x)).status == "holds"


@pytest.mark.parametrize("rules", [offline.rules, online.rules, lower_bounds.rules])
def test_no_rule_divides_by_the_operator(rules):
    nodes = ast.walk(ast.parse(inspect.getsource(rules)))
    assert not any(isinstance(node, ast.Div | ast.FloorDiv) for node in nodes)
