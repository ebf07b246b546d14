"""Section 5.1: the flow as a model in exact reals, with (18) and Theorem 5.1.

The flow runs on N *places*: the n points, and then dummies. The request at time t is followed
through E(t) *segments*, each up to an event. y(v, j, t, e) is the mass of class j on the place v
after e of them, and the paper's z is 1 − y. Segment e lasts for τ(t, e) of the paper's s.

The hypotheses say what one segment does, as `wkserver.online.flow` has it. Of the function exp
they assume two inequalities and no more.
"""

from collections.abc import Callable
from dataclasses import replace

from wkserver.online import rules
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Count,
    If,
    Implies,
    Operand,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    between,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.model import (
    INSTANCE,
    W,
    ell,
    is_valid,
    k,
    lp_cost,
    n,
    sigma,
    solves_lp,
    starts_on,
    x,
)

N = Symbol("N", INT)()
delta = Symbol("δ", REAL)()
E = Symbol("E", INT, INT)
y = Symbol("y", INT, INT, INT, INT, REAL)
tau = Symbol("τ", INT, INT, REAL)
exp = Symbol("exp", REAL, REAL)

j, t, e = variables("j t e", INT)
"""Any class, any time and any segment of it."""

PLACES = below(N)
CLASSES = INSTANCE.classes
WEIGHTS_ARE_POSITIVE = All(CLASSES, lambda j: W(j) > 0)


def slots(j: Operand) -> Term:
    """2ℓk_j."""
    return rules.slots(ell, k(j))


def shifted(v: Operand, j: Operand, t: Operand, e: Operand) -> Term:
    """z + δ."""
    return rules.shifted(y(v, j, t, e), delta)


def in_support(v: Operand, j: Operand, t: Operand, e: Operand) -> Term:
    """The place is in S_j: it has mass, and is not the request."""
    return (sigma(t) != v) & (y(v, j, t, e) > 0)


@word("|S|")
def support(j: Operand, t: Operand, e: Operand) -> Term:
    """The size of S_j."""
    return Count(PLACES, lambda v: in_support(v, j, t, e))


@word("u")
def exponent(j: Operand, t: Operand, e: Operand) -> Term:
    """τ/(W_j·|S_j|). By (16), z + δ grows by the factor exp(u) on all of S_j."""
    return tau(t, e) * rules.growth_rate(W(j), support(j, t, e))


@word("drained")
def drained(j: Operand, t: Operand, e: Operand) -> Term:
    """What the places other than the request lose in a segment."""
    later = cast(e) + 1
    return Sum(PLACES, lambda v: If(sigma(t) == v, 0, y(v, j, t, e) - y(v, j, t, later)))


def covers(j: Operand, t: Operand, e: Operand) -> Term:
    """(15) holds for class j."""
    return y(sigma(t), j, t, e) >= delta


@word("exp_is_bounded_at")
def exp_is_bounded_at(w: Term) -> Term:
    """All that is assumed of the exponential. Both are true of it for every real w."""
    return And(1 + w <= exp(w), exp(w) - 1 <= w * exp(w))


@word("class_flows")
def class_flows(j: Operand, t: Operand, e: Operand) -> Term:
    """Class j lacks δ on the request, and follows (16) and (17), but not past an event."""
    request, later, u = sigma(t), cast(e) + 1, exponent(j, t, e)

    def by_closed_form(v: Term) -> Term:
        grows = shifted(v, j, t, later) == shifted(v, j, t, e) * exp(u)
        return Implies(in_support(v, j, t, e), grows & (y(v, j, t, later) >= 0))

    def stays_as_it_is(v: Term) -> Term:
        is_outside = (request != v) & ~in_support(v, j, t, e)
        return Implies(is_outside, y(v, j, t, later) == y(v, j, t, e))

    return And(
        y(request, j, t, e) < delta,
        exp_is_bounded_at(u),
        All(PLACES, by_closed_form),  # (16)
        All(PLACES, stays_as_it_is),
        y(request, j, t, later) == y(request, j, t, e) + drained(j, t, e),  # (17)
        y(request, j, t, later) <= delta,
    )


@word("has_event")
def has_event(j: Operand, t: Operand, e: Operand) -> Term:
    """As the segment ends, class j reaches δ on the request, or a place of S_j runs empty."""
    later = cast(e) + 1
    runs_empty = Some(PLACES, lambda v: in_support(v, j, t, e) & (y(v, j, t, later) == 0))
    return covers(j, t, later) | runs_empty


@word("is_segment")
def is_segment(t: Operand, e: Operand) -> Term:
    """All classes flow for the same time, up to the first event in any of them."""
    return And(
        tau(t, e) >= 0,
        All(CLASSES, lambda j: class_flows(j, t, e)),
        Some(CLASSES, lambda j: has_event(j, t, e)),
    )


@word("mass")
def mass(v: Operand, j: Operand, t: Operand) -> Term:
    """The mass at time t, after all its segments."""
    return y(v, j, t, E(t))


