import pickle

import pytest

from wkserver import ALGORITHMS, InputError, Instance, UndecidedError, compare, solve
from wkserver.algorithms import Comparison, online_results
from wkserver.budget import Budget
from wkserver.online import Memoryless, PaperAlgorithm, WorkFunctionAlgorithm, run

SMALL = Instance.of("1@10,1@1", "abcab")
MANY_WEIGHTS = Instance.of(range(1, 3001), "abcdefgh")
ONLINE = ["online", "lru", "work-function", "memoryless", "fifo"]


def test_a_comparison_gives_a_result_by_name():
    comparison = compare(SMALL, ["online", "lru"])
    assert comparison["lru"] == comparison.result("lru") == solve(SMALL, "lru")
    assert "lru" in comparison
    assert "optimum" not in comparison
    with pytest.raises(KeyError, match="not among the algorithms compared: online, lru"):
        comparison["optimum"]


def test_asking_for_an_algorithm_that_was_left_out_gives_the_reason():
    with pytest.raises(KeyError, match=r"online was left out: .*1e-100 to 1e100"):
        compare(Instance.of(["1e200", 1], "a"))["online"]


def test_a_comparison_is_still_a_named_pair():
    comparison = compare(SMALL, ["lru", "lru"])
    results, left_out = comparison
    assert (results, left_out) == ((solve(SMALL, "lru"),), {})
    assert (comparison[0], comparison[-1]) == comparison[:] == comparison == (results, left_out)
    assert results in comparison
    assert comparison._asdict() == {"results": results, "left_out": left_out}
    assert comparison._replace(results=()) == Comparison((), {})
    assert pickle.loads(pickle.dumps(comparison)) == comparison


@pytest.mark.parametrize("name", ALGORITHMS)
def test_with_no_time_an_algorithm_stops_or_gives_what_it_has(name):
    if name in ONLINE:
        with pytest.raises(UndecidedError, match="time limit"):
            solve(Instance.of("1@10,1@1", "abc" * 30), name, time_limit=0)
    else:
        result = solve(SMALL, name, time_limit=0)
        assert False in (result.certified, result.solution_certified)


def test_a_few_requests_to_a_simple_rule_fit_any_time_limit():
    assert list(compare(SMALL, time_limit=0).left_out) == ["online", "work-function"]


@pytest.mark.parametrize(("name", "seconds"), [("online", 0.05), ("memoryless", 0)])
def test_the_time_limit_stops_a_constructor(name, seconds, monkeypatch):
    monkeypatch.setattr(online_results, "run_within", lambda *_, **__: pytest.fail("it was built"))
    with pytest.raises(UndecidedError, match="time limit"):
        solve(MANY_WEIGHTS, name, time_limit=seconds)


@pytest.mark.parametrize(
    "build",
    [
        lambda budget: PaperAlgorithm(SMALL.classes, [0, 0], budget=budget),
        lambda budget: WorkFunctionAlgorithm(SMALL.classes, budget=budget),
    ],
    ids=["online", "work-function"],
)
def test_the_time_limit_stops_one_request(build):
    budget = Budget()
    algorithm = build(budget)
    algorithm.serve("a")
    budget.cancel()
    with pytest.raises(UndecidedError, match="time limit"):
        algorithm.serve("b")


def test_the_time_limit_is_looked_at_before_every_request(monkeypatch):
    algorithm = Memoryless(SMALL.classes, seed=0)
    served = []
    monkeypatch.setattr(algorithm, "serve", lambda point: served.append(point) or [])
    monkeypatch.setattr("wkserver.budget.time.monotonic", lambda: len(served))
    with pytest.raises(UndecidedError, match="time limit"):
        run(algorithm, SMALL.requests, time_limit=2)
    assert served == ["a", "b"]


def test_by_default_only_the_algorithms_that_search_have_a_limit(monkeypatch):
    monkeypatch.setattr(Budget, "for_requests", lambda *_: Budget(0))
    assert list(compare(SMALL).left_out) == ["work-function"]


def test_a_name_that_is_no_text_is_unknown():
    with pytest.raises(InputError, match="unknown algorithm"):
        compare(SMALL, [["lru"]])
