"""The result of each algorithm that sees one request at a time."""

from dataclasses import replace
from fractions import Fraction

from wkserver.algorithms.job import Job
from wkserver.display import counted
from wkserver.errors import LimitError
from wkserver.online import (
    FirstInFirstOut,
    LeastRecentlyUsed,
    Memoryless,
    PaperAlgorithm,
    WorkFunctionAlgorithm,
    draw,
    rules,
)
from wkserver.online.comparators import UNTIMED_STEPS
from wkserver.online.interface import run_within
from wkserver.online.own import OwnAlgorithm
from wkserver.online.referee import Referee
from wkserver.optimum.fast.work_function import step_effort
from wkserver.result import Guarantee, Result

_WORK_FUNCTION_EFFORT = 1e10


def online(job: Job) -> Result:
    """Theorem 1.4's algorithm: the outcome that the seed draws, and the mean over all outcomes."""
    classes = job.instance.classes
    ell = len(classes)
    budget = job.requested_budget
    algorithm = PaperAlgorithm(classes, draw(classes, job.settings.seed), budget=budget)
    schedule = run_within(algorithm, job.instance.requests, budget)
    return replace(
        job.result("online", schedule),
        augmentation=Fraction(rules.slots(ell, 1)),
        guarantee=Guarantee(rules.competitive_ratio(Fraction(ell)), "theorem-1.4"),
        expected_cost=algorithm.expected_cost,
        fractional_cost=algorithm.fractional_cost,
        seed=job.settings.seed,
    )


def lru(job: Job) -> Result:
    """The least recently used server moves."""
    algorithm = LeastRecentlyUsed(job.instance.classes)
    schedule = run_within(algorithm, job.instance.requests, job.requested_budget, UNTIMED_STEPS)
    return job.result("lru", schedule)


def fifo(job: Job) -> Result:
    """The server that moved longest ago moves."""
    algorithm = FirstInFirstOut(job.instance.classes)
    schedule = run_within(algorithm, job.instance.requests, job.requested_budget, UNTIMED_STEPS)
    return job.result("fifo", schedule)


def own(algorithm: OwnAlgorithm, job: Job) -> Result:
    """An algorithm of one's own. Its first illegal move or exception raises `InputError`."""
    seed = job.settings.seed
    referee = Referee(algorithm, job.instance.classes, seed)
    schedule = run_within(referee, job.instance.requests, job.requested_budget)
    return replace(
        job.result(algorithm.name, schedule), seed=seed if algorithm.takes_seed else None
    )


def work_function(job: Job) -> Result:
    """The work function algorithm, or `LimitError` at once if it would take far too long."""
    instance = job.instance
    points = len(instance.points) + max(instance.counts)  # Unplaced servers need points too.
    replays = len(instance.points) * len(instance.requests) + 1
    if step_effort(instance.classes, points) * replays > _WORK_FUNCTION_EFFORT:
        raise LimitError(
            f"there are too many ways to place {counted(sum(instance.counts), 'server(s)')} on "
            f"{counted(len(instance.points), 'point(s)')} to keep a work function"
        )
    algorithm = WorkFunctionAlgorithm(instance.classes, budget=job.budget)
    return job.result("work-function", run_within(algorithm, instance.requests, job.budget))


def memoryless(job: Job) -> Result:
    """A random server moves, a lighter one more likely."""
    seed = job.settings.seed
    budget = job.requested_budget
    algorithm = Memoryless(job.instance.classes, seed, budget=budget)
    schedule = run_within(algorithm, job.instance.requests, budget, UNTIMED_STEPS)
    return replace(job.result("memoryless", schedule), seed=seed)
