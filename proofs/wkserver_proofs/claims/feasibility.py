"""That every algorithm's schedule is what it is stated to be."""

from collections.abc import Iterator

from wkserver.algorithms import compare
from wkserver.instance import Instance
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_result, check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Tested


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
)
