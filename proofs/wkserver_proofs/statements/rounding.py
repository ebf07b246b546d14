"""Theorem 1.3, and the trade-off behind it, about the source of the whole rounding."""

from collections.abc import Callable

from wkserver.offline import rounding_steps, rules
from wkserver_proofs.logic import All, And, Implies, Statement, Term
from wkserver_proofs.statements.code import Call, call, schedule_from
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
from wkserver_proofs.statements.stage_one import (
    ANY_RUN,
    PARAMETERS,
    SOLUTION,
    chosen_for_epsilon,
    coverage,
    epsilon,
    g,
    s,
)

SERVER_FACTOR = s / (1 - g)
COST_FACTOR = s / (g * coverage())


def rounding() -> Call:
    """Stage I, Stage II and the assignment to servers, and the positions that they return."""
    return call("positions", rounding_steps, "x, s, g", SOLUTION, PARAMETERS)


def tradeoff() -> Statement:
    """Any scale and gap give a schedule, with a bound on its servers and one on its cost.

    For s = (1 + g)ℓ, the bound on the cost does not depend on ℓ.
    """
    returns, positions = rounding()
    f = schedule_from(INSTANCE, positions)
    return Statement(
        given=ANY_RUN,
        then=And(
            returns,
            is_schedule(INSTANCE, f),
            All(INSTANCE.classes, lambda j: f.servers(j) < SERVER_FACTOR * k(j)),
            cost(INSTANCE, f) <= COST_FACTOR * lp_cost(INSTANCE, x),
            Implies(s == (1 + g) * ell, (1 + g) / (g * g) >= COST_FACTOR),
        ),
    )


def theorem_1_3(gap: Callable[[Term], Term] = rules.repaired_gap) -> Statement:
    """With 2(1 + ε)ℓ times the servers, the cost is O(1/ε) times x. The paper has another `gap`."""
    returns, positions = rounding()
    f = schedule_from(INSTANCE, positions)
    return Statement(
        given=[is_valid(INSTANCE), solves_lp(INSTANCE, x), chosen_for_epsilon(gap)],
        then=And(
            returns,
            is_schedule(INSTANCE, f),
            All(INSTANCE.classes, lambda j: f.servers(j) < (2 + epsilon) * ell * k(j)),
            All(INSTANCE.classes, lambda j: f.servers(j) <= 2 * (1 + epsilon) * ell * k(j)),
            cost(INSTANCE, f) <= (4 + epsilon) * (2 + epsilon) / epsilon * lp_cost(INSTANCE, x),
        ),
    )


def printed_gap_for_small_epsilon() -> Statement:
    """For ε ≤ ½, the paper's own gap does keep the schedule within the theorem's servers."""
    returns, positions = rounding()
    f = schedule_from(INSTANCE, positions)
    for_epsilon = [chosen_for_epsilon(rules.printed_gap), 2 * epsilon <= 1]
    return Statement(
        given=[is_valid(INSTANCE), solves_lp(INSTANCE, x), *for_epsilon],
        then=And(
            returns,
            is_schedule(INSTANCE, f),
            All(INSTANCE.classes, lambda j: f.servers(j) <= 2 * (1 + epsilon) * ell * k(j)),
        ),
    )
