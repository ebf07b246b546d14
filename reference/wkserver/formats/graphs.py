"""Graphs in the PACE and DIMACS formats."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

from wkserver import limits
from wkserver.display import counted, short_repr
from wkserver.errors import InputError
from wkserver.formats.places import at, quoted
from wkserver.formats.report import FileReport, Tally
from wkserver.formats.streams.source import FilePath, opened
from wkserver.formats.streams.text import is_binary, line_batches
from wkserver.formats.traces.rows import Row

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["GraphFile", "read_graph"]

Edge = tuple[int, int]
_Attributes = dict[str, object]


@short_repr
@dataclass(frozen=True)
class GraphFile:
    """Vertices 1, …, n, and each edge once, in the file's order. Loops are kept.

    `reduce_vertex_cover` takes it as it is.
    """

    nodes: range
    edges: tuple[Edge, ...]
    report: FileReport

    def to_networkx(self) -> "nx.Graph[int, _Attributes, _Attributes]":
        """The same graph. NetworkX lists its edges in an order of its own."""
        import networkx as nx

        graph: nx.Graph[int, _Attributes, _Attributes] = nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(self.edges)
        return graph


def read_graph(path: FilePath, encoding: str | None = None) -> GraphFile:
    """Read PACE (`p tw n m`, then `u v`) or DIMACS (`p edge n m`, then `e u v`)."""
    with opened(path) as source:
        if is_binary(source, encoding):
            raise InputError("expected a graph as PACE or DIMACS text, but this is binary data")
        skipped = Tally()
        rows = _rows(chain.from_iterable(line_batches(source, encoding)), skipped)
        vertices, stated = _problem(next(rows, None))
        edges, listed = _edges(rows, vertices, skipped)
        # A DIMACS file may list each edge twice, and count it once or twice.
        promise = f"the p line promises {counted(stated, 'edge(s)')}"
        if listed < stated:
            raise InputError(f"{promise}, but the file ends after {listed:,}")
        if stated not in (listed, len(edges)):
            source.notes.append(f"{promise}, but the file lists {listed:,}")
    summary = f"{vertices:,} {'vertex' if vertices == 1 else 'vertices'}"
    summary += f" and {counted(len(edges), 'edge(s)')}"
    notes = (*source.notes, *skipped.notes("skipped"))
    return GraphFile(range(1, vertices + 1), edges, FileReport(source.name, summary, notes))


def _rows(lines: Iterable[str], skipped: Tally) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        words = line.lower().split()
        if words[:1] == ["n"]:
            skipped.add("vertex weight(s)", number)
        elif words and words[0][0] not in "c#%":
            yield number, words


def _problem(row: Row | None) -> tuple[int, int]:
    """The numbers of vertices and of edges that the p line states."""
    if row is None:
        raise InputError("it holds no graph: there is no line such as 'p tw 10 15'")
    number, words = row
    with at(f"line {number}"):
        if len(words) != 4 or words[0] != "p" or not all(map(_is_count, words[2:])):
            raise InputError(
                f"expected 'p tw VERTICES EDGES' or 'p edge VERTICES EDGES', not {_shown(words)}"
            )
        limits.require_at_most(limits.VERTICES, int(words[2]), "vertices")
        limits.require_at_most(limits.EDGES, int(words[3]), "edges")
    return int(words[2]), int(words[3])


def _edges(rows: Iterable[Row], vertices: int, skipped: Tally) -> tuple[tuple[Edge, ...], int]:
    """The distinct edges, and how many lines listed one."""
    edges: dict[Edge, Edge] = {}
    listed = 0
    for number, words in rows:
        ends = words[1:] if words[0] == "e" else words
        if len(ends) != 2 or not all(map(_is_count, ends)):
            raise InputError(f"line {number}: expected 'U V' or 'e U V', not {_shown(words)}")
        u, v = map(int, ends)
        if not (1 <= u <= vertices and 1 <= v <= vertices):
            raise InputError(f"line {number}: vertices are from 1 to {vertices}, not {u} and {v}")
        if (pair := (min(u, v), max(u, v))) in edges:
            skipped.add("repeated edge(s)", number)
        edges.setdefault(pair, (u, v))
        listed += 1
        limits.require_at_most(limits.EDGES, listed, "edges")
    return tuple(edges.values()), listed


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= limits.DIGITS


def _shown(words: list[str]) -> str:
    return quoted(" ".join(words))
