"""The sharp rounding, with each class's copies on a heap by the time of their next need."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from wkserver import limits
from wkserver.display import short_repr
from wkserver.exact import RationalLike
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver.offline.copies import whole_augmentation
from wkserver.offline.fast.assignment import schedule_stays
from wkserver.offline.fast.stage_two import cover
from wkserver.offline.stays import Stay
from wkserver.schedule import Schedule

_MOST_COPIES = 100_000_000

_Load = tuple[int, int, Point]
"""At a time, a slot takes a copy of a point."""


@short_repr
@dataclass(frozen=True)
class SharpRounding:
    """A run: its input, the `stays` of the copies, those `chosen` in Stage II, and the schedule."""

    solution: FractionalSolution
    augmentation: int
    stays: tuple[Stay, ...]
    chosen: tuple[Stay, ...]
    schedule: Schedule


def round_sharply(
    solution: FractionalSolution, augmentation: RationalLike | None = None
) -> SharpRounding:
    """Round any feasible solution of (LP) with C times the servers, by default 2ℓ times.

    The schedule is that of `sharp_steps`, in O(N log N) time for N = (C + ℓ)·T. An augmentation
    is rounded down, and must be at least ℓ. Class j uses at most C·k_j servers, and the cost is at
    most C/(C − ℓ + 1) times the solution's (claim `sharp-rounding`).

    >>> from wkserver.relaxation import relax
    >>> round_sharply(relax(Instance.of("1@10,1@1", "ab" * 20)).solution, 5).schedule.cost
    Fraction(11, 1)
    """
    instance = solution.instance
    each = whole_augmentation(len(instance.classes), augmentation)
    limits.require_at_most(
        _MOST_COPIES, each * (len(instance.requests) + len(instance.points)), "copies of points"
    )
    needs: list[list[int]] = [[] for _ in instance.classes]
    for shares in solution.shares():
        for own_needs, mass in zip(needs, shares, strict=True):
            own_needs.append(each * mass.numerator // mass.denominator)
    stays = tuple(
        stay for j, own_needs in enumerate(needs) for stay in _stays(instance, j, each, own_needs)
    )
    chosen = cover(instance, stays)
    return SharpRounding(solution, each, stays, chosen, schedule_stays(instance, chosen))


def _stays(instance: Instance, j: int, each: int, needs: Sequence[int]) -> list[Stay]:
    """The stays of `stays_of_copies`, in its order. Each lasts until its slot's next load."""
    stays = []
    next_load: dict[int, int] = {}
    for begin, slot, point in sorted(_loads(instance, j, each, needs), reverse=True):
        stays.append(Stay(j, point, begin, next_load.get(slot, len(needs) + 1)))
        next_load[slot] = begin
    return stays[::-1]


def _loads(instance: Instance, j: int, each: int, needs: Sequence[int]) -> Iterator[_Load]:
    """Belady's rule on the copies, with those of the start points loaded at time 0.

    A *use* is one copy at one request, and the uses are numbered in order. The heap has the next
    use of each slot's copy. Those of the current request join it only once all are loaded.
    """
    slots = each * instance.classes[j].count
    first_use, next_use = _uses(instance.requests, needs)
    never = len(next_use)
    slot_at: dict[int, int] = {}  # By use, the slot whose copy waits for it.
    heap: list[tuple[int, int]] = []

    def wait(slot: int, use: int) -> None:
        slot_at[use] = slot
        heappush(heap, (-use, slot))

    starts = set(instance.classes[j].starts)
    in_order = [v for v in instance.points if v in starts]
    at_start = [(v, level) for level in range(each) for v in in_order]
    for slot, copy in enumerate(at_start):
        wait(slot, first_use.get(copy, never))
        yield 0, slot, copy[0]

    filled, done = len(at_start), 0
    for time, (point, need) in enumerate(zip(instance.requests, needs, strict=True), start=1):
        taken = []
        for use in range(done, done + need):
            if use in slot_at:
                slot = slot_at.pop(use)
            else:
                if filled < slots:
                    slot = filled
                    filled += 1
                else:
                    furthest, slot = heappop(heap)
                    slot_at.pop(-furthest, None)
                yield time, slot, point
            taken.append((slot, next_use[use]))
        done += need
        for slot, use in taken:
            wait(slot, use)
        if len(heap) > 2 * filled + 64:  # Each hit leaves an entry that lies in the past.
            heap[:] = [entry for entry in heap if -entry[0] >= done]
            heapify(heap)


def _uses(
    requests: Sequence[Point], needs: Sequence[int]
) -> tuple[dict[tuple[Point, int], int], Sequence[int]]:
    """Each copy's first use, and after each use the next. The number of uses stands for never."""
    never = sum(needs)
    upcoming: dict[tuple[Point, int], int] = {}
    next_use = array("q", [never]) * never
    use = never
    for point, need in zip(reversed(requests), reversed(needs), strict=True):
        for level in reversed(range(need)):
            use -= 1
            next_use[use] = upcoming.get((point, level), never)
            upcoming[point, level] = use
    return upcoming, next_use
