import re
from collections import Counter
from pathlib import Path

import pytest

from wkserver_proofs import catalogue, ledger
from wkserver_proofs.evidence import Witness

ROOT = Path(__file__).parents[2]

PROVED = """relaxation lp-forms claim-2.1 claim-2.2 theorem-1.1 warm-up lemma-3.1 lemma-3.2
    theorem-1.2 lemma-4.1 lemma-4.2-i lemma-4.2-ii lemma-4.2-iii interval-cover tradeoff theorem-1.3
    belady scaling eq-18 flow-events eq-19 online-linear theorem-5.1 lemma-5.2 theorem-1.4
    conjecture-2 conjecture-2-tight sharp-rounding integrality-gap"""
BOUNDED = "optimum feasibility lemma-3.1-instances lemma-3.2-instances"
TESTED = "routes twins comparators checkers rounded-weights"
REFUTED = """relaxation lp-forms algorithm-2 lemma-4.1 lemma-4.2-iii theorem-1.3-packing claim-2.2
    warm-up lemma-3.1 eq-18 delta-plus conjecture-2"""


@pytest.mark.slow
def test_every_claim_reaches_its_verdict_and_the_page_is_current():
    reports = ledger.verify(workers=2)
    expected = (
        dict.fromkeys(PROVED.split(), "proved")
        | dict.fromkeys(BOUNDED.split(), "bounded")
        | dict.fromkeys(TESTED.split(), "tested")
        | {f"{name}:printed": "refuted" for name in REFUTED.split()}
    )
    assert [str(r) for r in reports if r.surprising or r.verdict == "undecided"] == []
    assert {r.id: r.verdict for r in reports} == expected
    assert all(r.formal and "Outside Z3" not in str(r) for r in reports if r.verdict == "proved")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    announced = dict(re.findall(r"^\| `(theorem-\S+)` \|.*\| (\w+) \|$", readme, re.MULTILINE))
    assert len(announced) == 4
    assert announced.items() <= expected.items()
    page = (ROOT / "docs/claims.md").read_text(encoding="utf-8")
    assert undrawn(page) == undrawn(catalogue.page(reports)), "run `make claims`"


def undrawn(page):
    """Which cases a seed draws differs between versions of Hypothesis, and so do these figures."""
    return re.sub(r"(?<=\*tested:\* )\d+|(?<=\*supporting:\* )\d+|(?<=, at )\d+%", "", page)


def test_the_readme_and_the_errata_count_as_the_ledger_does():
    standings = {c.id: c.counts_as.kind for c in ledger.CLAIMS.values() if ":printed" in c.id}
    counts = Counter(standings.values())
    assert counts == {"slip": 7, "consequence": 2, "convention": 2, "conjecture": 1}
    assert "seven slips" in (ROOT / "README.md").read_text(encoding="utf-8")
    errata = (ROOT / "docs/errata.md").read_text(encoding="utf-8")
    for section in errata.split("\n## ")[1:]:
        heading = section.splitlines()[0].lower()
        for name in re.findall(r"`(\S+:printed)` \|", section):
            assert standings.pop(name) in heading
    assert standings == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "ratios"),
    [("theorem-1.2", ["405/336", "1393/672"]), ("conjecture-2-tight", ["600/595"])],
)
def test_a_lower_bound_shows_a_gap_with_extra_servers(claim, ratios):
    (witness,) = (e for e in ledger.CLAIMS[claim].evidence if isinstance(e, Witness))
    shown = " ".join(witness.run(ledger.Effort()).details)
    assert all(ratio in shown for ratio in ratios)


@pytest.mark.parametrize(
    ("claim", "shown"),
    [("lp-forms:printed", "8, and the printed (LP2) has 4"), ("conjecture-2:printed", "1.07%")],
)
def test_a_refutation_shows_its_size(claim, shown):
    assert shown in str(ledger.CLAIMS[claim].verify())
