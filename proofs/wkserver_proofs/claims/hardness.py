"""Section 2: the reduction from vertex cover."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple

from wkserver.instance import Instance, Point, ServerClass
from wkserver.lower_bounds import Reduction, reduce_vertex_cover, rules
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.runs import positions_of
from wkserver_proofs.evidence import Bounded, Constant, Listed, Supporting
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.logic import Data, Evaluator
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.statements import model
from wkserver_proofs.theorems.hardness import factor, no, yes

_WEIGHTS = (2, 3)
_ATLAS_VERTICES = 7
_AUGMENTATION = Fraction(3, 2)


class _Graph(NamedTuple):
    """A graph on the vertices 0, 1, and so on."""

    nodes: range
    edges: tuple[tuple[int, int], ...]


class _Case(NamedTuple):
    """What the reduction is given."""

    graph: _Graph
    budget: int
    weight: int

    def reduction(self) -> Reduction:
        return reduce_vertex_cover(self.graph, self.budget, weight=self.weight)


_EDGE = _Graph(range(2), ((0, 1),))
_TRIANGLE = _Graph(range(3), ((0, 1), (0, 2), (1, 2)))
_HALVED = _Case(_TRIANGLE, budget=1, weight=4)


@cache
def _least_cover(graph: _Graph) -> Sequence[int]:
    """The first set that covers the edges, in order of size."""
    sets = (own for size in range(len(graph.nodes)) for own in combinations(graph.nodes, size))
    return next(own for own in sets if all(u in own or v in own for u, v in graph.edges))


def _graphs(vertices: int) -> Iterator[_Graph]:
    from networkx import graph_atlas_g  # Slow to import.

    for graph in graph_atlas_g():
        if 1 <= len(graph) <= vertices:
            yield _Graph(range(len(graph)), tuple(graph.edges))


def _graph_scope(vertices: int) -> str:
    return f"every graph of up to {min(vertices, _ATLAS_VERTICES)} vertices, W = 2 and 3, every t"


def _cases(vertices: int) -> Iterator[_Case]:
    for graph in _graphs(vertices):
        for weight in _WEIGHTS:
            yield from (_Case(graph, budget, weight) for budget in range(len(graph.nodes) + 1))


def _has_a_small_cover(case: _Case, augmentation: Fraction | int = 1) -> bool:
    return len(_least_cover(case.graph)) <= augmentation * case.budget


def _yes_cases(vertices: int) -> Iterator[_Case]:
    return filter(_has_a_small_cover, _cases(vertices))


def _no_cases(vertices: int) -> Iterator[_Case]:
    return (case for case in _cases(vertices) if not _has_a_small_cover(case, _AUGMENTATION))


def _reduction_data(case: _Case) -> Data:
    edges = case.graph.edges
    return {
        model.n: len(case.graph.nodes),
        statements.m: len(edges),
        statements.left: lambda e: edges[e][0],
        statements.right: lambda e: edges[e][1],
        statements.budget: case.budget,
        statements.W: case.weight,
    }


def _with_cover(case: _Case, cover: Sequence[int]) -> Data:
    return _reduction_data(case) | {statements.C: value_of(cover, statements.C.sort, {})}


def _yes_data(case: _Case) -> Iterator[Data]:
    """A least cover, and also all the vertices if the budget allows, which may be more than m."""
    yield _with_cover(case, _least_cover(case.graph))
    if case.budget == len(case.graph.nodes):
        yield _with_cover(case, case.graph.nodes)


def _no_data(case: _Case) -> Data:
    """An optimal schedule with augmentation. Whether every cover is large is found by search."""
    instance = case.reduction().instance().augmented(_AUGMENTATION)
    positions = list(positions_of(instance, exact_optimum(instance).schedule))
    if not case.budget:  # The instance then has no heavy class.
        positions.insert(statements.HEAVY, [[] for _ in positions[0]])

    def position(j: int, i: int, t: int) -> int:
        row: list[Point] = positions[j][t]
        return int(row[i]) if i < len(row) else model.NOWHERE

    return _reduction_data(case) | {
        statements.c: _AUGMENTATION,
        statements.has_no_small_cover(): not _has_a_small_cover(case, _AUGMENTATION),
        model.servers: lambda j: len(positions[j][-1]),
        model.f: position,
    }


def _is_the_statements_instance(case: _Case) -> Iterator[str]:
    """The generator gives the servers and the requests that the statements construct."""
    instance, stated = case.reduction().instance(), statements.REDUCTION
    value = Evaluator(_reduction_data(case)).number
    times = range(1, int(value(stated.T)) + 1)
    if instance.requests != tuple(str(value(stated.sigma(t))) for t in times):
        yield "the generator's requests are not those of the statement"
    classes = [(value(stated.W(j)), int(value(stated.k(j)))) for j in range(2)]
    if instance.classes != tuple(ServerClass(weight, k, ()) for weight, k in classes if k):
        yield "the generator's servers are not those of the statement"


def _lazy_schedule_is_cheap(case: _Case) -> Iterator[object]:
    """`Reduction.schedule` saves the light server's needless moves."""
    reduction = case.reduction()
    schedule = reduction.schedule(_least_cover(case.graph))
    yield from check_schedule(reduction.instance(), schedule, method="replay").violations
    yield Bound(schedule.cost, 2 * len(case.graph.edges) * case.weight, "the cover's schedule")


