"""Hypothesis strategies for the project's types. All are valid by construction.

A test that draws instances or solutions needs no `deadline=None` for wkserver's sake: the solver,
whose start would pass Hypothesis's deadline, is started before the test's first case.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from string import ascii_lowercase
from typing import TypeVar

from hypothesis import currently_in_test_context, settings
from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, ServerClass
from wkserver.offline import Parameters

__all__ = [
    "epsilons",
    "extreme_weights",
    "fractional_solutions",
    "instances",
    "parameters",
    "weights",
]

_Drawn = TypeVar("_Drawn")


@cache
def _start_the_solver() -> None:
    from wkserver.algorithms import compare  # It is slow to import, as is what it imports in turn.

    compare(Instance.of("1@2,1@1", "abcabc"), ["optimum", "lp"])


def _with_a_warm_start(strategy: st.SearchStrategy[_Drawn]) -> st.SearchStrategy[_Drawn]:
    """The same strategy. Hypothesis resolves it before a test's first case, off the clock."""

    def resolve() -> st.SearchStrategy[_Drawn]:
        # Within a case, the wait would count as a slow draw.
        if settings().deadline is not None and not currently_in_test_context():
            _start_the_solver()
        return strategy

    return st.deferred(resolve)


def _grid(low: int, high: int, denominator: int) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(i, denominator) for i in range(low, high + 1)])


def weights() -> st.SearchStrategy[Fraction]:
    """Positive weights of ordinary size, whole or not."""
    return st.sampled_from(
        [Fraction(w) for w in (1, 2, 3, 4, 5, 7, 10, 100, "1/2", "3/2", "1/10", "7/3")]
    )


def extreme_weights() -> st.SearchStrategy[Fraction]:
    """Those, and also 0 and weights that defeat floats."""
    extremes = ["0", "1e18", "999999999999999999", "1e-9", "1.00000000000000000001", "1e30"]
    return weights() | st.sampled_from([Fraction(weight) for weight in extremes])


def epsilons() -> st.SearchStrategy[Fraction]:
    """0 < ε < 1."""
    return _grid(1, 19, 20)


def parameters(classes: int) -> st.SearchStrategy[Parameters]:
    """Any scale from ℓ to 3ℓ with any gap, and the three named choices."""
    return st.one_of(
        st.builds(Parameters.repaired, st.just(classes), epsilons()),
        st.builds(Parameters.printed, st.just(classes), epsilons()),
        st.builds(Parameters.best, st.just(classes), _grid(4 * classes + 1, 12 * classes, 4)),
        st.builds(Parameters, st.just(classes), _grid(4 * classes, 12 * classes, 4), epsilons()),
    )


def instances(
    *,
    classes: tuple[int, int] = (1, 3),
    max_count: int = 2,
    max_points: int = 6,
    max_requests: int = 14,
    weights: st.SearchStrategy[Fraction] = weights(),  # noqa: B008 (a strategy is immutable)
) -> st.SearchStrategy[Instance]:
    """Instances with that range of ℓ, on at most 26 points. Servers may share a start.

    Requests come singly, in sweeps over the points, and in repeated phases, which are what make a
    heavy server worth its move.
    """
    return _with_a_warm_start(_instances(classes, max_count, max_points, max_requests, weights))


@st.composite
def _instances(
    draw: st.DrawFn,
    classes: tuple[int, int],
    max_count: int,
    max_points: int,
    max_requests: int,
    weights: st.SearchStrategy[Fraction],
) -> Instance:
    names = list(ascii_lowercase[:max_points])
    points = st.sampled_from(names)
    servers = []
    for weight in draw(st.lists(weights, min_size=classes[0], max_size=classes[1], unique=True)):
        count = draw(st.integers(1, max_count))
        starts = draw(st.just([]) | st.lists(points, max_size=count))
        servers.append(ServerClass(weight, count, tuple(starts)))
    sweeps = st.integers(1, max_points).map(lambda n: names[:n])
    phases = st.tuples(st.lists(points, min_size=1, max_size=6) | sweeps, st.integers(1, 4))
    chosen = draw(st.lists(phases, max_size=max_requests))
    requests = [point for phase, times in chosen for point in phase * times]
    return Instance(tuple(servers), tuple(requests[:max_requests]))


def fractional_solutions(
    instance: Instance | st.SearchStrategy[Instance] | None = None,
) -> st.SearchStrategy[FractionalSolution]:
    """Feasible solutions that are far from integral, which optimal ones seldom are.

    Each class cycles through a few masses to put on the requests, and a few factors by which its
    other points fade. Where it overflows, its fullest points are levelled down. One class makes up
    what a request lacks. So mass wavers and spreads thin, which is what the hysteresis is for.
    """
    if instance is None:
        instance = instances(max_points=12, max_requests=20)
    return _with_a_warm_start(_fractional_solutions(instance))


@st.composite
def _fractional_solutions(
    draw: st.DrawFn, given: Instance | st.SearchStrategy[Instance]
) -> FractionalSolution:
    instance = given if isinstance(given, Instance) else draw(given)
    classes = range(len(instance.classes))
    fading = st.just([Fraction(1)]) | st.lists(_grid(0, 6, 6), min_size=1, max_size=3)
    peaks = [draw(st.lists(_grid(0, 12, 12), min_size=1, max_size=3)) for _ in classes]
    fades = [draw(fading) for _ in classes]
    helpers = draw(st.lists(st.sampled_from(classes), min_size=1, max_size=3))

    now = [dict.fromkeys(servers.starts, Fraction(1)) for servers in instance.classes]
    masses: dict[tuple[int, Point], dict[int, Fraction]] = {}
    for t, request in enumerate(instance.requests, start=1):
        shares = [peak[t % len(peak)] for peak in peaks]
        shares[helpers[t % len(helpers)]] += max(0, 1 - sum(shares))
        for j in classes:
            others = {v: x * fades[j][t % len(fades[j])] for v, x in now[j].items() if v != request}
            level = _level(list(others.values()), instance.counts[j] - shares[j])
            now[j] = {v: min(x, level) for v, x in others.items()} | {request: shares[j]}
            for v, x in now[j].items():
                masses.setdefault((j, v), {})[t] = x
    return FractionalSolution.of(instance, masses)


def _level(masses: Sequence[Fraction], room: Fraction) -> Fraction:
    """The highest cap under which the masses fit into the room."""
    for kept, mass in enumerate(sorted(masses)):
        if mass * (len(masses) - kept) > room:
            return room / (len(masses) - kept)
        room -= mass
    return Fraction(1)
