"""The integrality gap (Section 3, Theorem 1.2): Algorithm 1, its warm-up, and Lemma 3.1."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.exact import whole_number
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import rules

Sets = tuple[tuple[Point, ...], ...]
"""A valid tuple (S_0, …, S_r)."""

_MOST_CLASSES = 40
_MOST_POINTS = 10**15


@dataclass(frozen=True)
class Construction:
    """Algorithm 1 on the points 1, …, n, with |S_r| = sizes[r] and L_r = repetitions[r].

    Class r, counted from 0, has weight weights[r] and |S_r|/ℓ servers, all unplaced. The paper's
    listing was not legible, so this follows its prose, with subsets in lexicographic order.
    """

    sizes: tuple[int, ...]
    repetitions: tuple[int, ...]
    weights: tuple[int, ...]

    def _generate(self, sets: Sets) -> Iterator[Sets]:
        """Generate(S_0, …, S_r), as the tuples in force for each pass over the innermost set."""
        r = len(sets) - 1
        for _ in range(self.repetitions[r]):
            if r == len(self.sizes) - 1:
                yield sets
            else:
                for subset in combinations(sets[r], self.sizes[r + 1]):
                    yield from self._generate((*sets, subset))

    def _passes(self) -> Iterator[Sets]:
        limits.require_at_most(limits.REQUESTS, self.sizes[0], "points")
        return self._generate((tuple(map(str, range(1, self.sizes[0] + 1))),))

    def requests(self) -> Iterator[Point]:
        """The requests, lazily."""
        return (point for sets in self._passes() for point in sets[-1])

    @property
    def calls(self) -> list[int]:
        """How often Generate is called at each depth."""
        calls = [1]
        for (outer, inner), times in zip(pairwise(self.sizes), self.repetitions, strict=False):
            calls.append(rules.deeper_calls(calls[-1], times, math.comb(outer, inner)))
        return calls

    @property
    def length(self) -> int:
        """T, in closed form."""
        return self.calls[-1] * self.repetitions[-1] * self.sizes[-1]

    @property
    def counts(self) -> tuple[int, ...]:
        """k_1, …, k_ℓ."""
        ell = len(self.weights)
        return tuple(int(rules.class_size(Fraction(n), Fraction(ell))) for n in self.sizes[:ell])

    def instance(self) -> Instance:
        """The whole instance, or `LimitError` at once if it is too long."""
        digits = sum(map(math.log10, (*self.repetitions, self.sizes[-1]))) + sum(
            (math.lgamma(n + 1) - math.lgamma(m + 1) - math.lgamma(n - m + 1)) / math.log(10)
            for n, m in pairwise(self.sizes)
        )
        if digits > 40:  # Even the length would take long to compute.
            raise LimitError(
                f"about 10^{digits:.0f} requests are past the limit of {limits.REQUESTS:,}"
            )
        limits.require_at_most(limits.REQUESTS, self.length, "requests")
        return Instance.of(map(Server, self.weights, self.counts), self.requests())

    def fractional_solution(self) -> FractionalSolution:
        """Lemma 3.1: class r has mass 1/ℓ on each point of S_r."""
        instance, share = self.instance(), Fraction(1, len(self.weights))
        masses: defaultdict[tuple[int, Point], dict[int, Fraction | int]] = defaultdict(dict)
        before: Sets = ((),) * len(self.sizes)
        for done, sets in enumerate(self._passes()):
            for r in (r for r in range(len(self.weights)) if before[r] is not sets[r]):
                for v in set(before[r]).symmetric_difference(sets[r]):
                    masses[r, v][done * self.sizes[-1] + 1] = share if v in sets[r] else 0
            before = sets
        return FractionalSolution.of(instance, masses)

    @property
    def fractional_cost(self) -> Fraction:
        """The cost of `fractional_solution`, in closed form."""
        arrivals = [self.sizes[0]] + [
            calls * times * _arrivals(n, m)
            for calls, times, (n, m) in zip(
                self.calls, self.repetitions, pairwise(self.sizes), strict=False
            )
        ]
        total = sum(w * points for w, points in zip(self.weights, arrivals, strict=False))
        return Fraction(total, len(self.weights))

    @property
    def fractional_bound(self) -> int:
        """Lemma 3.1's bound on that cost: each call moves all of its class."""
        return sum(map(math.prod, zip(self.calls, self.weights, self.counts, strict=False)))


def _arrivals(n: int, m: int) -> int:
    """Points that enter, as the m-subsets of n ≥ 2m points go by in lexicographic order.

    All m enter the first subset, which is disjoint from the one before it. After that, at least i
    points enter in binom(n − 2i + 2, m − i + 1) − 1 of the steps.
    """
    return sum(math.comb(n - 2 * i, m - i) for i in range(m))


def gap(
    classes: int, ratio: int, base: int, *, points: int | None = None, printed: bool = False
) -> Construction:
    """Algorithm 1 for ℓ `classes`, C = `ratio` and M = `base`, by default on the fewest points.

    With L_r = M, the optimum is at least M^ℓ even with (ℓ − ℓ/C)k_r servers (Lemma 3.2), and LP is
    at most f(n)·M^(ℓ−1) (Lemma 3.1). `printed` takes the paper's L_r = M^r.

    >>> construction = gap(classes=2, ratio=2, base=4)
    >>> construction.length, construction.fractional_cost
    (192, Fraction(24, 1))
    """
    classes = _at_least(1, classes, "classes")
    ratio, base = _at_least(2, ratio, "ratio"), _at_least(2, base, "base")
    limits.require_at_most(_MOST_CLASSES, classes, "classes")
    n = _points(points, classes * ratio ** (classes - 1), "ℓ·C^(ℓ−1)")
    depths = range(classes)
    return Construction(
        sizes=tuple(n // ratio**r for r in depths),
        repetitions=tuple(base ** rules.repetitions_exponent(r, printed) for r in depths),
        weights=tuple(base ** rules.weight_exponent(r, classes) for r in depths),
    )


def warm_up(
    weight: int, cycles: int, *, points: int | None = None, rounds: int = 1, printed: bool = False
) -> Construction:
    """The instance for two classes: n/2 servers of weight W, and n/4 of weight 1.

    For each half S of the points, cycle through S, L times. Then each round costs at least
    min(W, L). The paper cycles through each half of S in turn, which the light servers cover, so
    `printed` has no gap (claim `warm-up:printed`).
    """
    weight = _at_least(2, weight, "weight")
    cycles, rounds = _at_least(1, cycles, "cycles"), _at_least(1, rounds, "rounds")
    n = _points(points, 4, "the least")
    if printed:
        return Construction((n, n // 2, n // 4), (rounds, 1, cycles), (weight, 1))
    return Construction((n, n // 2), (rounds, cycles), (weight, 1))


def _at_least(least: int, value: int, name: str) -> int:
    if whole_number(value, name) < least:
        raise InputError(f"{name} must be at least {least}, but is {value}")
    return int(value)


def _points(points: int | None, unit: int, name: str) -> int:
    n = unit if points is None else whole_number(points, "points")
    limits.require_at_most(_MOST_POINTS, max(n, unit), "points (and still more requests)")
    if n < unit or n % unit:
        below = max(n, 0) // unit * unit
        nearest = f"{below} or {below + unit}" if below else unit
        raise InputError(f"points must be a multiple of {name}, {unit}: take {nearest}, not {n}")
    return n
