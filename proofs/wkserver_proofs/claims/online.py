"""Theorem 1.4: the flow, rounded class by class."""

from collections.abc import Iterator
from fractions import Fraction

from wkserver.algorithms import solve
from wkserver.instance import Instance, Server
from wkserver.online import PaperAlgorithm, draw, online_steps
from wkserver.online.flow import TOLERANCE
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import ALL_SIZES, exact_relaxation
from wkserver_proofs.claims.flow import EVERY_SEGMENT, SHORT_RUNS, small_run
from wkserver_proofs.claims.hard_cases import crowded_instances, long_cycles
from wkserver_proofs.claims.online_runs import draws_fairly, is_the_flow_rounded, whole_runs
from wkserver_proofs.evidence import Constant, Listed, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.outcomes import outcome_faults
from wkserver_proofs.statements import online as statements
from wkserver_proofs.theorems.online import joined


def _every_outcome(instance: Instance) -> Iterator[object]:
    ell, mean = len(instance.classes), solve(instance, "online").expected_cost
    assert mean is not None
    yield from outcome_faults(instance, mean)
    ratio = Fraction(8 * ell * (2 * ell + 1), 2 * ell - 1)
    yield Bound(mean, ratio * exact_relaxation(instance).cost, "the expected cost")


def _instances_to_draw_on() -> list[Instance]:
    return [Instance.of("2@1", [*range(5)] * 4), Instance.of("1@2,2@1", [*range(14)] * 2)]


def _corner_cases() -> list[Instance]:
    return [
        Instance.of("1@0", "abca"),
        Instance.of([Server(2, 2, "a"), Server(0)], "abcdeb"),
        Instance.of([Server(1, 2, "a")], "bcdefab"),
    ]


_HOLDS = evaluates(statements.theorem_1_4, whole_runs, TOLERANCE)
CLAIMS = (
    Claim(
        "theorem-1.4",
        "For every draw, the online algorithm gives a schedule with 2ℓk_j servers in class j. Its "
        "expected cost is at most 8ℓ(2ℓ + 1)/(2ℓ − 1) ≤ 24ℓ times that of any solution of (LP), "
        "and of any schedule with k_j servers. The paper has O(ℓ² log ℓ). The requests are fixed "
        "before the draw, and the expectation is written as a mean over each class's outcomes. The "
        "rounding is read from its source. The flow is any run of the model of eq-18, in exact "
        "reals and not in the code's floats. The formula does not build that run (see claim "
        "flow-events). No step of either part names a later request, but being online is no "
        "conclusion of the formula. That the code hands the flow's masses to the rounding, and "
        "draws uniformly, is only tested. A class of weight 0 is the last, as in every `Instance`, "
        "and serves every request. The running time is not proved.",
        where="Theorem 1.4, with the flow's start repaired",
        depends_on=["theorem-5.1", "lemma-5.2", "relaxation"],
        code=[online_steps, PaperAlgorithm, draw],
        evidence=[
            Proved(
                statements.theorem_1_4,
                joined.theorem_1_4,
                lambda: next(whole_runs(small_run())),
                f"{ALL_SIZES}, with the flow's model in exact reals",
                TOLERANCE,
            ),
            Tested(
                f"crowded instances, in every outcome and {EVERY_SEGMENT}",
                SHORT_RUNS,
                _HOLDS,
                floats=True,
                share=1 / 20,
            ),
            Listed(
                "instances with a weight of 0, or with servers that share a point",
                _corner_cases,
                _HOLDS,
                floats=True,
            ),
            Tested(
                "longer ones, some with extreme weights, by the schedule of every outcome",
                crowded_instances(
                    40, max_count=1, online=True, weights=strategies.extreme_weights()
                ),
                _every_outcome,
                share=1 / 8,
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
                    share=1 / 8,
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
