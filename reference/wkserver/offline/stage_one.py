"""Stage I (Section 4.1, Algorithm 2): scale the solution, and discretize it with hysteresis."""

import math
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.fractional import FractionalSolution
from wkserver.instance import Point
from wkserver.offline.parameters import Parameters
from wkserver.offline.stays import Stay
from wkserver.steps import Steps


@short_repr
class Up(NamedTuple):
    """An UP event: x̃ of a class on a point has reached the level, and is now `scaled`."""

    time: int
    class_index: int
    point: Point
    level: int
    scaled: Fraction


@short_repr
class Down(NamedTuple):
    """A DOWN event: x̃ has fallen to the level less the gap. The level was up `since` that time."""

    time: int
    class_index: int
    point: Point
    level: int
    scaled: Fraction
    since: int


def scale_round(
    solution: FractionalSolution, parameters: Parameters, class_index: int, point: Point
) -> Steps[Up | Down, list[Stay]]:
    """Algorithm 2, ScaleRound: turn the mass of one class on one point into whole intervals.

    The mass x is scaled to x̃ = s·x. Level h goes UP when x̃ reaches h, and DOWN only when x̃ has
    fallen to h − g, so that small waverings cost nothing. Each stretch from an UP to the next
    DOWN is an interval. The numbers in the comments are the lines of the paper's listing.

    Args:
        solution: The fractional solution x (line 2.1).
        parameters: The scale s and the hysteresis gap g.
        class_index: The class j, counted from 0 and from the heaviest.
        point: The location v.

    Yields:
        The UP and DOWN events, level by level and then by time.

    Returns:
        The intervals. One that appears m times has ȳ = m, and x̄ counts those that hold a time.

    Guarantee:
        x̃ − 1 < x̄ < x̃ + g at every time (Lemma 4.1; claim `lemma-4.1`).

    Example:
        With s = 2 and g = 1/4, the light class's x̃ on a is 1, 4/5 and 1/2. The fall to 4/5 is
        within the gap, so the level stays up until time 3.

        >>> from wkserver import Instance
        >>> instance = Instance.of("1@2,1@1", "aaa")
        >>> masses = {(0, "a"): {1: 1}, (1, "a"): {1: "1/2", 2: "2/5", 3: "1/4"}}
        >>> solution = FractionalSolution.of(instance, masses)
        >>> parameters = Parameters(classes=2, scale=Fraction(2), gap=Fraction(1, 4))
        >>> for event in scale_round(solution, parameters, 1, "a"):
        ...     print(type(event).__name__, event.time, event.level, event.scaled)
        Up 1 1 1
        Down 3 1 1/2
    """
    last_request = len(solution.instance.requests)
    stays: list[Stay] = []  # 2.2

    scaled: list[Fraction] = []  # 2.3
    for t in range(last_request + 1):
        scaled.append(parameters.scale * solution.mass(class_index, point, t))
    scaled.append(Fraction(0))  # x̃ is 0 at T⁺, which closes every interval.

    # The paper stops at h = ℓ, but Lemma 4.1 needs every level (claim `lemma-4.1:printed`).
    for h in range(1, math.floor(parameters.scale) + 1):  # 2.4
        last_event_is_up = False  # 2.5
        last_time = 0
        for t in range(last_request + 2):  # 2.6 and 2.14
            if last_event_is_up:  # 2.7
                if scaled[t] <= h - parameters.gap:  # 2.8
                    yield Down(t, class_index, point, h, scaled[t], last_time)
                    # The listing has 2.12 in the other branch. The prose, followed here, has
                    # each interval stretch from an UP to the next DOWN.
                    stays.append(Stay(class_index, point, last_time, t))  # 2.12
                    last_event_is_up = False  # 2.9
                    last_time = t
            elif scaled[t] >= h:  # 2.10 and 2.11
                yield Up(t, class_index, point, h, scaled[t])
                last_event_is_up = True  # 2.13, where the listing has DOWN
                last_time = t
    return stays


def stage_one_steps(
    solution: FractionalSolution, parameters: Parameters
) -> Steps[Up | Down, list[Stay]]:
    """Stage I: run Algorithm 2 for each class on each point.

    Mass on a point that is neither a start nor ever requested serves nothing, and is left out.

    Args:
        solution: Any feasible fractional solution x.
        parameters: The scale s and the hysteresis gap g.

    Yields:
        The UP and DOWN events, class by class and point by point.

    Returns:
        All the intervals of ȳ.

    Guarantee:
        The intervals cost at most s/g times x. Each request lies in at least ⌊s − ℓ⌋ + 1 of them.
        Class j has fewer than s·k_j/(1 − g) of them at any time (Lemma 4.2; claims
        `lemma-4.2-i`, `lemma-4.2-ii` and `lemma-4.2-iii`).

    Example:
        A whole server on a, scaled by 9/4, raises two levels.

        >>> from wkserver import Instance, result_of
        >>> solution = FractionalSolution.of(Instance.of("1@1", "a"), {(0, "a"): {1: 1}})
        >>> for stay in result_of(stage_one_steps(solution, Parameters.repaired(classes=1))):
        ...     print(stay)
        Stay(class_index=0, point='a', begin=1, end=2)
        Stay(class_index=0, point='a', begin=1, end=2)
    """
    stays: list[Stay] = []
    for j in range(len(solution.instance.classes)):
        for v in solution.instance.points:
            own_stays = yield from scale_round(solution, parameters, j, v)
            stays.extend(own_stays)
    return stays
