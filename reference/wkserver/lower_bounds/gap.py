"""The integrality gap (Section 3, Theorem 1.2): the instances, and Lemma 3.1's solution."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from wkserver import limits
from wkserver.display import short_repr
from wkserver.errors import InputError, LimitError
from wkserver.exact import whole_number
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import rules
from wkserver.lower_bounds.algorithm_one import Call, generate

MOST_CLASSES = 40
MOST_POINTS = 10**15


@short_repr
@dataclass(frozen=True)
class Construction:
    """Algorithm 1 on the points 1, …, n, with |S_r| = sizes[r] and L_r = repetitions[r].

    Class r, counted from 0, has weight weights[r] and |S_r|/ℓ servers, all unplaced.
    """

    sizes: tuple[int, ...]
    repetitions: tuple[int, ...]
    weights: tuple[int, ...]

    def steps(self) -> Iterator[Call | Point]:
        """The calls and the requests of Algorithm 1, lazily."""
        limits.require_at_most(limits.REQUESTS, self.sizes[0], "points")
        all_points = tuple(str(v) for v in range(1, self.sizes[0] + 1))
        return generate((all_points,), self.sizes, self.repetitions)

    def requests(self) -> Iterator[Point]:
        """The requests, lazily."""
        return (step for step in self.steps() if not isinstance(step, Call))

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
        self.require_short()
        return Instance.of(map(Server, self.weights, self.counts), self.requests())

    def require_short(self, rounds: int = 1) -> None:
        """Raise `LimitError` if the requests, so many times over, are too many to write out."""
        digits = sum(map(math.log10, (rounds, *self.repetitions, self.sizes[-1]))) + sum(
            (math.lgamma(n + 1) - math.lgamma(m + 1) - math.lgamma(n - m + 1)) / math.log(10)
            for n, m in pairwise(self.sizes)
        )
        if digits > 40:  # Even the length would take long to compute.
            raise LimitError(
                f"about 10^{digits:.0f} requests are past the limit of {limits.REQUESTS:,}"
            )
        limits.require_at_most(limits.REQUESTS, rounds * self.length, "requests")

    def fractional_solution(self) -> FractionalSolution:
        """Lemma 3.1: class r has mass 1/ℓ on each point of S_r."""
        instance = self.instance()
        ell = len(self.weights)
        masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
        held: list[set[Point]] = [set() for _ in range(ell)]
        time = 1  # Of the next request.
        for step in self.steps():
            if not isinstance(step, Call):
                time += 1
            elif len(step.sets) <= ell:  # The printed warm-up has a depth with no class.
                r = len(step.sets) - 1
                wanted = set(step.sets[r])
                for v in held[r] - wanted:
                    masses[r, v][time] = Fraction(0)
                for v in wanted - held[r]:
                    masses[r, v][time] = Fraction(1, ell)
                held[r] = wanted
        return FractionalSolution.of(instance, masses)

    @property
    def fractional_cost(self) -> Fraction:
        """The cost of `fractional_solution`, in closed form."""
        arrivals = [self.sizes[0]]  # By depth r, how often a point enters S_r.
        for r, (outer, inner) in enumerate(pairwise(self.sizes)):
            arrivals.append(self.calls[r] * self.repetitions[r] * _arrivals(outer, inner))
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


def gap_construction(
    class_count: int, ratio: int, base: int, *, points: int | None = None, printed: bool = False
) -> Construction:
    """The instance of Theorem 1.2, whose integrality gap grows with M.

    Args:
        class_count: ℓ, the number of weights.
        ratio: C. Each set is 1/C of the one before it.
        base: M. The weights are M^(ℓ−1), …, M, 1, and each L_r is M.
        points: n, a multiple of ℓ·C^(ℓ−1). By default it is just that.
        printed: Take the paper's L_r = M^r, which is too many (claim `lemma-3.1:printed`).

    Guarantee:
        The optimum is at least M^ℓ even with (ℓ − ℓ/C)k_r servers (Lemma 3.2), and LP is at most
        f(n)·M^(ℓ−1) (Lemma 3.1).

    Example:
        >>> construction = gap_construction(class_count=2, ratio=2, base=4)
        >>> construction.length, construction.fractional_cost
        (192, Fraction(24, 1))
    """
    ell = at_least(1, class_count, "classes")
    ratio = at_least(2, ratio, "ratio")
    base = at_least(2, base, "base")
    limits.require_at_most(MOST_CLASSES, ell, "classes")
    n = _points(points, ell * ratio ** (ell - 1), "ℓ·C^(ℓ−1)")
    depths = range(ell)
    return Construction(
        sizes=tuple(n // ratio**r for r in depths),
        repetitions=tuple(base ** rules.repetitions_exponent(r, printed) for r in depths),
        weights=tuple(base ** rules.weight_exponent(r, ell) for r in depths),
    )


def gap(
    classes: int, ratio: int, base: int, *, points: int | None = None, printed: bool = False
) -> Construction:
    """`gap_construction`, by the name and the keywords that it was first released with."""
    return gap_construction(classes, ratio, base, points=points, printed=printed)


def warm_up(
    weight: int, cycles: int, *, points: int | None = None, rounds: int = 1, printed: bool = False
) -> Construction:
    """The instance for two classes: n/2 servers of weight W, and n/4 of weight 1.

    For each half S of the points, cycle through S, L times. Then each round costs at least
    min(W, L). The paper cycles through each half of S in turn, which the light servers cover, so
    `printed` has no gap (claim `warm-up:printed`).
    """
    weight = at_least(2, weight, "weight")
    cycles, rounds = at_least(1, cycles, "cycles"), at_least(1, rounds, "rounds")
    n = _points(points, 4, "the least")
    if printed:
        return Construction((n, n // 2, n // 4), (rounds, 1, cycles), (weight, 1))
    return Construction((n, n // 2), (rounds, cycles), (weight, 1))


def at_least(least: int, value: int, name: str) -> int:
    """Read a whole number that has a least value."""
    if whole_number(value, name) < least:
        raise InputError(f"{name} must be at least {least}, but is {value}")
    return int(value)


def _points(points: int | None, unit: int, name: str) -> int:
    n = unit if points is None else whole_number(points, "points")
    limits.require_at_most(MOST_POINTS, max(n, unit), "points (and still more requests)")
    if n < unit or n % unit:
        below = max(n, 0) // unit * unit
        nearest = f"{below} or {below + unit}" if below else unit
        raise InputError(f"points must be a multiple of {name}, {unit}: take {nearest}, not {n}")
    return n
