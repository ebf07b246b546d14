"""What a check may answer about one case, and the problems that the answer amounts to."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from wkserver.errors import UndecidedError
from wkserver_proofs.checkers import Violation
from wkserver_proofs.kernel import Outcome

Case = TypeVar("Case")
Check = Callable[[Case], object]
"""It returns whether a case is fine, a checker's result, or the problems; or it uses `assert`."""

_LISTS_OF_PROBLEMS = ("violations", "faults", "failures")
"""Where the results of the checkers, of a hunt and of `conform` keep what they found."""


def problems(check: Check[Case], case: Case) -> list[str]:
    """What is wrong with the case, or nothing.

    An answer that says neither yes nor no is a `TypeError`, so that it refutes nothing.

    >>> problems(lambda n: [n > 0, "too large" if n > 5 else None], 7)
    ['too large']
    """
    try:
        return list(_read(check(case), listed=False))
    except AssertionError as error:
        return [str(error) or "an assertion fails"]


def _read(answer: object, listed: bool) -> Iterator[str]:
    """The problems in an answer. Whatever else is `listed` among problems is one itself."""
    reported = [name for name in _LISTS_OF_PROBLEMS if hasattr(answer, name)]
    if answer is None or isinstance(answer, str):
        yield from [answer] if answer else []
    elif isinstance(answer, bool | np.bool_):
        yield from [] if answer else ["the check is false"]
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
