"""What is mutated, and which tests may kill a mutant."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

AREAS = {
    "offline": ["reference/wkserver/offline/*.py", "reference/wkserver/paging.py"],
    "online": ["reference/wkserver/online/*.py"],
    "lower bounds": ["reference/wkserver/lower_bounds/*.py"],
    "optimum": ["reference/wkserver/optimum/configurations.py"],
    "checkers": ["proofs/wkserver_proofs/checkers/*.py"],
    "kernel": ["proofs/wkserver_proofs/logic/trusted/*.py"],
}

TESTS = [
    "reference/wkserver/offline",
    "reference/wkserver/online",
    "reference/wkserver/lower_bounds",
    "reference/wkserver/optimum/configurations.py",
    "reference/wkserver/paging.py",
    "proofs/wkserver_proofs/checkers",
    "tests/reference/plain",
    "tests/reference/test_algorithms.py",
    "tests/reference/test_configurations.py",
    "tests/reference/test_explanation.py",
    "tests/reference/test_lower_bounds.py",
    "tests/reference/test_offline.py",
    "tests/reference/test_offline_twins.py",
    "tests/reference/test_online.py",
    "tests/reference/test_online_steps.py",
    "tests/reference/test_own.py",
    "tests/reference/test_sharp.py",
    "tests/proofs/checkers",
    "tests/proofs/logic",
    "tests/proofs/test_checkers.py",
    "tests/proofs/test_games.py",
]
"""Left out are tests that start processes, which would not see the mutant, and tests that seed
faults of their own, which would fail just because the text that they edit has changed."""
LEFT_OUT = ["tests/proofs/logic/test_edits.py"]


def files_of(area: str) -> list[str]:
    """The area's source files, as paths from the root."""
    paths = (path for pattern in AREAS[area] for path in sorted(ROOT.glob(pattern)))
    return [path.relative_to(ROOT).as_posix() for path in paths]
