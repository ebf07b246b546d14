import re
from pathlib import Path

from wkserver import limits


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    stated = re.findall(r"\| ([\d,]+) \|$", manual.partition("## Limits")[2], re.MULTILINE)
    actual = [f"{value:,}" for name, value in vars(limits).items() if name.isupper()]
    assert sorted(stated) == sorted(actual)
