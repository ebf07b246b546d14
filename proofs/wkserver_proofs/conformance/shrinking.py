"""From a failure to a small one that happens again in a new run of the program."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from wkserver.budget import Budget
from wkserver.errors import InputError, UndecidedError
from wkserver.formats.json.conversion import to_json
from wkserver_proofs.conformance.protocol import Case, Fault
from wkserver_proofs.conformance.session import Session, Trial

SHORT = 6
"""A failure that will not shrink to so many requests gives way to any other that has."""

_Attempt = Callable[[Sequence[Trial]], Fault | None]
_Size = tuple[int, int, str]


@dataclass(frozen=True)
class Reproduction:
    """The last of the trials fails. Any others must come first, in the same run of the program."""

    trials: Sequence[Trial]
    fault: Fault
    reproduced: bool | None = None
    shrunk: bool = False


def size(case: Case) -> _Size:
    """The order in which shrinking descends, which is why it ends."""
    text = json.dumps(to_json(case))
    return case.length, len(text), text


def trials_of(cases: Iterable[Case]) -> Iterator[Trial]:
    """The cases that are valid and whose answer the reference has certified."""
    for case in cases:
        with suppress(InputError, UndecidedError):
            yield case, case.expected()


@dataclass(frozen=True)
class Shrinker:
    """It keeps the kind of fault. Out of time, it gives the smallest reproduction so far."""

    session: Session
    budget: Budget
    short_cases: Callable[[], Iterable[Case]]

    def shrink(self, seen: Reproduction) -> Reproduction:
        """`seen` has all the trials that the program had had when it failed."""
        found = self._reproduce(seen)
        if found is None:
            return replace(seen, reproduced=False)
        return replace(self._confirmed(found), reproduced=True, shrunk=self.budget.remaining > 0)

    def _confirmed(self, found: Reproduction) -> Reproduction:
        if len(found.trials) == 1:  # It is far quicker not to start the program for each attempt.
            small = self._smallest(found, lambda trials: self.session.fault(trials[-1]))
            if small is found or _again(small, small.trials, self.session.fault_afresh):
                return small
        return self._smallest(found, self.session.fault_afresh)

    def _reproduce(self, seen: Reproduction) -> Reproduction | None:
        """With the last trial alone, or else with the last two, four, and so on."""
        for power in range((len(seen.trials) - 1).bit_length() + 1):
            if found := _again(seen, seen.trials[-(2**power) :], self.session.fault_afresh):
                return found
        return None

    def _smallest(self, reproduction: Reproduction, attempt: _Attempt) -> Reproduction:
        tried: set[_Size] = set()
        while smaller := self._step(reproduction, attempt, tried):
            reproduction = smaller
        return reproduction

    def _step(
        self, reproduction: Reproduction, attempt: _Attempt, tried: set[_Size]
    ) -> Reproduction | None:
        *before, (case, _) = reproduction.trials
        bound = size(case)
        for candidate in _as_promised(self._candidates(case)):
            if not self.budget.remaining:
                break
            if (key := size(candidate)) < bound and key not in tried:
                tried.add(key)
                for trial in trials_of([candidate]):
                    if smaller := _again(reproduction, [*before, trial], attempt):
                        return smaller
        return None

    def _candidates(self, case: Case) -> Iterator[Case]:
        yield from case.variations()
        if case.length > SHORT:
            yield from (short for short in self.short_cases() if short.length <= SHORT)


def _as_promised(cases: Iterable[Case]) -> Iterator[Case]:
    """An edit may put servers out of order, and a right program may rely on their order."""
    for case in cases:
        with suppress(InputError):
            yield case.as_promised()


def _again(
    reproduction: Reproduction, trials: Sequence[Trial], attempt: _Attempt
) -> Reproduction | None:
    fault = attempt(trials)
    return Reproduction(trials, fault) if fault and fault.kind == reproduction.fault.kind else None
