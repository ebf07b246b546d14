"""From an algorithm, or its result, to its steps."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Unpack

from wkserver.algorithms import Options, solve
from wkserver.explanation.events import MassChanged, Step
from wkserver.explanation.offline import explain_rounding, explain_scaling, mass_changes
from wkserver.explanation.online import explain_online
from wkserver.explanation.sharp import explain_sharp
from wkserver.instance import Instance
from wkserver.online.events import Requested
from wkserver.result import Result
from wkserver.schedule import Move


def explain(instance: Instance, algorithm: str, **options: Unpack[Options]) -> Iterator[Step]:
    """Run an algorithm as `solve` does, and then go through that run step by step.

    The steps come lazily, and the time limit is for the run alone. `online`, `rounding`, `sharp`
    and `scaling` show their reasons, and `lp` its changes of mass. Any other algorithm shows its
    moves, and so does a run on rounded weights. The `Move`s among the steps are exactly the
    schedule that `solve` gives.

    >>> for step in explain(Instance.of("1@1", "aab"), "lru"):
    ...     print(step)
    Requested(time=1, point='a')
    Move(time=1, weight=1, source=None, target='a')
    Requested(time=2, point='a')
    Requested(time=3, point='b')
    Move(time=3, weight=1, source='a', target='b')
    """
    return steps_of(instance, solve(instance, algorithm, **options))


def steps_of(instance: Instance, result: Result) -> Iterator[Step]:
    """The steps of `explain`, for a result that `solve` or `compare` has given on the instance."""
    moves = result.schedule.moves if result.schedule is not None else ()
    if result.rounded is not None:
        return _request_by_request(instance, moves)
    if result.sharp is not None:
        return explain_sharp(result.sharp)
    if result.algorithm == "online" and result.seed is not None:
        return explain_online(instance, result.seed)
    if result.algorithm == "rounding" and result.rounding is not None:
        return explain_rounding(result.rounding)
    if result.algorithm == "scaling" and result.solution is not None:
        return explain_scaling(result.solution, moves)
    if result.schedule is None and result.solution is not None:
        return _request_by_request(instance, mass_changes(result.solution))
    return _request_by_request(instance, moves)


def _request_by_request(
    instance: Instance, changes: Iterable[Move | MassChanged]
) -> Iterator[Step]:
    """Each request, followed by the changes that are made for it."""
    by_time: defaultdict[int, list[Step]] = defaultdict(list)
    for change in changes:
        by_time[change.time].append(change)
    yield from by_time[0]
    for time, point in enumerate(instance.requests, start=1):
        yield Requested(time, point)
        yield from by_time[time]
