"""What a hunt is after, and which shortcuts are sound for its two algorithms."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby, islice
from random import Random

from wkserver import limits
from wkserver.algorithms import Options, solve
from wkserver.algorithms.dispatch import Algorithm, resolve
from wkserver.display import short_repr
from wkserver.errors import InputError, UndecidedError
from wkserver.exact import RationalLike, augmentation_factor
from wkserver.instance import Instance, Point
from wkserver.offline.copies import whole_augmentation
from wkserver.offline.parameters import Parameters, read_epsilon
from wkserver.online.own import OwnAlgorithm
from wkserver.relaxation.solution import WHOLE
from wkserver.result import Result
from wkserver_proofs.hunting.case import Requests, renamed

OPTIMAL = ("optimum", "lp")
_ONLINE = ("online", "lru", "work-function", "memoryless", "fifo")
_EXHAUSTIVE_LENGTH = 100
_SAMPLE_LENGTH = 200


def named(points: Iterable[int]) -> tuple[Point, ...]:
    """In an instance, the points are "1", "2", …"""
    return tuple(str(point + 1) for point in points)


def exact_cost(result: Result) -> Fraction:
    """The cost that a hunt counts: the expected one, if there is one. A bracket is no cost."""
    if result.certified is False:
        raise UndecidedError(
            f"{result.algorithm} is only known to be from {result.lower_bound} to {result.cost} "
            "on one of the sequences; try fewer points or requests"
        )
    return result.cost if result.expected_cost is None else result.expected_cost


@dataclass(frozen=True)
class Side:
    """An algorithm above or below the line, with its servers and its options."""

    algorithm: str | OwnAlgorithm
    servers: Instance
    options: Options

    @property
    def name(self) -> str:
        """The algorithm's name in results."""
        return self.algorithm if isinstance(self.algorithm, str) else self.algorithm.name

    def instance(self, requests: Requests) -> Instance:
        """Its servers, with these requests."""
        return replace(self.servers, requests=named(requests))

    def solve(self, requests: Requests) -> Result:
        """A fresh run."""
        return solve(self.instance(requests), self.algorithm, **self.options)

    @property
    def is_steady(self) -> bool:
        """Whether an immediate repeat changes nothing, and one more request never saves anything.

        Neither holds for the roundings, which start from whichever optimal solution the solver
        returns. An algorithm of one's own may count repeats, so it is not steady.
        """
        return self.algorithm in OPTIMAL + _ONLINE

    @property
    def dearest_step(self) -> Fraction:
        """If it is steady, the most that one more request adds to its cost: one move."""
        return self.servers.weights[-1 if self.algorithm in OPTIMAL else 0]

    def identity(self, points: int) -> str:
        """Its name. One's own also has a digest of its text, and of its moves on a sample.

        If two runs on that sample differ, no hunt could be repeated, and it is refused.
        """
        if isinstance(self.algorithm, str):
            return self.algorithm
        sample = tuple(Random(0).choices(range(points), k=_SAMPLE_LENGTH))
        schedule = self.solve(sample).schedule
        if schedule != self.solve(sample).schedule:
            raise unrepeatable(self.algorithm)
        assert schedule is not None
        moves = repr([tuple(move) for move in schedule.moves])
        digest = hashlib.sha256(self.algorithm.source() + moves.encode()).hexdigest()
        return f"{self.algorithm.name} (digest {digest[:12]})"


def unrepeatable(algorithm: OwnAlgorithm) -> InputError:
    """The error for an algorithm that has served the same requests in two ways."""
    return InputError(
        f"{algorithm.name} served the same requests in two ways, so it cannot be hunted. Keep all "
        "its state in the object, and draw from random.Random(seed), with a parameter `seed`"
    )


def _split(ratio: str) -> tuple[str, str]:
    """The two sides of A/B, either of which may be a path with slashes of its own."""
    after_own = re.fullmatch(r"(.+?:\w+\s*)/(.+)", ratio)
    if after_own:
        return after_own[1].strip(), after_own[2].strip()
    above, slash, below = ratio.partition("/")
    if slash and ("/" not in below or ":" in below):
        return above.strip(), below.strip()
    raise InputError(f"the ratio must be written A/B, such as optimum/lp, not {ratio[:80]!r}")


