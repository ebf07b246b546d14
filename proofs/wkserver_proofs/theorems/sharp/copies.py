"""Sums over the copies, and the fractional cache that C·x fills."""

from collections.abc import Callable

from wkserver_proofs.logic import (
    INT,
    REAL,
    Argument,
    If,
    Max,
    Min,
    Operand,
    Range,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.model import INSTANCE, k, n, rise, x
from wkserver_proofs.statements.sharp import (
    ANY_RUN,
    LEVELS,
    C,
    N,
    copies_are_listed,
    copy,
    level,
    owner,
)

j, t = variables("j t", INT)
ANY_CLASS = (*ANY_RUN, INSTANCE.classes.has(j))
ALL_COPIES = below(N)

_POINTS = INSTANCE.points
_entry = Symbol("entry", INT, INT, REAL)
_before, _after = variables("before after", REAL)


def poured(mass: Term, h: Operand) -> Term:
    """What level h gets of a mass that is poured in from the bottom."""
    return Min(Max(mass - h + 1, 0), 1)


def filling(c: Term, time: Operand) -> Term:
    """The mass of class j's fractional cache on the copy c."""
    return poured(C * x(owner(c), j, time), level(c))


def filling_rises(c: Term, last: Operand = INSTANCE.T) -> Term:
    """All the mass that comes to the copy c up to the `last` time."""
    return Sum(Range(1, last + 1), lambda t: Max(filling(c, t) - filling(c, t - 1), 0))


@lemma
def by_point_and_level(proof: Argument) -> None:
    """A sum over the copies is a sum over the points and the levels."""

    def in_the_list(v: Operand, h: Operand) -> Term:
        def is_earlier(c: Term) -> Term:
            return (owner(c) < v) | ((owner(c) == v) & (level(c) < h))

        return Sum(ALL_COPIES, lambda c: If(is_earlier(c), _entry(owner(c), level(c)), 0))

    def in_the_grid(points: Operand) -> Term:
        return Sum(below(points), lambda v: Sum(LEVELS, lambda h: _entry(v, h)))

    whole = Sum(ALL_COPIES, lambda c: _entry(owner(c), level(c)))
    proof.show(Statement([n >= 0, C >= 1, copies_are_listed()], whole == in_the_grid(n)))
    sums.single(proof, "No copy comes before the first point.", in_the_list(0, 1), -1)
    with proof.induction(
        "Point by point.", _POINTS, lambda v: in_the_list(v, 1) == in_the_grid(v)
    ) as v:

        def so_far(h: Term) -> Term:
            return in_the_list(v, h) == in_the_grid(v) + Sum(Range(1, h), lambda h: _entry(v, h))

        with proof.induction("Level by level.", LEVELS, so_far) as h:
            old, new = in_the_list(v, h), in_the_list(v, h + 1)
            sums.changed(proof, "Just one copy is added.", old, new, copy(v, h))
        sums.changed(proof, "No level is above C.", in_the_list(v, C + 1), in_the_list(v + 1, 1))
    sums.changed(proof, "Every copy has a point.", in_the_list(n, 1), whole)


def _regroup(proof: Argument, entry: Callable[[Term, Term], Term]) -> None:
    proof.use("Take the copies point by point.", by_point_and_level(), {_entry: entry})


@lemma
def the_levels_rise_together(proof: Argument) -> None:
    """Between two masses from 0 to C, the levels rise by just as much as the mass does."""

    def risen(stop: Operand) -> Term:
        return Sum(Range(1, stop), lambda h: Max(poured(_after, h) - poured(_before, h), 0))

    def so_far(h: Term) -> Term:
        return risen(h) == Max(Min(_after, h - 1) - Min(_before, h - 1), 0)

    masses = [(mass >= 0) & (mass <= C) for mass in (_before, _after)]
    proof.show(Statement(masses, risen(C + 1) == Max(_after - _before, 0)))
    with proof.induction("The levels below h hold the mass up to h − 1.", LEVELS, so_far):
        pass


def scale(proof: Argument, mass: Term) -> Term:
    """Show that C times a mass is from 0 to C, and return it."""
    scaled = C * mass
    proof.algebra(
        "C·x is at most C.", (scaled >= 0) & (scaled <= C), [mass >= 0, mass <= 1, C >= 1]
    )
    return scaled


@lemma
def the_filling_fits(proof: Argument) -> None:
    """At any time t, the fractional cache has a mass of at most C·k_j."""
    held = Sum(ALL_COPIES, lambda c: filling(c, t))
    proof.show(Statement([*ANY_CLASS, INSTANCE.times.has(t)], held <= C * k(j)))
    proof.consider(j=j, t=t)
    _regroup(proof, lambda v, h: poured(C * x(v, j, t), h))

    def on_point(v: Term) -> Term:
        return Sum(LEVELS, lambda h: poured(C * x(v, j, t), h))

    mass = Sum(_POINTS, lambda v: x(v, j, t))
    scaled_up = Sum(_POINTS, on_point) == C * mass
    with sums.termwise(proof, "The copies of each point hold C·x.", _POINTS, scaled_up, "v") as v:
        scaled = scale(proof, x(v, j, t))

        def so_far(h: Term) -> Term:
            return Sum(Range(1, h), lambda h: poured(scaled, h)) == Min(scaled, h - 1)

        with proof.induction("The levels below h hold the mass up to h − 1.", LEVELS, so_far):
            pass
    proof.algebra("By (1), x adds up to k_j.", C * mass <= C * k(j), [mass <= k(j), C >= 1])


@lemma
def the_filling_rises_as_x_does(proof: Argument) -> None:
    """The fractional cache rises by C times the rise of x."""
    risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))
    proof.show(Statement(ANY_CLASS, Sum(ALL_COPIES, filling_rises) == C * risen))
    proof.consider(j=j)
    times = INSTANCE.request_times

    def step(v: Term, h: Term, t: Term) -> Term:
        return Max(poured(C * x(v, j, t), h) - poured(C * x(v, j, t - 1), h), 0)

    def of_copy(v: Term, h: Term) -> Term:
        return Sum(times, lambda t: step(v, h, t))

    _regroup(proof, of_copy)
    in_all = Sum(_POINTS, lambda v: Sum(LEVELS, lambda h: of_copy(v, h))) == C * risen
    with sums.termwise(proof, "Sum over the points.", _POINTS, in_all, "v") as v:
        sums.swapped(proof, "Go time by time.", LEVELS, times, lambda h, t: step(v, h, t))
        by_time = Sum(times, lambda t: Sum(LEVELS, lambda h: step(v, h, t)))
        on_point = by_time == C * rise(INSTANCE, x, v, j)
        with sums.termwise(proof, "Sum over the times.", times, on_point, "t") as time:
            old, new = x(v, j, time - 1), x(v, j, time)
            meanings: Meanings = {_before: scale(proof, old), _after: scale(proof, new)}
            proof.use("The levels rise as C·x does.", the_levels_rise_together(), meanings)
            scales = Max(C * new - C * old, 0) == C * Max(new - old, 0)
            proof.algebra("That is C times the rise of x.", scales, [C >= 1])
