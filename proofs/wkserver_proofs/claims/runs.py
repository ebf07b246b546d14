"""Real instances, solutions and results, as data on which the statements can be evaluated."""

from collections.abc import Iterable, Sequence
from functools import cache

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.positions import Positions
from wkserver.schedule import Schedule
from wkserver_proofs.logic import Data
from wkserver_proofs.logic.values import value_of
from wkserver_proofs.statements import model
from wkserver_proofs.statements.code import Call


class Numbering:
    """Numbers the points of an instance, and any `others`, as the model does."""

    def __init__(self, instance: Instance, others: Iterable[Point] = ()) -> None:
        self.instance = instance
        self.points = list(dict.fromkeys([*instance.points, *others]))
        self.number_of = {point: number for number, point in enumerate(self.points)}

    def of_instance(self) -> Data:
        """Values for the symbols of `model.INSTANCE`."""
        classes, requests = self.instance.classes, self.instance.requests
        return {
            model.n: len(self.points),
            model.ell: len(classes),
            model.T: len(requests),
            model.W: lambda j: classes[j].weight,
            model.k: lambda j: classes[j].count,
            model.placed: lambda j: len(classes[j].starts),
            model.start: lambda j, i: self.number_of[classes[j].starts[i]],
            model.sigma: lambda t: self.number_of[requests[t - 1]],
        }

    def of_solution(self, solution: FractionalSolution) -> Data:
        """Values for the instance's symbols, and for `model.x`."""
        mass = cache(lambda v, j, t: solution.mass(j, self.points[v], t))
        return self.of_instance() | {model.x: mass}

    def of_schedule(self, schedule: Schedule) -> Data:
        """Values for the symbols of `model.SCHEDULE`."""
        positions = positions_of(self.instance, schedule)

        def position(j: int, i: int, t: int) -> int:
            row = positions[j][t]
            return self.number_of[row[i]] if i < len(row) else model.NOWHERE

        return {model.servers: lambda j: len(positions[j][-1]), model.f: position}

    def of_result(self, call: Call, result: object) -> Data:
        """What a real call has returned, in place of the terms that were read from its source."""
        return {call.returns: True, call.result: value_of(result, call.result.sort, self.number_of)}


def numbering_for(solution: FractionalSolution) -> Numbering:
    """A numbering of all the points that the instance or the solution has."""
    return Numbering(solution.instance, (profile.point for profile in solution.profiles))


def positions_of(instance: Instance, schedule: Schedule) -> Sequence[Positions]:
    """Where each server is at each time. A move must begin where a server of its weight is."""
    rows = {servers.weight: [list(servers.starts)] for servers in instance.classes}
    waiting = list(reversed(schedule.moves))
    for time in range(1, len(instance.requests) + 1):
        for own in rows.values():
            own.append(list(own[-1]))
        while waiting and waiting[-1].time == time:
            move = waiting.pop()
            row = rows[move.weight][-1]
            if move.source is None:
                row.append(move.target)
            else:
                row[row.index(move.source)] = move.target
    return list(rows.values())
