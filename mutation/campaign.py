"""Settles the fate of each mutant, with the likeliest and cheapest killers first."""

import gc
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from mutation.checks import Check
from mutation.children import HarnessError
from mutation.memory import CheckKey, Fate, Memory
from mutation.mutants import Mutant
from mutation.survey import Survey, survey, swap_for_themselves
from mutation.swapping import loaded_functions
from mutation.trials import ENDLESS, Attempt, seconds_to_pass, trial

_ANY_LINE = frozenset(range(1000))


class Campaign:
    """Holds the loaded code and the checks. Each survey and trial is forked from this process."""

    def __init__(
        self,
        sources: Mapping[str, str],
        mutants: Sequence[Mutant],
        checks: Iterable[Check],
        memory: Memory,
    ) -> None:
        self.checks = {_key(check): check for check in checks}
        self.failing: set[str] = set()
        """The checks that fail on the unchanged code, and so kill nothing."""
        self._sources, self._memory = sources, memory
        self._versions = {mutant.place: mutant.version for mutant in mutants}
        self._functions = loaded_functions(sources)
        self._surveys: dict[CheckKey, Survey] = {}
        self._passing: set[CheckKey] = set()
        self._reaching: defaultdict[str, list[CheckKey]] = defaultdict(list)
        self._kills: defaultdict[object, Counter[str]] = defaultdict(Counter)
        for mutant in mutants:
            self._learn(mutant)
        swap_for_themselves(self._functions, sources)
        gc.freeze()  # Otherwise each child's collector would copy the whole heap.

    def survey_all(self) -> None:
        """Survey each check that is new."""
        for key, check in self.checks.items():
            found, versions = self._memory.surveys.get(key, (None, {}))
            if not found or found.outcome == "fails":
                found = survey(check, self._functions)
                versions = {p: self._versions[p] for p in found.reached if p in self._versions}
                self._memory.surveys[key] = found, versions
                if found.outcome == "passes":
                    self._passing.add(key)
            found = found._replace(reached=found.reached | self._perhaps_reached(versions))
            self._surveys[key] = found
            if found.outcome == "fails":
                self.failing.add(check.name)
            for place in found.reached:
                self._reaching[place].append(key)

    def settle(self, mutant: Mutant, budget: float, *, proofs: bool, afresh: bool) -> Fate:
        """Try the mutant against the checks that reach it, and that it has not yet passed."""
        fate = self._memory.fates.get(mutant.name)
        last_killer = fate.killer[0] if fate and fate.killer and fate.how != ENDLESS else ""
        if not fate or afresh or fate.version != mutant.version:
            fate = Fate(mutant.version)
        if fate.killer in self.checks:
            return fate
        keys = [key for key in self._candidates(mutant) if key not in fate.passed]
        keys = [key for key in keys if proofs or self.checks[key].kind != "proof"]
        keys.sort(key=lambda key: key[0] != last_killer)
        fate = self._try(mutant, keys, budget, fate.passed)
        self._memory.fates[mutant.name] = fate
        self._learn(mutant)
        return fate

    def _perhaps_reached(self, versions: Mapping[str, str]) -> dict[str, frozenset[int]]:
        """Where a function has changed since a survey, any unsurveyed line of its file may run."""
        changed = versions.items() - self._versions.items()
        files = tuple(place.partition(":")[0] for place, _ in changed)
        unsurveyed = (place for place, _ in self._versions.items() - versions.items())
        return (
            {place: _ANY_LINE for place in unsurveyed if place.startswith(files)} if files else {}
        )

    def _try(
        self, mutant: Mutant, keys: Sequence[CheckKey], budget: float, passed: frozenset[CheckKey]
    ) -> Fate:
        if not keys or budget <= 0:
            return Fate(mutant.version, passed)
        attempts = [Attempt(self.checks[key], self._seconds(key)) for key in keys]
        function, source = self._functions[mutant.place], self._sources[mutant.file]
        try:
            ended = trial(mutant, function, source, attempts, budget)
        except HarnessError as error:
            print(f"{mutant.name}: {error}, which counts as surviving", file=sys.stderr)
            return Fate(mutant.version, passed)
        passed |= frozenset(map(_key, ended.passed))
        if ended.killer and ended.passed:  # It must not owe its failure to the checks before it.
            return self._try(mutant, keys[len(ended.passed) :], budget, passed)
        if ended.killer and self._passes_unchanged(ended.killer):
            return Fate(mutant.version, frozenset(), _key(ended.killer), ended.how)
        return Fate(mutant.version, passed)

    def _seconds(self, key: CheckKey) -> float | None:
        found = self._surveys[key]
        return found.seconds if found.outcome == "passes" else None

    def _passes_unchanged(self, check: Check) -> bool:
        """A check may only kill if it has been seen to pass, whole and in this very run."""
        key = _key(check)
        if key not in self._passing:
            seconds = seconds_to_pass(check)
            if seconds is None:
                self.failing.add(check.name)
                return False
            self._passing.add(key)
            self._surveys[key] = Survey("passes", seconds, self._surveys[key].reached)
        return True

    def _candidates(self, mutant: Mutant) -> list[CheckKey]:
        """Proofs come last. The others go by their cost, over their kills nearby."""
        in_function, in_line = self._kills[mutant.place], self._kills[mutant.place, mutant.lines]

        def rank(key: CheckKey) -> tuple[bool, float]:
            check, seconds = self.checks[key], self._seconds(key)
            promise = 1 + 2 * in_function[check.name] ** 0.5 + 10 * bool(in_line[check.name])
            return check.kind == "proof", (0.002 + (seconds or 2)) / promise

        def reaches(key: CheckKey) -> bool:
            lines = self._surveys[key].reached[mutant.place]
            return not mutant.lines or not lines.isdisjoint(mutant.lines)

        keys = [key for key in self._reaching[mutant.place] if key[0] not in self.failing]
        # A line may have run unseen: after its survey was cut off, or inside a profiler.
        return sorted(list(filter(reaches, keys)) or keys, key=rank)

    def _learn(self, mutant: Mutant) -> None:
        fate = self._memory.fates.get(mutant.name)
        if fate and fate.killer:
            self._kills[mutant.place][fate.killer[0]] += 1
            self._kills[mutant.place, mutant.lines][fate.killer[0]] += 1


def _key(check: Check) -> CheckKey:
    return check.name, check.version
