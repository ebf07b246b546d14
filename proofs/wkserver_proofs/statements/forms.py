"""(LP), (LP2) and the compact form have one value.

A solution of (LP) gives one of each other form, and each of those gives one of (LP), all at no
greater cost. The statements construct them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    If,
    Implies,
    Iterate,
    Max,
    Min,
    Operand,
    Range,
    Statement,
    Sum,
    Symbol,
    Term,
    between,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    W,
    is_valid,
    k,
    lp_cost,
    sigma,
    solves_lp,
    starts_on,
    x,
)
from wkserver_proofs.statements.relaxation import printed_lp_cost

_CLASSES, _POINTS, _REQUEST_TIMES = INSTANCE.classes, INSTANCE.points, INSTANCE.request_times


class Intervals(Protocol):
    """y(v, j, a, b) is the mass of class j that stays on the point v from time a until before b."""

    @property
    def name(self) -> str: ...

    def __call__(self, v: Operand, j: Operand, a: Operand, b: Operand, /) -> Term: ...


y = Symbol("y", INT, INT, INT, INT, REAL)


def ends_after(t: Operand) -> Range:
    """t + 1, …, T + 1."""
    return between(cast(t) + 1, T + 1)


@word("mass_{0.name}")
def interval_mass(y: Intervals, v: Operand, j: Operand, t: Operand) -> Term:
    """(4): the mass of the intervals that hold the time t."""
    return Sum(between(0, t), lambda a: Sum(ends_after(t), lambda b: y(v, j, a, b)))


@word("{0.name} solves (LP2)")
def solves_lp2(y: Intervals) -> Term:
    """Only an interval on a start point may begin at time 0. The constraints are (5) and (6)."""

    def are_allowed(v: Term, j: Term) -> Term:
        return And(
            All(INSTANCE.times, lambda a: All(ends_after(a), lambda b: y(v, j, a, b) >= 0)),
            Implies(~starts_on(INSTANCE, j, v), All(ends_after(0), lambda b: y(v, j, 0, b) == 0)),
        )

    def is_covered(t: Term) -> Term:  # (5)
        return Sum(_CLASSES, lambda j: interval_mass(y, sigma(t), j, t)) >= 1

    def is_packed(j: Term, t: Term) -> Term:  # (6)
        return Sum(_POINTS, lambda v: interval_mass(y, v, j, t)) <= k(j)

    return And(
        All(_CLASSES, lambda j: All(_POINTS, lambda v: are_allowed(v, j))),
        All(_REQUEST_TIMES, is_covered),
        All(_CLASSES, lambda j: All(_REQUEST_TIMES, lambda t: is_packed(j, t))),
    )


def _price(y: Intervals, beginnings: Range) -> Term:
    """W_j for each unit of mass on an interval that begins at one of these times."""

    def on_point(v: Term, j: Term) -> Term:
        return Sum(beginnings, lambda a: Sum(ends_after(a), lambda b: y(v, j, a, b)))

    return Sum(_CLASSES, lambda j: W(j) * Sum(_POINTS, lambda v: on_point(v, j)))


@word("cost({0.name})")
def lp2_cost(y: Intervals) -> Term:
    """An interval costs W_j, and nothing if it begins at time 0."""
    return _price(y, _REQUEST_TIMES)


@dataclass(frozen=True, eq=False)
class Compact:
    """The masses of class j on the point that is requested at time t.

    kept(j, t) has been there since that point's last request, or since the start, and loaded(j, t)
    comes at time t.
    """

    name: str
    kept: Callable[[Operand, Operand], Term]
    loaded: Callable[[Operand, Operand], Term]


kept, loaded = Symbol("kept", INT, INT, REAL), Symbol("loaded", INT, INT, REAL)
z = Compact("z", kept, loaded)


@word("waiting_{0.name}")
def waiting(z: Compact, v: Operand, j: Operand, t: Operand) -> Term:
    """What is kept for the first request for v after time t, or else 0. It looks back from T."""
    nothing = cast(0, REAL)
    return Iterate(
        0, T - t, nothing, lambda i, later: If(sigma(T - i) == v, z.kept(j, T - i), later)
    )


@word("dropped_{0.name}")
def dropped(z: Compact, j: Operand, t: Operand) -> Term:
    """The mass that leaves the point just after its request at time t."""
    return z.kept(j, t) + z.loaded(j, t) - waiting(z, sigma(t), j, t)


@word("free_{0.name}")
def free(z: Compact, j: Operand, t: Operand) -> Term:
    """The mass of class j that is on no point at time t."""
    at_the_start = k(j) - Sum(_POINTS, lambda v: waiting(z, v, j, 0))
    come = Sum(between(1, t), lambda u: z.loaded(j, u))
    return at_the_start - come + Sum(Range(1, t), lambda u: dropped(z, j, u))


def has_no_debt(z: Compact, j: Term, t: Term) -> Term:
    """None of the four masses is negative."""
    masses = z.kept(j, t), z.loaded(j, t), dropped(z, j, t), free(z, j, t)
    return And(*(mass >= 0 for mass in masses))


@word("{0.name} solves the compact form")
def solves_compact(z: Compact) -> Term:
    """No mass is negative, only start points have any at time 0, and requests are covered."""

    def has_no_head_start(j: Term) -> Term:
        return All(_POINTS, lambda v: waiting(z, v, j, 0) <= If(starts_on(INSTANCE, j, v), 1, 0))

    return And(
        All(_CLASSES, lambda j: All(_REQUEST_TIMES, lambda t: has_no_debt(z, j, t))),
        All(_CLASSES, has_no_head_start),
        All(_REQUEST_TIMES, lambda t: Sum(_CLASSES, lambda j: z.kept(j, t) + z.loaded(j, t)) >= 1),
    )


@word("cost({0.name})")
def compact_cost(z: Compact) -> Term:
    """Only loading costs anything."""
    return Sum(_CLASSES, lambda j: W(j) * Sum(_REQUEST_TIMES, lambda t: z.loaded(j, t)))


@word("least")
def least(v: Operand, j: Operand, a: Operand, b: Operand) -> Term:
    """The least mass of x from time a to time b."""
    return Iterate(cast(a) + 1, cast(b) + 1, x(v, j, a), lambda u, low: Min(low, x(v, j, u)))


@word("remaining")
def remaining(v: Operand, j: Operand, a: Operand, b: Operand) -> Term:
    """What is left at time b of the mass that came at time a, if the latest leaves first."""
    before = If(cast(a) == 0, 0, x(v, j, cast(a) - 1))
    return If(cast(b) > T, 0, Max(least(v, j, a, b) - before, 0))


@word("y_x")
def in_intervals(v: Operand, j: Operand, a: Operand, b: Operand) -> Term:
    """x cut into horizontal slices: the mass that comes at time a and leaves at time b."""
    return remaining(v, j, a, cast(b) - 1) - remaining(v, j, a, b)


@word("unmoved")
def unmoved(v: Operand, j: Operand, t: Operand) -> Term:
    """The least mass of x up to time t, since the point's latest request or else the start."""

    def step(u: Term, low: Term) -> Term:
        return If(sigma(u) == v, x(v, j, u), Min(low, x(v, j, u)))

    return Iterate(*between(1, t), x(v, j, 0), step)


