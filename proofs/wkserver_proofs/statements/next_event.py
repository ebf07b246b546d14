"""Section 5.1: the model of the flow is never stuck.

The last two hypotheses only define τ(t, e) and the masses after it, from the masses before. They
are the plain flow's formulas, written out again, and are evaluated on its runs.
"""

from wkserver.online import rules
from wkserver_proofs.logic import (
    REAL,
    All,
    And,
    ForAll,
    If,
    Implies,
    Iterate,
    Max,
    Min,
    Operand,
    Statement,
    Sum,
    Term,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.flow import (
    CLASSES,
    PLACES,
    N,
    delta,
    drained,
    e,
    exp,
    exp_is_bounded_at,
    exponent,
    has_its_mass,
    in_support,
    is_segment,
    is_thin,
    shifted,
    support,
    t,
    tau,
    the_setting,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, W, ell, sigma
from wkserver_proofs.statements.potential import ln


@word("exp increases, and undoes ln")
def exp_undoes_ln() -> Term:
    """All that is assumed of the two functions."""
    return And(
        ForAll(lambda w: exp_is_bounded_at(w), REAL),
        ForAll(lambda b: ForAll(lambda w: Implies(b <= w, exp(b) <= exp(w)), REAL), REAL),
        ForAll(lambda a: Implies(a >= 1, exp(ln(a)) == a), REAL),
    )


@word("greatest")
def greatest(j: Operand, places: Operand) -> Term:
    """The greatest z + δ on S_j, among the first so many places."""

    def step(v: Term, most: Term) -> Term:
        return If(in_support(v, j, t, e), Max(most, shifted(v, j, t, e)), most)

    return Iterate(0, places, cast(0, REAL), step)


@word("total")
def total(j: Operand) -> Term:
    """Σ (z + δ) over S_j."""
    return Sum(PLACES, lambda v: If(in_support(v, j, t, e), shifted(v, j, t, e), 0))


@word("growth_to_event")
def growth_to_event(j: Operand) -> Term:
    """The factor by which z + δ can grow on S_j before class j has an event."""
    until_one_is_empty = (1 + delta) / greatest(j, N)
    until_covered = 1 + (delta - y(sigma(t), j, t, e)) / total(j)
    return Min(until_one_is_empty, until_covered)


@word("time_to_event")
def time_to_event(j: Operand) -> Term:
    """The time that this takes."""
    return ln(growth_to_event(j)) / rules.growth_rate(W(j), support(j, t, e))


def earliest(classes: Operand) -> Term:
    """The time to the first event in any of the first so many classes."""
    return Iterate(1, classes, time_to_event(0), lambda j, least: Min(least, time_to_event(j)))


@word("may_flow")
def may_flow(j: Operand) -> Term:
    """Class j has (13) and (18), and lacks δ on the request."""
    return And(has_its_mass(j, t, e), is_thin(j, t, e), y(sigma(t), j, t, e) < delta)


@word("moves_mass")
def moves_mass(j: Operand) -> Term:
    """The masses after the segment are those of the closed form."""

    def afterwards(v: Term) -> Term:
        on_support = 1 + delta - shifted(v, j, t, e) * exp(exponent(j, t, e))  # (16)
        gain = If(sigma(t) == v, drained(j, t, e), 0)  # (17)
        return If(in_support(v, j, t, e), on_support, y(v, j, t, e) + gain)

    return All(PLACES, lambda v: y(v, j, t, e + 1) == afterwards(v))


def next_event() -> Statement:
    """While no class covers the request, flowing until the earliest event is a segment."""
    given = [
        *the_setting(),
        exp_undoes_ln(),
        INSTANCE.request_times.has(t),
        All(CLASSES, lambda j: may_flow(j)),
        tau(t, e) == earliest(ell),
        All(CLASSES, lambda j: moves_mass(j)),
    ]
    return Statement(given, is_segment(t, e))
