"""The tables of `rounding`: Stage I, Stage II, the servers and the moves."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from wkserver.display import exact
from wkserver.explanation import Held, MassChanged, Step
from wkserver.offline import Assigned, Chosen, Down, Offered, Rounding, Stay, Up
from wkserver.schedule import Move
from wkserver_cli.explaining.rows import LOG_HEADERS, MoveLog, Row, Table
from wkserver_cli.explaining.words import journey, name, ranges

_STAGE_TWO = Table(
    (
        "Stage II. On each point, each request is offered the intervals that hold it. An offer's",
        "total is its price plus the least total of the last request before the interval begins.",
    ),
    ("point", "time", "event", "weight", "interval", "cost"),
)
_SERVERS = Table(
    ("Each chosen interval goes to a server of its class.",),
    ("weight", "interval", "server", "what happens"),
)
_MOVES = Table(("The schedule.",), LOG_HEADERS)


def rounding_rows(rounding: Rounding, steps: Iterable[Step]) -> Iterator[Row]:
    """Stage I has a row for each change of x, with what it causes. Other steps have one each."""
    instance = rounding.solution.instance
    weights = [exact(weight) for weight in instance.weights]
    stage_one = _StageOne(rounding)
    log = MoveLog(instance)
    for moment, together in groupby(steps, key=_moment):
        if moment is not None:
            yield stage_one.row(*moment, list(together))
        else:
            yield from later_rows(together, weights, log)


def _moment(step: Step) -> tuple[int, str, int] | None:
    """The class, point and time of a step of Stage I."""
    if isinstance(step, MassChanged | Up | Down | Held):
        return step.class_index, step.point, step.time
    return None


class _StageOne:
    """Makes the rows of Stage I, and keeps count of the levels that are up."""

    def __init__(self, rounding: Rounding) -> None:
        self._weights = rounding.solution.instance.weights
        self._parameters = rounding.parameters
        self._level = 0  # x̄. It is back at 0 whenever the class or the point changes.
        scale, gap = exact(self._parameters.scale), exact(self._parameters.gap)
        introduction = (
            f"Stage I, on a fractional solution x of cost {exact(rounding.solution.cost)}. "
            f"It is scaled to x̃ = {scale}·x.",
            f"Level h goes UP when x̃ ≥ h, and DOWN when x̃ ≤ h − {gap}. x̄ counts the levels that "
            "are up.",
        )
        self._table = Table(introduction, ("weight", "point", "time", "x", "x̃", "x̄", "levels"))

    def row(self, class_index: int, point: str, time: int, steps: Sequence[Step]) -> Row:
        first = steps[0]
        mass = first.mass if isinstance(first, MassChanged) else Fraction(0)  # At T⁺, x is 0.
        ups = [step.level for step in steps if isinstance(step, Up)]
        downs = [step.level for step in steps if isinstance(step, Down)]
        self._level += len(ups) - len(downs)

        events = []
        if ups:
            events.append(f"UP {ranges(ups)}")
        if downs:
            events.append(f"DOWN {ranges(downs)}")
        if isinstance(steps[-1], Held):
            events.append(f"{self._level} stays up, as x̃ > {self._threshold()}")
        place = (exact(self._weights[class_index]), name(point), time)
        values = (exact(mass), exact(self._parameters.scale * mass), self._level)
        return Row(self._table, (*place, *values, "; ".join(events)))

    def _threshold(self) -> str:
        return exact(self._level - self._parameters.gap)


def later_rows(steps: Iterable[Step], weights: Sequence[str], log: MoveLog) -> Iterator[Row]:
    """The rows of Stage II, of the servers and of the moves."""
    for step in steps:
        match step:
            case Offered(time, stay, total):
                offer = (weights[stay.class_index], _interval(stay), f"total {exact(total)}")
                yield Row(_STAGE_TWO, (name(stay.point), time, "offered", *offer))
            case Chosen(stay, price):
                choice = (weights[stay.class_index], _interval(stay), f"price {exact(price)}")
                yield Row(_STAGE_TWO, (name(stay.point), "", "chosen", *choice))
            case Assigned(stay, server, source):
                is_there = source == stay.point
                text = f"stays on {name(stay.point)}" if is_there else journey(source, stay.point)
                yield Row(_SERVERS, (weights[stay.class_index], _interval(stay), server, text))
            case Move():
                yield Row(_MOVES, log.cells(step))


def _interval(stay: Stay) -> str:
    return f"[{stay.begin}, {stay.end})"
