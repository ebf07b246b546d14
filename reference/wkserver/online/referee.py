"""Runs an algorithm of one's own, and stops it at its first illegal move or exception."""

import reprlib
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from numbers import Integral
from types import FrameType

from wkserver.errors import InputError
from wkserver.exact import rational
from wkserver.instance import Point, ServerClass, as_point
from wkserver.online.own import OwnAlgorithm
from wkserver.schedule import Move


class Referee:
    """An `OnlineAlgorithm` that passes on the moves of a fresh `player`, if they are legal.

    It is there to name the place of a mistake. The checkers still judge the finished schedule.
    Unless it is `timed`, the time that a move states is not looked at.
    """

    def __init__(
        self, own: OwnAlgorithm, classes: Sequence[ServerClass], seed: int = 0, timed: bool = True
    ) -> None:
        self.player = own.build(classes, seed)
        self._own = own
        self._classes = classes
        self._seed = seed
        self._timed = timed
        self._requests: list[Point] = []
        self._weights = {servers.weight: j for j, servers in enumerate(classes)}
        # For each class, how many servers are on each point. The unplaced ones are on None.
        self._places: list[Counter[Point | None]] = []
        for servers in classes:
            unplaced = [None] * (servers.count - len(servers.starts))
            self._places.append(Counter([*servers.starts, *unplaced]))

    def serve(self, point: Point) -> list[Move]:
        """The player's moves for the next request. A mistake raises `InputError`."""
        self._requests.append(point)
        try:
            answer = self._ask(point)
        except (Exception, SystemExit) as error:
            raise self._own.failure(f"failed {self._when()}", error) from error
        try:
            return self._play(answer, point)
        except InputError as error:
            place = self._place_of_return()
            raise InputError(f"{self._own.name} failed {self._when()}: {place}{error}") from None

    def places(self) -> tuple[frozenset[tuple[Point | None, int]], ...]:
        """For each class, the points that it is on, each with its number of servers."""
        return tuple(frozenset(places.items()) for places in self._places)

    def _ask(self, point: Point) -> object:
        answer: object = self.player.serve(point)
        return list(answer) if isinstance(answer, Iterator) else answer

    def _when(self) -> str:
        when = f"at request {len(self._requests):,}, to {self._requests[-1]!r}"
        if 1 < len(self._requests) <= 12:
            when += f" (after {' '.join(self._requests[:-1])})"
        return when

    def _play(self, answer: object, point: Point) -> list[Move]:
        if isinstance(answer, Move | str | bytes) or not isinstance(answer, Sequence):
            shown = "a Move alone" if isinstance(answer, Move) else reprlib.repr(answer)
            raise InputError(f"serve must return a list of Move, [] for none, but gave {shown}")
        moves = [self._make(move) for move in answer]
        if not any(point in places for places in self._places):
            raise InputError(f"no server is on the requested point {point!r} after its moves")
        return moves

    def _make(self, move: object) -> Move:
        """Carry out one move, and give it with an exact weight."""
        if not isinstance(move, Move):
            raise InputError(f"{reprlib.repr(move)} is not a Move(time, weight, source, target)")
        time = len(self._requests)
        if self._timed and not (isinstance(move.time, Integral) and move.time == time):
            raise InputError(f"a move has the time {move.time!r}, but this is request {time}")
        weight = move.weight if type(move.weight) is Fraction else rational(move.weight, "weight")
        j = self._weights.get(weight)
        if j is None:
            raise InputError(f"no server has weight {weight}")
        source = None if move.source is None else as_point(move.source)
        target = as_point(move.target)

        places = self._places[j]
        if source not in places:
            where = "unplaced" if source is None else f"on {source!r}"
            message = f"no server of weight {weight} is {where}, to move to {target!r}"
            if source is None and self._classes[j].starts:
                message += "; in this instance, that class has `starts`"
            elif source is not None and time == 1:
                message += "; does a global or a class attribute remember an earlier run?"
            raise InputError(message)
        places[target] += 1
        places[source] -= 1
        if not places[source]:
            del places[source]
        return Move(time, weight, source, target)

    def _place_of_return(self) -> str:
        """The line that returned the last answer, found by playing the run again under watch.

        If that run takes another course, it is the first line of `serve`.
        """
        code = getattr(self.player.serve, "__code__", None)
        if code is None:
            return ""
        lines = [code.co_firstlineno]

        def watch(frame: FrameType, event: str, _: object) -> None:
            if event == "return" and frame.f_code is code:
                lines.append(frame.f_lineno)

        line = code.co_firstlineno
        watcher = sys.getprofile()
        with suppress(Exception, SystemExit):
            again = Referee(self._own, self._classes, self._seed, self._timed)
            *earlier, last = self._requests
            for point in earlier:
                again._requests.append(point)
                again._play(again._ask(point), point)
            again._requests.append(last)
            if watcher is None:  # A profiler that is running is left alone.
                sys.setprofile(watch)
            try:
                answer = again._ask(last)
            finally:
                if watcher is None:
                    sys.setprofile(None)
            try:
                again._play(answer, last)
            except InputError:
                line = lines[-1]
        return f"{code.co_filename}, line {line}: "
