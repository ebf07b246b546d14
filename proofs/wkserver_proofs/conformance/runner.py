"""Test a program: the vectors first, then generated cases, with each failure shrunk."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import TypedDict, Unpack

import hypothesis

from wkserver.budget import Budget, Progress
from wkserver.errors import InputError
from wkserver.formats.json.conversion import to_json
from wkserver.formats.streams.source import FilePath
from wkserver_proofs.conformance.programs import Answerer, Function, Process
from wkserver_proofs.conformance.protocol import Case, Kind
from wkserver_proofs.conformance.session import Session
from wkserver_proofs.conformance.shrinking import SHORT, Shrinker, Witness, trials_of
from wkserver_proofs.conformance.tasks import task_named
from wkserver_proofs.conformance.vectors import (
    Vector,
    read_vectors,
    shipped_vectors,
    write_vectors,
)

CASES = 300
TIME_LIMIT = 5.0
MAX_FAILURES = 3

_REQUESTS = 20
_BATCH = 300
_SECONDS_AFTER_FAILURE = 20


class Options(TypedDict, total=False):
    """The keyword arguments of `conform` and `assert_conforms`."""

    cases: int
    """How many to generate, after the vectors; 300 by default."""
    seed: int
    time_limit: float
    """Seconds for each reply of a command; 5 by default. A function has no limit."""
    max_failures: int
    """Stop after so many cases have failed; 3 by default."""
    replay: FilePath | None
    """Run just the cases of this file, and shrink nothing."""
    progress: Progress | None


@dataclass(frozen=True)
class Failure:
    """The program fails the last of the `vectors`. Any others must come first, in the same run."""

    kind: Kind
    message: str
    origin: Vector
    """What failed first, before shrinking."""
    vectors: tuple[Vector, ...]
    reproduced: bool | None
    """Whether it failed again when it was started afresh. None if that was not tried."""
    shrunk: bool
    """Whether shrinking went on until nothing smaller failed."""

    @property
    def case(self) -> Case:
        """The shrunk case."""
        return self.vectors[-1].case

    def lines(self) -> Iterator[str]:
        """The failure, for people."""
        yield f"{self.kind}: {self.message}"
        yield f"  case: {json.dumps(to_json(self.case))}"
        hint = f", which is there to catch: {self.origin.catches}" * bool(self.origin.catches)
        yield f"  found by {self.origin.id}{hint}"
        if self.reproduced is False:
            yield "  it did not happen again when the program was given the same cases"
        if self.reproduced and not self.shrunk:
            yield "  shrinking ran out of time, so a smaller case may fail too"
        if self.reproduced and (earlier := len(self.vectors) - 1):
            yield f"  it happens after earlier cases in the same run: {earlier} of them suffice"

    def save(self, folder: FilePath) -> Path:
        """Write a file for `replay`. Its name comes from its cases, so no other is overwritten."""
        cases = json.dumps([to_json(vector.case) for vector in self.vectors])
        name = f"{self.case.task()}-{self.kind}-{sha256(cases.encode()).hexdigest()[:8]}.json"
        Path(folder).mkdir(parents=True, exist_ok=True)
        write_vectors(Path(folder, name), self.vectors)
        return Path(folder, name)


@dataclass(frozen=True)
class Report:
    """How many cases were run, and what failed. Failures that shrink to one case count once."""

    task: str
    vectors: int
    generated: int
    failed: int
    failures: tuple[Failure, ...]
    unchecked: tuple[str, ...]
    """The optional keys that no reply had."""


def conform(task: str, program: Sequence[str] | Answerer, **options: Unpack[Options]) -> Report:
    """Test a command, given as a list of words, or a function from message to reply.

    >>> report = conform("optimum", lambda message: {"cost": 0}, max_failures=1)
    >>> report.failures[0].message, report.failures[0].case.length
    ('the cost is 0, but should be 1', 1)
    """
    return _Run(task_named(task), **options).report(program)


def assert_conforms(
    task: str, program: Sequence[str] | Answerer, **options: Unpack[Options]
) -> Report:
    """`conform`, for a test suite: any failure is an `AssertionError` that shows it."""
    __tracebackhide__ = True
    report = conform(task, program, **options)
    if report.failures:
        raise AssertionError("\n".join(line for f in report.failures for line in f.lines()))
    return report


@dataclass(frozen=True)
class _Run:
    task: type[Case]
    cases: int = CASES
    seed: int = 0
    time_limit: float = TIME_LIMIT
    max_failures: int = MAX_FAILURES
    replay: FilePath | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.cases < 0:
            raise InputError(f"the number of cases must not be negative, but is {self.cases}")
        if not self.time_limit > 0:
            raise InputError(f"the time limit must be positive, but is {self.time_limit}")
        if self.max_failures < 1:
            raise InputError(f"the most failures must be at least 1, not {self.max_failures}")

    def report(self, program: Sequence[str] | Answerer) -> Report:
        if not callable(program) and (isinstance(program, str) or not program):
            raise InputError(f"a command is a list of words, as no shell is used, not {program!r}")
        stored = self._stored()
        running = Function(program) if callable(program) else Process(program, self.time_limit)
        try:
            report = self._test(Session(running), stored)
            running.stop(patient=True)
        finally:
            running.stop()
        return report

    def _stored(self) -> list[Vector]:
        if self.replay is None:
            return shipped_vectors(self.task.task())
        vectors = read_vectors(self.replay)
        for index, vector in enumerate(vectors):
            if not isinstance(vector.case, self.task):
                tasks = f"{vector.case.task()}, not {self.task.task()}"
                raise InputError(f"{self.replay}: vectors[{index}] is of the task {tasks}")
        return vectors

    def _test(self, session: Session, stored: list[Vector]) -> Report:
        short = cache(lambda: [*(v.case for v in stored), *self._draw(SHORT, _BATCH, self.seed)])
        total = len(stored) + self.cases * (self.replay is None)
        failures: list[Failure] = []
        budget, done = Budget(), 0
        for done, vector in enumerate(chain(stored, self._generated(total - len(stored))), start=1):
            history = session.history
            if fault := session.fault((vector.case, vector.expected)):
                witness = Witness(history, fault)
                if self.replay is None:
                    budget = budget if failures else Budget(_SECONDS_AFTER_FAILURE)
                    witness = Shrinker(session, budget, short).shrink(witness)
                failures.append(_failure(vector, witness))
            if self.progress:
                self.progress("cases", done, total)
            if len(failures) == self.max_failures or not budget.remaining:
                break
        vectors = min(done, len(stored))
        unchecked = tuple(k for k in self.task.reply.__struct_fields__ if k not in session.stated)
        counts = vectors, done - vectors, len(failures)
        return Report(self.task.task(), *counts, _worth_showing(failures), unchecked)

    def _generated(self, count: int) -> Iterator[Vector]:
        for first in range(0, count, _BATCH):
            cases = self._draw(_REQUESTS, min(_BATCH, count - first), f"{self.seed}/{first}")
            for n, trial in enumerate(trials_of(cases), start=first + 1):
                yield Vector.of(f"generated case {n} of seed {self.seed}", "", *trial)

    def _draw(self, requests: int, count: int, seed: int | str) -> list[Case]:
        drawn: list[Case] = []

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=count,
            phases=[hypothesis.Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(self.task.generated(requests))
        def collect(case: Case) -> None:
            drawn.append(case)

        collect()
        return drawn


def _failure(origin: Vector, witness: Witness) -> Failure:
    (*before, last), fault = witness.trials, witness.fault
    vectors = [Vector.of(f"earlier-{n}", "", *trial) for n, trial in enumerate(before, start=1)]
    vectors.append(Vector.of(f"shrunk from {origin.id}", str(fault), *last))
    return Failure(
        fault.kind, str(fault), origin, tuple(vectors), witness.reproduced, witness.shrunk
    )


def _worth_showing(failures: Sequence[Failure]) -> tuple[Failure, ...]:
    """Each case once. One whose shrinking was cut short gives way to a shrunk one of its kind."""
    well_shown = {failure.kind for failure in failures if failure.shrunk}
    distinct: dict[str, Failure] = {}
    for failure in failures:
        if failure.shrunk or failure.kind not in well_shown:
            distinct.setdefault(f"{failure.kind} {failure.case}", failure)
    return tuple(distinct.values())
