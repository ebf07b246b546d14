import gzip

import pytest

from wkserver.errors import InputError
from wkserver.formats import read_graph

PACE = "p tw 4 3\n3 1\n1 2\n2 3\n"


@pytest.mark.parametrize(
    "content",
    [
        PACE,
        PACE.replace("tw", "td").replace("\n", "\r\n\r\nc a comment\r\n"),
        PACE.encode("utf-16"),
        gzip.compress(PACE.encode()),
        "c from Gödel\np edge 4 3\nn 1 7\ne 3 1\ne 1 2\ne  2\t3".encode("cp1252"),
        "p edge 4 6\ne 3 1\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\n",
        "p col 4 3\ne 3 1\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\n",
    ],
    ids=range(7),
)
def test_edges_come_once_and_in_the_order_of_the_file(saved, content):
    graph = read_graph(saved(content))
    assert (graph.nodes, graph.edges) == (range(1, 5), ((3, 1), (1, 2), (2, 3)))


def test_loops_and_isolated_vertices_are_kept(saved):
    graph = read_graph(saved("p td 3 3\n1 1\n1 2\n2 1\n"))
    assert list(graph.to_networkx().degree) == [(1, 3), (2, 1), (3, 0)]
    assert graph.report.notes == ("skipped 1 repeated edge (line 4)",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no graph"),
        ("1 2\n", "line 1: expected 'p tw"),
        ("p tw 3 2\n1 2\n", "promises 2 edges"),
        ("p tw 3 1\n0 1\n", "line 2: vertices are from 1 to 3"),
        ("p tw 3 1\n1 2 5\n", "line 2: expected 'U V'"),
        ("p tw 3 1\np tw 3 1\n", "line 2: expected 'U V'"),
        ("p tw 1000000000000 1\n", "line 1: .* past the limit"),
        ("\0\1", "binary"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(saved, content, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read_graph(saved(content))
