"""Section 5.1: the paper's potential Φ, and (19). What is assumed of ln is among the hypotheses."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Count,
    ForAll,
    If,
    Implies,
    Max,
    Operand,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    variables,
    word,
)
from wkserver_proofs.statements.flow import CLASSES, PLACES, delta, exp, mass, the_flow
from wkserver_proofs.statements.model import INSTANCE, W, ell, f, k, servers
from wkserver_proofs.statements.relaxation import ANY_SCHEDULE, occupied

ln = Symbol("ln", REAL, REAL)


@word("ln is the logarithm")
def is_the_logarithm() -> Term:
    """All that is assumed of the logarithm."""

    def adds(a: Term) -> Term:
        return ForAll(lambda b: Implies((a > 0) & (b > 0), ln(a * b) == ln(a) + ln(b)), REAL)

    return And(
        ForAll(adds, REAL),
        ForAll(lambda a: Implies(a > 0, ln(a) <= a - 1), REAL),
        ForAll(lambda w: ln(exp(w)) == w, REAL),
    )


def height(held: Term) -> Term:
    """ln((1 + δ)/(z + δ)), for a place with this mass."""
    return ln((1 + delta) / rules.shifted(held, delta))


@word("Φ")
def potential(t: Operand) -> Term:
    """The sum of those heights, by weight, wherever the schedule f has no server of the class."""

    def of_class(j: Term) -> Term:
        return Sum(PLACES, lambda v: If(occupied(v, j, t) == 0, height(mass(v, j, t)), 0))

    return Sum(CLASSES, lambda j: W(j) * of_class(j))


@word("cost_y")
def flow_cost(t: Term) -> Term:
    """What the flow pays for the request at time t, before scaling."""

    def of_class(j: Term) -> Term:
        return Sum(INSTANCE.points, lambda v: Max(mass(v, j, t) - mass(v, j, t - 1), 0))

    return Sum(CLASSES, lambda j: W(j) * of_class(j))


@word("cost_f")
def schedule_cost(t: Term) -> Term:
    """What the schedule f pays at time t."""
    return Sum(
        CLASSES, lambda j: W(j) * Count(below(servers(j)), lambda i: f(j, i, t) != f(j, i, t - 1))
    )


def is_amortized(t: Term, divisor: Term, factor: Term) -> Term:
    """(19) at time t, with any two constants."""
    change = potential(t) - potential(t - 1)
    return flow_cost(t) / divisor + change <= factor * schedule_cost(t)


def against_a_schedule() -> list[Term]:
    """A run of the flow, a schedule with no extra servers, and the logarithm."""
    _, *schedule = ANY_SCHEDULE
    return [*the_flow(), *schedule, is_the_logarithm()]


def eq_19() -> Statement:
    """(19), then the same with smaller constants, and the paper's bound on the scaled cost."""
    times, log = INSTANCE.request_times, ln(1 + 1 / delta)
    paid = Sum(times, lambda t: flow_cost(t)) / delta
    allowed = log * Sum(times, lambda t: schedule_cost(t)) + potential(0)
    return Statement(
        against_a_schedule(),
        And(
            All(times, lambda t: is_amortized(t, 4 * ell, log)),
            All(times, lambda t: is_amortized(t, 3 * ell, ln(1 + delta))),
            paid <= 8 * ell * ell * allowed,
        ),
    )


state = Symbol("y", INT, INT, REAL)
request, star = variables("σ j*", INT)


@word("Δ⁺")
def delta_plus() -> Term:
    """The rate at which the mass that enters the request raises Φ, in the classes other than j*."""

    def of_class(j: Term) -> Term:
        def in_support(v: Term) -> Term:
            return (v != request) & (state(v, j) > 0)

        def shifted(v: Term) -> Term:
            return rules.shifted(state(v, j), delta)

        total = Sum(PLACES, lambda v: If(in_support(v), shifted(v), 0))
        inflow = rules.growth_rate(W(j), Count(PLACES, in_support)) * total  # (17)
        return W(j) * inflow / shifted(request)

    return Sum(CLASSES, lambda j: If(j == star, 0, of_class(j)))


def printed_delta_plus() -> Statement:
    """The paper's Δ⁺ ≤ ℓ − 1, wherever (13) and (18) hold and mass flows. It is false."""

    def is_flowing(j: Term) -> Term:
        return And(
            (W(j) > 0) & (k(j) >= 1),
            Sum(PLACES, lambda v: state(v, j)) == k(j),
            All(PLACES, lambda v: (state(v, j) >= 0) & (state(v, j) <= delta)),
            state(request, j) < delta,
        )

    setting = [ell >= 2, delta == rules.threshold(ell), PLACES.has(request), CLASSES.has(star)]
    return Statement([*setting, All(CLASSES, is_flowing)], delta_plus() <= ell - 1)
