"""The mutants that are known to change no behaviour, each with the reason."""

import tomllib
from collections.abc import Iterator

from mutation.scope import ROOT

FOLDER = ROOT / "mutation" / "survivors"


def reasons() -> dict[str, str]:
    """The reason for each listed mutant, by the mutant's name."""
    return dict(_listed())


def _listed() -> Iterator[tuple[str, str]]:
    for path in sorted(FOLDER.glob("*.toml")):
        for place, groups in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for reason, changes in groups.items():
                yield from ((f"{place}: {change}", reason) for change in changes)
