"""Theorem 1.4: the model of the flow, and the source of the rounding in each class.

The request at time t is served by the class serving(t). The rounding of class j is given the
fractional cache share(v, j, t), and the servers of that class follow its outcome draw(j).
"""

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Count,
    If,
    Implies,
    Operand,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    word,
)
from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.trusted.binders import Name, Table, named
from wkserver_proofs.statements import paging
from wkserver_proofs.statements.code import Call
from wkserver_proofs.statements.flow import (
    CLASSES,
    RATIO,
    E,
    covers,
    is_not_left_early,
    scaled,
    slots,
    the_flow,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    NOWHERE,
    SCHEDULE,
    Schedule,
    W,
    cost,
    ell,
    everywhere,
    is_schedule,
    is_valid,
    lp_cost,
    placed,
    solves_lp,
    start,
    starts_on,
    x,
)
from wkserver_proofs.statements.relaxation import ANY_SCHEDULE

serving = Symbol("serving", INT, INT)
share = Symbol("share", INT, INT, INT, REAL)
draw = Symbol("draw", INT, INT)
_TIMES = INSTANCE.request_times


@word("the flow serves")
def the_flow_serves() -> Term:
    """The shares are the scaled flow. If any class has (15), then the one that serves has it."""

    def is_served(t: Term) -> Term:
        has_15 = covers(serving(t), t, E(t))
        by_one_that_covers = All(CLASSES, lambda j: Implies(covers(j, t, E(t)), has_15))
        return CLASSES.has(serving(t)) & by_one_that_covers

    return And(
        *the_flow(),
        is_not_left_early(),
        All(_TIMES, is_served),
        everywhere(INSTANCE, lambda v, j, t: share(v, j, t) == scaled(v, j, t)),
    )


@word("a class of weight 0 serves")
def a_free_class_serves() -> Term:
    """The last class has weight 0 and serves every request. In the others, no mass moves."""

    def stays(v: Term, j: Term, t: Term) -> Term:
        return Implies(j < ell - 1, share(v, j, t) == If(starts_on(INSTANCE, j, v), 1, 0))

    serves_all = All(_TIMES, lambda t: serving(t) == ell - 1)
    return And(W(ell - 1) == 0, serves_all, everywhere(INSTANCE, stays))


def paging_of(j: Term) -> paging.Paging:
    """Class j is a paging problem with 2ℓk_j slots, on the requests that it serves."""
    return paging.Paging(
        K=slots(j),
        placed=placed(j),
        start=lambda i: start(j, i),
        serves=lambda t: serving(t) == j,
        share=lambda v, t: share(v, j, t),
    )


@remembered
def roundings() -> Call:
    """The roundings of Lemma 5.2. Their result[j][t][outcome] lists where the servers are."""
    problem = "the paging problem with 2ℓk(j) slots, share(·, j, ·), and the t with serving(t) = j"
    ends = "by their source, the roundings of all classes end and raise nothing"
    servers = f"by class j, time and outcome, the servers that the rounding returns for {problem}"
    returns = All(CLASSES, lambda j: paging.rounding(paging_of(j)).returns)
    rows = Table(lambda j: paging.rounding(paging_of(j)).result)
    return Call(
        named(Name("the roundings return", ends), returns), named(Name("rows", servers), rows)
    )


@word("position")
def position(rows: Term, j: Operand, outcome: Operand, i: Operand, t: Operand) -> Term:
    """Where the server i of class j is at time t, in this outcome of the class's rounding."""
    row = rows[j][t][outcome]
    return If(row.length > i, row[i], NOWHERE)


def drawn(rows: Term) -> Schedule:
    """The schedule with 2ℓk_j servers in class j, which follow the outcome draw(j)."""
    return Schedule("F", slots, lambda j, i, t: position(rows, j, draw(j), i, t))


@word("moves")
def outcome_moves(rows: Term, j: Operand, outcome: Operand) -> Term:
    """How often a server of class j moves in this outcome."""

    def has_moved(i: Term, t: Term) -> Term:
        return position(rows, j, outcome, i, t) != position(rows, j, outcome, i, t - 1)

    return Sum(_TIMES, lambda t: Count(below(slots(j)), lambda i: has_moved(i, t)))


@word("mean_cost")
def expected_cost(rows: Term) -> Term:
    """The mean of cost(F) when each draw(j) is uniform. A class's cost depends on its own alone."""

    def mean_moves(j: Term) -> Term:
        return Sum(below(slots(j)), lambda outcome: outcome_moves(rows, j, outcome)) / slots(j)

    return Sum(CLASSES, lambda j: W(j) * mean_moves(j))


def the_algorithm() -> list[Term]:
    """An instance, a run on it in one of the two ways, and any draw."""
    is_drawn = All(CLASSES, lambda j: below(slots(j)).has(draw(j)))
    return [is_valid(INSTANCE), a_free_class_serves() | the_flow_serves(), is_drawn]


def any_rivals() -> list[Term]:
    """x is any solution of (LP), and f is any schedule with no extra servers."""
    _, *schedule = ANY_SCHEDULE
    return [solves_lp(INSTANCE, x), *schedule]


def is_right(rows: Term) -> Term:
    """F is a schedule, whose expected cost is at most 8ℓ(2ℓ + 1)/(2ℓ − 1) times either rival's."""
    ratio, schedule = 4 * RATIO, drawn(rows)
    return And(
        is_schedule(INSTANCE, schedule),
        cost(INSTANCE, schedule) == Sum(CLASSES, lambda j: W(j) * outcome_moves(rows, j, draw(j))),
        expected_cost(rows) <= ratio * lp_cost(INSTANCE, x),
        expected_cost(rows) <= ratio * cost(INSTANCE, SCHEDULE),
        ratio <= 24 * ell,
    )


def theorem_1_4() -> Statement:
    """From the requests to a schedule with 2ℓk_j servers that is O(ℓ)-competitive."""
    returns, rows = roundings()
    return Statement([*the_algorithm(), *any_rivals()], returns & is_right(rows))
