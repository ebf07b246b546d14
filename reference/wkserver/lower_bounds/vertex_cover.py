"""The reduction from vertex cover (Section 2, Theorem 1.1), in both directions."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from wkserver import limits
from wkserver.display import short_repr
from wkserver.errors import InputError, LimitError
from wkserver.exact import whole_number
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import rules
from wkserver.schedule import Move, Schedule


class Graph(Protocol):
    """A NetworkX graph, or anything else that lists its vertices and edges."""

    @property
    def nodes(self) -> Iterable[Hashable]: ...
    @property
    def edges(self) -> Iterable[tuple[Hashable, ...]]: ...


@short_repr
@dataclass(frozen=True)
class Reduction:
    """`cover` servers of weight W and one of weight 1, all unplaced (the paper's v₀).

    The requests are W rounds. A round has a phase for each edge, in which its two ends alternate,
    W times each. If the graph has a vertex cover of that size, the optimum is at most 2mW (Claim
    2.1). If it has none of c times that size, c < 2, the optimum is at least W², even with
    augmentation c (Claim 2.2).
    """

    edges: tuple[tuple[Point, Point], ...]
    cover: int
    weight: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "cover", whole_number(self.cover, "the cover size"))
        object.__setattr__(self, "weight", whole_number(self.weight, "the heavy weight"))
        if self.cover < 0:
            raise InputError(f"the cover size must not be negative, but is {self.cover}")
        if self.weight < 2:
            raise InputError(f"the heavy weight must be at least 2, but is {self.weight}")

    @property
    def length(self) -> int:
        """T = 2mW²."""
        return rules.reduction_length(len(self.edges), self.weight)

    def requests(self) -> Iterator[Point]:
        """The requests, lazily."""
        for _ in range(self.weight if self.edges else 0):
            for phase in self._phases:
                for _ in range(self.weight):
                    yield from phase

    def instance(self) -> Instance:
        """The whole instance, or `LimitError` at once if it is too long."""
        limits.require_at_most(limits.REQUESTS, self.length, "requests")
        heavy = [Server(self.weight, self.cover)] if self.cover else []
        return Instance.of([*heavy, Server(1)], self.requests())

    def schedule(self, vertices: Iterable[Hashable]) -> Schedule:
        """Claim 2.1: heavy servers sit on the cover, and the light one takes the other ends."""
        limits.require_at_most(limits.REQUESTS, self.length, "requests")
        heavy, ends = self._split(vertices)
        moves = [Move(1, Fraction(self.weight), None, v) for v in heavy]
        light = None
        for turn in range(self.weight if ends else 0):
            for phase, end in ends.items():
                if end != light:
                    time = (turn * len(self.edges) + phase) * 2 * self.weight + 1
                    moves.append(Move(time, Fraction(1), light, end))
                    light = end
        return Schedule(tuple(moves))

    def schedule_cost(self, vertices: Iterable[Hashable]) -> int:
        """The cost of `schedule`, in closed form."""
        heavy, by_phase = self._split(vertices)
        ends = list(by_phase.values())
        within = sum(u != v for u, v in pairwise(ends))
        entering = 1 + (self.weight - 1) * (ends[0] != ends[-1]) if ends else 0
        return self.weight * (len(heavy) + within) + entering

    def vertex_cover(self, schedule: Schedule) -> set[Point]:
        """Claim 2.2, turned round: the heavy servers' points in a round that costs under W.

        The schedule must be feasible with one light server, and cost under W².
        """
        if schedule.cost >= rules.no_cost(self.weight):
            raise InputError(f"the schedule costs {schedule.cost}, not under {self.weight}²")
        if not self.edges:
            return set()
        span = self.length // self.weight
        costs: dict[int, Fraction] = {}
        for move in schedule.moves:
            turn = (move.time - 1) // span
            costs[turn] = costs.get(turn, 0) + move.weight
        cheap = next(turn for turn in range(self.weight) if costs.get(turn, 0) < self.weight)
        heavy = [m for m in schedule.moves if m.weight > 1 and m.time <= cheap * span]
        left = Counter(m.source for m in heavy if m.source is not None)
        held = Counter(m.target for m in heavy) - left
        found = {
            vertex
            for edge, phase in zip(self.edges, self._phases, strict=True)
            for vertex, point in zip(edge, phase, strict=True)
            if point in held
        }
        if not all(found.intersection(edge) for edge in self.edges):
            raise InputError(
                f"the schedule is not feasible with one light server: round {cheap + 1}"
            )
        return found

    @cached_property
    def _phases(self) -> list[tuple[Point, Point]]:
        """The edges. A loop gets a new point for its other end, or the light server would do."""
        mark = "'" * (1 + max((v.count("'") for edge in self.edges for v in edge), default=0))
        return [(u, v + mark if u == v else v) for u, v in self.edges]

    def _split(self, vertices: Iterable[Hashable]) -> tuple[list[Point], dict[int, Point]]:
        """The cover's vertices that have an edge, and for each phase its end outside the cover."""
        given = set(map(str, vertices))
        heavy = [v for v in dict.fromkeys(v for edge in self.edges for v in edge) if v in given]
        if len(heavy) > self.cover:
            raise InputError(
                f"this cover has size {len(heavy)}, and the reduction's cover size is {self.cover}"
            )
        for u, v in self.edges:
            if u not in given and v not in given:
                raise InputError(f"the vertices do not cover the edge {u!r}, {v!r}")
        phases = enumerate(self._phases)
        return heavy, {i: v for i, ends in phases for v in ends if v not in heavy}


def reduce_vertex_cover(
    graph: Graph, cover: int, *, weight: int | None = None, exponent: int | None = None
) -> Reduction:
    """The reduction, with W given as `weight` or as n^`exponent`. A repeated edge counts once.

    >>> import networkx
    >>> reduction = reduce_vertex_cover(networkx.cycle_graph(3), cover=2, weight=9)
    >>> reduction.length, reduction.schedule_cost({0, 1})
    (486, 19)
    """
    vertices = list(graph.nodes)
    if len(set(map(str, vertices))) < len(vertices):
        raise InputError("two vertices have the same name as text")
    if exponent is not None and weight is None:
        exponent = whole_number(exponent, "the exponent")
        if exponent < 1:
            raise InputError(f"the exponent must be at least 1, but is {exponent}")
        if exponent * (len(vertices).bit_length() - 1) > 4 * limits.DIGITS:
            raise LimitError(
                f"{len(vertices)}^{exponent} is past the limit of {limits.DIGITS} digits"
            )
        weight = len(vertices) ** exponent
    elif exponent is not None or weight is None:
        raise InputError("give either the weight or the exponent")
    edges: dict[frozenset[Point], tuple[Point, Point]] = {}
    for u, v, *_ in graph.edges:
        edges.setdefault(frozenset((str(u), str(v))), (str(u), str(v)))
    return Reduction(tuple(edges.values()), cover, weight)
