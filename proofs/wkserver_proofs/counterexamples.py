"""The stored counterexamples to the printed packing bounds, each with its ε.

All have ℓ = 2 and one heavy server of weight 100. They turn on one fact: once a level is up, it
stays up on x̃ > 1 − g, so mass spread thin holds more levels than it could raise.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from wkserver.exact import RationalLike
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline import Parameters

_LIGHT = 1


class Overflow(NamedTuple):
    """A solution on which the printed parameters for this ε need too many light servers."""

    solution: FractionalSolution
    epsilon: Fraction


def smallest_overflow() -> Overflow:
    """Four points. Three of them sink by nearly g each, which lets the fourth rise: Σ x̄ = 5."""
    scaled = {
        "a": {1: "2", 4: "9/5"},
        "b": {2: "1", 4: "4/5"},
        "c": {3: "1", 4: "4/5"},
        "d": {4: "1"},
    }
    return _behind_heavy(Instance.of("1@100,1@1", "abcd"), Fraction(9, 20), scaled)


def optimal_overflow() -> Overflow:
    """16 distinct requests, each served by light mass 1, of which 2/15 stays. That is optimal."""
    instance = Instance.of("1@100,3@1", range(1, 17))
    masses = {
        (_LIGHT, v): {t: Fraction(1)} | ({t + 1: Fraction(2, 15)} if t < 16 else {})
        for t, v in enumerate(instance.requests, start=1)
    }
    return Overflow(FractionalSolution.of(instance, masses), Fraction(3, 4))


def schedule_overflow() -> Overflow:
    """11 points, twice, for 2 light servers at ε = ½. The schedule passes (2+ε)ℓk = 10."""
    return _two_passes(11, 2, Fraction(1, 2), "4/5")


def theorem_overflow() -> Overflow:
    """8 points, twice, for 1 light server at ε = 9/10. The schedule passes 2(1+ε)ℓk = 7.6."""
    return _two_passes(8, 1, Fraction(9, 10), "5/9")


def _two_passes(points: int, light: int, epsilon: Fraction, rest: str) -> Overflow:
    """In the first pass, light x̃ rises to 1 on each point and falls back to `rest`."""
    instance = Instance.of(f"1@100,{light}@1", [*range(1, points + 1)] * 2)
    scaled = {str(t): {t: "1", t + 1: rest} for t in range(1, points + 1)}
    return _behind_heavy(instance, epsilon, scaled)


def _behind_heavy(
    instance: Instance, epsilon: Fraction, scaled: Mapping[str, Mapping[int, str]]
) -> Overflow:
    """The heavy server follows the requests, which leaves the light x̃ free to be `scaled`."""
    scale = Parameters.printed(2, epsilon).scale
    masses: dict[tuple[int, str], dict[int, RationalLike]] = {}
    for v in instance.points:
        masses[0, v] = {
            t: int(v == request) for t, request in enumerate(instance.requests, start=1)
        }
        masses[_LIGHT, v] = {t: Fraction(x) / scale for t, x in scaled[v].items()}
    return Overflow(FractionalSolution.of(instance, masses), epsilon)
