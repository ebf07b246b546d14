"""The online algorithms in worked cases, and at the edges of their ranges."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from wkserver import InputError, Instance, LimitError, Move, Server, UndecidedError, result_of
from wkserver.budget import Budget
from wkserver.online import (
    FirstInFirstOut,
    LeastRecentlyUsed,
    Memoryless,
    PaperAlgorithm,
    WorkFunctionAlgorithm,
    draw,
    flow_steps,
    online_steps,
    paging_steps,
    rules,
    run,
)
from wkserver.online.comparators import UNTIMED_STEPS, _inverse_odds
from wkserver.online.events import Dummy, Flowed, Followed, Requested, Served, Started, Swapped
from wkserver.online.flow import require_within_limits
from wkserver.online.integration import integrate_flow
from wkserver.online.interface import run_within
from wkserver.online.lazy_servers import follow, longest_idle, place_in, update_idle
from wkserver.online.paging_rounding import PagingState, by_recency, evict, start_paging
from wkserver.optimum.configurations import optimum_over_configurations, work_functions

PLACED = Instance.of([Server(5, 2, "a"), Server(Fraction(3, 2), start="b"), Server(1)], "cdbeafc")


def test_the_rules():
    assert (rules.threshold(Fraction(3)), rules.slots(3, 5)) == (Fraction(1, 6), 30)
    assert (rules.shifted(3, 7), rules.growth_rate(Fraction(3), 5)) == (5, Fraction(1, 15))
    assert rules.eviction_room(5, Fraction(1, 4), 3) == Fraction(9, 2)
    assert rules.competitive_ratio(Fraction(3)) == 4 * Fraction(42, 5)


def test_every_field_of_the_flows_events():
    """Two places with z + δ = 1 give 1/4 each. Then b drains them to 0, and a is spared."""
    near, dummies = pytest.approx, (Dummy(1), Dummy(2))
    started, asked, flowed, served, _, *later = flow_steps(Instance.of("1@3/2", "abc"))
    assert started == Started(0, 0.5, (dict.fromkeys(dummies, 0.5),))
    assert asked == Requested(1, "a")
    masses = (dict.fromkeys(dummies, 0.25) | {"a": 0.5},)
    assert flowed == Flowed(1, near(3 * math.log(5 / 4)), (2,), (1.25,), ((),), (0,), masses)
    assert served == Served(1, "a", 0, {"a": 1.0}, 1.5)
    assert [step.emptied for step in later if isinstance(step, Flowed)][1] == (dummies,)
    assert later[-1].cost == 4.5


def test_the_request_is_no_part_of_the_support():
    steps = [step for step in flow_steps(Instance.of("1@1", "aba")) if isinstance(step, Flowed)]
    before, (flowed,) = steps[-2].masses[0], [step for step in steps if step.time == 3][:1]
    assert flowed.support_sizes == (len(before) - 1,)
    shifted = sum(1.5 - mass for v, mass in before.items() if v != "a")
    assert flowed.growths == (pytest.approx(1 + (0.5 - before["a"]) / shifted),)


def test_the_plain_flow_is_the_integrated_one():
    instance = Instance.of([Server(3, start="a"), Server(Fraction(1, 2))], "bcdefb")
    steps = list(flow_steps(instance))
    flowed = {step.time: step.masses for step in steps if isinstance(step, Flowed)}
    costs = [step.cost for step in steps if isinstance(step, Served)]
    for time, (x, cost) in enumerate(integrate_flow(instance, accuracy=1e-9), start=1):
        expected = [[own.get(v, 0) for v in instance.points] for own in flowed[time]]
        assert x.shape == (2, 10)
        assert abs(x[:, :6] - expected).max() < 1e-7
        assert cost == pytest.approx(costs[time - 1], abs=1e-6)


def test_the_heaviest_class_still_moves_beside_the_lightest():
    *_, flowed, served = flow_steps(Instance.of([10**100, Fraction(1, 10**100)], "a"))
    assert flowed.masses[0]["a"] * 1e200 == pytest.approx(4 * math.log(17 / 16), rel=1e-12)
    assert served.class_index == 1


@pytest.mark.parametrize(
    ("servers", "error"),
    [
        ([2, 0], InputError),
        ([10**100 + 1, 1], LimitError),
        ([2, Fraction(1, 10**100 + 1)], LimitError),
        ([Server(2), Server(1, 5001)], LimitError),
    ],
)
def test_the_flows_limits(servers, error):
    with pytest.raises(error) as refusal:
        require_within_limits(Instance.of(servers).classes)
    assert refusal.type is error


def test_a_class_of_weight_0_serves_everything():
    steps = list(online_steps(Instance.of("1@2,1@0", "a"), [0, 0]))
    assert steps[:2] == [Requested(1, "a"), Served(1, "a", 1, {"a": 1.0}, 0.0)]
    assert steps[2:4] == [Swapped(1, 0, None, "a"), Swapped(1, 1, None, "a")]
    assert steps[6] == Followed(1, 0, None, "a")
    assert steps[-1] == Move(1, 0, None, "a")


@pytest.mark.parametrize("draws", [[0], [0, 0, 0], [4, 0], [0, -1]])
def test_the_draws_name_an_outcome_in_each_class(draws):
    with pytest.raises(InputError):
        list(online_steps(Instance.of("1@2,1@1"), draws))


def test_a_spare_server_moves_first():
    steps = paging_steps(3, "aa", [(v, {v: 1}) for v in "bcd"])
    moves = [step for step in steps if isinstance(step, Followed) and step.outcome == 2]
    assert moves == [(1, 2, None, "b"), (2, 2, None, "c"), (3, 2, "a", "d")]


@pytest.mark.parametrize(("slots", "start"), [(0, ""), (1, "ab")])
def test_the_rounding_needs_room_for_its_start(slots, start):
    assert list(paging_steps(1, "a", [("b", {"b": 1})])) == [(1, 0, "a", "b")] * 2
    with pytest.raises(InputError):
        list(paging_steps(slots, start, []))


def test_a_cache_that_has_the_request_passes_a_slot_on():
    caches = [["a", "b", "r"], ["r", "b", "a"], ["c", "d", "b"], ["b", "e", "d"]]
    paging = PagingState(caches, caches, "bdcear", [])
    assert list(evict(paging, 7, "a", "r")) == [(7, 0, "a", "d"), (7, 2, "d", "r")]
    assert result_of(evict(paging, 7, "a", "r")).idle == ["a", "d"]


def test_a_point_goes_as_far_as_its_share_allows_and_further_only_if_it_must():
    def evicted(shares):
        steps = paging_steps(2, "ab", [("c", shares)])
        return "".join(step.evicted for step in steps if isinstance(step, Swapped))

    assert [evicted({"a": 1}), evicted({"b": 1}), evicted({"a": 1, "b": 1})] == ["bb", "aa", "aa"]


def test_the_rounding_remembers_each_cached_point_once():
    assert start_paging(3, "aba").recent == ["a", "b"]
    assert by_recency(PagingState(["ab", "cb"], [], "adcb", []), "c") == ["a", "b", "c"]


def test_a_point_is_idle_while_some_outcome_has_a_server_there_and_no_cache_slot():
    caches, servers = ["ab", "cd"], ["ae", "bd"]
    assert update_idle("ze", "dbeca", caches, servers) == ["z", "e", "b"]


def test_the_server_that_has_been_idle_for_longest_moves():
    assert [longest_idle("abcd", "d", idle) for idle in ("dbac", "c", "")] == [1, 2, 0]
    assert (place_in("ab", "z"), longest_idle("a", "a", "")) == (2, 1)
    assert result_of(follow("aab", "abc", "", 3, 1, 0, "c")) == ["c", "a", "b"]


def test_the_plain_algorithm_is_its_twin_on_a_longer_run():
    instance = Instance.of("2@1", random.Random(1).choices("abcdefg", k=30))
    moves = [step for step in online_steps(instance, [2]) if isinstance(step, Move)]
    assert tuple(moves) == run(PaperAlgorithm(instance.classes, [2]), instance.requests).moves
    assert draw(instance.classes, seed=0) == [3]


@pytest.mark.parametrize(
    ("algorithm", "expected", "memory"),
    [
        (FirstInFirstOut, "1:None 5:a 3/2:b 5:a", tuple("cdef")),
        (LeastRecentlyUsed, "1:None 5:a 5:a 1:c 5:d 3/2:b", tuple("eafc")),
    ],
)
def test_a_queue_takes_its_spares_lightest_first(algorithm, expected, memory):
    player = algorithm(PLACED.classes)
    moves = run(player, PLACED.requests).moves
    assert " ".join(f"{move.weight}:{move.source}" for move in moves) == expected
    assert all(move.target == PLACED.requests[move.time - 1] for move in moves)
    assert player.memory() == memory


def test_the_memoryless_algorithm_draws_by_inverse_weight():
    odds = _inverse_odds([Fraction(9, 2), Fraction(3, 2), Fraction(5, 6)], Budget())
    assert (odds, set(map(type, odds))) == ([5, 15, 27], {int})
    assert _inverse_odds([Fraction(2), Fraction(0)], Budget()) == [0, 1]
    classes, points = Instance.of("1@2,1@1").classes, range(1, 21)
    rng = random.Random(4)
    expected = [(t, 2 if rng.randrange(3) == 2 else 1, str(t)) for t in points]
    player = Memoryless(classes, seed=4)
    assert [(m.time, m.weight, m.target) for m in run(player, points).moves] == expected
    assert player.serve(20) == []
    assert Memoryless(PLACED.classes, seed=0).serve("a") == []


def test_a_few_steps_fit_any_time_limit():
    Memoryless(Instance.of(range(1, UNTIMED_STEPS + 1)).classes, 0, budget=Budget(0))
    Memoryless(Instance.of(range(1, UNTIMED_STEPS + 2)).classes, 0)
    player = FirstInFirstOut(PLACED.classes)
    assert len(run_within(player, "xy", Budget(0), untimed=2).moves) == 2
    for attempt in (
        lambda: Memoryless(Instance.of(range(1, UNTIMED_STEPS + 2)).classes, 0, budget=Budget(0)),
        lambda: run(player, "x", time_limit=0),
        lambda: run(WorkFunctionAlgorithm(PLACED.classes, budget=Budget(0)), "xy"),
    ):
        with pytest.raises(UndecidedError):
            attempt()


def test_progress_is_reported_now_and_then():
    reports = []
    run(FirstInFirstOut(PLACED.classes), "a" * 66, progress=lambda *told: reports.append(told))
    assert reports == [("online requests", 0, 66), ("online requests", 64, 66)]


@pytest.mark.parametrize(
    ("servers", "starts", "requests"),
    [
        ("1@3,1@1", ["x", "y"], "abababcacacbc"),
        ([Server(3, 2, "a"), Server(1, start="0")], ["ax", "0"], "bc0bcbc0a0"),
    ],
)
def test_the_work_function_algorithm_follows_the_definition(servers, starts, requests):
    """In the definition, each spare server starts on a point of its own: x or y."""
    classes, held = Instance.of(servers).classes, [set(own) for own in starts]
    seated = [replace(c, starts=tuple(own)) for c, own in zip(classes, starts, strict=True)]
    _, *works = work_functions(Instance(tuple(seated), tuple(requests)))
    player = WorkFunctionAlgorithm(classes)
    for time, (point, work) in enumerate(zip(requests, works, strict=True), start=1):
        moves = player.serve(point)
        if any(point in own for own in held):
            assert moves == []
            continue
        options = []
        for j, weight in enumerate(c.weight for c in classes):
            for source in held[j]:
                after = [*held[:j], held[j] - {source} | {point}, *held[j + 1 :]]
                options.append((weight + work[tuple(map(frozenset, after))], weight, source, after))
        _, weight, source, held = min(options)
        assert [(m.time, m.weight, m.target) for m in moves] == [(time, weight, point)]
        assert source in ("x", "y", moves[0].source)


def test_the_work_function_algorithm_seats_each_spare_on_a_point_of_its_own():
    player = WorkFunctionAlgorithm(Instance.of([Server(1, 2, "a"), Server(1, 2)]).classes)
    assert player.memory().startswith("[['@a', '1', '2', '3'], ")


def test_the_work_function_algorithm_remembers_its_work_function():
    def memory(requests):
        player = WorkFunctionAlgorithm(Instance.of("1@3,1@1").classes)
        run(player, requests)
        return player.memory()

    assert memory("ab") == memory("abb") != memory("bab")


def test_the_optimum_takes_spares_in_order_and_the_first_of_equal_ways():
    instance = Instance.of([Server(1, 2, "a"), Server(1)], "bcad")
    moves = optimum_over_configurations(instance).moves
    assert [(move.time, move.source) for move in moves] == [(1, "a"), (2, None), (4, "a")]
    tied = optimum_over_configurations(Instance.of("2@1", "abcde")).moves
    assert [move.source for move in tied] == [None, None, "a", "b", "c"]


def test_a_configuration_has_no_more_points_than_servers():
    start, *_ = work_functions(Instance.of("1@1", "ab"))
    assert start == {(frozenset(),): 0, (frozenset("a"),): 1, (frozenset("b"),): 1}
