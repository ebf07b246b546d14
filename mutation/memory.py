"""What earlier runs have found, so that a run need only do what has changed since."""

import pickle
from dataclasses import dataclass, field
from typing import NamedTuple

from mutation.mutants import Found
from mutation.scope import ROOT
from mutation.survey import Survey

FOLDER = ROOT / ".mutants_cache"
_FILE = FOLDER / "memory-1.pickle"

CheckKey = tuple[str, str]
"""A check's name and version."""


class Fate(NamedTuple):
    """What became of a mutant of that `version` of its function."""

    version: str
    passed: frozenset[CheckKey] = frozenset()
    killer: CheckKey | None = None
    how: str = ""


@dataclass
class Memory:
    """Mutants by the digest of their file, surveys by check, and fates by the mutant's name.

    Each survey comes with the versions of the functions that it reached.
    """

    found: dict[str, Found] = field(default_factory=dict)
    surveys: dict[CheckKey, tuple[Survey, dict[str, str]]] = field(default_factory=dict)
    fates: dict[str, Fate] = field(default_factory=dict)

    def save(self) -> None:
        """Write it whole or not at all."""
        FOLDER.mkdir(exist_ok=True)
        draft = _FILE.with_suffix(".new")
        draft.write_bytes(pickle.dumps(self))
        draft.replace(_FILE)


def recall() -> Memory:
    """What was last saved, if anything."""
    memory: Memory = pickle.loads(_FILE.read_bytes()) if _FILE.exists() else Memory()
    return memory
