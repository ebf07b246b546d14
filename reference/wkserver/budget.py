"""How long a computation may run, and whom it tells how far it has come."""

import math
import time
from collections.abc import Callable

from wkserver.errors import InputError, UndecidedError

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how much of it is done, and how much there is."""


class OutOfTimeError(UndecidedError):
    """The time limit ran out. A caller that has a range to offer catches this, and no more."""


class Budget:
    """A deadline, `seconds` from now. It `is_chosen` if a user gave it in place of the default."""

    def __init__(self, seconds: float = math.inf, progress: Progress | None = None) -> None:
        if not seconds >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {seconds}")
        self._deadline = time.monotonic() + seconds
        self.progress = progress
        self.is_chosen = False

    @classmethod
    def for_requests(
        cls, requests: int, seconds: float | None, progress: Progress | None
    ) -> "Budget":
        """By default a minute, and a second more for every 500 requests."""
        budget = cls(60 + requests / 500 if seconds is None else seconds, progress)
        budget.is_chosen = seconds is not None
        return budget

    @property
    def remaining(self) -> float:
        """Seconds left."""
        return max(self._deadline - time.monotonic(), 0.0)

    def part(self, share: float) -> "Budget":
        """A budget of this share of the time that is left."""
        return Budget(self.remaining * share, self.progress)

    def less(self, seconds: float) -> "Budget":
        """A budget that ends so many seconds earlier."""
        return Budget(max(self.remaining - seconds, 0), self.progress)

    def cancel(self) -> None:
        """Make the work that runs on this budget stop, from any thread."""
        self._deadline = -math.inf

    def report(self, task: str, done: int, total: int) -> None:
        """Tell the listener, if there is one."""
        if self.progress:
            self.progress(task, done, total)

    def require_time(self) -> None:
        """Raise `OutOfTimeError` if time is up."""
        # This is asked at every request, so the clock is read only if there is a limit.
        if self._deadline < math.inf and time.monotonic() >= self._deadline:
            raise OutOfTimeError("the time limit ran out")
