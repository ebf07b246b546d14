"""The instances whose integrality gap, with C times the servers, tends to C/(C − ℓ + 1).

They go beyond the paper. docs/beyond.md has the proof, with the same letters.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from wkserver import limits
from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.exact import RationalLike, rational
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, ServerClass
from wkserver.lower_bounds.algorithm_one import Call
from wkserver.lower_bounds.gap import MOST_CLASSES, MOST_POINTS, Construction, at_least

_MOST_POINTS_COUNTED = 1_000_000
"""The base for a margin is a product of binomial coefficients, which is slow to compute."""


@short_repr
@dataclass(frozen=True)
class GapFamily:
    """Algorithm 1 with sets that are too large for the lighter classes, even C times over.

    Class r ≥ 1 has m·|S_(r+1)| servers, for m = `share`, and |S_r| = (C·m + 1)·|S_(r+1)|. So C
    times its servers leave |S_(r+1)| points of S_r free. Class 0 has what (LP) then needs of it.
    The `construction` is run once for each of the `rounds`, on new points. If the servers are
    `placed`, each class starts on the first points.
    """

    construction: Construction
    augmentation: int
    share: int
    rounds: int
    placed: bool

    @property
    def masses(self) -> list[Fraction]:
        """What class r keeps on each point of S_r. They add up to 1."""
        light = Fraction(self.share, self.augmentation * self.share + 1)
        lighter = [light] * (len(self.construction.weights) - 1)
        return [1 - light * len(lighter), *lighter]

    @property
    def counts(self) -> list[int]:
        """The servers of each class, before the augmentation."""
        sizes = self.construction.sizes
        return [math.ceil(mass * size) for mass, size in zip(self.masses, sizes, strict=True)]

    def instance(self) -> Instance:
        """The whole instance, or `LimitError` at once if it is too long."""
        return self._instance

    def fractional_solution(self) -> FractionalSolution:
        """During each call at depth r, class r has its mass on S_r, and none elsewhere."""
        instance, masses = self.instance(), self.masses
        changes: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
        held = [dict.fromkeys(servers.starts, Fraction(1)) for servers in instance.classes]
        time = 1  # Of the next request.
        for r, points in self._calls():
            wanted = dict.fromkeys(points, masses[r])
            for v in held[r] | wanted:
                changes[r, v][time] = wanted.get(v, Fraction(0))
            held[r] = wanted
            if r == len(masses) - 1:
                time += len(points) * self.construction.repetitions[r]
        return FractionalSolution.of(instance, changes)

    @property
    def fractional_bound(self) -> Fraction:
        """From any start, (LP) is at most this: each call moves all the mass of its class."""
        own = self.construction
        depths = zip(own.calls, own.weights, own.sizes, self.masses, strict=True)
        moved = (calls * weight * size * mass for calls, weight, size, mass in depths)
        return self.rounds * sum(moved, Fraction(0))

    def integral_bound(self, heavy_starts: int | None = None) -> int:
        """With C times the servers, the optimum is at least this.

        `heavy_starts` counts the points on which the heaviest class starts, by default in this
        instance. With C·k_0 in its place, the bound holds from any start of all the servers.
        """
        if heavy_starts is None:
            heavy_starts = self.counts[0] if self.placed else 0
        n, inner = (*self.construction.sizes, 1)[:2]
        return self.construction.weights[0] * (self.rounds * (n - inner + 1) - heavy_starts)

    @cached_property
    def _instance(self) -> Instance:
        own = self.construction
        own.require_short(self.rounds)
        requests: list[Point] = []
        for r, points in self._calls():
            if r == len(own.sizes) - 1:
                requests += points * own.repetitions[r]
        classes = []
        for weight, count in zip(own.weights, self.counts, strict=True):
            starts = tuple(str(v) for v in range(1, count + 1)) if self.placed else ()
            classes.append(ServerClass(Fraction(weight), count, starts))
        return Instance(tuple(classes), tuple(requests))

    def _calls(self) -> Iterator[tuple[int, list[Point]]]:
        """The depth r and the set S_r of each call, in all rounds."""
        own = self.construction
        no_requests = replace(own, repetitions=(*own.repetitions[:-1], 0))
        for earlier in range(self.rounds):
            for step in no_requests.steps():
                if isinstance(step, Call):
                    points = [str(int(v) + earlier * own.sizes[0]) for v in step.sets[-1]]
                    yield len(step.sets) - 1, points


def gap_family(
    class_count: int,
    augmentation: int,
    base: int,
    *,
    share: int = 1,
    points: int | None = None,
    passes: int = 1,
    rounds: int = 1,
    placed: bool = False,
) -> GapFamily:
    """An instance with an integrality gap, even if the optimum has C times the servers.

    Args:
        class_count: ℓ, the number of weights.
        augmentation: C, a whole number from ℓ on.
        base: M. The weights are M^(ℓ−1), …, M, 1, and L_r = M for r ≥ 1.
        share: m, the number of lightest servers. Each set is q = C·m + 1 times the next.
        points: n, in each round. By default it is q^ℓ.
        passes: L_0.
        rounds: R, how often the whole is repeated on new points.
        placed: Start the servers on the first points.

    Guarantee:
        The gap is at least `integral_bound()` over `fractional_bound`. That tends to
        C/(C − ℓ + 1) for the parameters of `gap_family_within` (claim `integrality-gap`).

    Example:
        >>> family = gap_family(class_count=2, augmentation=2, base=100)
        >>> family.counts, family.integral_bound(), family.fractional_solution().cost
        ([6, 1], 700, Fraction(1910, 3))
    """
    ell, c = _read_classes(class_count, augmentation)
    base = at_least(2, base, "base")
    share = at_least(1, share, "share")
    ratio = c * share + 1
    inner_sizes = [ratio ** (ell - r) for r in range(1, ell)]
    n = ratio**ell if points is None else at_least(ratio ** (ell - 1), points, "points")
    limits.require_at_most(MOST_POINTS, n, "points (and still more requests)")
    construction = Construction(
        sizes=(n, *inner_sizes),
        repetitions=(at_least(1, passes, "passes"), *[base] * (ell - 1)),
        weights=tuple(base ** (ell - 1 - r) for r in range(ell)),
    )
    return GapFamily(construction, c, share, at_least(1, rounds, "rounds"), placed)


def gap_family_within(class_count: int, augmentation: int, margin: RationalLike) -> GapFamily:
    """The member whose gap is above C/(C − ℓ + 1) − η from any start, for η = `margin`.

    These are the parameters of the proof. The instance is far too long to write out, but its two
    bounds are exact numbers.

    >>> family = gap_family_within(class_count=2, augmentation=5, margin="1/10")
    >>> from_any_start = family.integral_bound(heavy_starts=5 * family.counts[0])
    >>> print(f"{float(from_any_start / family.fractional_bound):.3f}")
    1.240
    """
    ell, c = _read_classes(class_count, augmentation)
    eta = rational(margin, "margin")
    if eta <= 0:
        raise InputError(f"margin must be above 0, but is {eta}")
    share = math.floor(3 * c / eta) + 1
    sizes = [(c * share + 1) ** (ell - r) for r in range(ell + 1)]
    n = sizes[0]
    limits.require_at_most(_MOST_POINTS_COUNTED, n, "points")

    moved = 0  # F_r: a call at depth r costs (LP) at most F_r times the weight of class r.
    for outer, inner in reversed(list(pairwise(sizes[1:]))):
        moved = share * inner + math.comb(outer, inner) * moved
    base = max(2, math.comb(n, sizes[1]) * moved)
    return gap_family(ell, c, base, share=share, rounds=(c - ell + 1) * share + 1)


def _read_classes(class_count: int, augmentation: int) -> tuple[int, int]:
    ell = at_least(1, class_count, "classes")
    limits.require_at_most(MOST_CLASSES, ell, "classes")
    c = at_least(ell, augmentation, "augmentation")
    limits.require_at_most(limits.AUGMENTATION, c, "times the servers")
    return ell, c
