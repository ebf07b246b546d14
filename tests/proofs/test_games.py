"""Exact competitive ratios: known values, replays through `solve`, and forged certificates."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from own_algorithms import DislikesTwo, LeastName, Lightest, Stamped
from wkserver import InputError, LimitError, Move, UndecidedError, solve
from wkserver_proofs.checkers import check_ratio
from wkserver_proofs.checkers.game import Step
from wkserver_proofs.games import board, choices, competitive_ratio, ratio

SLOW = pytest.mark.slow
known = cache(competitive_ratio)


@pytest.mark.parametrize("algorithm", [None, "fifo", "lru"])
@pytest.mark.parametrize("spare", [1, 2])
@pytest.mark.parametrize(
    ("h", "k"),
    [(1, 1), (2, 2), (3, 3), (1, 2), (2, 3), *(pytest.param(h, 4, marks=SLOW) for h in (2, 3, 4))],
)
def test_paging_has_the_ratios_of_sleator_and_tarjan(h, k, spare, algorithm):
    result = competitive_ratio(f"{h}@1", k + spare, algorithm, augmentation=Fraction(k, h))
    assert (result.ratio, result.certified) == (Fraction(k, k - h + 1), True)


@pytest.mark.parametrize(
    ("weight", "ratios"),
    [(2, "9/4 9/4 3"), (5, "11/3 9/2 6"), (10, "47/11 33/4 11"), (20, "97/21 63/4 21")],
)
def test_two_weighted_servers_on_three_points(weight, ratios):
    results = [known(f"1@{weight},1@1", 3, name) for name in (None, "fifo", "lru")]
    assert " ".join(str(result.ratio) for result in results) == ratios
    assert all(result.certified for result in results)


def test_the_best_ratio_rises_towards_the_five_of_chrobak_and_sgall():
    gaps = [5 - known(f"1@{weight},1@1", 3, None).ratio for weight in (5, 10, 20)]
    assert gaps == [Fraction(8, weight + 1) for weight in (5, 10, 20)]


@pytest.mark.parametrize(
    ("servers", "points", "augmentation", "expected"),
    [
        ("1@2,2@1", 4, 1, "7/2"),
        ("1@3,1@1", 5, 2, "3/2"),
        ("1@10,1@1", 4, 1, "47/11"),
        ("1@1/2,1@0.1", 3, 1, "11/3"),
        ("1@1,1@0", 3, 1, "0"),
    ],
)
def test_other_best_ratios(servers, points, augmentation, expected):
    result = competitive_ratio(servers, points, augmentation=augmentation)
    assert (str(result.ratio), result.certified) == (expected, True)


class Restless(Stamped):
    """It is not lazy: on every second request, its light server steps aside and comes back."""

    odd = False

    def serve(self, point):
        moves = super().serve(point)
        self.odd = not self.odd
        if self.odd and self.places[0] != point:
            here, weight = self.places[0], self.weights[0]
            moves += [
                Move(self.time, weight, here, "aside"),
                Move(self.time, weight, "aside", here),
            ]
        return moves


def growth(result, algorithm, augmentation=1):
    """What 60 more rounds of the cycle cost the algorithm and the optimum."""
    short, long = result.instance(12), result.instance(72)
    paid = [solve(each.augmented(augmentation), algorithm).cost for each in (short, long)]
    return paid[1] - paid[0], solve(long).cost - solve(short).cost


@pytest.mark.parametrize(
    ("servers", "points", "algorithm", "augmentation"),
    [
        ("1@5,1@1", 3, "fifo", 1),
        ("1@10,1@1", 4, "lru", 1),
        ("1@2,2@1", 4, "fifo", 1),
        ("1@3,1@1", 5, "lru", 2),
        pytest.param("1@2,1@1", 3, "work-function", 1, marks=SLOW),
        ("1@5,1@1", 3, Stamped, 1),
    ],
)
def test_a_worst_cycle_attains_the_ratio_in_solve(servers, points, algorithm, augmentation):
    result = competitive_ratio(servers, points, algorithm, augmentation=augmentation)
    paid, optimum = growth(result, algorithm, augmentation)
    assert (paid / optimum, result.certified) == (result.ratio, True)


@pytest.mark.parametrize("algorithm", [Lightest, LeastName, DislikesTwo, Restless])
def test_an_unbounded_ratio_comes_with_its_cycle(algorithm):
    result = competitive_ratio("1@5,1@1", 3, algorithm)
    paid, optimum = growth(result, algorithm)
    assert (result.ratio, result.certified, optimum) == (math.inf, True, 0)
    assert paid > 0


@pytest.mark.parametrize("seed", range(4))
def test_renaming_the_points_changes_no_ratio(seed, monkeypatch):
    class Fickle(Stamped):
        """FIFO or LRU, by the names of the points."""

        def serve(self, point):
            used, is_hit = list(self.used), point in self.places
            moves = super().serve(point)
            if is_hit and random.Random(f"{seed} {point} {self.places}").random() < 0.5:
                self.used = used
            return moves

        def state_key(self):
            return self.places, self.used[0] < self.used[1]

    with_renaming = competitive_ratio("1@3,1@1", 3, Fickle)
    monkeypatch.setattr(choices, "_POINTS_RENAMED", 0)
    without = competitive_ratio("1@3,1@1", 3, Fickle)
    paid, optimum = growth(with_renaming, Fickle)
    assert with_renaming.ratio == without.ratio == paid / optimum
    assert with_renaming.faults == without.faults == ()


@pytest.mark.parametrize(
    ("servers", "points", "options", "error", "cause"),
    [
        ("1@4,1@2,1@1", 4, {"max_states": 5000}, LimitError, r"5,000 states.* from [1-9]"),
        ("1@1", 1, {}, InputError, "the algorithm's 1 server, not 1"),
        ("5@2,5@1", 12, {}, LimitError, "ways to place the optimum's servers"),
        ("1@1", 10**9, {}, LimitError, "points"),
        ("1@1e30,1@1", 3, {}, LimitError, "heaviest weight"),
        ("2@1", 4, {"augmentation": 2}, InputError, "more than the algorithm's 4 servers"),
        ("2@1", 3, {"time_limit": 0}, UndecidedError, "time limit.* 1 state of"),
    ],
)
def test_limits(servers, points, options, error, cause):
    with pytest.raises(error, match=cause):
        competitive_ratio(servers, points, **options)


def test_a_game_too_large_for_memory_says_so_and_reports_how_near_the_limit_is(monkeypatch):
    monkeypatch.setattr(board, "_BYTES", 1_000_000)
    reports = []
    with pytest.raises(LimitError, match="might need over 4 GB") as refusal:
        competitive_ratio("1@4,1@2,1@1", 4, progress=lambda *report: reports.append(report))
    (limit,) = {most for _, _, most in reports}
    assert f"more than {limit:,} states" in str(refusal.value)
    assert "max_states" not in str(refusal.value)
    assert reports[0][1] < reports[-1][1] <= limit


@pytest.mark.parametrize("algorithm", [None, "fifo"])
@pytest.mark.parametrize("error", [Fraction(1, 1000), Fraction(-1, 1000), math.inf])
def test_a_certificate_shows_no_other_ratio(algorithm, error):
    certificate = known("1@5,1@1", 3, algorithm).certificate
    assert check_ratio(certificate) == []
    assert check_ratio(replace(certificate, ratio=certificate.ratio + error))


def test_a_true_bound_on_one_side_is_not_enough():
    """Each of these ratios has the same denominator, so one certificate still holds for it."""
    certificate = known("1@5,1@1", 3, None).certificate
    higher = replace(certificate, ratio=Fraction(13, 3))
    assert check_ratio(higher) == [
        "the algorithm has an answer that gains less than the strategy says"
    ]
    lower = replace(certificate, ratio=Fraction(10, 3))
    assert check_ratio(lower) == [
        "there is a request for which no answer stays within the potential"
    ]


@pytest.mark.parametrize("algorithm", [None, "fifo"])
@pytest.mark.parametrize("table", ["work", "successors", "states"])
def test_any_changed_entry_of_the_board_is_caught(algorithm, table):
    certificate, rng = known("1@5,1@1", 3, algorithm).certificate, random.Random(0)
    for _ in range(20):
        entries = getattr(certificate.board, table).copy()
        entries.flat[rng.randrange(entries.size // 2, entries.size)] ^= 1
        changed = replace(certificate.board, **{table: entries})
        assert check_ratio(replace(certificate, board=changed))


def test_a_certificate_is_for_its_own_game_alone():
    best, fifo, lru = (known("1@5,1@1", 3, name).certificate for name in (None, "fifo", "lru"))
    dearer = [[Step(cost + 1, state) for cost, state in row] for row in fifo.game.machine]
    everywhere_but_one = best.strategy.requests.copy()
    everywhere_but_one[best.board.successors[0, 0, everywhere_but_one.argmax()]] = -1
    forgeries = [
        replace(fifo, game=lru.game),
        replace(fifo, game=best.game),
        replace(fifo, game=fifo.game._replace(machine=dearer)),
        replace(fifo, cycle=()),
        replace(fifo, potential=fifo.potential.astype(float)),
        replace(fifo, potential=np.zeros(1, np.int64)),
        replace(best, game=best.game._replace(weights=(6, 1))),
        replace(best, game=best.game._replace(counts=(2, 1))),
        replace(best, strategy=None),
        replace(best, strategy=best.strategy._replace(requests=everywhere_but_one)),
        replace(best, strategy=best.strategy._replace(requests=everywhere_but_one * 0 - 1)),
    ]
    assert [index for index, forged in enumerate(forgeries) if not check_ratio(forged)] == []


def test_a_wrong_search_is_not_certified(monkeypatch):
    right = ratio.solve_game
    monkeypatch.setattr(ratio, "solve_game", lambda *a: right(*a)._replace(ratio=Fraction(3)))
    result = competitive_ratio("1@5,1@1", 3)
    assert result.faults
    assert not result.certified
