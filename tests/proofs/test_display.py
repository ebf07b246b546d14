"""What the checkers, the hunt, the runner and the ledger return prints briefly, and as a table."""

from xml.etree import ElementTree

import pytest
from hypothesis import strategies as st

from wkserver import Instance, Schedule, solve
from wkserver.lower_bounds import Reduction
from wkserver_proofs.checkers import check_result, check_schedule
from wkserver_proofs.conformance import conform, shipped_vectors
from wkserver_proofs.hunting import Quarry, hunt
from wkserver_proofs.ledger import CLAIMS, Claim, Effort, Tested
from wkserver_proofs.optimality import check_optimal

INSTANCE = Instance.of("1@7/2,1@1", ["<script>x</script>", "b", "n" * 5000] * 20)
LRU = solve(INSTANCE, "lru")
VALUES = {
    "ScheduleCheck": lambda: check_schedule(INSTANCE, Schedule(()), method="replay"),
    "Violation": lambda: check_schedule(INSTANCE, Schedule(()), method="replay").violations[0],
    "ResultCheck": lambda: check_result(INSTANCE, LRU),
    "OptimalityCheck": lambda: check_optimal(INSTANCE, LRU.schedule),
    "HuntResult": lambda: hunt(Quarry("lru/optimum", "1@2,1@1", 3, 4, exhaustive=True)),
    "Vector": lambda: max(shipped_vectors("optimum"), key=lambda vector: len(repr(vector.case))),
    "ConformanceReport": lambda: conform("gap", lambda _: {}, max_failures=1),
}


@pytest.mark.parametrize("name", VALUES)
def test_a_value_is_brief_and_has_a_table_without_markup(name):
    value = VALUES[name]()
    assert repr(value).startswith(f"{name}(")
    assert len(repr(value)) < 600
    assert "Fraction(" not in repr(value)
    table = ElementTree.fromstring(value._repr_html_())
    assert (table.findtext("caption"), table.findall(".//script")) == (name, [])


def test_a_report_shows_its_verdict_and_its_whole_statement():
    statement = "<b>Long.</b> " * 40
    report = Claim("mine", statement, evidence=[]).verify()
    assert repr(report) == "<Report on mine: undecided>"
    assert statement in [cell.text for cell in ElementTree.XML(report._repr_html_()).iter("td")]


def test_every_claim_is_one_short_line():
    assert max(len(repr(claim)) for claim in CLAIMS.values()) < 120


def test_cases_that_print_alike_count_apart_and_a_counterexample_is_shown_whole():
    graphs = [Reduction((("a", "b"),) * 20 + (("b", last),), 1, 9) for last in "cde"]
    assert len(set(map(repr, graphs))) == 1
    cases = st.sampled_from(graphs).map(lambda graph: ([], graph))
    assert Tested("graphs", cases, lambda _: True).run(Effort()).text == "3 graphs"
    failure = Tested("graphs", cases, lambda case: case[1] != graphs[2]).run(Effort())
    assert "('b', 'e')" in failure.details[1]
