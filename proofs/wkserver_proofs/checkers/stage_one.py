"""Lemmas 4.1 and 4.2 on one run of Stage I, by Z3.

An interval is (class index, point, begin, end), and x̄ counts those with begin ≤ t < end.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from wkserver.display import counted
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point
from wkserver_proofs.checkers.audit import Audit, number, total
from wkserver_proofs.checkers.violation import Violation

Interval = tuple[int, Point, int, int]


def check_sandwich(
    solution: FractionalSolution, intervals: Sequence[Interval], scale: Fraction, gap: Fraction
) -> list[Violation]:
    """Lemma 4.1: x̃ − 1 < x̄ < x̃ + gap, for x̃ = scale·x, at every time that either changes."""
    audit, instance = Audit(), solution.instance
    changes = {(x.class_index, x.point): [t for t, _ in x.steps] for x in solution.profiles}
    by_place: defaultdict[tuple[int, Point], list[Interval]] = defaultdict(list)
    for interval in intervals:
        by_place[interval[:2]].append(interval)
    for j, v in dict.fromkeys([*changes, *by_place]):
        for t, rounded in _counts(audit, instance, by_place[j, v], changes.get((j, v), ())):
            x, weight = solution.mass(j, v, t), instance.weights[j]
            scaled = f"(* {number(scale)} {number(x)})"
            message = f"x̄ of weight {weight} on {v!r} is not in (x̃ − 1, x̃ + {gap}); x = {x}"
            audit.require(
                f"(< (- {scaled} 1.0) {rounded} (+ {scaled} {number(gap)}))",
                Violation(t, message, v, weight),
            )
    return audit.violations()


def total_rise(steps: Iterable[tuple[int, Fraction]]) -> str:
    """The sum of the increases of x on one point, in SMT-LIB. A step is a time and a mass."""
    masses = [number(mass) for _, mass in steps]
    return total(
        f"(ite (> {after} {before}) (- {after} {before}) 0.0)" for before, after in pairwise(masses)
    )


def check_interval_cost(
    solution: FractionalSolution, intervals: Sequence[Interval], factor: Fraction
) -> list[Violation]:
    """Lemma 4.2(i), point by point: at most factor·(rise of x) intervals begin after time 0."""
    audit, instance = Audit(), solution.instance
    steps = {(x.class_index, x.point): x.steps for x in solution.profiles}
    paid: defaultdict[tuple[int, Point], list[int]] = defaultdict(list)
    for j, v, begin, _ in intervals:
        paid[j, v] += [begin] * (begin > 0)
    for (j, v), begins in paid.items():
        rise = total_rise(steps.get((j, v), ()))
        weight = instance.weights[j]
        count = counted(len(begins), "interval(s)")
        message = f"weight {weight} has {count} on {v!r}, more than {factor} times x's rise"
        audit.require(
            f"(<= {number(len(begins))} (* {number(factor)} {rise}))",
            Violation(max(begins, default=0), message, v, weight),
        )
    return audit.violations()


def check_covering(
    instance: Instance, intervals: Sequence[Interval], least: Fraction | int
) -> list[Violation]:
    """Lemma 4.2(ii): each request lies in at least this many intervals on its point."""
    audit = Audit()
    times: defaultdict[Point, list[int]] = defaultdict(list)
    by_point: defaultdict[Point, list[Interval]] = defaultdict(list)
    for t, v in enumerate(instance.requests, start=1):
        times[v].append(t)
    for interval in intervals:
        by_point[interval[1]].append(interval)
    enough = counted(least, "interval(s)")
    for v in times:
        message = f"the request on {v!r} lies in fewer than {enough}"
        for t, covered in _counts(audit, instance, by_point[v], times[v]):
            if t and instance.requests[t - 1] == v:
                audit.require(f"(>= {covered} {number(least)})", Violation(t, message, v))
    return audit.violations()


def check_packing(
    instance: Instance, intervals: Sequence[Interval], factor: Fraction
) -> list[Violation]:
    """Lemma 4.2(iii): at no time has class j more than factor·k_j intervals."""
    audit = Audit()
    for j, servers in enumerate(instance.classes):
        own = [interval for interval in intervals if interval[0] == j]
        bound = factor * servers.count
        newest = {begin: v for _, v, begin, _ in own}
        message = f"weight {servers.weight} has more than {counted(bound, 'interval(s)')} at once"
        for t, held in _counts(audit, instance, own, ()):
            fault = Violation(t, message, newest.get(t), servers.weight)
            audit.require(f"(<= {held} {number(bound)})", fault)
    return audit.violations()


def _counts(
    audit: Audit, instance: Instance, intervals: Iterable[Interval], times: Iterable[int]
) -> Iterator[tuple[int, str]]:
    """How many intervals hold t, for the given times and whenever that changes, up to T."""
    changes: defaultdict[int, list[str]] = defaultdict(list, {t: [] for t in times})
    for _, _, begin, end in intervals:
        if begin < end:
            changes[begin].append("1.0")
            changes[end].append("(- 1.0)")
    count = "0.0"
    for t in sorted(changes):
        count = audit.define(total([count, *changes[t]]))
        if t <= len(instance.requests):
            yield t, count
