"""(LP), solved: a feasible solution and a dual bound, both exact."""

from concurrent.futures import wait
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from wkserver.budget import Budget, OutOfTimeError, Progress
from wkserver.certificate import Certificate
from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.exact import in_units
from wkserver.fast.paging import serve_by_class, serve_by_shares
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.relaxation.compact import compact_form, expand, start_entries
from wkserver.relaxation.dual import RunningDual
from wkserver.relaxation.one_class import belady_dual
from wkserver.relaxation.windows import in_windows
from wkserver.solvers.background import in_background
from wkserver.solvers.highs import GaveUpError
from wkserver.solvers.refinement import solve_exactly

WHOLE = 25_000
"""Up to this ℓ·T there is one program. HiGHS's time grows faster than T, so then come windows."""
WINDOW = 1_000
"""The requests that a window settles. More servers look further ahead, and get larger windows."""
_LEAST_WINDOW, _STARTING_SECONDS = 120, 2
_PASSES, _NEAR = 3, Fraction(101, 100)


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
    """Solve (LP). Out of time, or on a long instance, the answer is a bracket.

    More `passes` over a long instance can narrow the bracket. By default there are up to three,
    until it is within 1%.

    >>> lp = relax(Instance.of("1@2,1@1", "abcabc"))
    >>> lp.cost, lp.certified
    (Fraction(16, 3), True)
    """
    budget = Budget.for_requests(len(instance.requests), time_limit, progress)
    return relax_within(instance, budget, passes)


def relax_within(instance: Instance, budget: Budget, passes: int | None = None) -> Relaxation:
    """`relax`, on a budget that the caller shares."""
    if passes is not None and passes < 1:
        raise InputError(f"passes must be at least 1, not {passes}")
    if instance.is_free:
        return _without_solver(instance)
    if len(instance.classes) == 1 and len(instance.requests) > WINDOW:
        return _one_class(instance)
    if len(instance.classes) * len(instance.requests) > WHOLE:
        size = min(
            WINDOW * max(1, sum(instance.counts) // 25), WHOLE // (2 * len(instance.classes))
        )
        return _stitched(instance, budget, size, passes)
    return _whole_or_stitched(instance, budget)


def _whole_or_stitched(instance: Instance, budget: Budget) -> Relaxation:
    """A stopped solver leaves nothing, so if it is slow, small windows are solved beside it."""
    own, fallback = budget.part(1), None
    budget.report("linear program", 0, 1)
    try:
        whole = in_background(partial(_whole, instance, own))
        if (
            len(instance.requests) > WINDOW // 2
            and not wait([whole], min(budget.remaining / 4, 3600)).done
        ):
            fallback = _stitched(instance, budget, WINDOW // 3, passes=1)
        return whole.result()
    except (OutOfTimeError, GaveUpError):
        return _tighter(_without_solver(instance), fallback)
    finally:
        own.cancel()


def _whole(instance: Instance, budget: Budget) -> Relaxation:
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    x, y = solve_exactly(form.program, budget)
    alpha, beta = form.multipliers(y)
    dual = RunningDual(instance)
    dual.extend(alpha.tolist(), beta.tolist())
    return Relaxation(expand(instance, form.kept(x), form.held(x)), *dual.finish())


def _without_solver(instance: Instance) -> Relaxation:
    """Servers serve their start points and the lightest do the rest: optimal if that is free."""
    holder = {v: j for j, servers in enumerate(instance.classes) for v in servers.starts}
    lightest = len(instance.classes) - 1
    schedule = serve_by_class(instance, (holder.get(v, lightest) for v in instance.requests))
    solution = FractionalSolution.from_schedule(instance, schedule)
    return Relaxation(solution, *RunningDual(instance).finish())


def _one_class(instance: Instance) -> Relaxation:
    schedule = serve_by_class(instance, [0] * len(instance.requests))
    solution = FractionalSolution.from_schedule(instance, schedule)
    return Relaxation(solution, *belady_dual(instance, schedule).finish())


def _affordable(instance: Instance, budget: Budget, size: int) -> int:
    """The size of window, or less if a trial shows that the time will not last for all of them."""
    while size > _LEAST_WINDOW:
        share = budget.remaining * size / len(instance.requests)
        trial = replace(instance, requests=instance.requests[: 5 * size // 3])
        with suppress(OutOfTimeError, GaveUpError):
            _whole(trial, Budget(min(_STARTING_SECONDS + share, budget.remaining / 4)))
            break
        size //= 3
    return max(size, 1)


def _stitched(instance: Instance, budget: Budget, size: int, passes: int | None) -> Relaxation:
    """The best solution and the best bound of all passes, which cut in different places."""
    size = _affordable(instance, budget, size)
    best, dual = None, None
    for done in range(passes or _PASSES):
        solution, dual = in_windows(instance, size + size * (done % 3) // 7, budget, dual)
        # Belady's rule often mends the seams, and leaves idle servers where they can serve more.
        while (mended := serve_by_shares(solution)).cost < solution.cost:
            solution = FractionalSolution.from_schedule(instance, mended)
        best = _tighter(Relaxation(solution, *dual.finish()), best)
        near = passes is None and best.cost <= best.lower_bound * _NEAR
        if near or best.certified or not budget.remaining:
            break
    assert best
    return best


def _tighter(new: Relaxation, old: Relaxation | None) -> Relaxation:
    if old is None:
        return new
    bounding = new if new.lower_bound > old.lower_bound else old
    return replace(bounding, solution=new.solution if new.cost < old.cost else old.solution)
