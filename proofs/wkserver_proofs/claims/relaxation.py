"""Section 1.3: the optimum, and its relaxation."""

from collections.abc import Iterator

import z3

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Server
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import cheaper_schedule, check_schedule
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import (
    ALL_SIZES,
    exact_optimum,
    exact_relaxation,
    holds,
)
from wkserver_proofs.claims.hard_cases import crowded_instances
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Constant, Supporting, Tested
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.kernel import Obligation
from wkserver_proofs.logic import Data, Evaluator, Unproved
from wkserver_proofs.statements import relaxation as statements
from wkserver_proofs.statements.model import INSTANCE, everywhere, x
from wkserver_proofs.theorems import relaxation as theorems

_FORCED_MOVE = Instance.of([Server(1, start="a")], "ab")


def _optimum_is_right(instance: Instance) -> Iterator[object]:
    best = exact_optimum(instance)
    yield check_schedule(instance, best.schedule, stated_cost=best.lower_bound, method="replay")
    if cheaper := cheaper_schedule(instance, best.cost):
        yield f"Z3 finds a schedule of cost {cheaper.cost}, under {best.cost}"


def _relaxes(instance: Instance) -> Iterator[object]:
    best = exact_optimum(instance)
    yield Bound(exact_relaxation(instance).cost, best.cost, "LP")
    yield from _is_the_statements_solution(instance)


def _optimal_schedule(instance: Instance) -> Data:
    numbering = Numbering(instance)
    return numbering.of_instance() | numbering.of_schedule(exact_optimum(instance).schedule)


def _is_the_statements_solution(instance: Instance) -> Iterator[str]:
    """`from_schedule` builds the very masses that the statement constructs."""
    built = FractionalSolution.from_schedule(instance, exact_optimum(instance).schedule)
    data = _optimal_schedule(instance) | Numbering(instance).of_solution(built)
    agree = everywhere(INSTANCE, lambda v, j, t: x(v, j, t) == statements.occupied(v, j, t))
    if not Evaluator(data).holds(agree):
        yield "from_schedule does not give mass 1 just where the schedule has a server"


def _printed_lp_exceeds_optimum() -> Iterator[str]:
    """No other solution does better than the one that the statement constructs."""
    halved = exact_optimum(_FORCED_MOVE).cost / 2
    a1, b1, a2, b2 = z3.Reals("a1 b1 a2 b2")  # x at times 1 and 2. The paper leaves time 0 open.
    feasible = [a1 >= 1, b1 >= 0, a1 + b1 <= 1, a2 >= 0, b2 >= 1, a2 + b2 <= 1]
    moved = z3.Sum([z3.If(change > 0, change, -change) for change in (a2 - a1, b2 - b1)])
    if not holds(Obligation("LP ≥ 1", feasible, moved / 2 >= 1)) or halved >= 1:
        raise Unproved("another solution of (LP) costs no more than the optimum")
    yield f"The printed cost of the optimum is {halved}, but (LP) is at least 1."


def _has_no_gap() -> bool:
    return exact_relaxation(_FORCED_MOVE).cost == exact_optimum(_FORCED_MOVE).cost > 0


CLAIMS = (
    Claim(
        "optimum",
        "The dynamic program returns a feasible schedule, and Z3 finds none cheaper.",
        where="Section 1.3 defines the problem; the algorithm is not the paper's.",
        code=[optimum],
        evidence=[
            Bounded(small_scope, small_instances, _optimum_is_right),
            Tested(
                "crowded instances, some with weights of 0, 10^-9 or 10^30",
                crowded_instances(10, weights=strategies.extreme_weights()),
                _optimum_is_right,
                share=1 / 3,
            ),
        ],
    ),
    Claim(
        "relaxation",
        "Every schedule with no extra servers gives a solution of (LP) that costs no more: mass 1 "
        "wherever it has a server. So LP ≤ OPT. Unlike in the paper, a move costs its whole "
        "weight, a server may start unplaced, and x is at most 1, begins at the start and pays "
        "only to rise. The other proved claims have these conventions too, and their extra servers "
        "start unplaced unless they say otherwise. `relax` is only tested.",
        where="Section 1.3",
        code=[relax, FractionalSolution.from_schedule],
        evidence=[
            Proved(
                statements.relaxation,
                theorems.relaxation,
                lambda: _optimal_schedule(_FORCED_MOVE),
                ALL_SIZES,
            ),
            Supporting(
                Proved(
                    statements.a_schedule_exists,
                    theorems.a_schedule_exists,
                    lambda: Numbering(_FORCED_MOVE).of_instance(),
                    "every instance has such a schedule, and so (LP) has a solution",
                )
            ),
            Tested(
                "crowded instances",
                crowded_instances(14, weights=strategies.extreme_weights()),
                _relaxes,
                share=1 / 3,
            ),
            Tested(
                "optimal schedules",
                crowded_instances(10),
                evaluates(statements.relaxation, _optimal_schedule),
                share=1 / 5,
            ),
            Constant("The factor 1 is tight: one forced move has LP = OPT.", _has_no_gap),
        ],
    ),
    Claim(
        "relaxation:printed",
        "With the factor ½ in both the integral cost and (LP), LP ≤ OPT.",
        where="Section 1.3",
        evidence=[
            Falsified(
                "one server on a, and requests on a and b",
                statements.printed_relaxation,
                lambda: _optimal_schedule(_FORCED_MOVE),
                "Smallest that holds whatever x is at time 0.",
                lambda: _FORCED_MOVE,
                _printed_lp_exceeds_optimum,
            )
        ],
        counts_as=Standing("slip", "It changes costs by a factor 2, and no theorem."),
        repair="Drop the ½ from the integral cost (claim relaxation).",
    ),
)
