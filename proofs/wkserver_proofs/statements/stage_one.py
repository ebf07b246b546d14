"""Section 4.1: Lemmas 4.1 and 4.2, about the source of Algorithm 2.

They are stated for any scale s ≥ ℓ and gap 0 < g < 1. The paper's x̃ is s·x. It has the scale
(2 + ε/2)ℓ and the gap ε/2, and the repaired gap is ε/(4 + 2ε). That Stage I ends, and so has a
result for Lemma 4.2 to speak of, is part of Lemma 4.1.
"""

from collections.abc import Callable

from wkserver.offline import Parameters, rules, stage_one_steps
from wkserver_proofs.logic import (
    REAL,
    All,
    And,
    Count,
    Floor,
    Implies,
    Operand,
    Statement,
    Term,
    indices,
    variables,
    word,
)
from wkserver_proofs.statements.code import Call, call, record, solution_object
from wkserver_proofs.statements.intervals import all_fit, holds, in_class, on_point, total_price
from wkserver_proofs.statements.model import (
    INSTANCE,
    ell,
    everywhere,
    is_valid,
    k,
    lp_cost,
    sigma,
    solves_lp,
    x,
)

s, g, epsilon = variables("s g ε", REAL)
SOLUTION = solution_object(INSTANCE, x)
PARAMETERS = record(Parameters, classes=ell, scale=s, gap=g)
ANY_RUN = (is_valid(INSTANCE), solves_lp(INSTANCE, x), s >= ell, (g > 0) & (g < 1))


def stage_one() -> Call:
    """Stage I, and the intervals ȳ that it returns."""
    return call("ȳ", stage_one_steps, "x, s, g", SOLUTION, PARAMETERS)


@word("x̄")
def rounded(v: Operand, j: Operand, t: Operand) -> Term:
    """How many of Stage I's intervals class j has on the point v at time t."""
    stays = stage_one().result
    return Count(
        indices(stays),
        lambda m: And(stays[m].class_index == j, stays[m].point == v, holds(stays[m], t)),
    )


@word("d")
def coverage() -> Term:
    """The factor by which Stage I covers each request."""
    return Floor(s - ell) + 1


@word("s and g are those for ε")
def chosen_for_epsilon(gap: Callable[[Term], Term]) -> Term:
    """The paper's scale, and this gap."""
    return And(
        (epsilon > 0) & (epsilon < 1), s == rules.paper_scale(epsilon, ell), g == gap(epsilon)
    )


def lemma_4_1() -> Statement:
    """(7): x̃ − 1 < x̄ < x̃ + g."""

    def is_sandwiched(v: Term, j: Term, t: Term) -> Term:
        scaled = s * x(v, j, t)
        return (scaled - 1 < rounded(v, j, t)) & (rounded(v, j, t) < scaled + g)

    returns, stays = stage_one()
    return Statement(ANY_RUN, And(returns, all_fit(stays), everywhere(INSTANCE, is_sandwiched)))


def lemma_4_2_i() -> Statement:
    """The intervals cost at most s/g times the solution."""
    return Statement(ANY_RUN, total_price(stage_one().result) <= s / g * lp_cost(INSTANCE, x))


def lemma_4_2_ii() -> Statement:
    """Each request lies in d intervals, which is more than ℓ at the paper's scale."""
    stays = stage_one().result
    covered = All(INSTANCE.request_times, lambda t: on_point(stays, sigma(t), t) >= coverage())
    paper_scale = (epsilon > 0) & (s == rules.paper_scale(epsilon, ell))
    return Statement(ANY_RUN, covered & Implies(paper_scale, coverage() > ell))


def lemma_4_2_iii(gap: Callable[[Term], Term] = rules.repaired_gap) -> Statement:
    """Class j has fewer than s·k_j/(1 − g) intervals at a time. The paper has another `gap`."""
    stays = stage_one().result

    def fewer_than(factor: Term) -> Term:
        return All(
            INSTANCE.classes,
            lambda j: All(INSTANCE.times, lambda t: in_class(stays, j, t) < factor * k(j)),
        )

    for_epsilon = Implies(chosen_for_epsilon(gap), fewer_than((2 + epsilon) * ell))
    return Statement(ANY_RUN, fewer_than(s / (1 - g)) & for_epsilon)
