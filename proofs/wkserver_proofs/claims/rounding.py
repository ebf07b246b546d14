"""Theorem 1.3, and the trade-off behind it."""

import math
from collections.abc import Iterator
from fractions import Fraction

import z3

from wkserver.algorithms import compare
from wkserver.instance import Instance
from wkserver.offline import Parameters, round_solution, rules, schedule_stays
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_result, check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims import stage_two
from wkserver_proofs.claims.common import ALL_SIZES, exact_relaxation, together
from wkserver_proofs.claims.hard_cases import (
    Run,
    crowded_instances,
    nested_stays,
    overflows,
)
from wkserver_proofs.claims.offline_runs import keeps_every_stay, keeps_theorem_1_3
from wkserver_proofs.claims.relaxation import relaxation_steps
from wkserver_proofs.claims.stage_one import ALL_PARAMETERS, RUNS, RUNS_DRAWN, SOLUTIONS
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Constant, Listed, Proof, Supporting, Tested
from wkserver_proofs.kernel import Obligation


def tradeoff_steps() -> Iterator[Obligation]:
    """From the lemmas to the two bounds."""
    s, g, d, ell, c, eta = z3.Reals("s g d ell c eta")
    solution, intervals, schedule = z3.Reals("solution intervals schedule")
    yield Obligation(
        "ȳ/d is a fractional cover, so the schedule costs at most s/(g·d) times the solution",
        [g > 0, d >= 1, g * intervals <= s * solution, schedule <= intervals / d],
        schedule <= rules.cost_factor(s, g, d) * solution,
    )
    used, busy, bound = z3.Reals("used busy bound")
    yield Obligation(
        "one more interval: a server is placed only if all are busy, so they stay under the bound",
        [used < bound, busy <= used, busy + 1 < bound],
        z3.If(busy == used, used + 1, used) < bound,
    )
    yield Obligation(
        "the servers placed at the start are under the bound",
        [g > 0, g < 1, s >= 1, c >= 1, used <= c],
        used < rules.server_factor(s, g) * c,
    )
    widest = rules.widest_gap(s, c)
    yield Obligation(
        "for any augmentation C > s, the gap 1 − s/C is allowed, and uses just C",
        [s >= 1, c > s],
        (widest > 0) & (widest < 1) & (rules.server_factor(s, widest) == c),
    )
    yield Obligation(
        "s = (1 + η)ℓ and g = η give (1 + η)ℓ/(1 − η) and (1 + η)/η², as d > s − ℓ",
        [ell >= 1, eta > 0, eta < 1, s == (1 + eta) * ell, d > s - ell],
        (rules.server_factor(s, eta) == (1 + eta) * ell / (1 - eta))
        & (rules.cost_factor(s, eta, d) <= (1 + eta) / (eta * eta)),
    )


def theorem_steps() -> Iterator[Obligation]:
    """The repaired parameters in the trade-off."""
    e, ell, d = z3.Reals("epsilon ell d")
    s, g = rules.paper_scale(e, ell), rules.repaired_gap(e)
    given = [ell >= 1, e > 0, e < 1, d > ell]
    yield Obligation(
        "the servers are within 2(1 + ε)ℓk", given, rules.server_factor(s, g) <= 2 * (1 + e) * ell
    )
    yield Obligation(
        "the cost factor is at most (4 + ε)(2 + ε)/ε, which is under 15/ε",
        given,
        (rules.cost_factor(s, g, d) <= (4 + e) * (2 + e) / e) & ((4 + e) * (2 + e) < 15),
    )


_TRADEOFF = together(
    stage_two.cover_steps,
    tradeoff_steps,
)
_TRADEOFF_JOINED = (
    "the inductions of lemma-4.1, lemma-4.2-i to -iii and interval-cover. Stage II keeps a subset "
    "of the intervals, and each that begins after time 0 takes at most one move."
)


def _keeps_bounds(run: Run, servers: Fraction, ratio: Fraction) -> Iterator[object]:
    solution, schedule = run[0], round_solution(*run).schedule
    yield from check_schedule(
        solution.instance, schedule, augmentation=servers, method="replay"
    ).violations
    yield Bound(schedule.cost, ratio * solution.cost, "the cost")


