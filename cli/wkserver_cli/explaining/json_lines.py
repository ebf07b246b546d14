"""A step as a line of `explain --json`. docs/explain.md lists the keys."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import assert_never

from wkserver.explanation import Drawn, Given, Held, Loaded, MassChanged, Missed, Step
from wkserver.instance import Instance
from wkserver.offline import Assigned, Chosen, Down, Needed, Offered, Stay, Up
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

_VERSION = 1

_Line = dict[str, object]


def step_to_json(step: Step, instance: Instance) -> _Line:
    """Every line has `version`, `time` and `event`. A class is named by its weight."""
    time = step.stay.begin if isinstance(step, Chosen | Assigned) else step.time
    event, details = _describe(step, instance.weights)
    return {"version": _VERSION, "time": time, "event": event, **details}


def _describe(step: Step, weights: Sequence[Fraction]) -> tuple[str, _Line]:
    match step:
        case Requested(_, point):
            return "request", {"point": point}
        case Move(_, weight, source, target):
            return "move", {"weight": weight, "from": source, "to": target}
        case MassChanged(_, j, point, mass):
            return "mass", {"weight": weights[j], "point": point, "mass": mass}

        case Up() | Down() | Held():
            place = {"weight": weights[step.class_index], "point": step.point}
            return type(step).__name__.lower(), place | {"level": step.level, "scaled": step.scaled}
        case Offered(_, stay, total):
            return "offered", _stay(stay, weights) | {"total": total}
        case Chosen(stay, price):
            return "chosen", _stay(stay, weights) | {"price": price}
        case Assigned(stay, server, source):
            return "assigned", _stay(stay, weights) | {"server": server, "from": source}

        case Needed(_, j, point, mass, copies):
            return "need", {"weight": weights[j], "point": point, "mass": mass, "copies": copies}
        case Loaded(_, j, slot, copy, given_up):
            left = given_up and {"point": given_up.point, "level": given_up.level}
            loaded = {"weight": weights[j], "point": copy.point, "level": copy.level}
            return "load", loaded | {"slot": slot, "given_up": left}

        case Given(_, j, point, masses):
            return "request", {"point": point, "weight": weights[j], "masses": masses}
        case Missed(_, j, point, due):
            return "miss", {"weight": weights[j], "point": point, "due": due}

        case Drawn(_, j, outcome, outcomes):
            return "draw", {"weight": weights[j], "outcome": outcome, "outcomes": outcomes}
        case Started():
            classes = [_masses(weight, step.masses[j]) for j, weight in enumerate(weights)]
            return "start", {"delta": step.delta, "classes": classes}
        case Flowed():
            classes = [_flow(step, j, weight) for j, weight in enumerate(weights)]
            return "flow", {"duration": step.duration, "classes": classes}
        case Served(_, point, j, shares, cost):
            return "serve", {"weight": weights[j], "point": point, "shares": shares, "cost": cost}
        case Swapped(_, cache, evicted, loaded):
            return "swap", {"cache": cache, "evicted": evicted, "loaded": loaded}
        case Followed(_, outcome, source, target):
            return "follow", {"outcome": outcome, "from": source, "to": target}
        case _:
            assert_never(step)


def _stay(stay: Stay, weights: Sequence[Fraction]) -> _Line:
    weight = weights[stay.class_index]
    return {"weight": weight, "point": stay.point, "begin": stay.begin, "end": stay.end}


def _flow(step: Flowed, j: int, weight: Fraction) -> _Line:
    return _masses(weight, step.masses[j]) | {
        "support": step.support_sizes[j],
        "growth": step.growths[j],
        "emptied": [_place(v) for v in step.emptied[j]],
        "filled": j in step.filled,
    }


def _masses(weight: Fraction, masses: Mapping[Place, float]) -> _Line:
    return {"weight": weight, "masses": [_place(v) | {"mass": x} for v, x in masses.items()]}


def _place(place: Place) -> _Line:
    return {"dummy": place.number} if isinstance(place, Dummy) else {"point": place}
