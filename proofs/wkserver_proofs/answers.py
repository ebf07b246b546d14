"""What a check may answer about one case, and the problems that the answer amounts to."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from wkserver.display import short_repr
from wkserver.errors import UndecidedError
from wkserver_proofs.checkers import Violation
from wkserver_proofs.kernel import Outcome

Case = TypeVar("Case")
Check = Callable[[Case], object]
"""It returns whether a case is fine, a checker's result, or the problems; or it uses `assert`."""

_LISTS_OF_PROBLEMS = ("violations", "faults", "failures")
"""Where the results of the checkers, of a hunt and of `conform` keep what they found."""


@short_repr
@dataclass(frozen=True)
class Bound:
    """A value that must be at most its limit. `what` names it, the same for every case.

    Hypothesis is steered to the cases that come nearest, and the report says how near that was.
    """

    value: Fraction | float
    limit: Fraction | float
    what: str


class Reading(NamedTuple):
    """An answer's problems, and for each `Bound` in it the greatest share of its limit reached."""

    problems: list[str]
    reached: dict[str, float]


def read_answer(check: Check[Case], case: Case) -> Reading:
    """Run the check. An answer that is neither yes nor no is a `TypeError`, and refutes nothing.

    >>> read_answer(lambda n: [n > 0, "odd" if n % 2 else None, Bound(n, 10, "n")], 7)
    Reading(problems=['odd'], reached={'n': 0.7})
    """
    try:
        items = list(_read(check(case), listed=False))
    except AssertionError as error:
        items = [str(error) or "an assertion fails"]
    problems: list[str] = []
    reached: dict[str, float] = {}
    for item in items:
        if isinstance(item, str):
            problems.append(item)
        elif not item.value <= item.limit:
            problems.append(f"{item.what}: {item.value} > {item.limit}")
        elif item.value > 0:
            reached[item.what] = max(float(item.value / item.limit), reached.get(item.what, 0))
    return Reading(problems, reached)


def _read(answer: object, listed: bool) -> Iterator[str | Bound]:
    """The problems and bounds in an answer. Whatever else is `listed` is a problem itself."""
    reported = [name for name in _LISTS_OF_PROBLEMS if hasattr(answer, name)]
    if answer is None or isinstance(answer, str):
        yield from [answer] if answer else []
    elif isinstance(answer, bool | np.bool_):
        yield from [] if answer else ["the check is false"]
    elif isinstance(answer, Bound):
        yield answer
    elif isinstance(answer, Outcome):
        yield from _read_outcome(answer)
    elif reported:
        for name in reported:
            yield from map(str, getattr(answer, name))
        if not getattr(answer, "optimal", True):
            yield "the schedule is not optimal"
    elif listed or isinstance(answer, Violation):
        yield str(answer)
    elif isinstance(answer, Iterable):
        for item in answer:
            yield from _read(item, listed=True)
    else:
        raise TypeError(
            "a check must return a bool, a checker's result or a list of problems, "
            f"not a value of type {type(answer).__name__}"
        )


def _read_outcome(outcome: Outcome) -> Iterator[str]:
    if outcome.status == "fails":
        yield f"the obligation fails for {outcome.detail}"
    elif outcome.status != "holds":
        raise UndecidedError(f"the obligation is {outcome.status}: {outcome.detail}")
