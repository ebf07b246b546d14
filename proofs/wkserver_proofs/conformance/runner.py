"""Test a program: the vectors first, then generated cases, with each failure shrunk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import TypedDict, Unpack

import hypothesis

from wkserver.budget import Budget, Progress
from wkserver.errors import InputError
from wkserver.formats.streams.source import FilePath
from wkserver_proofs.conformance.hints import makes_it_throughout, mistake_of
from wkserver_proofs.conformance.programs import Answerer, Function, Process
from wkserver_proofs.conformance.protocol import Case
from wkserver_proofs.conformance.reports import ConformanceReport, Failure
from wkserver_proofs.conformance.session import Session
from wkserver_proofs.conformance.shrinking import SHORT, Reproduction, Shrinker, trials_of
from wkserver_proofs.conformance.tasks import task_named
from wkserver_proofs.conformance.vectors import (
    Vector,
    read_vectors,
    shipped_vectors,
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


def conform(
    task: str, program: Sequence[str] | Answerer, **options: Unpack[Options]
) -> ConformanceReport:
    """Test a command, given as a list of words, or a function from message to reply.

    >>> report = conform("optimum", lambda message: {"cost": 0}, max_failures=1)
    >>> report.failures[0].message, report.failures[0].case.length
    ('the cost is 0, but should be 1', 1)
    """
    return _Run(task_named(task), **options).report(program)


def assert_conforms(
    task: str, program: Sequence[str] | Answerer, **options: Unpack[Options]
) -> ConformanceReport:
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
            raise InputError(
                f"the number of failures to stop at must be at least 1, not {self.max_failures}"
            )

    def report(self, program: Sequence[str] | Answerer) -> ConformanceReport:
        if not callable(program) and (isinstance(program, str) or not program):
            raise InputError(
                f"no shell is used, so a command must be a list of words, not {program!r}"
            )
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

    def _test(self, session: Session, stored: list[Vector]) -> ConformanceReport:
        short = cache(lambda: [*(v.case for v in stored), *self._draw(SHORT, _BATCH, self.seed)])
        total = len(stored) + self.cases * (self.replay is None)
        failures: list[Failure] = []
        budget, done = Budget(), 0
        for done, vector in enumerate(chain(stored, self._generated(total - len(stored))), start=1):
            history = session.history
            if fault := session.fault((vector.case, vector.expected)):
                reproduction = Reproduction(history, fault)
                mistake = mistake_of(vector, fault)
                if self.replay is None:
                    budget = budget if failures else Budget(_SECONDS_AFTER_FAILURE)
                    reproduction = Shrinker(session, budget, short).shrink(reproduction)
                    if mistake and not makes_it_throughout(session, vector, budget):
                        mistake = None
                failures.append(_failure(vector, reproduction, mistake))
            if self.progress:
                self.progress("cases", done, total)
            if len(failures) == self.max_failures or not budget.remaining:
                break
        vectors = min(done, len(stored))
        keys, stated = self.task.reply.__struct_fields__, session.stated
        return ConformanceReport(
            task=self.task.task(),
            vectors=vectors,
            generated=done - vectors,
            failed=len(failures),
            failures=_worth_showing(failures),
            unchecked=tuple(key for key in keys if not stated[key]),
            partly_checked=tuple(key for key in keys if 0 < stated[key] < session.answers),
            bounded={key: bound for key, bound in self.task.bounds.items() if stated[key]},
        )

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


def _failure(origin: Vector, reproduction: Reproduction, mistake: str | None) -> Failure:
    (*before, last), fault = reproduction.trials, reproduction.fault
    vectors = [Vector.of(f"earlier-{n}", "", *trial) for n, trial in enumerate(before, start=1)]
    vectors.append(Vector.of(f"shrunk from {origin.id}", str(fault), *last))
    return Failure(
        kind=fault.kind,
        message=str(fault),
        origin=origin,
        vectors=tuple(vectors),
        reproduced=reproduction.reproduced,
        shrunk=reproduction.shrunk,
        actual=vectors[-1].case.shown(fault.replies) if fault.replies else None,
        mistake=mistake,
    )


def _worth_showing(failures: Sequence[Failure]) -> tuple[Failure, ...]:
    """Each case once. One whose shrinking was cut short gives way to a shrunk one of its kind."""
    well_shown = {failure.kind for failure in failures if failure.shrunk}
    distinct: dict[str, Failure] = {}
    for failure in failures:
        if failure.shrunk or failure.kind not in well_shown:
            distinct.setdefault(f"{failure.kind} {failure.case}", failure)
    return tuple(distinct.values())
