"""From an algorithm's code to a finite machine: every request is tried in every state."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise
from random import Random

from wkserver.budget import Budget
from wkserver.errors import InputError, LimitError
from wkserver.instance import ServerClass
from wkserver.online import FirstInFirstOut, LeastRecentlyUsed, WorkFunctionAlgorithm
from wkserver.online.own import OwnAlgorithm
from wkserver.online.referee import Referee
from wkserver_proofs.checkers.game import Machine, Step
from wkserver_proofs.games.counters import (
    Counter,
    CounterUsed,
    Path,
    attributes,
    numbers_in,
    replace_counter,
)
from wkserver_proofs.games.snapshots import snapshot, surroundings

Requests = tuple[int, ...]

BUILT_IN = {
    "lru": LeastRecentlyUsed,
    "fifo": FirstInFirstOut,
    "work-function": WorkFunctionAlgorithm,
}
"""The deterministic ones. Each has a method `memory`, which gives its state."""

_STATES = 30_000
_REPLAYED = 1_500_000
"""A state is reached by serving its requests again, and this many are served in all."""
_TRIAL_LENGTH = 2_000
_WATCHED, _LATE = 20, 100
"""So many of the first requests of a trial, and of its last, are looked at closely."""
_TEST_RUNS, _TEST_LENGTH = 30, 150
_ADVICE = (
    "If its moves depend on only finitely much, return that from a method state_key(). "
    "Otherwise `wkserver hunt` can search for its worst case"
)


def name_of(point: int) -> str:
    """To an algorithm, the points are "1", "2", …"""
    return str(point + 1)


class _Rehashed(str):
    """A point with a hash of our choosing."""

    code: int

    def __hash__(self) -> int:
        return self.code


class Reader:
    """Runs one algorithm on a few points, and counts its costs in whole units."""

    def __init__(
        self, own: OwnAlgorithm, classes: Sequence[ServerClass], points: int, unit: Fraction
    ) -> None:
        self._own = own
        self._classes = classes
        self._points = points
        self._unit = unit
        self._surroundings: Hashable = None
        self._counters: list[Path] = []
        self._method: str | None = None  # That which gives the state, if it is not the object.
        if own.takes_seed:
            raise self._refusal("it takes a seed, so it is not deterministic")
        if own.builder in BUILT_IN.values():
            self._method = "memory"
            return
        if callable(getattr(own.build(classes, 0), "state_key", None)):
            self._method = "state_key"
        else:
            self._surroundings = self._look_around()
            self._counters = self._find_counters()
        self._require_recurrence()

    def assumption(self) -> str | None:
        """What has to be taken on trust for the machine to be the algorithm, if anything."""
        if self._method == "state_key":
            return "state_key() returns all that the algorithm's later moves depend on"
        if not self._method and self._heeds_hashes():
            return "Python orders sets as it did in this run: other hashes changed the moves"
        return None

    def read(self, budget: Budget) -> tuple[Machine, list[Requests]]:
        """The machine, and for each of its states the shortest requests that lead there."""
        numbers = {self._after(())[0]: 0}
        paths: list[Requests] = [()]
        machine: list[list[Step]] = []
        replayed = 0
        for path in paths:
            budget.require_time()
            budget.report("the algorithm's states, read of those found", len(machine), len(paths))
            replayed += self._points * len(path)
            if len(paths) > _STATES or replayed > _REPLAYED:
                raise LimitError(
                    f"{self._own.name} has shown {len(paths):,} states on {self._points} points, "
                    f"with no end in sight. {_ADVICE}"
                )
            steps = []
            for request in range(self._points):
                state, cost = self._after((*path, request))
                if state not in numbers:
                    numbers[state] = len(paths)
                    paths.append((*path, request))
                steps.append(Step(cost, numbers[state]))
            machine.append(steps)

        rng = Random(0)
        for _ in range(_TEST_RUNS):
            odds = [rng.random() ** 2 for _ in range(self._points)]
            self.test(machine, rng.choices(range(self._points), odds, k=_TEST_LENGTH))
        return machine, paths

    def test(self, machine: Machine, requests: Sequence[int]) -> None:
        """Refuse an algorithm that, left as it is, pays anything other than the machine does."""
        referee, state = Referee(self._own, self._classes), 0
        for time, request in enumerate(requests, start=1):
            expected, state = machine[state][request]
            if self._serve(referee, request) != expected:
                cause = "it is random, or depends on the order of a set or on something outside it"
                if self._method == "state_key":
                    cause = "state_key() leaves something out, or it is random"
                raise self._refusal(
                    f"at request {time:,} of a test it paid what it had not paid in the same state "
                    f"before. So {cause}"
                )
        self._require_same_surroundings()

    def _find_counters(self) -> list[Path]:
        """In a random run, the numbers that never fall and that go on rising."""
        referee, rng = Referee(self._own, self._classes), Random(0)
        histories = {path: [value] for path, value in numbers_in(referee.player)}
        for time in range(_TRIAL_LENGTH):
            self._serve(referee, rng.randrange(self._points))
            if time < _WATCHED:
                self._require_same_surroundings()
            for path, value in numbers_in(referee.player):
                histories.get(path, []).append(value)
        return [
            path
            for path, values in histories.items()
            if all(a <= b for a, b in pairwise(values)) and values[len(values) // 2] < values[-1]
        ]

    def _require_recurrence(self) -> None:
        """Refuse at once if, late in a random run, a part is never what it was early on."""
        (referee, counters), rng = self._fresh(), Random(0)
        early: set[int] = set()
        recurs: dict[str, bool] = {}
        for time in range(_TRIAL_LENGTH):
            self._serve(referee, rng.randrange(self._points), counters)
            if _TRIAL_LENGTH // 2 <= time < _TRIAL_LENGTH - _LATE:
                continue
            for name, part in self._parts(referee.player).items():
                value = hash((name, self._snapshot(part, counters)))
                if time < _TRIAL_LENGTH // 2:
                    early.add(value)
                else:
                    recurs[name] = recurs.get(name, False) or value in early
        endless = [name for name in recurs if not recurs[name]]
        if endless:
            raise LimitError(
                f"{self._own.name} seems to have no end of states: in {_TRIAL_LENGTH:,} requests, "
                f"{' and '.join(endless)} did not come back to an early value. {_ADVICE}"
            )

    def _heeds_hashes(self) -> bool:
        """Whether its moves change with the points' hashes, as in `set.pop`. Python varies them."""
        rng = Random(0)
        for _ in range(_TEST_RUNS):
            plain, rehashed = (Referee(self._own, self._classes) for _ in range(2))
            points = [_Rehashed(name_of(v)) for v in range(self._points)]
            for point in points:
                point.code = rng.getrandbits(60)
            with suppress(InputError):  # It has met a plain copy of a point, so this shows nothing.
                for point in rng.choices(points, k=_TEST_LENGTH):
                    if repr(plain.serve(str(point))) != repr(rehashed.serve(point)):
                        return True
        return False

    def _fresh(self) -> tuple[Referee, list[Counter]]:
        referee = Referee(self._own, self._classes, timed=not self._counters)
        return referee, [replace_counter(referee.player, path) for path in self._counters]

    def _after(self, requests: Requests) -> tuple[Hashable, int]:
        """The state of a fresh algorithm after the requests, and what it paid for the last."""
        referee, counters = self._fresh()
        cost = 0
        for request in requests:
            cost = self._serve(referee, request, counters)
        player = referee.player
        state = self._parts(player) if self._method else player
        return (referee.places(), self._snapshot(state, counters)), cost

    def _parts(self, player: object) -> dict[str, object]:
        """The state, by the names that its author knows."""
        if not self._method:
            return {f"self.{name}": value for name, value in attributes(player).items()}
        try:
            return {f"{self._method}()": getattr(player, self._method)()}
        except Exception as error:
            raise self._own.failure(f"failed in {self._method}()", error) from error

    def _snapshot(self, value: object, counters: Sequence[Counter]) -> Hashable:
        return self._described(partial(snapshot, value, counters))

    def _look_around(self) -> Hashable:
        return self._described(partial(surroundings, self._own.builder))

    def _described(self, describe: Callable[[], Hashable]) -> Hashable:
        try:
            return describe()
        except InputError as error:
            raise self._refusal(str(error)) from None
        except RecursionError:
            raise self._refusal("its state is nested too deeply to be read") from None

    def _serve(self, referee: Referee, request: int, counters: Sequence[Counter] = ()) -> int:
        for counter in counters:
            counter.sums.clear()
        try:
            moves = referee.serve(name_of(request))
        except CounterUsed as error:
            failure = self._own.failure("computes with a counter that never repeats", error)
            raise LimitError(f"{failure}. {_ADVICE}") from None
        return sum(move.weight // self._unit for move in moves)

    def _require_same_surroundings(self) -> None:
        if not self._method and self._look_around() != self._surroundings:
            raise self._refusal(
                "it changes something outside its object: a global, an attribute of its class or "
                "a default argument. Keep all its state in self"
            )

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"the ratio of {self._own.name} cannot be computed: {reason}")
