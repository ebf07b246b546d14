"""Small graphs, as cases of the reduction and as data for the statements of Section 2."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

from wkserver.instance import Point
from wkserver.lower_bounds import Reduction, reduce_vertex_cover
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.runs import positions_of
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.statements import model

_WEIGHTS = (2, 3)
_ATLAS_VERTICES = 7
_AUGMENTATION = Fraction(3, 2)


class Graph(NamedTuple):
    """A graph on the vertices 0, 1, and so on."""

    nodes: range
    edges: tuple[tuple[int, int], ...]


class Case(NamedTuple):
    """What the reduction is given."""

    graph: Graph
    budget: int
    weight: int

    def reduction(self) -> Reduction:
        return reduce_vertex_cover(self.graph, self.budget, weight=self.weight)


EDGE = Graph(range(2), ((0, 1),))
TRIANGLE = Graph(range(3), ((0, 1), (0, 2), (1, 2)))
HALVED = Case(TRIANGLE, budget=1, weight=4)


@cache
def least_cover(graph: Graph) -> Sequence[int]:
    """The first set that covers the edges, in order of size."""
    sets = (own for size in range(len(graph.nodes)) for own in combinations(graph.nodes, size))
    return next(own for own in sets if all(u in own or v in own for u, v in graph.edges))


def _graphs(vertices: int) -> Iterator[Graph]:
    from networkx import graph_atlas_g  # Slow to import.

    for graph in graph_atlas_g():
        if 1 <= len(graph) <= vertices:
            yield Graph(range(len(graph)), tuple(graph.edges))


def graph_scope(vertices: int) -> str:
    """What `all_cases` goes through, in words."""
    return f"every graph of up to {min(vertices, _ATLAS_VERTICES)} vertices, W = 2 and 3, every t"


def all_cases(vertices: int) -> Iterator[Case]:
    """Each graph of up to so many vertices, with each weight and each budget."""
    for graph in _graphs(vertices):
        for weight in _WEIGHTS:
            yield from (Case(graph, budget, weight) for budget in range(len(graph.nodes) + 1))


def _has_a_small_cover(case: Case, augmentation: Fraction | int = 1) -> bool:
    return len(least_cover(case.graph)) <= augmentation * case.budget


def yes_cases(vertices: int) -> Iterator[Case]:
    """The cases with a cover within the budget."""
    return filter(_has_a_small_cover, all_cases(vertices))


def no_cases(vertices: int) -> Iterator[Case]:
    """The cases with no cover within 3/2 times the budget."""
    return (case for case in all_cases(vertices) if not _has_a_small_cover(case, _AUGMENTATION))


def reduction_data(case: Case) -> Data:
    """Values for the graph, the budget and the weight."""
    edges = case.graph.edges
    return {
        model.n: len(case.graph.nodes),
        statements.m: len(edges),
        statements.left: lambda e: edges[e][0],
        statements.right: lambda e: edges[e][1],
        statements.budget: case.budget,
        statements.W: case.weight,
    }


def with_cover(case: Case, cover: Sequence[int]) -> Data:
    """Those values, and one for the cover."""
    return reduction_data(case) | {statements.C: value_of(cover, statements.C.sort, {})}


def yes_data(case: Case) -> Iterator[Data]:
    """A least cover, and also all the vertices if the budget allows, which may be more than m."""
    yield with_cover(case, least_cover(case.graph))
    if case.budget == len(case.graph.nodes):
        yield with_cover(case, case.graph.nodes)


def no_data(case: Case) -> Data:
    """An optimal schedule with augmentation. Whether every cover is large is found by search."""
    instance = case.reduction().instance().augmented(_AUGMENTATION)
    positions = list(positions_of(instance, exact_optimum(instance).schedule))
    if not case.budget:  # The instance then has no heavy class.
        positions.insert(statements.HEAVY, [[] for _ in positions[0]])

    def position(j: int, i: int, t: int) -> int:
        row: list[Point] = positions[j][t]
        return int(row[i]) if i < len(row) else model.NOWHERE

    return reduction_data(case) | {
        statements.c: _AUGMENTATION,
        statements.has_no_small_cover(): not _has_a_small_cover(case, _AUGMENTATION),
        model.servers: lambda j: len(positions[j][-1]),
        model.f: position,
    }
