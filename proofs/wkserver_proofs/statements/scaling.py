"""The remark after Theorem 1.2, about the source of the scaling algorithm."""

from wkserver.offline import scaling_steps
from wkserver_proofs.logic import All, And, Statement, Term
from wkserver_proofs.statements.code import Call, call, schedule_from, solution_object
from wkserver_proofs.statements.model import (
    INSTANCE,
    Schedule,
    cost,
    ell,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    solves_lp,
    x,
)

SOLUTION = solution_object(INSTANCE, x)
ANY_SOLUTION = (is_valid(INSTANCE), solves_lp(INSTANCE, x))


def scaling_algorithm() -> Call:
    """The scaling algorithm, and the positions that it returns for each class."""
    return call("positions", scaling_steps, "x", SOLUTION)


def keeps_the_bounds(schedule: Schedule) -> Term:
    """It is a schedule with ℓ times the servers, at ℓ times the cost of x."""
    return And(
        is_schedule(INSTANCE, schedule),
        All(INSTANCE.classes, lambda j: schedule.servers(j) <= ell * k(j)),
        cost(INSTANCE, schedule) <= ell * lp_cost(INSTANCE, x),
    )


def scaling() -> Statement:
    """From any solution of (LP), the algorithm makes such a schedule."""
    returns, positions = scaling_algorithm()
    return Statement(ANY_SOLUTION, returns & keeps_the_bounds(schedule_from(INSTANCE, positions)))
