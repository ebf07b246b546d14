"""Belady's rule, and the scaling algorithm of the remark after Theorem 1.2."""

from collections.abc import Iterator
from typing import NamedTuple

from hypothesis import strategies as st

from wkserver.fast.paging import belady
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.offline import scale_solution, scaling_steps
from wkserver.offline.scaling import fullest_class, requests_of_class
from wkserver.paging import belady_steps, choose_slot, next_request, plain_belady
from wkserver.steps import result_of
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import ALL_SIZES, exact_optimum, exact_relaxation
from wkserver_proofs.claims.hard_cases import crowded_instances, long_cycles
from wkserver_proofs.claims.runs import numbering_for, positions_of
from wkserver_proofs.claims.stage_one import SOLUTIONS, small_run
from wkserver_proofs.evidence import Constant, Listed, Supporting, Tested
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import belady as paging
from wkserver_proofs.statements import scaling as statements
from wkserver_proofs.theorems import scaling as theorems
from wkserver_proofs.theorems.belady import run as paging_theorems


class _Paging(NamedTuple):
    """A fractional `cache`, as a solution for one class. Nothing is asked at the `idle` times."""

    cache: FractionalSolution
    idle: frozenset[int] = frozenset()


def _best_cache(instance: Instance) -> FractionalSolution:
    """The dynamic program's optimum, which owes nothing to Belady's rule."""
    return FractionalSolution.from_schedule(instance, exact_optimum(instance).schedule)


_ONE_CLASS = crowded_instances(12, classes=(1,), max_count=3)
_PAGINGS = st.builds(
    _Paging,
    _ONE_CLASS.map(_best_cache) | strategies.fractional_solutions(_ONE_CLASS),
    st.frozensets(st.integers(1, 12), max_size=2),
)
_SHORT_CYCLE = Instance.of("2@1", "abcab")


def _paging_data(case: _Paging) -> Data:
    instance, numbering = case.cache.instance, numbering_for(case.cache)
    (servers,) = instance.classes
    requests: list[Point | None] = [
        None if t in case.idle else point for t, point in enumerate(instance.requests, start=1)
    ]
    rows = result_of(belady_steps(requests, servers.count, servers.starts))
    given: Data = {
        paging.requests: value_of(requests, paging.requests.sort, numbering.number_of),
        paging.slots: servers.count,
        paging.start: value_of(servers.starts, paging.start.sort, numbering.number_of),
        paging.y: lambda v, t: case.cache.mass(0, numbering.points[v], t),
    }
    return numbering.of_instance() | given | numbering.of_result(paging.beladys_rule(), rows)


def _twins_miss_alike(instance: Instance) -> bool:
    (servers,) = instance.classes
    arguments = instance.requests, servers.count, servers.start_points
    return [t for t, _ in belady(*arguments)] == [t for t, _ in plain_belady(*arguments)]


def _belady_is_tight() -> bool:
    misses = list(belady_steps(_SHORT_CYCLE.requests, slots=2))
    return len(misses) == _best_cache(_SHORT_CYCLE).cost


def _scaling_data(solution: FractionalSolution) -> Iterator[Data]:
    """The plain algorithm, and its tuned twin too if that puts a server elsewhere."""
    numbering = numbering_for(solution)
    plain = result_of(scaling_steps(solution))
    tuned = positions_of(solution.instance, scale_solution(solution))
    for positions in [plain] if plain == tuned else [plain, tuned]:
        result = numbering.of_result(statements.scaling_algorithm(), positions)
        yield numbering.of_solution(solution) | result


def _scales_the_optimal_solution(instance: Instance) -> Iterator[object]:
    """The tuned twin, on instances too long to evaluate the formula on."""
    solution, ell = exact_relaxation(instance).solution, len(instance.classes)
    schedule = scale_solution(solution)
    yield check_schedule(instance, schedule, augmentation=ell, method="replay")
    yield Bound(schedule.cost, ell * solution.cost, "the cost")


SCALING_IS_PROVED = Proved(
    statements.scaling, theorems.scaling, lambda: next(_scaling_data(small_run()[0])), ALL_SIZES
)
CLAIMS = (
    Claim(
        "belady",
        "Belady's rule ends, holds each request and keeps to its slots, and it makes no more moves "
        "than any fractional cache of as many slots loads mass. Start points may repeat, and a "
        "request may be None. The misses that it reports on the way are only tested.",
        where='The remark after Theorem 1.2 takes this for granted, as "standard paging".',
        code=[belady_steps, choose_slot, next_request],
        evidence=[
            Proved(
                paging.belady,
                paging_theorems.belady,
                lambda: _paging_data(_Paging(_best_cache(_SHORT_CYCLE))),
                "all requests, slots and starts",
            ),
            Tested(
                "optimal and fractional caches",
                _PAGINGS,
                evaluates(paging.belady, _paging_data),
                share=1 / 3,
            ),
            Supporting(
                Tested(
                    "instances on which the twins miss at the same times",
                    _ONE_CLASS,
                    _twins_miss_alike,
                    share=1 / 4,
                )
            ),
            Constant("The factor 1 is tight: an optimum is a fractional cache.", _belady_is_tight),
        ],
    ),
    Claim(
        "scaling",
        "Giving each request to the class that covers it most, and using Belady's rule in each "
        "class, makes a schedule with at most ℓk_j servers of class j, which costs at most ℓ times "
        "the fractional solution. The paper rounds an optimal solution, and this is for any. "
        "Neither finding that solution nor the running time is part of the proof.",
        where="The remark after Theorem 1.2",
        depends_on=["belady"],
        code=[scaling_steps, requests_of_class, fullest_class, scale_solution],
        evidence=[
            SCALING_IS_PROVED,
            Tested(
                "fractional solutions",
                SOLUTIONS,
                evaluates(statements.scaling, _scaling_data),
                share=1 / 4,
            ),
            Listed("long cycles", long_cycles, _scales_the_optimal_solution),
            Constant("That the factor ℓ is tight is claim conjecture-2-tight."),
        ],
    ),
)