def _tradeoff(run: Run) -> Iterator[object]:
    s, g, ell = run[1].scale, run[1].gap, run[1].classes
    return _keeps_bounds(run, s / (1 - g), s / (g * (math.floor(s - ell) + 1)))


def _theorem(instance: Instance) -> Iterator[object]:
    ell, solution = len(instance.classes), exact_relaxation(instance).solution
    for e in (Fraction(1, 10), Fraction(9, 10)):
        run = solution, Parameters.repaired(ell, e)
        yield from _keeps_bounds(run, (2 + e) * ell, (4 + e) * (2 + e) / e)


def _all_feasible(instance: Instance) -> Iterator[object]:
    results, left_out = compare(instance)
    yield from (f"{name} did not run: {reason}" for name, reason in left_out.items())
    for result in results:
        if result.schedule is not None:
            check = check_schedule(
                instance,
                result.schedule,
                augmentation=result.augmentation,
                stated_cost=result.cost,
                method="replay",
            )
            yield from (f"{result.algorithm}, {violation}" for violation in check.violations)


def _all_check_out(instance: Instance) -> Iterator[str]:
    """By Z3, and with all else that a result states."""
    for result in compare(instance).results:
        yield from (f"{result.algorithm}, {v}" for v in check_result(instance, result).violations)


CLAIMS = (
    Claim(
        "feasibility",
        "Every algorithm's schedule serves every request, within the servers and at the cost that "
        "it states.",
        where="Theorems 1.3 and 1.4 take this for granted.",
        code=[compare],
        evidence=[
            Bounded(
                lambda size: small_scope(size - 1),
                lambda size: small_instances(size - 1),
                _all_feasible,
            ),
            Tested(
                "crowded instances",
                crowded_instances(14, weights=strategies.extreme_weights()),
                _all_feasible,
                share=1 / 4,
            ),
            Tested(
                "crowded instances, with every check of a result",
                crowded_instances(10, max_count=1),
                _all_check_out,
                share=1 / 25,
            ),
        ],
    ),
    Claim(
        "tradeoff",
        "For any s ≥ ℓ and 0 < g < 1, with d = ⌊s − ℓ⌋ + 1, the rounding uses fewer than "
        "s·k_j/(1 − g) servers of class j, and costs at most s/(g·d) times any fractional "
        "solution with x ≤ 1. So any augmentation (1 + ε)ℓ gives a ratio that depends on ε alone.",
        where="Beyond the paper: the argument of Section 4, with its parameters left free",
        depends_on=["lemma-4.2-i", "lemma-4.2-ii", "lemma-4.2-iii", "interval-cover"],
        code=[round_solution, schedule_stays],
        evidence=[
            Proof(ALL_PARAMETERS, _TRADEOFF, joined=_TRADEOFF_JOINED),
            Tested(RUNS_DRAWN, RUNS, _tradeoff, share=1 / 3),
            Supporting(
                Tested(
                    "sets of nested stays, given to servers",
                    nested_stays(),
                    keeps_every_stay,
                    share=1 / 2,
                )
            ),
            Constant("Neither factor is known to be tight for the schedule."),
        ],
    ),
    Claim(
        "theorem-1.3",
        "With the repaired gap, rounding an optimal solution uses at most (2 + ε)ℓk_j ≤ "
        "2(1 + ε)ℓk_j servers of class j, and costs at most (4 + ε)(2 + ε)/ε times LP ≤ OPT.",
        where="Theorem 1.3, except for its running time",
        depends_on=["tradeoff", "relaxation"],
        code=[round_solution, Parameters.repaired],
        evidence=[
            Proof(
                f"{ALL_SIZES}, all ε",
                together(_TRADEOFF, relaxation_steps, theorem_steps),
                joined=f"the sums of relaxation, and {_TRADEOFF_JOINED}",
            ),
            Bounded(
                lambda size: f"ε = 1/10 and 9/10; {small_scope(size)}", small_instances, _theorem
            ),
            Supporting(
                Tested(
                    "fractional solutions, through solve", SOLUTIONS, keeps_theorem_1_3, share=1 / 5
                )
            ),
            Supporting(
                Listed(
                    "solutions that overflow the printed gap",
                    lambda: [overflow.solution for overflow in overflows()],
                    keeps_theorem_1_3,
                )
            ),
            Constant("The cost factor is not tight, as d > ℓ. The servers' is not known to be."),
        ],
    ),
)
