"""Rows of tables, and those of a run that goes request by request."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import exact
from wkserver.explanation import Given, MassChanged, Missed, Step
from wkserver.instance import Instance
from wkserver.online.events import Requested
from wkserver.schedule import Move
from wkserver_cli.explaining.words import journey, name

LOG_HEADERS = ("time", "event", "weight", "what happens")

_MOST_POINTS_SHOWN = 12


class Table(NamedTuple):
    """The lines above a table, and its headers."""

    introduction: tuple[str, ...]
    headers: tuple[str, ...]


class Row(NamedTuple):
    """A row, and the table that it belongs to."""

    table: Table
    cells: tuple[object, ...]


class MoveLog:
    """Follows a schedule, to say after each move where that class stands and what has been paid."""

    def __init__(self, instance: Instance) -> None:
        self._servers = {own.weight: Counter(own.starts) for own in instance.classes}
        self._cost = Fraction(0)

    def cells(self, move: Move) -> tuple[object, ...]:
        """Make the move, and describe it under `LOG_HEADERS`."""
        servers = self._servers[move.weight]
        servers[move.target] += 1
        if move.source is not None:
            servers[move.source] -= 1
            if servers[move.source] == 0:
                del servers[move.source]
        self._cost += move.weight

        parts = [journey(move.source, move.target)]
        if len(servers) <= _MOST_POINTS_SHOWN:
            parts.append(f"the class is on {', '.join(map(name, sorted(servers)))}")
        parts.append(f"cost so far {exact(self._cost)}")
        return move.time, "move", exact(move.weight), "; ".join(parts)


def move_rows(instance: Instance, steps: Iterable[Step]) -> Iterator[Row]:
    """A row for each step of `scaling`, of `lp`, or of an algorithm that shows only its moves."""
    table = Table((), LOG_HEADERS)
    weights = [exact(weight) for weight in instance.weights]
    log = MoveLog(instance)
    for step in steps:
        match step:
            case Requested(time, point):
                yield Row(table, (time, "request", "", name(point)))
            case Move():
                yield Row(table, log.cells(step))
            case MassChanged(time, j, point, mass):
                yield Row(table, (time, "mass", weights[j], f"x of {name(point)} is {exact(mass)}"))
            case Given(time, j, point, masses):
                shares = (f"{exact(x)} of weight {w}" for x, w in zip(masses, weights, strict=True))
                text = f"{name(point)} has mass {', '.join(shares)}"
                yield Row(table, (time, "request", weights[j], text))
            case Missed(time, j, _, due):
                needs = (f"{name(v)} {f'at {t}' if t else 'never'}" for v, t in due.items())
                text = f"the class next needs {', '.join(needs)}"
                yield Row(table, (time, "miss", weights[j], text))