def _halved_costs() -> Iterator[str]:
    for weight in (_HALVED.weight, 9):
        halved = exact_optimum(replace(_HALVED.reduction(), weight=weight).instance()).cost / 2
        yield f"For W = {weight}, the printed cost is {halved}, and W² is {weight**2}."


class _Power(NamedTuple):
    """A reduction with W = n^d, for an ε."""

    graph: _Graph
    budget: int
    exponent: int
    epsilon: Fraction


def _powers() -> Iterator[_Power]:
    """Both sides for one edge, with the least exponent for each ε."""
    for exponent, epsilon in ((3, Fraction(1, 2)), (4, Fraction(3, 8))):
        yield from (_Power(_EDGE, budget, exponent, epsilon) for budget in (0, 1))


def _theorem_data(power: _Power) -> Data:
    weight = reduce_vertex_cover(power.graph, power.budget, exponent=power.exponent).weight
    case = _Case(power.graph, power.budget, weight)
    exponents: Data = {
        statements.d: power.exponent,
        statements.p: power.epsilon.numerator,
        statements.q: power.epsilon.denominator,
    }
    return _with_cover(case, _least_cover(power.graph)) | _no_data(case) | exponents


def _yes_is_tight() -> bool:
    """Two disjoint edges: both heavy servers are placed, and the light one moves in each phase."""
    instance: Instance = Reduction((("1", "2"), ("3", "4")), cover=2, weight=9).instance()
    return exact_optimum(instance).cost == rules.yes_cost(2, 9)


_GENERATOR = Supporting(
    Listed(
        "reductions on up to 4 vertices, which the generator builds as stated",
        partial(_cases, 4),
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
                lambda: next(_yes_data(_Case(_TRIANGLE, budget=2, weight=2))),
                "all graphs, t and W",
            ),
            Bounded(
                lambda size: _graph_scope(4 + size),
                lambda size: _yes_cases(4 + size),
                evaluates(statements.claim_2_1, _yes_data),
            ),
            _GENERATOR,
            Supporting(
                Bounded(
                    lambda size: f"the generator's own schedule for {_graph_scope(5 + size)}",
                    lambda size: _yes_cases(5 + size),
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
                lambda: _no_data(_HALVED),
                "all graphs, t, W and c < 2",
            ),
            Bounded(
                lambda size: f"optima with c = 3/2 for {_graph_scope(4 + size)}",
                lambda size: _no_cases(4 + size),
                evaluates(statements.claim_2_2, _no_data),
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
                f"a triangle, with t = 1 and W = {_HALVED.weight}",
                partial(statements.claim_2_2, a_move_costs=Fraction(1, 2)),
                lambda: _no_data(_HALVED),
                "The least W for a triangle. The paper takes W = n^d, such as 9.",
                lambda: _HALVED.reduction().instance(),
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
