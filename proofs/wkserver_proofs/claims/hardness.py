"""Section 2: the reduction from vertex cover."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, count
from typing import TYPE_CHECKING

import z3

from wkserver.instance import Instance
from wkserver.lower_bounds import Reduction, reduce_vertex_cover, rules
from wkserver_proofs.checkers import check_schedule
from wkserver_proofs.claim import Claim, Standing
from wkserver_proofs.claims.common import at_most, exact_optimum, holds
from wkserver_proofs.evidence import Bounded, Constant, Counterexample, Proof, Symbolic
from wkserver_proofs.kernel import Obligation
from wkserver_proofs.smt import find_model, solver_for

if TYPE_CHECKING:
    from networkx import Graph

_WEIGHTS = (2, 3)
_ATLAS_VERTICES = 7
_TRIANGLE = (("1", "2"), ("1", "3"), ("2", "3"))
_HALVED = Reduction(_TRIANGLE, cover=1, weight=4)


def yes_steps() -> Iterator[Obligation]:
    """Claim 2.1."""
    heavy = z3.Function("heavy", z3.IntSort(), z3.BoolSort())
    u, v, request = z3.Ints("u v request")
    light = z3.If(heavy(u), v, u)
    yield Obligation(
        "in the phase of a covered edge, one place for the light server serves every request",
        [heavy(u) | heavy(v), (request == u) | (request == v)],
        heavy(request) | (request == light),
    )
    cover, m, w, moves = z3.Reals("cover m W moves")
    yield Obligation(
        "placing at most m heavy servers, and a move for each of the mW phases, is within 2mW",
        [w >= 1, cover <= m, moves <= m * w],
        (cover * w + moves <= rules.yes_cost(m, w)) & (rules.yes_cost(m, w) == 2 * m * w),
    )


def no_steps() -> Iterator[Obligation]:
    """Claim 2.2."""
    heavy = z3.Function("heavy", z3.IntSort(), z3.BoolSort())
    u, v, before, after, seen, moves = z3.Ints("u v before after seen moves")
    served = [heavy(u) | (before == u), heavy(v) | (after == v)]
    yield Obligation(
        "one more request on an edge that no heavy server covers: the light server moves",
        [u != v, ~heavy(u), ~heavy(v), *served, moves >= seen - 1],
        moves + z3.If(before != after, 1, 0) >= (seen + 1) - 1,
    )
    w, rounds, paid, cost, c = z3.Reals("W rounds paid cost c")
    yield Obligation(
        "one more round: a heavy server moves, or a phase of 2W requests is uncovered",
        [w >= 1, paid >= rounds * w, (cost >= w) | (cost >= 2 * w - 1)],
        paid + cost >= (rounds + 1) * w,
    )
    yield Obligation(
        "W rounds make W²", [rounds == w, paid >= rounds * w], paid >= rules.no_cost(w)
    )
    yield Obligation(
        "an augmentation under 2 leaves one light server", [c >= 1, c < 2], z3.ToInt(c) == 1
    )


def exponent_steps(slack: int = 0) -> Iterator[Obligation]:
    """Theorem 1.1, from the two claims, with d that much under its bound."""
    n, m, w = z3.Reals("n m W")
    yield Obligation(
        "the two sides are a factor W/n² apart, and there are at most n²W² requests",
        [n >= 2, m >= 1, 2 * m <= n * (n - 1), w >= 1],
        (rules.no_cost(w) / rules.yes_cost(m, w) >= w / (n * n))
        & (rules.reduction_length(m, w) <= n * n * w * w),
    )
    e, d, log_n, log_length, log_ratio = z3.Reals("epsilon d log_n log_length log_ratio")
    yield Obligation(
        "with W = n^d and d ≥ 3/(2ε), that factor is at least N^(1/2 − ε)",
        [
            *(e > 0, 2 * e <= 1, d + slack >= rules.least_exponent(e), log_n > 0),
            *(log_ratio >= (d - 2) * log_n, log_length <= (2 * d + 2) * log_n),
        ],
        2 * log_ratio >= (1 - 2 * e) * log_length,
    )


def _symbolic_round(size: int) -> Iterator[Obligation]:
    """Each pair is an edge or not, and only an edge has a phase. The heavy servers stand still."""
    n = 5 + size
    edge = {(u, v): z3.Bool(f"edge_{u}_{v}") for u, v in combinations(range(n), 2)}
    heavy = [z3.Bool(f"heavy_{v}") for v in range(n)]
    uncovered = z3.Or(*(edge[u, v] & ~heavy[u] & ~heavy[v] for u, v in edge))
    for weight in (2, 3):
        times, light, served, moves = count(1), z3.Int("light_0"), [], []
        for u, v in edge:
            for request in (
                Reduction(((str(u), str(v)),), 0, weight).instance().requests[: 2 * weight]
            ):
                before, light = light, z3.Int(f"light_{next(times)}")
                served.append(z3.Implies(edge[u, v], heavy[int(request)] | (light == int(request))))
                moves.append(z3.If(light != before, 1, 0))
        name = f"for W = {weight}, a round with an uncovered edge costs at least W"
        yield Obligation(name, [uncovered, *served], z3.Sum(moves) >= weight)


def _least_cover(graph: "Graph[int]") -> set[int]:
    """Z3 finds a cover, having shown that there is none of each smaller size."""
    chosen = {v: z3.Bool(f"chosen_{v}") for v in graph}
    covering = [chosen[u] | chosen[v] for u, v in graph.edges]
    models = (
        find_model(solver_for(*covering, z3.AtMost(*chosen.values(), size)), 30) for size in count()
    )
    model = next(model for model in models if model is not None)
    return {v for v in graph if z3.is_true(model.eval(chosen[v], True))}


def _graphs(size: int) -> Iterator["Graph[int]"]:
    from networkx import graph_atlas_g  # Slow to import.

    return (graph for graph in graph_atlas_g() if 1 <= len(graph) <= 5 + size)


def _yes_side(graph: "Graph[int]") -> Iterator[object]:
    cover, m = _least_cover(graph), graph.number_of_edges()
    for weight in _WEIGHTS:
        for t in range(len(cover), len(graph) + 1):
            reduction = reduce_vertex_cover(graph, t, weight=weight)
            instance, schedule = reduction.instance(), reduction.schedule(cover)
            yield from check_schedule(instance, schedule, method="replay").violations
            yield from at_most(
                schedule.cost, 2 * m * weight, f"{graph.edges}: the cover's schedule"
            )
            yield from at_most(exact_optimum(instance).cost, schedule.cost, "the optimum")


def _no_side(graph: "Graph[int]") -> Iterator[str]:
    """Any t and c < 2 with ⌊ct⌋ under the least cover give ⌊ct⌋ heavy servers and one light one."""
    for weight in _WEIGHTS:
        for heavy in range(len(_least_cover(graph))):
            instance = reduce_vertex_cover(graph, heavy, weight=weight).instance()
            cost = exact_optimum(instance).cost
            yield from at_most(weight**2, cost, f"{graph.edges}, {heavy} heavy: W² against OPT")


def _graph_scope(size: int) -> str:
    return f"every graph of up to {min(5 + size, _ATLAS_VERTICES)} vertices, W = 2 and 3, every t"


def _halved_cost() -> Iterator[str]:
    reductions = (_HALVED, replace(_HALVED, weight=9))
    costs = {r.weight: exact_optimum(r.instance()).cost / 2 for r in reductions}
    if all(cost < w * w for w, cost in costs.items()):
        yield from (f"For W = {w}, the printed cost is {c} < {w * w}." for w, c in costs.items())


def _yes_is_tight() -> bool:
    """Two disjoint edges: both heavy servers are placed, and the light one moves in each phase."""
    instance: Instance = Reduction((("1", "2"), ("3", "4")), cover=2, weight=9).instance()
    return exact_optimum(instance).cost == rules.yes_cost(2, 9)


CLAIMS = (
    Claim(
        "claim-2.1",
        "If the graph has a vertex cover of size at most t, the optimum is at most 2mW.",
        where="Claim 2.1. A least cover has at most m vertices, and only those get a server.",
        code=[reduce_vertex_cover, Reduction.schedule],
        evidence=[
            Proof("all graphs, t and W", yes_steps, joined="a sum over the mW phases."),
            Bounded(_graph_scope, _graphs, _yes_side),
            Constant("2mW is tight: two disjoint edges cost just that for W = 9.", _yes_is_tight),
        ],
    ),
    Claim(
        "claim-2.2",
        "If every vertex cover has more than ct vertices, and 1 ≤ c < 2, the optimum is at least "
        "W², even with augmentation c.",
        where="Claim 2.2, with a move costing its weight",
        code=[reduce_vertex_cover],
        evidence=[
            Proof(
                "all graphs, t, W and c < 2",
                no_steps,
                joined="induction over a phase's requests, and over the rounds. Heavy servers that "
                "stand still are on at most ct vertices, so by hypothesis they miss an edge.",
            ),
            Symbolic(
                lambda size: f"one round on a symbolic graph of {5 + size} vertices",
                _symbolic_round,
            ),
            Bounded(lambda size: f"{_graph_scope(size)} and c < 2", _graphs, _no_side),
            Constant("W² is not known to be tight."),
        ],
    ),
    Claim(
        "claim-2.2:printed",
        "Claim 2.2 holds when a move costs half its weight.",
        where="Claim 2.2, with the cost of Section 1.3",
        evidence=[
            Counterexample(
                f"a triangle, with t = 1 and W = {_HALVED.weight}",
                _halved_cost,
                "The least W for a triangle. The paper takes W = n^d, such as 9.",
                _HALVED.instance,
            )
        ],
        counts_as=Standing("consequence", "It repeats the ½ of relaxation:printed."),
        repair="Drop the ½ (claim claim-2.2). With it, the bound is W²/2, which serves as well.",
    ),
    Claim(
        "theorem-1.1",
        "Given Claims 2.1 and 2.2, with W = n^d and d ≥ 3/(2ε), the two sides of the reduction are "
        "a factor N^(1/2 − ε) apart, for N requests. That vertex cover is hard to approximate "
        "within c < 2 rests on the unique games conjecture, and is assumed.",
        where="Theorem 1.1: its exponents",
        depends_on=["claim-2.1", "claim-2.2"],
        code=[reduce_vertex_cover],
        evidence=[
            Proof(
                "the exponents, for all n, m and 0 < ε ≤ ½",
                exponent_steps,
                joined="taking logarithms. A larger ε asks for less.",
            ),
            Constant(
                "3/(2ε) is not tight: these estimates allow 3/(2ε) − 1.",
                lambda: all(map(holds, exponent_steps(slack=1))),
            ),
        ],
    ),
)
