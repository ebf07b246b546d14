import re
from pathlib import Path

import pytest

from wkserver import limits
from wkserver.errors import LimitError
from wkserver.lower_bounds import gap_construction, warm_up


@pytest.fixture(scope="module")
def stated():
    """The manual's table of limits."""
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.*) \| ([\d,]+) \|$", manual.partition("## Limits")[2], re.MULTILINE)
    return {what: int(limit.replace(",", "")) for what, limit in rows}


def test_the_manual_states_every_limit_on_input(stated):
    general = [limit for what, limit in stated.items() if not what.startswith("`")]
    actual = [value for name, value in vars(limits).items() if name.isupper()]
    assert sorted(general) == sorted(actual)


@pytest.mark.parametrize(
    ("what", "build"),
    [
        ("`generate`: classes", lambda size: gap_construction(size, 2, 2)),
        ("`generate`: points", lambda size: warm_up(2, 1, points=size)),
    ],
)
def test_the_manual_states_the_limits_of_generate(stated, what, build):
    build(stated[what])
    with pytest.raises(LimitError, match=f"limit of {stated[what]:,}$"):
        build(stated[what] + 1)
