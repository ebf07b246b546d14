"""The compact form made integral. HiGHS solves it in floats, so it gives no lower bound."""

from wkserver.budget import Budget
from wkserver.exact import in_units
from wkserver.fast.paging import serve_by_class
from wkserver.instance import Instance
from wkserver.relaxation.compact import compact_form, start_entries
from wkserver.schedule import Schedule
from wkserver.solvers.highs import solve_integer


def integer_program(instance: Instance, budget: Budget) -> Schedule:
    """A schedule that is exactly feasible, and that HiGHS believes optimal, given the time."""
    if not instance.requests:
        return Schedule()
    budget.report("integer program", 0, 1)
    weights = in_units(instance.weights)[1]
    form = compact_form(weights, instance.counts, instance.requests, start_entries(instance))
    held = form.held(solve_integer(form.program.in_floats(), budget))
    return serve_by_class(instance, held.argmax(axis=0).tolist())
