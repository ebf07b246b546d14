"""Values print briefly, and their tables hold text and no markup."""

import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from wkserver import (
    Certificate,
    FractionalSolution,
    Instance,
    Move,
    Schedule,
    Server,
    compare,
    solve,
)
from wkserver.display import exact
from wkserver.formats import FileReport, GraphFile, Trace
from wkserver.lower_bounds import Call, Reduction, gap_construction
from wkserver.offline import Parameters
from wkserver.online import flow_steps
from wkserver.optimum import optimum
from wkserver.relaxation import relax

NAMES = ["<script>x</script>", "a & b", "\x1b[2J", "n" * 5000]
INSTANCE = Instance.of([Server("7/2", start=NAMES[0]), 1], NAMES * 200)
RESULT = solve(INSTANCE, "lru")
REPORT = FileReport(NAMES[0], "2 requests", tuple(NAMES[1:3]))
VALUES = [
    INSTANCE,
    RESULT,
    RESULT.schedule,
    FractionalSolution.from_schedule(INSTANCE, RESULT.schedule),
    Certificate((Fraction(1, 2),) * 800, ((Fraction(0),) * 800,) * 2),
    REPORT,
    INSTANCE.classes[0],
    RESULT.schedule.moves[2],
    Trace(INSTANCE.requests, REPORT),
    GraphFile(range(1, 3), ((1, 2),) * 800, REPORT),
    Parameters.repaired(2),
    optimum(INSTANCE),
    relax(Instance.of("1@2,1@1", "abcabc")),
    gap_construction(2, 2, 4),
    Call((INSTANCE.requests[:2] * 400,)),
    Reduction((("a", "b"),) * 800, cover=1, weight=9),
    next(flow_steps(Instance.of("200@2,200@1"))),
]


def kind(value):
    return type(value).__name__


def cells(value):
    tables = ElementTree.fromstring(f"<div>{value._repr_html_()}</div>")
    assert not tables.findall(".//script")
    return [[cell.text for cell in row] for row in tables.iter("tr")]


@pytest.mark.parametrize("value", VALUES, ids=kind)
def test_a_repr_is_one_short_line(value):
    assert re.match(f"<?{kind(value)}", repr(value))
    assert len(repr(value)) < 240
    assert repr(value).isprintable()
    assert "Fraction(" not in repr(value)


@pytest.mark.parametrize("value", VALUES, ids=kind)
def test_a_table_is_short_and_well_formed(value):
    rows = cells(value)
    assert 0 < len(rows) < 30
    assert max(len(cell or "") for row in rows for cell in row) <= 200


def test_a_table_shows_names_as_text_and_counts_the_rows_that_it_leaves_out():
    rows = cells(INSTANCE)
    assert rows[4:7] == [["1", NAMES[0]], ["2", "a & b"], ["3", "\\x1b[2J"]]
    assert rows[-1] == ["… and 780 more rows"]


def test_a_schedule_shows_its_moves():
    move = Move(1, Fraction(7, 2), None, "a")
    assert repr(move) == "Move(time=1, weight=7/2, source=None, target='a')"
    assert repr(Schedule([move])) == "<Schedule: 1 move, cost 7/2>"
    assert cells(Schedule([move]))[1:] == [["1", "7/2", None, "a"]]


def test_a_result_says_whether_it_is_certified():
    instance = Instance.of("1@10,1@1", "abcd" * 10)
    assert "(certified)" in repr(solve(instance))
    assert "(not certified, lower bound " in repr(solve(instance, time_limit=0))


def test_a_comparison_is_a_table():
    comparison = compare(Instance.of("1@10,1@1", "abcab"), ["optimum", "lru"])
    assert repr(comparison).splitlines() == [
        "algorithm  cost           servers used",
        "optimum    5 (certified)  0@10,1@1",
        "lru        23             1@10,1@1",
    ]
    left_out = comparison._replace(left_out={"online": "<b>"})
    assert repr(left_out).endswith("left out online: <b>")
    assert cells(left_out)[2:] == [["lru", "23", "1@10,1@1"], ["online", "left out: <b>", None]]


def test_a_number_that_python_would_not_write_is_rounded():
    assert exact(Fraction(10**5000, 3)) == "≈3.33333e+4999"
