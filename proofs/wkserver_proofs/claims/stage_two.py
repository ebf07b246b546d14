"""Section 4.2: Stage II, the weighted interval cover, with all its evidence."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from wkserver.instance import Instance
from wkserver.offline import Stay, cover, cover_point, discretize, stage_two_steps
from wkserver.offline.stays import price
from wkserver.steps import result_of
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.hard_cases import Run, Stays, nested_stays, scattered_stays
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.claims.stage_one import RUNS, RUNS_DRAWN, small_run
from wkserver_proofs.evidence import Listed, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import stage_two as statements
from wkserver_proofs.theorems import stage_two as theorems


def _real_runs(instance: Instance, stays: Sequence[Stay], y: Sequence[Fraction]) -> Iterator[Data]:
    """The plain Stage II, and its tuned twin too if that chooses other intervals."""
    numbering = Numbering(instance, (stay.point for stay in stays))
    offered = value_of(stays, statements.offered.sort, numbering.number_of)
    data = numbering.of_instance()
    data |= {statements.offered: offered, statements.y: y.__getitem__}
    plain = tuple(result_of(stage_two_steps(instance, stays)))
    for chosen in dict.fromkeys([plain, cover(instance, stays)]):
        yield data | numbering.of_result(statements.stage_two(), chosen)


def _against_stage_one(run: Run) -> Iterator[Data]:
    """y is 1/d of each interval of Stage I, as in the paper."""
    solution, parameters = run
    stays = discretize(*run)
    return _real_runs(solution.instance, stays, [1 / parameters.coverage] * len(stays))


def _against_the_cheapest(case: Stays) -> Iterator[Data]:
    """y is the cheapest of all sets of intervals that cover the requests."""
    instance, stays = case
    cheapest: set[Stay] = set()
    for point in instance.points:
        own = [stay for stay in stays if stay.point == point]
        subsets = (some for size in range(len(own) + 1) for some in combinations(own, size))
        covers = (some for some in subsets if _covers(instance, point, some))
        cheapest.update(min(covers, key=lambda some: sum(price(instance, s) for s in some)))
    return _real_runs(instance, stays, [Fraction(stay in cheapest) for stay in stays])


def _twins_agree(case: Stays) -> bool:
    return cover(*case) == tuple(result_of(stage_two_steps(*case)))


def _covers(instance: Instance, point: str, stays: Sequence[Stay]) -> bool:
    times = (t for t, request in enumerate(instance.requests, start=1) if request == point)
    return all(any(stay.begin <= t < stay.end for stay in stays) for t in times)


CLAIMS = (
    Claim(
        "interval-cover",
        "If the intervals on offer have a fractional cover, Stage II ends, and chooses some of "
        "them that cover every request and cost no more than that cover. The paper solves each "
        "(LP_v) and cites total unimodularity; this is about a dynamic program for it. The costs "
        "are those of claim lp-forms, and are added over all points.",
        where="Section 4.2, (LP_v)",
        code=[cover_point, stage_two_steps],
        evidence=[
            Proved(
                statements.interval_cover,
                theorems.interval_cover,
                lambda: next(_against_stage_one(small_run())),
                "all instances, intervals and fractional covers",
            ),
            Tested(
                "sets of nested intervals, against the cheapest of all their subsets",
                nested_stays(),
                evaluates(statements.interval_cover, _against_the_cheapest),
                share=1 / 4,
            ),
            Tested(
                f"{RUNS_DRAWN}, against 1/d of Stage I's intervals",
                RUNS,
                evaluates(statements.interval_cover, _against_stage_one),
                share=1 / 10,
            ),
            Supporting(
                Listed("sets of intervals on which the twins agree", scattered_stays, _twins_agree)
            ),
        ],
    ),
)
