"""The sharp rounding: Belady's rule on copies of the points, in place of Stage I.

It goes beyond the paper. docs/beyond.md proves its guarantee, and that no rounding has a better.
"""

from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.fractional import FractionalSolution
from wkserver.instance import Point, ServerClass
from wkserver.offline.assignment import Assigned, assignment_steps
from wkserver.offline.copies import Copies, point_of
from wkserver.offline.stage_two import Chosen, Offered, stage_two_steps
from wkserver.offline.stays import Stay
from wkserver.paging import Miss, belady_steps
from wkserver.positions import Positions
from wkserver.steps import Steps


@short_repr
class Needed(NamedTuple):
    """A class has `mass` x on the point requested at `time`, and so needs ⌊C·x⌋ `copies` of it."""

    time: int
    class_index: int
    point: Point
    mass: Fraction
    copies: int


class Paging(NamedTuple):
    """A class's `requests` for copies, which Belady's rule serves in steps numbered from 1.

    Step u belongs to the time `times[u]`, and the last step of time t is `ends[t]`.
    """

    requests: list[Point | None]
    times: list[int]
    ends: list[int]


SharpEvent = Needed | Miss | Offered | Chosen | Assigned


def sharp_steps(solution: FractionalSolution, copies: Copies) -> Steps[SharpEvent, list[Positions]]:
    """Round a solution of (LP) with C times the servers, at the least cost that can be promised.

    Each point has C copies, and each class keeps C·k_j of them by Belady's rule. The stays of the
    copies are the intervals from which Stage II chooses.

    Args:
        solution: Any feasible fractional solution x.
        copies: What `make_copies` gives for the solution's instance and an augmentation C ≥ ℓ.

    Yields:
        For each class, the copies that it needs and then its misses, whose times count requests
        for copies. Then the events of Stage II, and the assignment to servers.

    Returns:
        For each class, the positions of its servers. `schedule_of` lists them as moves.

    Guarantee:
        Class j uses at most C·k_j servers, and the cost is at most C/(C − ℓ + 1) times that of x
        (claim `sharp-rounding`). No smaller factor holds (claim `integrality-gap`).

    Example:
        >>> from wkserver import Instance, result_of, schedule_of
        >>> from wkserver.offline import make_copies
        >>> from wkserver.relaxation import relax
        >>> instance = Instance.of("1@10,1@1", "ab" * 20)
        >>> steps = sharp_steps(relax(instance).solution, make_copies(instance, augmentation=5))
        >>> schedule_of(instance, result_of(steps)).cost
        Fraction(11, 1)
    """
    instance = solution.instance
    offered = yield from offer_stays(solution, copies)
    chosen = yield from stage_two_steps(instance, offered)
    positions = yield from assignment_steps(instance, chosen)
    return positions


def offer_stays(solution: FractionalSolution, copies: Copies) -> Steps[Needed | Miss, list[Stay]]:
    """What takes the place of Stage I: the stays of the copies, in all classes."""
    stays: list[Stay] = []
    for j in range(len(solution.instance.classes)):
        held = yield from page_copies(solution, copies, j)
        stays.extend(stays_of_copies(held, copies, j))
    return stays


def page_copies(
    solution: FractionalSolution, copies: Copies, class_index: int
) -> Steps[Needed | Miss, Positions]:
    """The copy in each of a class's C·k_j slots, at each time from 0 to T.

    At each time the slots hold all the copies that are needed then. The class loads at most C times
    as many copies as its x rises.
    """
    servers = solution.instance.classes[class_index]
    paging = yield from request_copies(solution, copies, class_index)
    slots = copies.each * servers.count
    caches = yield from belady_steps(paging.requests, slots, start_copies(servers, copies))
    held: Positions = []
    for end in paging.ends:
        held.append(caches[end])
    return held


def request_copies(
    solution: FractionalSolution, copies: Copies, class_index: int
) -> Steps[Needed, Paging]:
    """For each request: a pause, in which x changes, and then the needed copies twice over.

    The second pass keeps Belady's rule from giving up one of these copies for another.
    """
    requests: list[Point | None] = []
    times = [0]
    ends = [0]
    for t, point in enumerate(solution.instance.requests, start=1):
        mass = solution.mass(class_index, point, t)
        needed = whole_copies(copies, point, mass)
        yield Needed(t, class_index, point, mass, len(needed))
        requests.append(None)
        requests.extend(needed)
        requests.extend(needed)
        times.extend([t] * (1 + 2 * len(needed)))
        ends.append(len(requests))
    return Paging(list(requests), list(times), list(ends))


def whole_copies(copies: Copies, point: Point, mass: Fraction) -> list[Point | None]:
    """The names of the point's first ⌊C·x⌋ copies, which the mass C·x fills."""
    names: list[Point | None] = []
    for copy in copies.listed:
        if copy.point == point and copy.level <= copies.each * mass:
            names.append(copy.name)
    return names


def start_copies(servers: ServerClass, copies: Copies) -> list[Point]:
    """The names of all copies of the class's start points."""
    names: list[Point] = []
    for copy in copies.listed:
        if copy.point in servers.starts:
            names.append(copy.name)
    return names


def stays_of_copies(held: Positions, copies: Copies, class_index: int) -> list[Stay]:
    """An interval on a point for each stretch of time in which a slot keeps one of its copies."""
    stays: list[Stay] = []
    for t, cache in enumerate(held):
        for slot, name in enumerate(cache):
            if t == 0 or slot >= len(held[t - 1]) or held[t - 1][slot] != name:
                end = leaving_time(held, slot, t)
                stays.append(Stay(class_index, point_of(copies, name), t, end))
    return stays


def leaving_time(held: Positions, slot: int, begin: int) -> int:
    """The first time after `begin` at which the slot has another copy, or else T + 1."""
    end = len(held)
    for t in range(begin + 1, len(held)):
        if t < end and held[t][slot] != held[begin][slot]:
            end = t
    return end
