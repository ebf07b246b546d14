"""Section 2: the reduction from vertex cover."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from wkserver.instance import Instance, ServerClass
from wkserver.lower_bounds import Reduction, reduce_vertex_cover, rules
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.graphs import (
    EDGE,
    HALVED,
    TRIANGLE,
    Case,
    Graph,
    all_cases,
    graph_scope,
    least_cover,
    no_cases,
    no_data,
    reduction_data,
    with_cover,
    yes_cases,
    yes_data,
)
from wkserver_proofs.evidence import Bounded, Constant, Listed, Supporting
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.theorems.hardness import factor, no, yes


def _is_the_statements_instance(case: Case) -> Iterator[str]:
    """The generator gives the servers and the requests that the statements construct."""
    instance, stated = case.reduction().instance(), statements.REDUCTION
    value = Evaluator(reduction_data(case)).number
    times = range(1, int(value(stated.T)) + 1)
    if instance.requests != tuple(str(value(stated.sigma(t))) for t in times):
        yield "the generator's requests are not those of the statement"
    classes = [(value(stated.W(j)), int(value(stated.k(j)))) for j in range(2)]
    if instance.classes != tuple(ServerClass(weight, k, ()) for weight, k in classes if k):
        yield "the generator's servers are not those of the statement"


def _lazy_schedule_is_cheap(case: Case) -> Iterator[object]:
    """`Reduction.schedule` saves the light server's needless moves."""
    reduction = case.reduction()
    schedule = reduction.schedule(least_cover(case.graph))
    yield from check_schedule(reduction.instance(), schedule, method="replay").violations
    yield Bound(schedule.cost, 2 * len(case.graph.edges) * case.weight, "the cover's schedule")


def _halved_costs() -> Iterator[str]:
    for weight in (HALVED.weight, 9):
        halved = exact_optimum(replace(HALVED.reduction(), weight=weight).instance()).cost / 2
        yield f"For W = {weight}, the printed cost is {halved}, and W² is {weight**2}."


class _Power(NamedTuple):
    """A reduction with W = n^d, for an ε."""

    graph: Graph
    budget: int
    exponent: int
    epsilon: Fraction


def _powers() -> Iterator[_Power]:
    """Both sides for one edge, with the least exponent for each ε."""
    for exponent, epsilon in ((3, Fraction(1, 2)), (4, Fraction(3, 8))):
        yield from (_Power(EDGE, budget, exponent, epsilon) for budget in (0, 1))


def _theorem_data(power: _Power) -> Data:
    weight = reduce_vertex_cover(power.graph, power.budget, exponent=power.exponent).weight
    case = Case(power.graph, power.budget, weight)
    exponents: Data = {
        statements.d: power.exponent,
        statements.p: power.epsilon.numerator,
        statements.q: power.epsilon.denominator,
    }
    return with_cover(case, least_cover(power.graph)) | no_data(case) | exponents


def _yes_is_tight() -> bool:
    """Two disjoint edges: both heavy servers are placed, and the light one moves in each phase."""
    instance: Instance = Reduction((("1", "2"), ("3", "4")), cover=2, weight=9).instance()
    return exact_optimum(instance).cost == rules.yes_cost(2, 9)


_GENERATOR = Supporting(
    Listed(
        "reductions on up to 4 vertices, which the generator builds as stated",
        partial(all_cases, 4),
        _is_the_statements_instance,
    )
)

CLAIMS = (
    Claim(
        "claim-2.1",
        "If a graph with m edges has a vertex cover of size at most t (`budget`), the formula "
        "constructs a schedule that costs at most 2mW. The paper's estimate needs t ≤ m, so a "
        "longer cover gives way to one end of each edge. Here W ≥ 1 is any whole weight, a phase "
        "requests each end W times, and servers start unplaced, not on v₀. The graph has no loops; "
        "the generator, which is only tested, makes one an edge to a new point.",
        where="Claim 2.1",
        code=[reduce_vertex_cover, Reduction.schedule],
        evidence=[
            Proved(
                statements.claim_2_1,
                yes.claim_2_1,
                lambda: next(yes_data(Case(TRIANGLE, budget=2, weight=2))),
                "all graphs, t and W",
            ),
            Bounded(
                lambda size: graph_scope(3 + size),
                lambda size: yes_cases(3 + size),
                evaluates(statements.claim_2_1, yes_data),
            ),
            _GENERATOR,
            Supporting(
                Bounded(
                    lambda size: f"the generator's own schedule for {graph_scope(5 + size)}",
                    lambda size: yes_cases(5 + size),
                    _lazy_schedule_is_cheap,
                )
            ),
            Constant("2mW is tight: two disjoint edges cost just that for W = 9.", _yes_is_tight),
        ],
    ),
    Claim(
        "claim-2.2",
        "If every vertex cover has more than ct vertices, and c < 2, every schedule costs at least "
        "W², even with augmentation c. A move costs its whole weight, where the paper has half. "
        "The instance is that of claim-2.1, with the same differences from the paper.",
        where="Claim 2.2",
        code=[reduce_vertex_cover],
        evidence=[
            Proved(
                statements.claim_2_2,
                no.claim_2_2,
                lambda: no_data(HALVED),
                "all graphs, t, W and c < 2",
            ),
            Bounded(
                lambda size: f"optima with c = 3/2 for {graph_scope(4 + size)}",
                lambda size: no_cases(4 + size),
                evaluates(statements.claim_2_2, no_data),
            ),
            _GENERATOR,
            Constant("W² is not known to be tight."),
        ],
    ),
    Claim(
        "claim-2.2:printed",
        "Claim 2.2 holds when a move costs half its weight.",
        where="Claim 2.2, with the cost of Section 1.3",
        evidence=[
            Falsified(
                f"a triangle, with t = 1 and W = {HALVED.weight}",
                partial(statements.claim_2_2, a_move_costs=Fraction(1, 2)),
                lambda: no_data(HALVED),
                "The least W for a triangle. The paper takes W = n^d, such as 9.",
                lambda: HALVED.reduction().instance(),
                _halved_costs,
            )
        ],
        counts_as=Standing("consequence", "It repeats the ½ of relaxation:printed."),
        repair="Drop the ½ (claim claim-2.2). With it, the bound is W²/2, which serves as well.",
    ),
    Claim(
        "theorem-1.1",
        "Take the instance of claim-2.1 with W = n^d, for a whole d ≥ 3/(2ε). The lower bound of "
        "claim-2.2 is then n^(d − 2) ≥ N^(1/2 − ε) times the upper bound of claim-2.1, or more. "
        "Here 0 < ε ≤ ½ is a fraction; any other ε asks no more than a smaller one. N is the "
        "number T of requests, where the paper has the size of the input. Only this gap is proved. "
        "That vertex cover is hard to approximate within c < 2 rests on the unique games "
        "conjecture, and is assumed. That the reduction takes polynomial time is not proved.",
        where="Theorem 1.1: the gap of its reduction",
        depends_on=["claim-2.1", "claim-2.2"],
        code=[reduce_vertex_cover],
        evidence=[
            Proved(
                statements.theorem_1_1,
                factor.theorem_1_1,
                lambda: _theorem_data(next(_powers())),
                "all simple graphs with an edge, t, c < 2 and fractions 0 < ε ≤ ½",
            ),
            Listed(
                "reductions with W = n^d", _powers, evaluates(statements.theorem_1_1, _theorem_data)
            ),
            Constant(
                "3/(2ε) is not tight: the estimates allow 3/(2ε) − 1.",
                lambda: factor.exponents_suffice().is_shown_by(factor.the_factor_is_large()),
            ),
        ],
    ),
)
