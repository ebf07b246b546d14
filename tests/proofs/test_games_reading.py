"""Which algorithms can be read as a finite machine, and what is then certified."""

import logging
import random
import time

import pytest

from own_algorithms import Seeded, Stamped, Unseeded
from wkserver import InputError
from wkserver_proofs.games import competitive_ratio

LOG = logging.getLogger(__name__)


class Tallying(Stamped):
    """It keeps statistics and a log, and dates a move before it has raised its clock."""

    def __init__(self, classes):
        super().__init__(classes)
        self.paid = self.hits = 0

    def serve(self, point):
        now = self.time + 1
        moves = [move._replace(time=now) for move in super().serve(point)]
        self.paid += sum(move.weight for move in moves)
        self.hits += not moves
        LOG.debug("served %s", point)
        return moves


def test_counters_and_timestamps_need_no_help():
    result = competitive_ratio("1@5,1@1", 3, Tallying)
    assert (result.ratio, result.certified) == (6, True)


class TiresLate(Stamped):
    def choose(self):
        try:
            return 0 if self.time > 10**6 else super().choose()
        except Exception:
            return super().choose()


class Remembering(Stamped):
    def serve(self, point):
        self.history = [*getattr(self, "history", []), point]
        return super().serve(point)


class SharesLate(Stamped):
    total = 0

    def choose(self):
        SharesLate.total += 1
        return 0 if SharesLate.total > 10**9 else super().choose()


class RarelyRandom(Stamped):
    def choose(self):
        return 0 if random.random() < 1e-12 else super().choose()


class HoldsAGenerator(Stamped):
    rng = random.Random(1)

    def choose(self):
        return self.rng.randrange(2)


class ReadsTheClock(Stamped):
    def choose(self):
        return hash(str(time.perf_counter_ns())) % 2


class Forgetful(Stamped):
    def state_key(self):
        return self.places


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        (TiresLate, r"test_games_reading.py, line \d+: .* needs the value of self.time.*state_key"),
        (Remembering, "self.history did not come back"),
        (SharesLate, "changes something outside its object"),
        (RarelyRandom, "RarelyRandom.choose uses randomness"),
        (Seeded, "takes a seed"),
        (HoldsAGenerator, "has a random generator"),
        (Unseeded, "uses randomness"),
        (ReadsTheClock, "it paid what it had not paid in the same state"),
        (Forgetful, r"state_key\(\) leaves something out"),
        ("online", "not a deterministic online algorithm"),
    ],
)
def test_what_is_not_finite_and_deterministic_gets_no_ratio(algorithm, cause):
    with pytest.raises(InputError, match=cause):
        competitive_ratio("1@5,1@1", 3, algorithm)


def test_a_ratio_that_rests_on_the_algorithms_word_is_not_certified():
    class Declaring(TiresLate):
        def state_key(self):
            return self.places, self.used[0] < self.used[1]

    result = competitive_ratio("1@5,1@1", 3, Declaring)  # Its true ratio is unbounded.
    assert (result.ratio, result.certified, result.faults) == (6, False, ())
    assert "state_key" in result.assumed


def test_a_ratio_that_rests_on_the_order_of_a_set_is_not_certified():
    class Arbitrary(Stamped):
        def choose(self):
            if None in self.places:
                return self.places.index(None)
            return self.places.index(set(self.places).pop())

    result = competitive_ratio("1@5,1@1", 3, Arbitrary)
    assert (result.certified, result.faults) == (False, ())
    assert "orders sets" in result.assumed
