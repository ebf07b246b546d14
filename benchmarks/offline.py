"""The relaxation, the optimum and the rounding on a trace."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pulp
from scipy import optimize

from benchmarks.measure import Row, agree, ratio, timed
from wkserver import Instance
from wkserver.exact import in_units
from wkserver.offline import round_solution
from wkserver.optimum import optimum
from wkserver.relaxation import relax, time_indexed_program
from wkserver.relaxation.compact import compact_form, start_entries
from wkserver.solvers.matrix import sparse
from wkserver_proofs.checkers import check_schedule


def prefix(instance: Instance, length: int) -> Instance:
    """The first requests only."""
    return replace(instance, requests=instance.requests[:length])


def full_lp(trace: Instance) -> Iterator[Row]:
    """Only HiGHS's part of the full form is timed, and all of ours."""
    instance = prefix(trace, 300)
    problem = time_indexed_program(instance)
    theirs, _ = timed(lambda: problem.solve(pulp.HiGHS(msg=False)))
    ours, lp = timed(lambda: relax(instance), repeats=5)
    agree("LP", float(lp.lower_bound), pulp.value(problem.objective) or 0)
    yield ratio("(LP) in full / `relax`, 300 requests", theirs, ours, least=300)


def certified(trace: Instance) -> Iterator[Row]:
    """HiGHS gets the same compact form, with its default options."""
    instance = prefix(trace, 10_000)
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    lp = form.program.in_floats()
    rows = optimize.LinearConstraint(sparse(lp.matrix), lp.targets, lp.targets)
    bounds = optimize.Bounds(lp.lower, lp.upper)
    theirs, floats = timed(lambda: optimize.milp(lp.costs, bounds=bounds, constraints=rows))
    ours, best = timed(lambda: optimum(instance))
    value = (floats.fun or 0) * float(in_units(instance.weights)[0])
    if value > best.cost * (1 + 1e-6):
        raise AssertionError(f"HiGHS's LP is {value}, above the schedule's {best.cost}")
    status = "certified" if best.certified else "NOT certified"
    yield ratio(
        f"`optimum` ({best.cost}, {status}) / HiGHS's LP, 10,000 requests", ours, theirs, most=1.5
    )


def whole_trace(trace: Instance) -> Iterator[Row]:
    """The whole trace against its first tenth."""
    times: dict[str, list[float]] = {"lp": [], "rounding": [], "check": []}
    for instance in (prefix(trace, len(trace.requests) // 10), trace):
        seconds, lp = timed(partial(relax, instance))
        times["lp"].append(seconds)
        seconds, rounding = timed(partial(round_solution, lp.solution), repeats=3)
        times["rounding"].append(seconds)
        check = partial(
            check_schedule, instance, rounding.schedule, augmentation=5, method="replay"
        )
        seconds, checked = timed(check, repeats=3)
        times["check"].append(seconds)
        if not checked.feasible:
            raise AssertionError("the rounded schedule is not feasible")
    for name in ("rounding", "check"):
        yield ratio(f"`{name}`, all requests / a tenth", times[name][1], times[name][0], most=15)
    yield ratio("`rounding` / the LP, all requests", times["rounding"][1], times["lp"][1], most=1)
