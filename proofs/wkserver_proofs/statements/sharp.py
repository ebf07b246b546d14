"""The sharp rounding, which goes beyond the paper, about its source.

The copies are numbered from 0 to N − 1 as they are listed, and copy c is that of the point owner(c)
at level(c). Its name has the number c too: `make_copies` lists the first copies under the names of
their points, and gives all the others new names.
"""

from wkserver.offline import Copies, Copy, sharp_steps
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    List,
    Statement,
    Symbol,
    Term,
    below,
    between,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.terms import Record
from wkserver_proofs.statements.code import Call, call, point, schedule_from, solution_object
from wkserver_proofs.statements.model import (
    INSTANCE,
    cost,
    ell,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    solves_lp,
    x,
)

C, N = variables("C N", INT)
owner = Symbol("owner", INT, INT)
level = Symbol("level", INT, INT)
copy = Symbol("copy", INT, INT, INT)
LEVELS = between(1, C)

SOLUTION = solution_object(INSTANCE, x)
_LISTED = List(N, lambda c: Record(sort_of(Copy), point(c), point(owner(c)), level(c)))
COPIES = Record(sort_of(Copies), C, _LISTED)


@word("each point has one copy at each level")
def copies_are_listed() -> Term:
    """The copy of v at level h has the number copy(v, h), and there are no other copies."""

    def has_a_place(c: Term) -> Term:
        return And(
            INSTANCE.points.has(owner(c)), LEVELS.has(level(c)), copy(owner(c), level(c)) == c
        )

    def has_a_copy(v: Term, h: Term) -> Term:
        return And(below(N).has(copy(v, h)), owner(copy(v, h)) == v, level(copy(v, h)) == h)

    return And(
        N >= 0,
        All(below(N), has_a_place),
        All(INSTANCE.points, lambda v: All(LEVELS, lambda h: has_a_copy(v, h))),
    )


ANY_RUN = (is_valid(INSTANCE), solves_lp(INSTANCE, x), ell <= C, copies_are_listed())


def sharp() -> Call:
    """The sharp rounding, and the positions of the servers that it returns."""
    return call("positions", sharp_steps, "x, copies", SOLUTION, COPIES)


def sharp_rounding() -> Statement:
    """With C times the servers, the rounding costs at most C/(C − ℓ + 1) times the solution."""
    returns, positions = sharp()
    schedule = schedule_from(INSTANCE, positions)
    return Statement(
        ANY_RUN,
        And(
            returns,
            is_schedule(INSTANCE, schedule),
            All(INSTANCE.classes, lambda j: schedule.servers(j) <= C * k(j)),
            cost(INSTANCE, schedule) <= C / (C - ell + 1) * lp_cost(INSTANCE, x),
        ),
    )
