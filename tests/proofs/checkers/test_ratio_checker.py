"""Each way to forge the certificate of a ratio is refused, and for its own reason."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from wkserver_proofs.checkers import check_ratio
from wkserver_proofs.checkers import ratio as checker
from wkserver_proofs.checkers.game import Step
from wkserver_proofs.games import competitive_ratio

SMALL = 2**29


def certificate(servers, algorithm=None):
    return competitive_ratio(servers, 3, algorithm).certificate


BEST, FIFO, FREE = certificate("1@2,1@1"), certificate("1@2,1@1", "fifo"), certificate("1@1,1@0")
OF_RATIO_1 = certificate("1@1"), certificate("1@1", "fifo")


def with_board(forged, **parts):
    return replace(forged, board=replace(forged.board, **parts))


def with_rules(forged, **parts):
    return with_board(forged, rules=forged.board.rules._replace(**parts))


def with_choice(forged, **parts):
    """Change the first answer to the first request, in the first state."""
    choices = [[list(answers) for answers in state] for state in forged.board.rules.choices]
    choices[0][0][0] = choices[0][0][0]._replace(**parts)
    return with_rules(forged, choices=choices)


def with_strategy(**parts):
    return replace(BEST, strategy=BEST.strategy._replace(**parts))


def with_last(table, value):
    changed = table.astype(np.int64)
    changed.flat[-1] = value
    return changed


def says(forged, words):
    return [words in fault for fault in check_ratio(forged)] == [True]


@pytest.mark.parametrize("entries", [1, 20, 10**6])
def test_a_certificate_is_checked_in_slices_of_any_size(entries, monkeypatch):
    monkeypatch.setattr(checker, "_ENTRIES_AT_ONCE", entries)
    assert check_ratio(BEST) == check_ratio(FIFO) == check_ratio(FREE) == []
    assert says(with_board(BEST, work=with_last(BEST.board.work, 9)), "a successor is not")


@pytest.mark.parametrize("shift", [-1000, 1000])
def test_only_the_differences_of_a_potential_count(shift):
    shifted = with_strategy(potential=BEST.strategy.potential + shift)
    assert check_ratio(replace(shifted, potential=BEST.potential + shift)) == []


def test_a_ratio_of_1_needs_its_lower_bound_too():
    for one, words in zip(OF_RATIO_1, ("needs a strategy", "in the long run"), strict=True):
        assert (one.ratio, check_ratio(one)) == (1, [])
        assert says(replace(one, strategy=None, cycle=()), words)


def test_a_ratio_of_0_needs_no_cycle():
    free = certificate("1@0", "fifo")
    assert (free.ratio, check_ratio(free)) == (0, [])


TWO_ANSWERS = [[[*answers, *answers] for answers in state] for state in FIFO.board.rules.choices]
FORGERIES = {
    "the placements": [with_board(BEST, placements=BEST.board.placements[1:])],
    "an upper bound needs": [
        replace(BEST, ratio=2.25),
        replace(BEST, ratio=Fraction(-1)),
        replace(BEST, ratio=math.inf),
        replace(BEST, potential=None),
    ],
    "no permutation": [with_choice(BEST, renamings=((0, 0, 1),))],
    "a cost is out of range": [with_choice(BEST, cost=-1), with_choice(BEST, cost=SMALL)],
    "may move any server": [
        with_rules(BEST, requests=(1,)),
        with_rules(BEST, choices=[*BEST.board.rules.choices] * 2),
        with_choice(BEST, cost=1),
        with_choice(BEST, renamings=((0, 1, 2),)),
    ],
    "those of the algorithm": [
        with_rules(FIFO, requests=(0, 2, 1)),
        with_choice(FIFO, cost=7),
        with_choice(FIFO, state=0),
    ],
    "wrong shape": [replace(BEST, potential=BEST.potential[1:])],
    "64-bit": [
        replace(BEST, potential=BEST.potential.astype(np.uint64)),
        with_board(BEST, work=BEST.board.work.astype(np.int32)),
    ],
    "too large": [
        replace(BEST, ratio=Fraction(SMALL)),
        replace(BEST, ratio=Fraction(1, SMALL)),
        replace(FIFO, game=FIFO.game._replace(weights=(SMALL, 1)), ratio=Fraction(0)),
    ],
    "the first position": [with_board(FIFO, states=np.maximum(FIFO.board.states, 1))],
    "a successor is not": [
        with_board(BEST, work=with_last(BEST.board.work, 9)),
        with_board(FIFO, states=with_last(FIFO.board.states, 0)),
    ],
    "no answer stays": [replace(BEST, potential=BEST.potential * 0)],
    "needs a strategy": [
        replace(BEST, strategy=None),
        with_strategy(requests=BEST.strategy.requests * 0 - 1),
        replace(FREE, ratio=Fraction(1), strategy=FREE.strategy),
    ],
    "has no request": [with_strategy(requests=with_last(BEST.strategy.requests * 0 - 1, 0))],
    "gains less": [with_strategy(potential=BEST.strategy.potential * 0)],
    "in the long run": [replace(FIFO, cycle=(0,)), replace(FIFO, ratio=math.inf)],
}


@pytest.mark.parametrize("words", FORGERIES)
def test_a_forgery_is_refused_for_its_own_reason(words):
    for forged in FORGERIES[words]:
        assert says(forged, words), check_ratio(forged)


def test_a_machine_has_one_answer_to_a_request():
    assert "those of the algorithm" in check_ratio(with_rules(FIFO, choices=TWO_ANSWERS))[0]


def test_rules_have_answers_to_each_request():
    doubled = with_rules(BEST, choices=[[*BEST.board.rules.choices[0]] * 2])
    with pytest.raises(ValueError, match="zip"):
        check_ratio(doubled)


@pytest.mark.parametrize(
    ("owner", "table", "least", "beyond"),
    [
        ("board", "states", 0, 1),
        ("board", "work", 0, SMALL),
        ("board", "successors", 0, len(BEST.board.states)),
        ("board", "renamings", 0, SMALL),
        ("", "potential", -(SMALL**2), SMALL**2),
        ("strategy", "requests", -1, 1),
        ("strategy", "potential", -(SMALL**2), SMALL**2),
    ],
)
def test_each_table_has_its_range(owner, table, least, beyond):
    def is_refused(value):
        part = {table: with_last(getattr(getattr(BEST, owner, BEST), table), value)}
        forged = with_strategy(**part) if owner == "strategy" else None
        forged = forged or (with_board(BEST, **part) if owner else replace(BEST, **part))
        # Too large a ratio ends the check before any entry is used.
        return len(check_ratio(replace(forged, ratio=Fraction(SMALL)))) == 2

    edges = (least - 1, least, beyond - 1, beyond)
    assert list(map(is_refused, edges)) == [True, False, False, True]


def test_a_cycle_is_repeated_after_its_prefix():
    """Only the request 2 leads to the state in which this machine pays for ever."""
    machine = [[Step(0, 0), Step(0, 0), Step(0, 1)], [Step(1, 1)] * 3]
    unbounded = replace(FIFO, game=FIFO.game._replace(machine=machine), ratio=math.inf, cycle=(0,))
    assert check_ratio(replace(unbounded, prefix=(2,))) == []
    assert says(replace(unbounded, prefix=()), "costs 0 for each 0")


def test_what_is_paid_before_the_cycle_repeats_does_not_count():
    machine = [[Step(1, 1)] * 3, [Step(0, 1)] * 3]
    forged = replace(FIFO, game=FIFO.game._replace(machine=machine), ratio=math.inf, cycle=(0,))
    assert says(replace(forged, prefix=()), "costs 0 for each 0")


def test_a_cycle_shows_no_higher_ratio():
    assert "in the long run" in check_ratio(replace(FIFO, ratio=FIFO.ratio + Fraction(1, 99)))[0]
