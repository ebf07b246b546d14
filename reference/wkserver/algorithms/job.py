"""What the algorithms of one comparison share."""

from functools import cached_property

from wkserver.algorithms.options import Settings
from wkserver.budget import Budget
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.relaxation.bracket import Bracket, bracket_within
from wkserver.relaxation.solution import Relaxation, relax_within
from wkserver.result import Result
from wkserver.schedule import Schedule


class Job:
    """An instance with its settings, the running algorithm's time, and (LP), solved only once."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance = instance
        self.settings = settings
        self._bracket: Bracket | None = None
        self.restart_clock()

    def restart_clock(self) -> None:
        """Give the next algorithm the whole time limit, as `budget`."""
        requests = len(self.instance.requests)
        self.budget = Budget.for_requests(
            requests, self.settings.time_limit, self.settings.progress
        )

    @property
    def requested_budget(self) -> Budget:
        """For an algorithm that does not search: `budget` if a limit was given, or else no end."""
        if self.settings.time_limit is None:
            return Budget(progress=self.settings.progress)
        return self.budget

    @cached_property
    def relaxation(self) -> Relaxation:
        """(LP), solved in the time of the first algorithm that asks for it."""
        return relax_within(self.instance, self.budget, self.settings.passes, self.bracket)

    def bracket(self, finishing: float) -> Bracket:
        """What rents and a beam give, in the time of the first algorithm that asks for it."""
        if self._bracket is None:
            passes = self.settings.passes
            self._bracket = bracket_within(self.instance, self.budget, passes, finishing)
        return self._bracket

    @property
    def solution(self) -> FractionalSolution:
        """What a rounding starts from: the solution that was given, or else that of (LP)."""
        return self.settings.fractional or self.relaxation.solution

    @property
    def solution_is_optimal(self) -> bool:
        """Whether `solution` is certified to be optimal."""
        return self.settings.fractional is None and self.relaxation.certified

    def result(self, algorithm: str, schedule: Schedule) -> Result:
        """The result that has this schedule, and claims nothing else."""
        return Result(algorithm, schedule.cost, schedule, schedule.servers_used(self.instance))
