"""Section 1.3: (LP) is a relaxation."""

from wkserver_proofs.logic import (
    REAL,
    All,
    And,
    If,
    Max,
    Operand,
    Some,
    Statement,
    Sum,
    Term,
    below,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.model import (
    INSTANCE,
    NOWHERE,
    SCHEDULE,
    Schedule,
    Solution,
    W,
    cost,
    f,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    placed,
    servers,
    sigma,
    solves_lp,
    start,
)

ANY_SCHEDULE = (
    is_valid(INSTANCE),
    is_schedule(INSTANCE, SCHEDULE),
    All(INSTANCE.classes, lambda j: servers(j) <= k(j)),
)
"""f is a schedule with no extra servers, such as an optimal one."""


@word("x_f")
def occupied(v: Operand, j: Operand, t: Operand) -> Term:
    """Mass 1 wherever the schedule has a server of the class."""
    has_a_server = Some(below(servers(j)), lambda i: f(j, i, t) == v)
    return If(has_a_server, cast(1, REAL), 0)


def relaxation() -> Statement:
    """Every schedule gives a solution of (LP) that costs no more. So LP ≤ OPT."""
    costs_no_more = lp_cost(INSTANCE, occupied) <= cost(INSTANCE, SCHEDULE)
    return Statement(ANY_SCHEDULE, And(solves_lp(INSTANCE, occupied), costs_no_more))


@word("g")
def _following(j: Operand, i: Operand, t: Operand) -> Term:
    return If(t == 0, If(placed(j) > i, start(j, i), NOWHERE), sigma(t))


FOLLOWING = Schedule("g", k, _following)
"""All the servers follow the requests."""


def a_schedule_exists() -> Statement:
    """Every instance has a schedule with no extra servers, and so (LP) has a solution.

    Hence no statement is empty because it assumes a schedule with k(j) servers, or a solution.
    """
    return Statement([is_valid(INSTANCE)], is_schedule(INSTANCE, FOLLOWING))


@word("printed_cost({0.name})")
def printed_lp_cost(x: Solution) -> Term:
    """The paper's objective, which charges ½ for mass that comes and ½ for mass that goes."""

    def change(v: Term, j: Term, t: Term) -> Term:
        return Max(x(v, j, t) - x(v, j, t - 1), x(v, j, t - 1) - x(v, j, t))

    def of_class(j: Term) -> Term:
        times = INSTANCE.request_times
        return W(j) * Sum(INSTANCE.points, lambda v: Sum(times, lambda t: change(v, j, t)))

    return Sum(INSTANCE.classes, of_class) / 2


def printed_relaxation() -> Statement:
    """The same with the paper's costs, by which a move costs half its weight. It is false."""
    costs_no_more = printed_lp_cost(occupied) <= cost(INSTANCE, SCHEDULE) / 2
    return Statement(ANY_SCHEDULE, And(solves_lp(INSTANCE, occupied), costs_no_more))
