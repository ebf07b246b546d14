"""Small inputs, each of which catches one common mistake."""

from fractions import Fraction

import pytest

from wkserver import ALGORITHMS, Instance, Server, compare, solve
from wkserver.optimum import optimum

PLACED = [Server(2, start="a"), Server(1, start="b")]


@pytest.mark.parametrize("route", [None, "dynamic-program", "linear-program"])
@pytest.mark.parametrize(
    ("servers", "requests", "cost"),
    [
        pytest.param([10**18, 10**18 - 1, 1], [1, 0, 0, 0, 1], 3, id="huge weights"),
        pytest.param([0.1, "3/10"], "ababab", Fraction(2, 5), id="decimal weights"),
        pytest.param(["1e-9", "3e-9"], "ababab", Fraction(4, 10**9), id="tiny weights"),
        pytest.param([1], "aaba", 3, id="no bypass"),
    ],
)
def test_optimum(servers, requests, cost, route):
    best = optimum(Instance.of(servers, requests), route=route)
    assert (best.cost, best.certified) == (cost, True)


@pytest.mark.parametrize("instance", [Instance.of(PLACED, "aba"), Instance.of([3], "")])
def test_every_algorithm_is_free_when_the_start_serves_all(instance):
    costs = {result.algorithm: result.cost for result in compare(instance).results}
    assert costs == dict.fromkeys(ALGORITHMS, 0)


@pytest.mark.parametrize("algorithm", ["optimum", "lp", "rounding", "scaling", "online"])
def test_weight_zero_serves_everything(algorithm):
    assert solve(Instance.of([Server(5, start="a"), 0], "bcab"), algorithm).cost == 0


def test_a_hit_counts_as_a_use_while_servers_are_unplaced():
    assert solve(Instance.of("3@1", "pqprsp"), "lru").cost == 4


@pytest.mark.parametrize(("requests", "cost"), [("cdcad", 5.5167655786), ("c", 1.9848450049)])
def test_online_flow(requests, cost):
    result = solve(Instance.of(PLACED, requests), "online")
    assert result.fractional_cost == pytest.approx(cost, abs=1e-10)
