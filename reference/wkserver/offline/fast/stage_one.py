"""Stage I, with all levels of a point in one pass over the times at which its mass changes."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from wkserver.exact import Exact, narrow
from wkserver.fractional import FractionalSolution, Profile
from wkserver.offline import rules
from wkserver.offline.parameters import Parameters
from wkserver.offline.stays import Stay


def discretize(
    solution: FractionalSolution, parameters: Parameters, *, highest_level: int | None = None
) -> tuple[Stay, ...]:
    """The intervals of `scale_round` on every point with mass, in O(s) time for each change of x.

    All levels are used. The paper stops at a `highest_level` of ℓ (claim `lemma-4.1:printed`).
    """

    @lru_cache(maxsize=4096)
    def next_level(level: int, mass: Exact) -> int:
        settled = settle(level, parameters.scale * mass, parameters.gap)
        return settled if highest_level is None else min(settled, highest_level)

    end = len(solution.instance.requests) + 1  # Not T: claim `algorithm-2:printed`.
    stays: list[Stay] = []
    for profile in solution.profiles:
        stays += _stays(profile, next_level, end)
    return tuple(stays)


def settle(level: int, scaled: Fraction, gap: Fraction) -> int:
    """x̄ once x̃ has become `scaled`. As g < 1, the levels that are up are always 1, …, x̄."""
    while rules.goes_up(scaled, Fraction(level)):
        level += 1
    while rules.goes_down(scaled, Fraction(level), gap):
        level -= 1
    return level


def _stays(x: Profile, next_level: Callable[[int, Exact], int], end: int) -> Iterable[Stay]:
    """The intervals of one class on one point, level by level. The open ones form a stack."""
    up_since: list[int] = []
    by_level: list[list[Stay]] = []
    for time, mass in (*x.steps, (end, Fraction(0))):
        level = next_level(len(up_since), narrow(mass))
        up_since += [time] * (level - len(up_since))
        while len(by_level) < level:
            by_level.append([])
        while len(up_since) > level:
            stay = Stay(x.class_index, x.point, up_since.pop(), time)
            by_level[len(up_since)].append(stay)
    return chain.from_iterable(by_level)
