"""A feasible solution of (LP), stored by its changes so that it takes no n × T array."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import merge
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple, Self

from wkserver.display import counted, exact, html_table, short_repr
from wkserver.errors import InputError
from wkserver.exact import Exact, RationalLike, narrow, rational
from wkserver.instance import Instance, Point, as_point
from wkserver.schedule import Schedule

__all__ = ["FractionalSolution", "Profile"]

_ZERO, _ONE = Fraction(0), Fraction(1)


@short_repr
class Profile(NamedTuple):
    """The mass x_{v,j,·} of one class on one point, as (time, mass from then on), from time 0."""

    class_index: int
    point: Point
    steps: tuple[tuple[int, Fraction], ...]

    def at(self, time: int) -> Fraction:
        """The mass at a time from 0 to T."""
        return self.steps[bisect_right(self.steps, time, key=itemgetter(0)) - 1][1]

    def changes(self) -> Iterator[tuple[int, Exact]]:
        """(time, change in mass) for each step after time 0."""
        for (_, before), (time, after) in pairwise(self.steps):
            yield time, narrow(after) - narrow(before)


@dataclass(frozen=True)
class FractionalSolution:
    """Masses 0 ≤ x ≤ 1 that keep (1) and (2), and equal the start at time 0.

    Building one checks all that exactly, so every value of this type is feasible.

    >>> instance = Instance.of("1@2,1@1", "ab")
    >>> half = {(0, "a"): {1: "1/2"}, (1, "a"): {1: "1/2", 2: 0}, (1, "b"): {2: 1}}
    >>> FractionalSolution.of(instance, half).cost
    Fraction(5, 2)
    """

    instance: Instance
    profiles: tuple[Profile, ...]

    def __post_init__(self) -> None:
        self._check_profiles()
        self._check_packing()
        self._check_covering()

    @classmethod
    def of(
        cls, instance: Instance, masses: Mapping[tuple[int, Point], Mapping[int, RationalLike]]
    ) -> Self:
        """Build from {(class index, point): {time: mass from then on}}, with times from 1.

        Classes count from 0, heaviest first. What is left out stays as it is at the start.
        """
        starts = _starts(instance)
        given = {(j, as_point(v)): changes for (j, v), changes in masses.items()}
        profiles = []
        for key in sorted(starts | given.keys()):
            steps = [(0, _ONE if key in starts else _ZERO)]
            for time, value in sorted(given.get(key, {}).items()):
                mass = value if isinstance(value, Fraction) else rational(value, "mass")
                if mass != steps[-1][1]:
                    steps.append((time, mass))
            if len(steps) > 1 or key in starts:
                profiles.append(Profile(*key, tuple(steps)))
        return cls(instance, tuple(profiles))

    @classmethod
    def from_schedule(cls, instance: Instance, schedule: Schedule) -> Self:
        """The integral solution with mass 1 wherever a feasible schedule has a server."""
        index = {weight: j for j, weight in enumerate(instance.weights)}
        present: defaultdict[tuple[int, Point], int] = defaultdict(int)
        for j, servers in enumerate(instance.classes):
            for start in servers.starts:
                present[j, start] += 1
        masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
        for move in schedule.moves:
            if move.weight not in index:
                raise InputError(f"time {move.time}: no server has weight {move.weight}")
            j = index[move.weight]
            for point, change in ((move.source, -1), (move.target, 1)):
                if point is not None:
                    present[j, point] += change
                    masses[j, point][move.time] = _ONE if present[j, point] else _ZERO
        return cls.of(instance, masses)

    @cached_property
    def cost(self) -> Fraction:
        """Σ W_j · (rise of x)."""
        rises: list[Exact] = [0] * len(self.instance.classes)
        for profile in self.profiles:
            rises[profile.class_index] += sum(up for _, up in profile.changes() if up > 0)
        return sum((w * up for w, up in zip(self.instance.weights, rises, strict=True)), _ZERO)

    def mass(self, class_index: int, point: Point, time: int) -> Fraction:
        """x_{v,j,t}."""
        profile = self._by_place.get((class_index, point))
        return profile.at(time) if profile else _ZERO

    def shares(self) -> Iterator[tuple[Fraction, ...]]:
        """For each request in turn, every class's mass on its point."""
        changes: defaultdict[int, list[tuple[int, Point, Fraction]]] = defaultdict(list)
        for j, v, steps in self.profiles:
            for time, mass in steps:
                changes[max(time, 1)].append((j, v, mass))
        nothing = (_ZERO,) * len(self.instance.classes)
        now: dict[Point, tuple[Fraction, ...]] = {}
        for time, point in enumerate(self.instance.requests, start=1):
            for j, v, mass in changes.pop(time, ()):
                before = now.get(v, nothing)
                now[v] = (*before[:j], mass, *before[j + 1 :])
            yield now.get(point, nothing)

    def __repr__(self) -> str:
        return f"<FractionalSolution: {self._summary()}>"

    def _repr_html_(self) -> str:
        weights = self.instance.weights

        def rows(profile: Profile) -> Iterator[tuple[int, Fraction, Point, Fraction]]:
            for time, mass in profile.steps[1:]:
                yield time, weights[profile.class_index], profile.point, mass

        caption = f"Fractional solution: {self._summary()}"
        headers = ["time", "weight", "point", "mass from then on"]
        return html_table(caption, headers, merge(*map(rows, self.profiles)), self._change_count())

    def _summary(self) -> str:
        return f"{counted(self._change_count(), 'change(s) of mass')}, cost {exact(self.cost)}"

    def _change_count(self) -> int:
        return sum(len(profile.steps) - 1 for profile in self.profiles)

    @cached_property
    def _by_place(self) -> dict[tuple[int, Point], Profile]:
        return {(profile.class_index, profile.point): profile for profile in self.profiles}

    def _check_profiles(self) -> None:
        starts, end = _starts(self.instance), len(self.instance.requests)
        if len(self._by_place) < len(self.profiles) or not starts <= self._by_place.keys():
            raise InputError("each start point needs a profile, and no point two of one class")
        for j, point, steps in self.profiles:
            if not 0 <= j < len(self.instance.classes):
                raise InputError(f"point {point!r}: there is no class of index {j}")
            times = [time for time, _ in steps]
            if steps[:1] != ((0, _ONE if (j, point) in starts else _ZERO),):
                problem = "the mass at time 0 must be 1 on a start point and 0 elsewhere"
            elif times != sorted(set(times)) or times[-1] > end:
                problem = f"times must increase, from 1 to at most {end}"
            elif not all(0 <= narrow(mass) <= 1 for _, mass in steps):
                problem = "masses must be from 0 to 1"
            else:
                continue
            raise InputError(f"point {point!r}, weight {self.instance.weights[j]}: {problem}")

    def _check_packing(self) -> None:
        changes: list[defaultdict[int, Exact]] = [defaultdict(int) for _ in self.instance.classes]
        for profile in self.profiles:
            for time, change in profile.changes():
                changes[profile.class_index][time] += change
        for servers, by_time in zip(self.instance.classes, changes, strict=True):
            by_time[0] = len(servers.start_points)
            times = sorted(by_time)
            for time, total in zip(times, accumulate(by_time[t] for t in times), strict=True):
                if total > servers.count:
                    raise InputError(
                        f"time {time}: weight {servers.weight} has mass {total}, "
                        f"but only {counted(servers.count, 'server(s)')}"
                    )

    def _check_covering(self) -> None:
        covered: dict[Point, tuple[Fraction, ...]] = {}
        for time, (point, shares) in enumerate(
            zip(self.instance.requests, self.shares(), strict=True), start=1
        ):
            if covered.get(point) is not shares and (total := sum(map(narrow, shares))) < 1:
                raise InputError(f"time {time}: point {point!r} has mass {total}, less than 1")
            covered[point] = shares


def _starts(instance: Instance) -> set[tuple[int, Point]]:
    return {(j, v) for j, servers in enumerate(instance.classes) for v in servers.starts}