@short_repr
@dataclass(frozen=True)
class Quarry:
    """The highest `ratio` "A/B" of costs, over at most `length` requests on `points` points.

    Either side may be an online algorithm of one's own, as in "mine.py:Mine/optimum". For a class,
    give the pair `(Mine, "optimum")`, or just `Mine` to set it against the optimum.

    `servers` is like "1@2,1@1", and all start unplaced. With an `augmentation` C, A gets ⌊C·k_j⌋
    servers in class j, except that `rounding` takes the best parameters within C, and `sharp` ⌊C⌋
    copies. `seed` is for the search, and is also the one with which a randomized algorithm runs.
    """

    ratio: Algorithm | tuple[Algorithm, Algorithm]
    servers: str
    points: int
    length: int
    exhaustive: bool = False
    augmentation: RationalLike | None = None
    epsilon: RationalLike = "1/2"
    seed: int = 0

    def __post_init__(self) -> None:
        classes = len(self.denominator.servers.classes)
        for name, value in (("points", self.points), ("length", self.length)):
            if value < 1:
                raise InputError(f"{name} must be at least 1, but is {value}")
        if self.exhaustive:
            limits.require_at_most(
                _EXHAUSTIVE_LENGTH, self.length, "requests in an exhaustive hunt"
            )
        limits.require_at_most(WHOLE // classes, self.length, "requests in a hunt")
        read_epsilon(self.epsilon)
        if self.numerator.algorithm == "rounding" and self.augmentation is not None:
            Parameters.best(classes, self.augmentation)
        if self.numerator.algorithm == "sharp":
            whole_augmentation(classes, self.augmentation)

    def __getstate__(self) -> dict[str, object]:
        """A worker gets the algorithms as they were loaded here. A bare class may not pickle."""
        if isinstance(self.ratio, str):
            return vars(self)
        return {**vars(self), "ratio": self._algorithms}

    @cached_property
    def _algorithms(self) -> tuple[str | OwnAlgorithm, str | OwnAlgorithm]:
        sides = _split(self.ratio) if isinstance(self.ratio, str) else self.ratio
        if not isinstance(sides, tuple | list):
            return resolve(sides), "optimum"
        if len(sides) != 2:
            raise InputError(f"a ratio is of two algorithms, not of {len(sides)}")
        return resolve(sides[0]), resolve(sides[1])

    @cached_property
    def ignores_names(self) -> bool:
        """Whether renaming the points changes no cost. One's own may break ties by name."""
        return all(isinstance(algorithm, str) for algorithm in self._algorithms)

    @cached_property
    def denominator(self) -> Side:
        """B."""
        options = Options(epsilon=self.epsilon, seed=self.seed)
        return Side(self._algorithms[1], Instance.of(self.servers), options)

    @cached_property
    def numerator(self) -> Side:
        """A, with the augmentation."""
        side = replace(self.denominator, algorithm=self._algorithms[0])
        if self.augmentation is None:
            return side
        if side.algorithm in ("rounding", "sharp"):
            return replace(side, options={**side.options, "augmentation": self.augmentation})
        return replace(side, servers=side.servers.augmented(self.augmentation))

    @property
    def usable_points(self) -> int:
        """No sequence has more points than requests, though their names may matter."""
        return min(self.points, self.length) if self.ignores_names else self.points

    @cached_property
    def skips_repeats(self) -> bool:
        """Whether sequences with an immediate repeat can be left out, as they show nothing new."""
        return self.numerator.is_steady and self.denominator.is_steady

    def normal_form(self, points: Iterable[object]) -> Requests:
        """The sequence that stands for the first `length` of these requests."""
        kept = (point for point, _ in groupby(points)) if self.skips_repeats else points
        return renamed(islice(kept, self.length))

    def settings(self) -> dict[str, str]:
        """The fields, spelled so that two quarries with the same settings are the same hunt."""
        classes, factor = self.denominator.servers.classes, self.augmentation
        sides = self.numerator, self.denominator
        return {
            "ratio": "/".join(side.identity(self.points) for side in sides),
            "servers": ",".join(f"{servers.count}@{servers.weight}" for servers in classes),
            "points": str(self.points),
            "length": str(self.length),
            "exhaustive": "yes" if self.exhaustive else "no",
            "augmentation": "none" if factor is None else str(augmentation_factor(factor)),
            "epsilon": str(read_epsilon(self.epsilon)),
            "seed": str(self.seed),
        }
