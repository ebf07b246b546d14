"""(LP), solved: a feasible solution and a dual bound, both exact."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from wkserver.budget import Budget, OutOfTimeError, Progress
from wkserver.certificate import Certificate
from wkserver.display import short_repr
from wkserver.exact import in_units
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.relaxation.bracket import (
    FOR_MASSES,
    Bracket,
    SharedBracket,
    bracket_within,
    first_schedule,
    require_passes,
    work_of_passes,
)
from wkserver.relaxation.compact import compact_form, expand, start_entries
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.fast.guidance import unlikely_variables
from wkserver.relaxation.one_class import belady_dual
from wkserver.solvers.highs import GaveUpError
from wkserver.solvers.refinement import solve_exactly

SHORT = 2_000
"""Up to this ℓ·T, HiGHS alone solves (LP) in about the time that it takes to load Numba."""
WHOLE = 25_000
"""Up to this ℓ·T, HiGHS solves what rents leave open. Its time grows faster than T."""
_SHORT_FOR_ONE_CLASS = 1_000
_NEAR = Fraction(1001, 1000)
"""A schedule within this factor of the bound is taken as the solution, being quicker to round."""


@short_repr
@dataclass(frozen=True)
class Relaxation:
    """lower_bound ≤ LP ≤ cost. The certificate shows the first, and the solution the second."""

    solution: FractionalSolution
    lower_bound: Fraction
    certificate: Certificate

    @property
    def cost(self) -> Fraction:
        """The cost of the solution."""
        return self.solution.cost

    @property
    def certified(self) -> bool:
        """Whether exact arithmetic has shown the solution to be optimal."""
        return self.lower_bound == self.cost


def relax(
    instance: Instance,
    *,
    passes: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Relaxation:
    """Solve (LP) exactly, or else bracket its value.

    Args:
        instance: The servers and the requests.
        passes: How much work a long instance gets, as a multiple of the usual amount.
        time_limit: In seconds; by default 60, and 1 for each 500 requests. If it is given and
            `passes` is not, the work on a long instance goes on while time remains.
        progress: Is told what is being done, and the bracket so far.

    Returns:
        A feasible solution and a lower bound with its certificate, all exact. They meet if ℓ·T is
        at most 25,000 and the time lasts, and often beyond that.

    >>> lp = relax(Instance.of("1@2,1@1", "abcabc"))
    >>> lp.cost, lp.certified
    (Fraction(16, 3), True)
    """
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    return relax_within(instance, budget, passes)


def relax_within(
    instance: Instance,
    budget: Budget,
    passes: int | None = None,
    shared: SharedBracket | None = None,
) -> Relaxation:
    """`relax`, on a budget that the caller shares. It may share its `bracket_within` too."""
    require_passes(passes)
    size = len(instance.classes) * len(instance.requests)
    if instance.is_free or (len(instance.classes) == 1 and size > _SHORT_FOR_ONE_CLASS):
        return _without_solver(instance)
    if size <= SHORT:
        with suppress(OutOfTimeError, GaveUpError):
            return _whole(instance, budget)

    if SHORT < size <= WHOLE:
        bracket = bracket_within(instance, budget, finishing=FOR_MASSES, rounds=1)
        rest = bracket.spare(budget, FOR_MASSES)
        if bracket.lower_bound < bracket.schedule.cost:
            with suppress(OutOfTimeError, GaveUpError):
                return _whole(instance, rest.part(0.85), bracket)
            bracket = bracket.narrowed(work_of_passes(instance), rest.part(0.5))
    else:
        bracket = (shared or partial(bracket_within, instance, budget, passes))(FOR_MASSES)
        if budget.is_chosen and passes is None:
            bracket = bracket.narrowed(math.inf, bracket.spare(budget, FOR_MASSES).part(0.5))
    # Masses that are not whole take longer still to write out.
    return _from_bracket(instance, bracket, bracket.spare(budget, 2 * FOR_MASSES), passes)


def _whole(instance: Instance, budget: Budget, guide: Bracket | None = None) -> Relaxation:
    budget.report("linear program", 0, 1)
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    rents = guide and guide.narrowing
    unlikely = unlikely_variables(form, rents.covers) if rents else None
    x, y = solve_exactly(form.program, budget, unlikely)
    alpha, beta = form.multipliers(y)
    dual = RunningDual(instance)
    dual.extend(alpha.tolist(), beta.tolist())
    return Relaxation(expand(instance, form.kept(x), form.held(x)), *dual.finish())


def _without_solver(instance: Instance) -> Relaxation:
    """The first schedule is optimal if it is free. With one class, it is Belady's."""
    schedule = first_schedule(instance)
    dual = RunningDual(instance) if instance.is_free else belady_dual(instance, schedule)
    return Relaxation(FractionalSolution.from_schedule(instance, schedule), *dual.finish())


def _from_bracket(
    instance: Instance, bracket: Bracket, budget: Budget, passes: int | None
) -> Relaxation:
    """The bracket's schedule, unless masses that follow the rents are cheaper."""
    solution = None
    if bracket.narrowing and bracket.schedule.cost > bracket.lower_bound * _NEAR:
        work = work_of_passes(instance, passes) / 2
        solution = bracket.narrowing.cheaper_solution(work, budget)
    solution = solution or FractionalSolution.from_schedule(instance, bracket.schedule)
    return Relaxation(solution, bracket.lower_bound, bracket.certificate)