@word("starts_spread")
def starts_spread(j: Operand) -> Term:
    """The repaired start: class j has δ on 2ℓk_j places, which are its own points and dummies.

    There is such a start whenever N ≥ n + 2ℓk_j.
    """
    return And(
        All(INSTANCE.points, lambda v: mass(v, j, 0) == If(starts_on(INSTANCE, j, v), delta, 0)),
        All(PLACES, lambda v: (mass(v, j, 0) == 0) | (mass(v, j, 0) == delta)),
        Count(PLACES, lambda v: mass(v, j, 0) > 0) == slots(j),
    )


@word("starts_whole")
def starts_whole(j: Operand) -> Term:
    """The problem's own start: class j has a whole server on each of k_j points."""
    return And(
        All(PLACES, lambda v: mass(v, j, 0) == If(starts_on(INSTANCE, j, v), 1, 0)),
        Count(PLACES, lambda v: mass(v, j, 0) > 0) == k(j),
    )


@word("follows_request")
def follows_request(t: Operand) -> Term:
    """The masses are first those of the time before, and then go through E(t) segments."""
    earlier = cast(t) - 1
    return And(
        E(t) >= 0,
        All(CLASSES, lambda j: All(PLACES, lambda v: y(v, j, t, 0) == mass(v, j, earlier))),
        All(below(E(t)), lambda e: is_segment(t, e)),
    )


def the_setting() -> list[Term]:
    """An instance with positive weights, its places, and δ = 1/(2ℓ)."""
    return [is_valid(INSTANCE), WEIGHTS_ARE_POSITIVE, n <= N, delta == rules.threshold(ell)]


def all_start(starts: Callable[[Term], Term] = starts_spread) -> Term:
    """Every class starts in this way."""
    return All(CLASSES, lambda j: starts(j))


def all_are_followed() -> Term:
    """Every request is followed."""
    return All(INSTANCE.request_times, lambda t: follows_request(t))


def the_flow(starts: Callable[[Term], Term] = starts_spread) -> list[Term]:
    """A run of the flow. It is not assumed that a request is followed until it is served."""
    return [*the_setting(), all_start(starts), all_are_followed()]


@word("no request is left early")
def is_not_left_early() -> Term:
    """Each request is followed until (15) holds, or else for more than ℓN segments.

    The theorem rules the second case out. It is allowed here so that the end is not assumed.
    """
    return All(
        INSTANCE.request_times,
        lambda t: Some(CLASSES, lambda j: covers(j, t, E(t))) | (E(t) > ell * N),
    )


@word("x̃")
def scaled(v: Operand, j: Operand, t: Operand) -> Term:
    """The mass at time t, scaled by 2ℓ."""
    return mass(v, j, t) / delta


AUGMENTED = replace(INSTANCE, k=slots)
"""The instance with 2ℓk_j servers in class j."""


@word("x̃ solves (LP) with 2ℓ times the servers")
def solves_augmented_lp() -> Term:
    """The masses on the dummies are left out."""
    return solves_lp.function(AUGMENTED, scaled)


def at_every_event(claim: Callable[[Term, Term, Term], Term]) -> Term:
    """A claim about (j, t, e) holds for each class, as each request comes and after each event."""
    return All(
        CLASSES,
        lambda j: All(
            INSTANCE.request_times, lambda t: All(between(0, E(t)), lambda e: claim(j, t, e))
        ),
    )


def has_its_mass(j: Operand, t: Operand, e: Operand) -> Term:
    """(13)."""
    return Sum(PLACES, lambda v: y(v, j, t, e)) == k(j)


def is_thin(j: Operand, t: Operand, e: Operand) -> Term:
    """1 − δ ≤ z ≤ 1 on every place."""
    return All(PLACES, lambda v: (y(v, j, t, e) >= 0) & (y(v, j, t, e) <= delta))


def is_wide(j: Operand, t: Operand, e: Operand) -> Term:
    """|S_j| ≥ 2ℓk_j − 1, and it is more while the class lacks δ on the request."""
    return support(j, t, e) >= slots(j) - If(covers(j, t, e), 1, 0)


def eq_18(starts: Callable[[Term], Term] = starts_spread) -> Statement:
    """(13) and (18) hold at every event. From the start `starts_whole`, they do not."""
    return Statement(the_flow(starts), And(*map(at_every_event, [has_its_mass, is_thin, is_wide])))


RATIO = 2 * ell * (2 * ell + 1) / (2 * ell - 1)
"""The flow's competitive ratio."""


def is_competitive() -> Term:
    """The scaled flow costs at most 2ℓ(2ℓ + 1)/(2ℓ − 1) times the solution x."""
    return lp_cost(INSTANCE, scaled) <= RATIO * lp_cost(INSTANCE, x)


def online_linear() -> Statement:
    """The flow is O(ℓ)-competitive against any solution of (LP)."""
    return Statement([*the_flow(), solves_lp(INSTANCE, x)], is_competitive())


def theorem_5_1() -> Statement:
    """Each request ends, with a whole server of one class on it, at the cost of `online_linear`."""
    times = INSTANCE.request_times
    ends = All(times, lambda t: E(t) <= ell * N)
    served = All(times, lambda t: Some(CLASSES, lambda j: scaled(sigma(t), j, t) == 1))  # (22)
    return Statement(
        [*the_flow(), is_not_left_early(), solves_lp(INSTANCE, x)],
        And(
            ends,
            served,
            solves_augmented_lp(),
            is_competitive(),
            6 * ell >= RATIO,
        ),
    )
