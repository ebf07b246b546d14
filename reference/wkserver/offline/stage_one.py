"""Stage I (Section 4.1, Algorithm 2): scale, then discretize with hysteresis."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache

from wkserver.exact import Exact, narrow
from wkserver.fractional import FractionalSolution, Profile
from wkserver.offline import rules
from wkserver.offline.parameters import Parameters
from wkserver.offline.stays import Stay


def discretize(
    solution: FractionalSolution, parameters: Parameters, *, highest_level: int | None = None
) -> tuple[Stay, ...]:
    """The intervals of ȳ, one for each stretch in which a level is up. x̄ counts them.

    All levels are used. The paper stops at a `highest_level` of ℓ (claim `lemma-4.1:printed`).
    It takes O(s) time for each change of x.
    """

    @lru_cache(maxsize=4096)
    def next_level(level: int, mass: Exact) -> int:
        settled = settle(level, parameters.scale * mass, parameters.gap)
        return settled if highest_level is None else min(settled, highest_level)

    end = len(solution.instance.requests) + 1  # Not T: claim `algorithm-2:printed`.
    return tuple(stay for x in solution.profiles for stay in _stays(x, next_level, end))


def settle(level: int, scaled: Fraction, gap: Fraction) -> int:
    """x̄ once x̃ has become `scaled`. As g < 1, the levels that are up are always 1, …, x̄."""
    while rules.goes_up(scaled, Fraction(level)):
        level += 1
    while rules.goes_down(scaled, Fraction(level), gap):
        level -= 1
    return level


def _stays(x: Profile, next_level: Callable[[int, Exact], int], end: int) -> Iterator[Stay]:
    up_since: list[int] = []
    for time, mass in (*x.steps, (end, Fraction(0))):
        level = next_level(len(up_since), narrow(mass))
        up_since += [time] * (level - len(up_since))
        while len(up_since) > level:
            yield Stay(x.class_index, x.point, up_since.pop(), time)
