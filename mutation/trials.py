"""Tries one mutant against checks, until one of them fails."""

import time
from collections.abc import Iterator, Sequence
from types import FunctionType
from typing import NamedTuple

from mutation.checks import Check, failure_of
from mutation.children import in_child, limit_cpu
from mutation.mutants import Mutant
from mutation.swapping import swap

ENDLESS = "endless"


class Attempt(NamedTuple):
    """A check, and the CPU time that it has on the unchanged code, or None if that is not known."""

    check: Check
    seconds: float | None


class Trial(NamedTuple):
    """The checks that a mutant got through, and the one that then failed, with its exception."""

    passed: list[Check]
    killer: Check | None = None
    how: str = ""


def patience(seconds: float) -> float:
    """The CPU time after which a check that takes so long is held never to end."""
    return 0.5 + 10 * seconds


def trial(
    mutant: Mutant, function: FunctionType, source: str, attempts: Sequence[Attempt], budget: float
) -> Trial:
    """No check is begun once the budget is spent. Running out of the budget kills nothing."""

    def work() -> Iterator[str | None]:
        try:
            swap([function], mutant.applied_to(source), defaults=not mutant.lines)
        except SyntaxError:
            return
        began = time.process_time()
        for check, seconds in attempts:
            left = budget - (time.process_time() - began)
            if left <= 0:
                return
            limit_cpu(left if seconds is None else patience(seconds))
            failure = failure_of(check, in_kernel="/trusted/" in mutant.file)
            limit_cpu(0)
            yield failure
            if failure:
                return

    failures, ending = in_child(work)
    tried = [check for check, _ in attempts[: len(failures)]]
    if failures and failures[-1]:
        return Trial(tried[:-1], tried[-1], failures[-1])
    if ending.out_of_time and attempts[len(failures)].seconds is not None:
        return Trial(tried, attempts[len(failures)].check, ENDLESS)
    return Trial(tried)


def seconds_to_pass(check: Check) -> float | None:
    """The CPU time of a whole check on the unchanged code, or None if it fails there."""
    failures, ending = in_child(lambda: [failure_of(check, in_kernel=True)])
    return ending.seconds if failures == [None] else None
