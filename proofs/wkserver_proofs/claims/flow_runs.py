"""Real runs of the flow, segment by segment, as data for the statements about its model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from wkserver.instance import Instance, Point
from wkserver.online import Flow, flow_steps, rules
from wkserver.online.events import Dummy, Flowed, Requested, Served, Started
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.logic import Data
from wkserver_proofs.statements import flow as model

Masses = Sequence[Mapping[Point | int, float]]
"""The masses by class, wherever they are positive. A dummy is a number from 0."""

_A_HAIR_LOW = 1 - 1e-13
"""Masses are read this low. Else one that falls short of δ by 10^-20 would be read as δ."""


@dataclass
class Turn:
    """One time of a run: the masses as the request comes and after each event, and who serves."""

    states: list[Masses]
    durations: list[float] = field(default_factory=list)
    serving: int = 0
    shares: Mapping[Point, float] = field(default_factory=dict)
    """What the serving class's rounding is given."""


def plain_run(instance: Instance) -> list[Turn]:
    """The start, and then a turn for each request, as `flow_steps` yields them."""
    turns: list[Turn] = []
    for step in flow_steps(instance):
        match step:
            case Started():
                turns.append(Turn([_numbered(step.masses)]))
            case Requested():
                turns.append(Turn([turns[-1].states[-1]]))
            case Flowed():
                turns[-1].states.append(_numbered(step.masses))
                turns[-1].durations.append(step.duration)
            case Served():
                turns[-1].serving = step.class_index
                turns[-1].shares = step.shares
    return turns


def _numbered(masses: Sequence[Mapping[Point | Dummy, float]]) -> Masses:
    return [{v.number - 1 if isinstance(v, Dummy) else v: x[v] for v in x} for x in masses]


class _WatchedFlow(Flow):
    """The tuned flow, which takes notes at each event."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance.classes)
        self._unit_of_time = float(instance.weights[-1])
        self._points = instance.points
        self._request: Point = ""
        self.turns = [Turn([self.masses()])]

    def serve(self, point: Point) -> int:
        turn = Turn([self.masses()])
        self.turns.append(turn)
        self._request = point
        turn.serving = super().serve(point)
        turn.states[-1] = self.masses()
        turn.shares = {v: self.share(turn.serving, v) for v in self._points}
        return turn.serving

    def _to_next_event(self) -> tuple[int, bool]:
        turn, request = self.turns[-1], self._request
        time = min(reservoir.next_event()[0] for reservoir in self._reservoirs)
        event = super()._to_next_event()
        masses = self.masses()
        for x, at_first, reservoir in zip(masses, turn.states[0], self._reservoirs, strict=True):
            x[request] = at_first.get(request, 0) + reservoir.gain
        turn.states.append(masses)
        turn.durations.append(time * self._unit_of_time)
        return event


def tuned_run(instance: Instance) -> list[Turn]:
    """The same for `Flow`."""
    flow = _WatchedFlow(instance)
    for point in instance.requests:
        flow.serve(point)
    return flow.turns


def run_data(numbering: Numbering, turns: Sequence[Turn]) -> Data:
    """Values for the symbols of the instance and of the flow, with the real exponential."""
    classes = numbering.instance.classes
    dummies = max(rules.slots(len(classes), servers.count) for servers in classes)
    places: list[Point | int] = [*numbering.points, *range(dummies)]

    def mass(v: int, j: int, t: int, e: int) -> float:
        return turns[t].states[e][j].get(places[v], 0) * _A_HAIR_LOW

    return numbering.of_instance() | {
        model.N: len(places),
        model.delta: 1 / (2 * len(classes)),
        model.E: lambda t: len(turns[t].durations),
        model.y: mass,
        model.tau: lambda t, e: turns[t].durations[e],
        model.exp: math.exp,
    }


def both_runs(numbering: Numbering) -> Iterator[Data]:
    """The data of the plain flow on the instance, and then those of the tuned one."""
    for run in (plain_run, tuned_run):
        yield run_data(numbering, run(numbering.instance))


def each_segment(numbering: Numbering) -> Iterator[Data]:
    """Those data once for each segment, with its t and e."""
    for run in (plain_run, tuned_run):
        turns = run(numbering.instance)
        data = run_data(numbering, turns)
        for time, turn in enumerate(turns):
            for segment in range(len(turn.durations)):
                yield data | {model.t: time, model.e: segment}
