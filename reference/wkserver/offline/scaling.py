"""The scaling algorithm (the remark after Theorem 1.2)."""

from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.fractional import FractionalSolution
from wkserver.instance import Point
from wkserver.paging import Miss, belady_steps
from wkserver.positions import Positions
from wkserver.steps import Steps


@short_repr
class Split(NamedTuple):
    """A class gets the requests at these `times`. The misses that follow are that class's."""

    class_index: int
    times: list[int]


def scaling_steps(solution: FractionalSolution) -> Steps[Split | Miss, list[Positions]]:
    """Round a solution of (LP) with ℓ times the servers, as ℓ separate paging problems.

    Some class covers each request by at least 1/ℓ, and gets that request. Scaled by ℓ, a class's
    mass is then a fractional cache for its own requests, and Belady's rule does no worse.

    Args:
        solution: Any feasible fractional solution x.

    Yields:
        For each class, the requests that it gets, and then its misses.

    Returns:
        For each class, the positions of its servers. `schedule_of` lists them as moves.

    Guarantee:
        Class j uses at most ℓ·k_j servers, and the cost is at most ℓ times that of x (claim
        `scaling`).

    Example:
        The heavy class has most of a, and the light class has all of b.

        >>> from wkserver import Instance, result_of
        >>> masses = {(0, "a"): {1: "2/3"}, (1, "a"): {1: "1/3", 2: 0}, (1, "b"): {2: 1}}
        >>> solution = FractionalSolution.of(Instance.of("1@2,1@1", "ab"), masses)
        >>> result_of(scaling_steps(solution))
        [[[], ['a'], ['a']], [[], [], ['b']]]
    """
    classes = solution.instance.classes
    positions: list[Positions] = []
    for j, servers in enumerate(classes):
        own_requests = yield from requests_of_class(solution, j)
        slots = len(classes) * servers.count
        own_positions = yield from belady_steps(own_requests, slots, servers.starts)
        positions.append(own_positions)
    return positions


def requests_of_class(
    solution: FractionalSolution, class_index: int
) -> Steps[Split, list[Point | None]]:
    """The requests, with None in place of each that goes to another class."""
    own_requests: list[Point | None] = []
    times: list[int] = []
    for t, point in enumerate(solution.instance.requests, start=1):
        if fullest_class(solution, point, t) == class_index:
            own_requests.append(point)
            times.append(t)
        else:
            own_requests.append(None)
    yield Split(class_index, list(times))
    return own_requests


def fullest_class(solution: FractionalSolution, point: Point, time: int) -> int:
    """The class that has most mass on the point at that time, and the heaviest of several."""
    fullest = 0
    for j in range(len(solution.instance.classes)):
        if solution.mass(j, point, time) > solution.mass(fullest, point, time):
            fullest = j
    return fullest
