"""The table of `online`: the flow from event to event, and then the rounding, for each request."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby

from wkserver.display import exact
from wkserver.explanation import Drawn, Step
from wkserver.instance import Instance, Point
from wkserver.online import rules
from wkserver.online.events import (
    Dummy,
    Flowed,
    Followed,
    Place,
    Requested,
    Served,
    Started,
    Swapped,
)
from wkserver.schedule import Move
from wkserver_cli.explaining.rows import LOG_HEADERS, MoveLog, Row, Table
from wkserver_cli.explaining.words import journey, name, ranges

_Cells = tuple[object, ...]


def online_rows(instance: Instance, steps: Iterable[Step]) -> Iterator[Row]:
    """Caches and outcomes that do the same thing share a row."""
    delta = rules.threshold(Fraction(len(instance.classes)))
    introduction = (
        f"Mass x = 1 − z flows to each request until a class has δ = {delta} there, by (15).",
        "On the other places S that have mass, z + δ grows by e^(s/(W·|S|)), by (16).",
        f"The lightest class that has δ serves, and rounds x̃ = {1 / delta}·x with its caches.",
        "The least recently served point goes, but at most 2·(1 − x̃) of the caches may lack it.",
    )
    table = Table(introduction, LOG_HEADERS)
    narrator = _Narrator(instance)
    for kind, alike in groupby(steps, key=type):
        if kind in (Swapped, Followed):
            described = narrator.rounding(list(alike))
        else:
            described = (cells for step in alike for cells in narrator.step(step))
        for cells in described:
            yield Row(table, cells)


class _Narrator:
    """Remembers what the steps leave implicit: the serving class, the caches and the servers."""

    def __init__(self, instance: Instance) -> None:
        self._classes = instance.classes
        self._weights = [exact(weight) for weight in instance.weights]
        self._log = MoveLog(instance)
        self._serving = 0
        self._caches: dict[int, list[set[Point]]] = {}

    def step(self, step: Step) -> Iterator[_Cells]:
        match step:
            case Drawn(time, j, outcome, outcomes):
                self._caches[j] = [set(self._classes[j].starts) for _ in range(outcomes)]
                text = f"of the caches {ranges(range(outcomes))}, the servers follow {outcome}"
                yield time, "draw", self._weights[j], text
            case Started(time, _, masses):
                for weight, own in zip(self._weights, masses, strict=True):
                    yield time, "start", weight, f"x: {_masses(own)}"
            case Requested(time, point):
                yield time, "request", "", name(point)
            case Flowed():
                yield from self._flow(step)
            case Served(time, _, j, shares, _):
                self._serving = j
                scaled = ", ".join(f"{name(v)} {_number(shares[v])}" for v in sorted(shares))
                yield time, "serve", self._weights[j], f"x̃: {scaled}"
            case Move():
                yield self._log.cells(step)

    def _flow(self, step: Flowed) -> Iterator[_Cells]:
        events = [f"weight {self._weights[j]} has δ" for j in step.filled]
        for weight, places in zip(self._weights, step.emptied, strict=True):
            if places:
                events.append(f"weight {weight} has left {_places(places)}")
        yield (
            step.time,
            "flow",
            "",
            f"for s = {_number(step.duration)}, until {' and '.join(events)}",
        )
        for j, weight in enumerate(self._weights):
            growth = f"|S| = {step.support_sizes[j]}, z + δ times {_number(step.growths[j])}"
            yield "", "", weight, f"{growth}; x: {_masses(step.masses[j])}"

    def rounding(self, steps: Sequence[Step]) -> Iterator[_Cells]:
        weight = self._weights[self._serving]
        swaps = [step for step in steps if isinstance(step, Swapped)]
        caches = self._caches[self._serving]
        for text, alike in groupby(swaps, key=_swap):
            yield swaps[0].time, "swap", weight, f"{_in('cache', [s.cache for s in alike])}: {text}"
        for swap in swaps:
            if swap.evicted is not None:
                caches[swap.cache].remove(swap.evicted)
            caches[swap.cache].add(swap.loaded)
        if swaps:
            yield "", "", weight, f"now {_contents(caches)}"

        moves = [step for step in steps if isinstance(step, Followed)]
        for text, same in groupby(moves, key=lambda move: journey(move.source, move.target)):
            outcomes = _in("outcome", [move.outcome for move in same])
            yield moves[0].time, "follow", weight, f"{outcomes}: {text}"


def _swap(swap: Swapped) -> str:
    if swap.evicted is None:
        return f"{name(swap.loaded)} takes a free slot"
    return f"{name(swap.loaded)} replaces {name(swap.evicted)}"


def _in(noun: str, numbers: Sequence[int]) -> str:
    return f"in {noun}{'s' if len(numbers) > 1 else ''} {ranges(numbers)}"


def _contents(caches: Sequence[set[Point]]) -> str:
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for number, cache in enumerate(caches):
        alike[", ".join(map(name, sorted(cache)))].append(number)
    return "; ".join(f"{{{points}}} in {ranges(numbers)}" for points, numbers in alike.items())


def _masses(masses: Mapping[Place, float]) -> str:
    """The dummies of a class always have the same mass."""
    points = sorted(v for v in masses if not isinstance(v, Dummy))
    dummies = [v for v in masses if isinstance(v, Dummy)]
    parts = [f"{name(v)} {_number(masses[v])}" for v in points]
    if dummies:
        parts.append(f"{_dummies(dummies)} {_number(masses[dummies[0]])}")
    return ", ".join(parts)


def _places(places: Sequence[Place]) -> str:
    parts = [name(v) for v in places if not isinstance(v, Dummy)]
    dummies = [v for v in places if isinstance(v, Dummy)]
    if dummies:
        parts.append(_dummies(dummies))
    return ", ".join(parts)


def _dummies(dummies: Sequence[Dummy]) -> str:
    noun = "dummies" if len(dummies) > 1 else "dummy"
    return f"{noun} {ranges(dummy.number for dummy in dummies)}"


def _number(value: float) -> str:
    return f"{value:.5g}"
