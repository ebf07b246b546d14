"""Where the vectors come from. Each is a case on which a named mistake, run as a program, fails.

`python -m wkserver_authoring` writes them into `wkserver_proofs` again. This package is for
maintainers, and is not in the wheel.
"""

from collections.abc import Iterator
from random import Random

from msgspec.structs import replace

from wkserver_authoring.cases import NAMED, sample
from wkserver_authoring.confirmation import confirmed
from wkserver_authoring.mistake import Mistake
from wkserver_authoring.mistakes import exact, others, sharp, stages
from wkserver_proofs.conformance.protocol import Case
from wkserver_proofs.conformance.shrinking import size
from wkserver_proofs.conformance.vectors import Vector

__all__ = ["MISTAKES", "Mistake", "make_vectors"]

MISTAKES = tuple(
    value
    for module in (exact, stages, sharp, others)
    for value in vars(module).values()
    if isinstance(value, Mistake)
)

_LENGTHS = (1, 3, 5, 8, 12)
_TRIES_A_LENGTH = 25
_MOST_TRIES = 1000


def make_vectors(task: str) -> list[Vector]:
    """The vectors of a task, the smallest first."""
    vectors = [
        _vector(mistake, name, case)
        for mistake in MISTAKES
        if mistake.task.task() == task
        for name, case in _cases(mistake)
    ]
    return sorted(vectors, key=lambda vector: (size(vector.case), vector.id))


def _cases(mistake: Mistake) -> Iterator[tuple[str, Case]]:
    yield from NAMED.get(mistake, {}).items()
    found: list[Case] = []
    for number, length in enumerate(_LENGTHS if mistake.sampled else (), start=1):
        found.append(_search(mistake, Random(f"{mistake.id}-{number}"), length, found))
        yield str(number), found[-1]


def _search(mistake: Mistake, rng: Random, length: int, known: list[Case]) -> Case:
    """The first new sample that catches the mistake. Samples grow while none does."""
    for tries in range(_MOST_TRIES):
        case = sample(mistake.task, rng, length + tries // _TRIES_A_LENGTH)
        if case not in known and mistake.fails(case, case.expected()):
            return case
    raise AssertionError(f"no sample catches {mistake.id}")


def _vector(mistake: Mistake, name: str, case: Case) -> Vector:
    expected = confirmed(case)
    if not mistake.fails(case, expected):
        raise AssertionError(f"{name} does not catch {mistake.id}")
    vector = Vector.of(f"{mistake.id}/{name}", mistake.description, case, expected)
    return replace(vector, mistaken_replies=mistake.answers(case))
