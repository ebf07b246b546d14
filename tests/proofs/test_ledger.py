from pathlib import Path

import cvc5
import pytest

from wkserver_proofs import catalogue, ledger

OUTLINED = """lemma-4.1 lemma-4.2-i lemma-4.2-ii lemma-4.2-iii tradeoff eq-18 eq-19 online-linear
    theorem-1.1 lemma-3.1 lemma-3.2 relaxation interval-cover theorem-1.3 claim-2.1 claim-2.2
    theorem-5.1 lemma-5.2 theorem-1.4"""
BOUNDED = """optimum feasibility lp-forms scaling warm-up theorem-1.2 lemma-3.1-instances
    lemma-3.2-instances conjecture-2 conjecture-2-tight"""
REFUTED = """relaxation lp-forms algorithm-2 lemma-4.1 lemma-4.2-iii theorem-1.3-packing claim-2.2
    warm-up lemma-3.1 eq-18 delta-plus conjecture-2"""


@pytest.mark.slow
def test_every_claim_reaches_its_verdict_and_the_page_is_current():
    reports = ledger.verify(workers=2)
    expected = (
        dict.fromkeys(OUTLINED.split(), "outlined")
        | dict.fromkeys(BOUNDED.split(), "bounded")
        | {f"{name}:printed": "refuted" for name in REFUTED.split()}
    )
    assert [str(r) for r in reports if r.surprising or r.verdict == "undecided"] == []
    assert {r.id: r.verdict for r in reports} == expected
    page = (Path(__file__).parents[2] / "docs/claims.md").read_text(encoding="utf-8")
    assert page == catalogue.page(reports), "run `make claims`"


def ask_cvc5(script):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", "120000")
    parser = cvc5.InputParser(solver)
    unlabelled = "\n".join(line for line in script.splitlines() if ":status" not in line)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, unlabelled, "obligation")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.split()[0]


@pytest.mark.slow
def test_cvc5_agrees_on_every_obligation():
    expected = {script: name.split(".")[-2] for name, script in ledger.export()}
    answers = {script: ask_cvc5(script) for script in expected}
    assert len(answers) > 150
    assert {s.splitlines()[0]: a for s, a in answers.items() if a != expected[s]} == {}