@word("kept_x")
def _kept_by_x(j: Operand, t: Operand) -> Term:
    return Min(unmoved(sigma(t), j, cast(t) - 1), x(sigma(t), j, t))


@word("loaded_x")
def _loaded_by_x(j: Operand, t: Operand) -> Term:
    return x(sigma(t), j, t) - _kept_by_x(j, t)


COMPACTED = Compact("z_x", _kept_by_x, _loaded_by_x)
"""x keeps what never leaves between two requests for a point, and loads the rest."""


def from_lp() -> Statement:
    """A solution of (LP) gives one of (LP2) and one of the compact form, at no greater cost."""
    return Statement(
        [is_valid(INSTANCE), solves_lp(INSTANCE, x)],
        And(
            solves_lp2(in_intervals),
            lp2_cost(in_intervals) <= lp_cost(INSTANCE, x),
            solves_compact(COMPACTED),
            compact_cost(COMPACTED) <= lp_cost(INSTANCE, x),
        ),
    )


def capped(mass: Term, v: Operand, j: Operand, t: Operand) -> Term:
    """The start at time 0, and afterwards the mass, up to 1."""
    return If(cast(t) == 0, If(starts_on(INSTANCE, j, v), 1, 0), Min(mass, 1))


@word("x_y")
def of_intervals(v: Operand, j: Operand, t: Operand) -> Term:
    """The masses that (4) gives."""
    return capped(interval_mass(y, v, j, t), v, j, t)


def from_lp2() -> Statement:
    """A solution of (LP2) gives one of (LP) at no greater cost."""
    costs_no_more = lp_cost(INSTANCE, of_intervals) <= lp2_cost(y)
    given = [is_valid(INSTANCE), solves_lp2(y)]
    return Statement(given, solves_lp(INSTANCE, of_intervals) & costs_no_more)


def printed_from_lp2() -> Statement:
    """The same with the paper's objectives, by which every interval costs ½·W_j. It is false."""
    costs_no_more = printed_lp_cost(of_intervals) <= _price(y, INSTANCE.times) / 2
    return Statement(from_lp2().given, solves_lp(INSTANCE, of_intervals) & costs_no_more)


@word("mass_{0.name}")
def compact_mass(z: Compact, v: Operand, j: Operand, t: Operand) -> Term:
    """What has been kept on the point since before time t, and what is loaded onto it then."""
    return waiting(z, v, j, cast(t) - 1) + If(sigma(t) == v, z.loaded(j, t), 0)


@word("x_z")
def of_compact(v: Operand, j: Operand, t: Operand) -> Term:
    """Mass comes to a point only when that is requested, and leaves only just after."""
    return capped(compact_mass(z, v, j, t), v, j, t)


def from_compact() -> Statement:
    """A solution of the compact form gives one of (LP) at no greater cost."""
    costs_no_more = lp_cost(INSTANCE, of_compact) <= compact_cost(z)
    given = [is_valid(INSTANCE), solves_compact(z)]
    return Statement(given, solves_lp(INSTANCE, of_compact) & costs_no_more)
