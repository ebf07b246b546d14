"""With one class, Belady's schedule is optimal for (LP), and gives the dual without a solver.

Go back through the evictions. Mark the time of one, by β = W, if its point is requested again and
no marked time comes before that. Then each miss has a mark since its point's last request. A hit
has at most one, and at a mark all slots are in use for hits, as the furthest point was the one to
go. That is complementary slackness.
"""

from wkserver.instance import Instance, Point
from wkserver.relaxation.dual import RunningDual
from wkserver.schedule import Schedule


def belady_dual(instance: Instance, schedule: Schedule) -> RunningDual:
    """Multipliers whose bound is the cost of Belady's `schedule`, for a positive weight."""
    requests, (servers,) = instance.requests, instance.classes
    spares = servers.count - len(servers.start_points)  # The first moves evict nothing.
    evicted = {move.time - 1: move.source for move in schedule.moves[spares:]}
    marks, next_mark = [0] * len(requests), len(requests)
    upcoming: dict[Point | None, int] = {}
    for t in reversed(range(len(requests))):
        if t in evicted and upcoming.get(evicted[t], next_mark + 1) <= next_mark:
            marks[t], next_mark = 1, t
        upcoming[requests[t]] = t

    last, last_mark, covering = dict.fromkeys(servers.starts, -1), -1, []
    for t, point in enumerate(requests):
        covering.append(marks[t] + (point not in last or last[point] < last_mark))
        last[point], last_mark = t, t if marks[t] else last_mark
    dual = RunningDual(instance)
    dual.extend(covering, [marks])
    return dual
