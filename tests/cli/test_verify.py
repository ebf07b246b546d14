from itertools import cycle
from pathlib import Path

import pytest

from wkserver.offline import rules
from wkserver.online import Flow
from wkserver_cli.verdicts import summary
from wkserver_proofs import ledger
from wkserver_proofs.claim import Report
from wkserver_proofs.evidence import Counterexample, Finding, Proof
from wkserver_proofs.kernel import Obligation


def test_a_line_a_claim(wkserver):
    outcome = wkserver("verify claim-2.2 eq-18:printed --json --workers 1")
    assert outcome.code == 0
    assert [(line["id"], line["verdict"]) for line in outcome.lines] == [
        ("claim-2.2", "proved"),
        ("eq-18:printed", "refuted"),
    ]


def test_a_line_names_what_the_claim_uses_and_is_about(wkserver):
    (line,) = wkserver("verify flow-events --examples 1 --json --workers 1").lines
    assert line["depends_on"] == ["eq-18"]
    assert line["code"] == ["wkserver.online.flow:flow_steps", f"{Flow.__module__}:Flow"]
    assert (line["formal"] is None) == (line["verdict"] != "proved")


def test_a_claim_named_alone_falls_with_its_lemma(wkserver, monkeypatch):
    refuted = ledger.Claim("eq-18", "", [Counterexample("a stored case", lambda: ["no"], "")])
    monkeypatch.setattr(ledger, "CLAIMS", {**ledger.CLAIMS, "eq-18": refuted})
    outcome = wkserver("verify flow-events --examples 1 --json --workers 1")
    (line,) = outcome.lines
    assert (outcome.code, line["verdict"]) == (1, "undecided")
    assert line["scope"] == "it rests on eq-18, which is refuted"


def test_the_summary_counts_only_the_slips_against_the_paper(wkserver, monkeypatch):
    printed = {name: claim for name, claim in ledger.CLAIMS.items() if name.endswith(":printed")}
    monkeypatch.setattr(ledger, "CLAIMS", printed)
    outcome = wkserver("verify --workers 1")
    assert outcome.code == 0
    assert "7 are slips in the paper, 2 follow from those, 2 are" in " ".join(outcome.out.split())
    assert wkserver("verify eq-18:printed --json").lines[0]["counts_as"] == "convention"


def test_an_explanation_has_the_place_the_evidence_and_the_repair(wkserver):
    shown = wkserver("verify lemma-4.1:printed").out
    assert all(part in shown for part in ["line 2.4", "x̃ = 9/2, but x̄ = 2", "Run over all levels"])


def test_an_unknown_id_gets_the_nearest(wkserver):
    outcome = wkserver("verify lemma-42-iii")
    assert outcome.code == 2
    assert "did you mean lemma-4.2-iii" in outcome.err


def test_a_broken_rule_is_exit_1(wkserver, monkeypatch):
    monkeypatch.setattr(rules, "repaired_gap", rules.printed_gap)
    outcome = wkserver("verify lemma-4.2-iii --examples 1 --json")
    assert (outcome.code, outcome.lines[0]["verdict"]) == (1, "undecided")


def test_unknown_is_exit_3(wkserver, monkeypatch):
    import z3

    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    outcome = wkserver("verify claim-2.2 --json")
    assert (outcome.code, outcome.lines[0]["verdict"]) == (3, "undecided")


@pytest.mark.parametrize(("parameters", "light"), [("printed", 8), ("repaired", 1)])
def test_a_saved_counterexample_is_read_by_solve(wkserver, parameters, light):
    assert wkserver("verify theorem-1.3-packing:printed --save out").code == 0
    stem = "out/theorem-1.3-packing-printed"
    outcome = wkserver(
        f"solve {stem}.json --fractional {stem}.fractional.json --algorithm rounding "
        f"--epsilon 9/10 --parameters {parameters} --json"
    )
    assert outcome.lines[0]["servers_used"]["1"] == light


def test_export_writes_both_questions_of_each_obligation(wkserver, monkeypatch):
    import z3

    def steps():
        a = z3.Real("a")
        return [Obligation("a grows", [a > low], 2 * a > a) for low in (0, 1, 2)]

    own = ledger.Claim("own", "", [Proof("all a", steps)])
    monkeypatch.setattr(ledger, "CLAIMS", {**ledger.CLAIMS, "own": own})
    assert wkserver("verify own --export smt").code == 0
    names = sorted(path.name for path in Path("smt").iterdir())
    assert names == [f"own.0{n}.{a}.smt2" for n in (1, 2, 3) for a in ("sat", "unsat")]


def test_a_number_is_introduced_and_its_claims_are_explained(wkserver):
    outcome = wkserver("verify Lemma 4.1 --examples 1 --workers 1")
    assert outcome.code == 0
    assert outcome.out.startswith("Lemma 4.1 says that")
    assert "\nlemma-4.1: proved" in outcome.out
    assert "\nlemma-4.1:printed: refuted" in outcome.out


def test_a_step_that_is_not_checked_says_so_beside_the_json(wkserver, monkeypatch):
    monkeypatch.setattr(ledger, "verify", lambda *_, **__: [])
    outcome = wkserver("verify (9) --json")
    assert outcome.out == ""
    assert "It is not checked" in outcome.err


def test_the_list_has_every_id(wkserver):
    lines = wkserver("verify --list --json").lines
    assert {name for line in lines for name in line["ids"]} == set(ledger.CLAIMS)
    assert "Lemma 4.2(iii)  lemma-4.2-iii, lemma-4.2-iii:printed" in wkserver("verify --list").out


def test_the_summary_fits_a_screen_and_names_what_went_wrong():
    def report(claim, kind, status="holds"):
        return Report(claim.id, "", "", "", (Finding(kind, status, "why"),))

    kinds = cycle(["proved", "outlined", "bounded", "tested"])
    reports = [
        report(claim, "refuted", "counterexample") if claim.counts_as else report(claim, kind)
        for claim, kind in zip(ledger.CLAIMS.values(), kinds, strict=False)
    ]
    lines = list(summary(reports))
    assert len(lines) <= 23
    assert max(map(len, lines)) <= 80
    assert "Every verdict is as expected" in " ".join(lines)

    shown = " ".join(summary([report(ledger.CLAIMS["eq-18"], "proved", "unknown")]))
    assert "Not as expected: eq-18 is undecided (why)." in shown
    assert "Every verdict" not in shown
