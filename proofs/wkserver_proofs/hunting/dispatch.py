"""Batches through an executor, with outcomes that do not depend on it."""

from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait

from wkserver.budget import Budget
from wkserver.errors import UndecidedError
from wkserver_proofs.hunting.case import Batch, BatchResult, Case
from wkserver_proofs.hunting.checkpoint import Standing

_IN_FLIGHT = 64
_POLL_SECONDS = 0.2
_IF_NONE_STARTED = (
    ", before any batch was done; a ProcessPoolExecutor may need the script to have "
    "`if __name__ == '__main__':`, which hunt(workers=N) does not"
)


def standings(
    standing: Standing, batches: Iterator[Batch], executor: Executor | None, budget: Budget
) -> Generator[Standing, None, None]:
    """The standing, again and again, as the remaining batches end. They are counted in order.

    The very first batch is awaited even if time is up, so that there is a case to report.
    """
    pending: deque[Future[BatchResult]] = deque()
    done_before = standing.batches
    try:
        while budget.remaining or not standing.batches:
            while not (pending and pending[0].done()):
                heeded = _heeded(standing.batches + len(pending))
                if heeded > standing.batches or not (batch := next(batches, None)):
                    break
                pending.append(_start(batch, standing.worst_of(heeded), executor))
            if not pending:
                return
            if wait([pending[0]], _POLL_SECONDS).done:
                standing = standing.after(pending.popleft().result())
            yield standing
    except (BrokenExecutor, CancelledError):
        message = "a worker or the scheduler was lost during the hunt"
        if standing.batches == done_before:
            message += _IF_NONE_STARTED
        raise UndecidedError(message) from None
    finally:
        for future in pending:
            future.cancel()


def _heeded(index: int) -> int:
    """A batch's rival is the worst case of this many batches, so the others may run beside it."""
    return max(index * 3 // 4, index + 1 - _IN_FLIGHT)


def _start(batch: Batch, rival: Case | None, executor: Executor | None) -> Future[BatchResult]:
    if executor:
        return executor.submit(batch, rival)
    future: Future[BatchResult] = Future()
    future.set_result(batch(rival))
    return future
