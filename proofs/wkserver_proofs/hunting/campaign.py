"""A whole hunt: batches through an executor, then the worst case, shrunk and confirmed."""

import math
from concurrent.futures import Executor
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from wkserver import limits
from wkserver.budget import Budget, Progress
from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.formats.streams.source import FilePath
from wkserver.instance import Instance
from wkserver_proofs.hunting.case import Ratio, cost_ratio
from wkserver_proofs.hunting.checkpoint import Standing, keeping, load
from wkserver_proofs.hunting.climbing import climbs
from wkserver_proofs.hunting.confirmation import Confirmation, confirm
from wkserver_proofs.hunting.dispatch import standings
from wkserver_proofs.hunting.exhaustive import subtrees, tree_size
from wkserver_proofs.hunting.quarry import Quarry
from wkserver_proofs.hunting.shrinking import shrink
from wkserver_proofs.workers import process_pool

_SEARCH_SECONDS = 10
_SEQUENCES = 10**12


@short_repr
@dataclass(frozen=True)
class HuntResult:
    """The worst case, among `tried` sequences in `batches` batches.

    `exhaustive` says that no sequence of the quarry has a higher ratio, and that none as high is
    shorter. `instance` has the servers without augmentation.
    """

    instance: Instance
    numerator: Confirmation
    denominator: Confirmation
    exhaustive: bool
    tried: int
    batches: int

    @property
    def ratio(self) -> Ratio:
        """Of the confirmed costs. 0/0 is 1, and x/0 is `math.inf`."""
        return cost_ratio(self.numerator.cost, self.denominator.cost)

    @property
    def faults(self) -> tuple[str, ...]:
        """What failed its check. Any of these is a fault of wkserver's own."""
        sides = self.numerator, self.denominator
        return tuple(f"{s.result.algorithm}: {fault}" for s in sides for fault in s.faults)


def hunt(
    quarry: Quarry,
    *,
    time_limit: float | None = None,
    batches: int | None = None,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> HuntResult:
    """Hunt until every sequence is tried, `time_limit` seconds pass or `batches` batches are done.

    With neither limit, a search that is not exhaustive takes 10 seconds. The finding depends on
    the quarry and the number of batches alone: not on the executor, nor on whether the hunt was
    resumed from its `checkpoint`.

    The batches run in the `executor`, or else in so many `workers`. More than one are new
    processes, for which a script needs no main guard.

    >>> finding = hunt(Quarry("lru/optimum", "2@1", points=3, length=6, exhaustive=True))
    >>> finding.ratio, finding.instance.requests
    (Fraction(3, 2), ('1', '2', '3', '1', '2', '3'))
    """
    if batches is not None and batches < 1:
        raise InputError(f"batches must be at least 1, but is {batches}")
    if quarry.exhaustive:
        limits.require_at_most(_SEQUENCES, tree_size(quarry), "sequences")
    if time_limit is None:
        time_limit = math.inf if quarry.exhaustive or batches else _SEARCH_SECONDS
    path = None if checkpoint is None else Path(checkpoint)
    standing, budget = load(path, quarry), Budget(time_limit, progress)
    plan = subtrees(quarry) if quarry.exhaustive else climbs(quarry)
    remaining = islice(plan, standing.batches, batches)
    with (
        _executor(executor, workers) as pool,
        closing(standings(standing, remaining, pool, budget)) as run,
        keeping(path) as keep,
    ):
        for standing in run:
            keep(standing)
            _report(quarry, standing, batches, time_limit, budget)
    return _finding(quarry, standing, budget)


def _executor(given: Executor | None, workers: int) -> AbstractContextManager[Executor | None]:
    """None stands for this process."""
    if workers == 1:
        return nullcontext(given)
    if given is not None:
        raise InputError("an executor has workers of its own, so it cannot go with `workers`")
    return process_pool(workers)


def _report(
    quarry: Quarry, standing: Standing, batches: int | None, seconds: float, budget: Budget
) -> None:
    ratio = standing.worst.ratio if standing.worst else 0
    task = f"worst ratio {float(ratio):.4f}" if ratio < 10**6 else "worst ratio past a million"
    if quarry.exhaustive:
        budget.report(f"{task}; sequences", standing.tried, tree_size(quarry))
    elif batches or seconds == math.inf:
        budget.report(f"{task}; batches", standing.batches, batches or standing.batches)
    else:
        budget.report(f"{task}; seconds", round(seconds - budget.remaining), round(seconds))


def _finding(quarry: Quarry, standing: Standing, budget: Budget) -> HuntResult:
    assert standing.worst, "the first batch has no rival, so it sets a record"
    exhaustive = quarry.exhaustive and standing.tried == tree_size(quarry)
    worst = standing.worst if exhaustive else shrink(quarry, standing.worst, budget)
    budget.report("checking the worst case", 0, 1)
    return HuntResult(
        quarry.denominator.instance(worst.requests),
        confirm(quarry.numerator, worst.requests, worst.numerator),
        confirm(quarry.denominator, worst.requests, worst.denominator),
        exhaustive,
        standing.tried,
        standing.batches,
    )
