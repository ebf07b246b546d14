"""The weighted k-server problem on a uniform metric, and its relaxation (Section 1.3).

Points, classes and the servers of a class are numbered from 0. Requests come at the times 1 to T,
and time 0 is the start. A move costs its server's weight, and so does a first placement.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Count,
    If,
    Max,
    Operand,
    Range,
    Some,
    Sum,
    Symbol,
    Term,
    below,
    between,
    variables,
    word,
)

NOWHERE = -1
"""The position of a server that is not placed."""


@dataclass(frozen=True, eq=False)
class Instance:
    """n points, ℓ classes of servers, and T requests.

    Class j has k(j) servers of weight W(j). Its servers i < placed(j) begin on start(j, i), and
    the others are unplaced. The request at time t is on the point sigma(t).
    """

    n: Term
    ell: Term
    T: Term
    W: Callable[[Operand], Term]
    k: Callable[[Operand], Term]
    placed: Callable[[Operand], Term]
    start: Callable[[Operand, Operand], Term]
    sigma: Callable[[Operand], Term]

    @property
    def points(self) -> Range:
        """0, …, n − 1."""
        return below(self.n)

    @property
    def classes(self) -> Range:
        """0, …, ℓ − 1."""
        return below(self.ell)

    @property
    def times(self) -> Range:
        """0, …, T."""
        return between(0, self.T)

    @property
    def request_times(self) -> Range:
        """1, …, T."""
        return between(1, self.T)


class Solution(Protocol):
    """x(v, j, t) is the mass of class j on the point v at time t. It is a `Symbol` or a word."""

    @property
    def name(self) -> str: ...

    def __call__(self, v: Operand, j: Operand, t: Operand, /) -> Term: ...


@dataclass(frozen=True, eq=False)
class Schedule:
    """Class j uses servers(j) servers, and its server i is on position(j, i, t) at time t."""

    name: str
    servers: Callable[[Operand], Term]
    position: Callable[[Operand, Operand, Operand], Term]


# Any instance, any fractional solution and any schedule.
n, ell, T = variables("n ℓ T", INT)
W = Symbol("W", INT, REAL)
k = Symbol("k", INT, INT)
placed = Symbol("placed", INT, INT)
start = Symbol("start", INT, INT, INT)
sigma = Symbol("σ", INT, INT)
INSTANCE = Instance(n, ell, T, W, k, placed, start, sigma)

x = Symbol("x", INT, INT, INT, REAL)

servers = Symbol("servers", INT, INT)
f = Symbol("f", INT, INT, INT, INT)
SCHEDULE = Schedule("f", servers, f)


@word("the instance is valid")
def is_valid(given: Instance) -> Term:
    """There is a class, no weight is negative, and all starts and requests are on points."""
    return And(
        given.n >= 0,
        given.ell >= 1,
        given.T >= 0,
        All(given.classes, lambda j: (given.W(j) >= 0) & (given.k(j) >= 1)),
        All(given.classes, lambda j: between(0, given.k(j)).has(given.placed(j))),
        All(
            given.classes,
            lambda j: All(below(given.placed(j)), lambda i: given.points.has(given.start(j, i))),
        ),
        All(given.request_times, lambda t: given.points.has(given.sigma(t))),
    )


@word("starts_on")
def starts_on(given: Instance, j: Operand, v: Operand) -> Term:
    """Class j has a server on the point v at time 0."""
    return Some(below(given.placed(j)), lambda i: given.start(j, i) == v)


def everywhere(given: Instance, claim: Callable[[Term, Term, Term], Term]) -> Term:
    """A claim about (v, j, t) holds for each point, class and time."""
    return All(
        given.classes,
        lambda j: All(given.points, lambda v: All(given.times, lambda t: claim(v, j, t))),
    )


@word("{1.name} solves (LP)")
def solves_lp(given: Instance, x: Solution) -> Term:
    """The masses lie in [0, 1], begin at the start, and keep the constraints (1) and (2)."""

    def begins_at_the_start(j: Term) -> Term:
        return All(given.points, lambda v: x(v, j, 0) == If(starts_on(given, j, v), 1, 0))

    def is_packed(j: Term) -> Term:  # (1)
        return All(given.times, lambda t: Sum(given.points, lambda v: x(v, j, t)) <= given.k(j))

    def is_covered(t: Term) -> Term:  # (2)
        return Sum(given.classes, lambda j: x(given.sigma(t), j, t)) >= 1

    return And(
        everywhere(given, lambda v, j, t: (x(v, j, t) >= 0) & (x(v, j, t) <= 1)),
        All(given.classes, begins_at_the_start),
        All(given.classes, is_packed),
        All(given.request_times, is_covered),
    )


@word("rise_{1.name}")
def rise(given: Instance, x: Solution, v: Operand, j: Operand) -> Term:
    """All the mass of class j that ever comes to the point v."""
    return Sum(given.request_times, lambda t: Max(x(v, j, t) - x(v, j, t - 1), 0))


@word("cost({1.name})")
def lp_cost(given: Instance, x: Solution) -> Term:
    """The objective of (LP)."""
    return Sum(
        given.classes, lambda j: given.W(j) * Sum(given.points, lambda v: rise(given, x, v, j))
    )


@word("{1.name} is a schedule")
def is_schedule(given: Instance, schedule: Schedule) -> Term:
    """It begins at the start, and has a server on each request. It may use extra servers."""
    servers, f = schedule.servers, schedule.position

    def begins_at_the_start(j: Term) -> Term:
        return All(
            below(servers(j)),
            lambda i: f(j, i, 0) == If(i < given.placed(j), given.start(j, i), NOWHERE),
        )

    def keeps_to_the_points(j: Term) -> Term:
        places = Range(NOWHERE, given.n)
        return All(below(servers(j)), lambda i: All(given.times, lambda t: places.has(f(j, i, t))))

    def is_served(t: Term) -> Term:
        return Some(
            given.classes,
            lambda j: Some(below(servers(j)), lambda i: f(j, i, t) == given.sigma(t)),
        )

    return And(
        All(given.classes, lambda j: servers(j) >= given.placed(j)),
        All(given.classes, begins_at_the_start),
        All(given.classes, keeps_to_the_points),
        All(given.request_times, is_served),
    )


@word("moves_{1.name}")
def moves(given: Instance, schedule: Schedule, j: Operand) -> Term:
    """How often a server of class j changes its position."""
    servers, f = schedule.servers, schedule.position
    return Sum(
        given.request_times,
        lambda t: Count(below(servers(j)), lambda i: f(j, i, t) != f(j, i, t - 1)),
    )


@word("cost({1.name})")
def cost(given: Instance, schedule: Schedule) -> Term:
    """Each move costs its server's weight."""
    return Sum(given.classes, lambda j: given.W(j) * moves(given, schedule, j))
