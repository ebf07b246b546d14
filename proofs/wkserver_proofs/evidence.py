"""The kinds of evidence for or against a claim. Running one gives a `Finding`."""

import math
import random
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Protocol

from hypothesis import HealthCheck, Phase, find, settings, target
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from wkserver.display import counted
from wkserver_proofs.answers import Case, Check, Reading, read_answer
from wkserver_proofs.case_forms import describe, identity, savable
from wkserver_proofs.findings import Effort, Example, Finding, Kind, Status
from wkserver_proofs.kernel import Obligation, formula, prove

__all__ = [
    "Bounded",
    "Constant",
    "Counterexample",
    "Effort",
    "Evidence",
    "Example",
    "Finding",
    "Kind",
    "Listed",
    "Proof",
    "Status",
    "Supporting",
    "Symbolic",
    "Tested",
    "Witness",
]


class Evidence(Protocol):
    """Any of the classes below."""

    def run(self, effort: Effort) -> Finding: ...


@dataclass(frozen=True)
class Proof:
    """Obligations that Z3 discharges for all sizes.

    `joined` says in prose what carries them to the claim outside Z3, such as an induction. Nothing
    checks that prose, so the claim is then only *outlined*. With no `joined`, the obligations are
    the whole claim: they are what the report prints as proved, and one that fails refutes it. A
    `partial` proof covers only a part of the claim, and does not count towards the verdict.
    """

    scope: str
    obligations: Callable[[], Iterable[Obligation]]
    joined: str = ""
    partial: bool = False

    def run(self, effort: Effort) -> Finding:
        obligations = list(self.obligations())
        if self.partial or self.joined:
            kind: Kind = "partial" if self.partial else "outlined"
            return _discharge(kind, self.scope, obligations, "broken", effort, self.joined)
        finding = _discharge("proved", self.scope, obligations, "counterexample", effort)
        return replace(finding, formal="\n".join(map(formula, obligations)))


@dataclass(frozen=True)
class Symbolic:
    """Bounded evidence from Z3: obligations that spell out every input of some size."""

    scope: Callable[[int], str]
    obligations: Callable[[int], Iterable[Obligation]]

    def run(self, effort: Effort) -> Finding:
        obligations = list(self.obligations(effort.size))
        return _discharge("bounded", self.scope(effort.size), obligations, "broken", effort)


@dataclass(frozen=True)
class Bounded(Generic[Case]):
    """Every case of some size, one by one. A failure in `floats` refutes nothing."""

    scope: Callable[[int], str]
    cases: Callable[[int], Iterable[Case]]
    check: Check[Case]
    floats: bool = False

    def run(self, effort: Effort) -> Finding:
        tally = _Tally(self.check, self.floats)
        if failure := tally.first_failure("bounded", self.cases(effort.size)):
            return failure
        cases = f"{counted(tally.count, 'case(s)')}{', in floats' * self.floats}"
        return tally.success("bounded", f"{self.scope(effort.size)} ({cases})")


@dataclass(frozen=True)
class Listed(Generic[Case]):
    """A fixed list of cases that are hard. Like drawn ones, they only test a claim."""

    what: str
    cases: Callable[[], Iterable[Case]]
    check: Check[Case]
    floats: bool = False

    def run(self, effort: Effort) -> Finding:
        tally = _Tally(self.check, self.floats)
        if failure := tally.first_failure("tested", self.cases()):
            return failure
        return tally.success("tested", f"{tally.count:,} {self.what}{', in floats' * self.floats}")


@dataclass(frozen=True)
class Tested(Generic[Case]):
    """Cases from Hypothesis. One that fails is shrunk, and one drawn twice is counted once.

    A slow check may take only a `share` of the examples that the effort allows.
    """

    __test__ = False  # For pytest, in a file that imports this.

    what: str
    cases: SearchStrategy[Case]
    check: Check[Case]
    floats: bool = False
    share: float = 1

    def run(self, effort: Effort) -> Finding:
        tally = _Tally(self.check, self.floats)

        def fails(case: Case) -> bool:
            reading = tally.read(case)
            for what, reached in reading.reached.items():
                target(reached, label=what)
            return bool(reading.problems)

        search = [Phase.generate, Phase.target]
        options = settings(
            max_examples=math.ceil(effort.examples * self.share),
            database=None,
            deadline=None,
            derandomize=False,
            phases=[*search, Phase.shrink] if effort.shrink else search,
            suppress_health_check=list(HealthCheck),
        )
        try:
            case = find(self.cases, fails, settings=options, random=random.Random(effort.seed))
        except NoSuchExample:
            text = f"{tally.count:,} {self.what}{', in floats' * self.floats}"
            return tally.success("tested", text)
        return _failure("tested", case, tally.read(case).problems, self.floats)


