"""The steps of the sharp rounding."""

from collections import deque
from collections.abc import Iterator

from wkserver.explanation.events import Loaded, Step
from wkserver.fractional import FractionalSolution
from wkserver.offline import (
    Copies,
    Needed,
    SharpRounding,
    assignment_steps,
    make_copies,
    stage_two_steps,
)
from wkserver.offline.sharp import page_copies, request_copies
from wkserver.steps import result_of


def explain_sharp(run: SharpRounding) -> Iterator[Step]:
    """Each class's copies, Stage II, the assignment of intervals to servers, and the moves."""
    instance = run.solution.instance
    copies = make_copies(instance, run.augmentation)
    for j in range(len(instance.classes)):
        yield from _paging_by_time(run.solution, copies, j)
    distinct = list(dict.fromkeys(run.stays))  # Several copies can have the same interval.
    chosen = yield from stage_two_steps(instance, distinct)
    yield from assignment_steps(instance, chosen)
    yield from run.schedule.moves


def _paging_by_time(solution: FractionalSolution, copies: Copies, j: int) -> Iterator[Step]:
    """The plain algorithm lists all needs first. Here each is followed by what it loads."""
    by_name = {copy.name: copy for copy in copies.listed}
    waiting: deque[Needed] = deque()
    times = result_of(request_copies(solution, copies, j)).times
    for event in page_copies(solution, copies, j):
        if isinstance(event, Needed):
            waiting.append(event)
            continue
        time = times[event.time]
        while waiting and waiting[0].time <= time:
            yield waiting.popleft()
        given_up = None if event.given_up is None else by_name[event.given_up]
        yield Loaded(time, j, event.slot, by_name[event.point], given_up)
    yield from waiting
