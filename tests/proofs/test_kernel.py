"""A verdict is never stronger than its evidence."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import z3
from hypothesis import strategies as st

from wkserver.lower_bounds import gap
from wkserver_proofs.evidence import Constant, Counterexample, Symbolic
from wkserver_proofs.ledger import Bounded, Claim, Effort, Obligation, Proof, Tested, prove

x = z3.Real("x")
a, b, c = z3.Ints("a b c")
TRUE = Obligation("true", [x > 1], x > 0)
FALSE = Obligation("false", [x > 0], x > 1)
VACUOUS = Obligation("vacuous", [x > 1, x < 0], x > 0)
TOO_HARD = Obligation("Fermat", [a > 0, b > 0, c > 0], a * a * a + b * b * b != c * c * c)
PROOF = Proof("all", lambda: [TRUE])
BOUNDED = Bounded(lambda size: f"to {3 + size}", lambda size: range(3 + size), lambda n: n < 3)
TESTED = Tested("numbers", st.integers(), lambda n: n * n >= 0)


@pytest.mark.parametrize(
    ("evidence", "verdict", "surprising"),
    [
        ([TESTED, BOUNDED, PROOF], "proved", False),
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
