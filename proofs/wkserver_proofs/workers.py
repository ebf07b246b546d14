"""Worker processes that leave Ctrl-C to their parent, and stop when it does.

`ProcessPoolExecutor` will not do. Its workers run the main script again, so that script needs a
guard, and it refuses all work in a thread that has outlived the main one.
"""

import os
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import ParamSpec, TypeVar

from wkserver.budget import Budget
from wkserver.errors import InputError
from wkserver.solvers.process import isolated

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def cores() -> int:
    """How many this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    """An executor whose busy processes are killed on leaving, whatever they are doing.

    It takes functions that can be imported from a module, which the main script is not.
    """
    if workers < 1:
        raise InputError(f"workers must be at least 1, but is {workers}")
    pool = _Pool(workers)
    try:
        yield pool
    finally:
        pool.close()


class _Pool(Executor):
    """Each of its threads takes the next job, and waits while a child process does it."""

    def __init__(self, workers: int) -> None:
        self._until_closed = Budget()
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(workers)]
        for thread in self._threads:
            thread.start()

    def submit(
        self,
        function: Callable[_Arguments, _Value],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> Future[_Value]:
        if not self._until_closed.remaining:
            raise RuntimeError("the pool has been closed")
        future: Future[_Value] = Future()
        self._jobs.put(partial(self._settle, future, partial(function, *args, **kwargs)))
        return future

    def close(self) -> None:
        """Fail the jobs that are left, and wait for their processes to be gone."""
        self._until_closed.cancel()
        for _ in self._threads:
            self._jobs.put(None)
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        while job := self._jobs.get():
            job()

    def _settle(self, future: Future[_Value], call: Callable[[], _Value]) -> None:
        if not future.set_running_or_notify_cancel():
            return
        try:
            future.set_result(isolated(call, self._until_closed))
        except Exception as error:
            future.set_exception(error)
