"""The steps of the paper's two algorithms that round a fractional solution."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from wkserver.explanation.events import Given, Held, MassChanged, Missed, Step
from wkserver.fractional import FractionalSolution, Profile
from wkserver.instance import Point
from wkserver.offline import (
    Down,
    Rounding,
    Stay,
    Up,
    assignment_steps,
    scale_round,
    stage_two_steps,
)
from wkserver.offline.scaling import fullest_class
from wkserver.paging import next_request
from wkserver.schedule import Move
from wkserver.steps import Steps


def mass_changes(solution: FractionalSolution) -> Iterator[MassChanged]:
    """The masses at the start and every change after it, by class and point."""
    for profile in solution.profiles:
        yield from _changes(profile)


def _changes(profile: Profile) -> Iterator[MassChanged]:
    for time, mass in profile.steps:
        if time > 0 or mass > 0:
            yield MassChanged(time, profile.class_index, profile.point, mass)


def explain_rounding(rounding: Rounding) -> Iterator[Step]:
    """Stage I, Stage II, the assignment of intervals to servers, and the moves."""
    instance = rounding.solution.instance
    points = set(instance.points)
    stays: list[Stay] = []
    for profile in rounding.solution.profiles:
        if profile.point in points:
            stays += yield from _stage_one_by_time(rounding, profile)
    distinct = list(dict.fromkeys(stays))  # Several levels can have the same interval.
    chosen = yield from stage_two_steps(instance, distinct)
    yield from assignment_steps(instance, chosen)
    yield from rounding.schedule.moves


def _stage_one_by_time(rounding: Rounding, profile: Profile) -> Steps[Step, list[Stay]]:
    """Algorithm 2 goes level by level. Here each change of x is followed by what it causes."""
    parameters = rounding.parameters
    j, point = profile.class_index, profile.point
    stays = []
    events: defaultdict[int, list[Up | Down]] = defaultdict(list)
    for event in scale_round(rounding.solution, parameters, j, point):
        events[event.time].append(event)
        if isinstance(event, Down):
            stays.append(Stay(j, point, event.since, event.time))

    level = 0
    for change in _changes(profile):
        yield change
        for event in events.pop(change.time, []):
            level += 1 if isinstance(event, Up) else -1
            yield event
        scaled = parameters.scale * change.mass
        if scaled < level:
            yield Held(change.time, j, point, level, scaled)
    yield from events[len(rounding.solution.instance.requests) + 1]  # All goes down at T⁺.
    return stays


def explain_scaling(solution: FractionalSolution, moves: Iterable[Move]) -> Iterator[Step]:
    """For each request: the class that gets it, and on a miss what Belady's rule sees and does."""
    instance = solution.instance
    ell = len(instance.classes)
    move_at = {move.time: move for move in moves}
    serving = [fullest_class(solution, v, t) for t, v in enumerate(instance.requests, start=1)]
    own_requests = [_requests_of(instance.requests, serving, j) for j in range(ell)]
    servers = [Counter(own.starts) for own in instance.classes]

    for time, (point, j) in enumerate(zip(instance.requests, serving, strict=True), start=1):
        yield Given(time, j, point, tuple(solution.mass(i, point, time) for i in range(ell)))
        move = move_at.get(time)
        if move is None:
            continue
        if move.source is not None and servers[j][move.source] == 1:
            yield Missed(time, j, point, {v: _due(own_requests[j], v, time) for v in servers[j]})
        yield move
        servers[j][move.target] += 1
        if move.source is not None:
            servers[j] -= Counter([move.source])


def _requests_of(requests: Sequence[Point], serving: Sequence[int], j: int) -> list[Point | None]:
    """The requests, with None in place of each that goes to another class."""
    return [point if own == j else None for point, own in zip(requests, serving, strict=True)]


def _due(requests: Sequence[Point | None], point: Point, time: int) -> int | None:
    due = next_request(requests, point, time)
    return due if due <= len(requests) else None