class _Tally(Generic[Case]):
    """Runs a check, and keeps count of the distinct cases and of how near each bound came."""

    def __init__(self, check: Check[Case], floats: bool) -> None:
        self._check = check
        self._floats = floats
        self._distinct: set[Hashable] = set()
        self._reached: dict[str, float] = {}

    @property
    def count(self) -> int:
        return len(self._distinct)

    def read(self, case: Case) -> Reading:
        self._distinct.add(identity(case))
        reading = read_answer(self._check, case)
        for what, reached in reading.reached.items():
            self._reached[what] = max(reached, self._reached.get(what, 0))
        return reading

    def first_failure(self, kind: Kind, cases: Iterable[Case]) -> Finding | None:
        for case in cases:
            if problems := self.read(case).problems:
                return _failure(kind, case, problems, self._floats)
        return None

    def success(self, kind: Kind, text: str) -> Finding:
        details = (
            f"Nearest to its bound: {what}, at {reached:.0%}."
            for what, reached in sorted(self._reached.items())
        )
        return Finding(kind, "holds" if self.count else "broken", text, tuple(details))


@dataclass(frozen=True)
class Supporting:
    """Evidence that the code is what the claim's argument takes it to be.

    It does not count towards the verdict. If it fails, the claim is undecided, and not refuted.
    """

    evidence: Evidence

    def run(self, effort: Effort) -> Finding:
        finding = self.evidence.run(effort)
        status = "broken" if finding.status == "counterexample" else finding.status
        return replace(finding, kind="supporting", status=status)


@dataclass(frozen=True)
class Counterexample:
    """A stored case. `replay` works it through exactly, and says what contradicts the claim.

    `smallest` says in what sense no smaller one exists.
    """

    what: str
    replay: Callable[[], Iterable[object]]
    smallest: str
    example: Callable[[], Example] | None = None

    def run(self, effort: Effort) -> Finding:
        shown = [str(line) for line in self.replay()]
        if not shown:
            return Finding("refuted", "broken", f"no longer a counterexample: {self.what}")
        example = self.example() if self.example else None
        return Finding("refuted", "counterexample", self.what, (*shown, self.smallest), example)


@dataclass(frozen=True)
class Witness:
    """A case in which the claim has something to say. `replay` works out its figures.

    It shows that the other evidence is not vacuous, and does not count towards the verdict.
    """

    what: str
    replay: Callable[[], Iterable[object]]

    def run(self, effort: Effort) -> Finding:
        shown = tuple(str(line) for line in self.replay())
        if not shown:
            return Finding("witness", "broken", f"no longer a witness: {self.what}")
        return Finding("witness", "holds", self.what, shown)


@dataclass(frozen=True)
class Constant:
    """What is known of a constant's being tight. A `witness` is run, and must come out true."""

    text: str
    witness: Callable[[], bool] | None = None

    def run(self, effort: Effort) -> Finding:
        holds = self.witness is None or self.witness()
        return Finding("constant", "holds" if holds else "broken", self.text)


def _discharge(
    kind: Kind,
    scope: str,
    obligations: Sequence[Obligation],
    failure: Status,
    effort: Effort,
    joined: str = "",
) -> Finding:
    statuses: dict[str, Status] = {"fails": failure, "vacuous": "broken", "unknown": "unknown"}
    outcomes = [(obligation, prove(obligation, effort.time_limit)) for obligation in obligations]
    for name, status in statuses.items():
        for obligation, outcome in outcomes:
            if outcome.status == name:
                return Finding(kind, status, f"{obligation.name!r}: {name}", (outcome.detail,))
    details = [f"Z3: {obligation.name}" for obligation in obligations]
    details += [f"Outside Z3: {joined}"] if joined else []
    text = f"{scope} ({counted(len(obligations), 'Z3 obligation(s)')})"
    return Finding(kind, "holds" if obligations else "broken", text, tuple(details))


def _failure(kind: Kind, case: object, found: Sequence[str], floats: bool) -> Finding:
    parts = case if isinstance(case, tuple) else (case,)
    status: Status = "broken" if floats else "counterexample"
    return Finding(kind, status, found[0], tuple(map(describe, parts)), savable(parts))
