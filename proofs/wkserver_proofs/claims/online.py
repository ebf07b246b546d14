"""Theorem 1.4: the flow, rounded class by class."""

from collections.abc import Iterator
from fractions import Fraction

import z3

from wkserver.algorithms import solve
from wkserver.instance import Instance
from wkserver.online import PaperAlgorithm, draw, rules
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import (
    ALL_SIZES,
    exact_relaxation,
)
from wkserver_proofs.claims.hard_cases import crowded_instances, long_cycles
from wkserver_proofs.claims.online_runs import draws_fairly, is_the_flow_rounded
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Constant, Listed, Proof, Supporting, Tested
from wkserver_proofs.kernel import Obligation
from wkserver_proofs.outcomes import outcome_faults


def theorem_steps() -> Iterator[Obligation]:
    """The product of the two ratios."""
    ell, expected, fractional, lp = z3.Reals("ell expected fractional lp")
    yield Obligation(
        "the two ratios multiply to 8ℓ(2ℓ + 1)/(2ℓ − 1) ≤ 24ℓ",
        [
            ell >= 1,
            expected <= rules.ROUNDING_FACTOR * fractional,
            fractional <= rules.fractional_ratio(ell) * lp,
        ],
        z3.And(
            expected <= rules.competitive_ratio(ell) * lp,
            rules.competitive_ratio(ell) == 8 * ell * (2 * ell + 1) / (2 * ell - 1),
            rules.competitive_ratio(ell) <= 24 * ell,
        ),
    )


def _every_outcome(instance: Instance) -> Iterator[object]:
    ell, mean = len(instance.classes), solve(instance, "online").expected_cost
    assert mean is not None
    yield from outcome_faults(instance, mean)
    ratio = Fraction(8 * ell * (2 * ell + 1), 2 * ell - 1)
    yield Bound(mean, ratio * exact_relaxation(instance).cost, "the expected cost")


def _instances_to_draw_on() -> list[Instance]:
    return [Instance.of("2@1", [*range(5)] * 4), Instance.of("1@2,2@1", [*range(14)] * 2)]


CLAIMS = (
    Claim(
        "theorem-1.4",
        "Every outcome of the online algorithm uses at most 2ℓk_j servers of class j. The expected "
        "cost is at most 8ℓ(2ℓ + 1)/(2ℓ − 1) ≤ 24ℓ times LP, and so times OPT.",
        where="Theorem 1.4, except for its running time. The paper has O(ℓ² log ℓ).",
        depends_on=["theorem-5.1", "lemma-5.2", "relaxation"],
        code=[PaperAlgorithm, draw],
        evidence=[
            Proof(
                f"{ALL_SIZES}, with the flow in exact reals",
                theorem_steps,
                joined="what joins online-linear and lemma-5.2. Each class's scaled mass is a "
                "fractional cache for the requests that it serves; LP ≤ OPT is claim relaxation. "
                "A class of weight 0 serves every request, at cost 0, and no mass flows.",
            ),
            Bounded(
                lambda size: f"every outcome, for {small_scope(size)}",
                small_instances,
                _every_outcome,
            ),
            Tested(
                "crowded instances, in every outcome",
                crowded_instances(
                    40, max_count=1, online=True, weights=strategies.extreme_weights()
                ),
                _every_outcome,
                share=1 / 4,
            ),
            Listed("long cycles, in every outcome", long_cycles, _every_outcome),
            Supporting(
                Listed(
                    "long cycles, against the flow and its rounding run apart",
                    long_cycles,
                    is_the_flow_rounded,
                    floats=True,
                )
            ),
            Supporting(
                Tested(
                    "crowded instances, against the flow and its rounding run apart",
                    crowded_instances(60, online=True),
                    is_the_flow_rounded,
                    floats=True,
                    share=1 / 4,
                )
            ),
            Supporting(
                Listed(
                    "instances, for the draw of the outcome", _instances_to_draw_on, draws_fairly
                )
            ),
            Constant("The ratio is not known to be tight."),
        ],
    ),
)
