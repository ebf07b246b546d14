"""Cases that press the algorithms: more points than servers, long cycles, and nested stays.

On short or tame input every algorithm is far within its bound, and a wrong one passes too.
"""

import random
from collections.abc import Iterator
from fractions import Fraction

from hypothesis import strategies as st

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Server, ServerClass
from wkserver.offline import Parameters, Stay
from wkserver_proofs import counterexamples, strategies

Stays = tuple[Instance, tuple[Stay, ...]]
Run = tuple[FractionalSolution, Parameters]


@st.composite
def crowded_instances(
    draw: st.DrawFn,
    length: int,
    *,
    classes: tuple[int, ...] = (3, 2, 1),
    max_count: int = 2,
    online: bool = False,
    weights: st.SearchStrategy[Fraction] | None = None,
) -> Instance:
    """Instances with ℓ among `classes`, and `length` requests on more points than fit.

    The requests come in phases, and each phase cycles through a stretch of the points. A few
    stray requests lie between the phases. With `online`, there are more points than the online
    algorithm has servers, 2ℓk.
    """
    ell = draw(st.sampled_from(classes))
    weights = strategies.weights() if weights is None else weights
    class_weights = draw(st.lists(weights, min_size=ell, max_size=ell, unique=True))
    counts = [draw(st.integers(1, max_count)) for _ in class_weights]
    room = sum(counts) * (2 * ell if online else 1)
    points = [str(v) for v in range(room + draw(st.integers(1, 2)))]

    servers = []
    for weight, count in zip(class_weights, counts, strict=True):
        starts = draw(st.lists(st.sampled_from(points), max_size=count))
        servers.append(ServerClass(weight, count, tuple(starts)))

    requests: list[str] = []
    while len(requests) < length:
        first = draw(st.integers(0, len(points) - 1))
        left_out = draw(st.integers(0, len(points) - 2))
        cycle = (points[first:] + points[:first])[left_out:]
        requests += cycle * draw(st.integers(1, 1 + length // 10))
        requests += draw(st.lists(st.sampled_from(points), max_size=3))
    return Instance(tuple(servers), tuple(requests[:length]))


def long_cycles() -> Iterator[Instance]:
    """Cycles through one point more than the online algorithm holds in its lightest class.

    A rule that evicts by age alone misses every request of such a cycle.
    """
    yield Instance.of("4@1", [*range(9)] * 100)
    yield Instance.of("1@1000,2@1", [*range(9)] * 20)
    yield Instance.of("1@1000,1@100,1@1", [*range(7)] * 20)


def scattered() -> Iterator[Instance]:
    """Requests in no order. On a cycle, rules that differ in how they treat a hit look alike."""
    for servers in ("1@3,1@1", "1@5,1@2,1@1"):
        yield Instance.of(servers, random.Random(0).choices("abcd", k=40))


@st.composite
def nested_stays(draw: st.DrawFn) -> Stays:
    """Stays of three classes on three points. Most lie within an earlier one, or overlap it."""
    weights = draw(st.lists(strategies.weights(), min_size=3, max_size=3, unique=True))
    servers = tuple(ServerClass(weight, 1, ("a",)) for weight in weights)
    points = st.sampled_from("abc")
    requests = draw(st.lists(points, min_size=6, max_size=6))
    past_the_end = len(requests) + 1

    stays = []
    for point in "abc":
        begin, end = 0 if point == "a" and draw(st.booleans()) else 1, past_the_end
        for _ in range(draw(st.integers(2, 5))):
            stays.append(Stay(draw(st.integers(0, 2)), point, begin, end))
            begin = draw(st.integers(1, past_the_end - 1))
            end = draw(st.integers(begin + 1, past_the_end))
    return Instance(servers, tuple(requests)), tuple(dict.fromkeys(stays))


def scattered_stays() -> Iterator[Stays]:
    """Many sets of stays of three classes, drawn from a fixed seed, that cover their requests."""
    generator = random.Random(0)
    servers = [Server(weight, start="a") for weight in (7, 4, 1)]
    for _ in range(200):
        instance = Instance.of(servers, generator.choices("abc", k=8))
        stays = [Stay(0, point, 1, 9) for point in "abc"]
        for point in generator.choices("abc", k=12):
            begin, end = sorted(generator.sample(range(0 if point == "a" else 1, 10), 2))
            stays.append(Stay(generator.randrange(3), point, begin, end))
        yield instance, tuple(stays)


def overflows() -> list[counterexamples.Overflow]:
    """Solutions so thinly spread that the printed parameters need too many servers."""
    return [
        counterexamples.smallest_overflow(),
        counterexamples.optimal_overflow(),
        counterexamples.schedule_overflow(),
        counterexamples.theorem_overflow(),
    ]


def hard_runs() -> Iterator[Run]:
    """With the repaired parameters: the `overflows`, and mass that wavers by g and by less."""
    for solution, epsilon in overflows():
        yield solution, Parameters.repaired(2, epsilon)
    parameters = Parameters.repaired(1)
    for swing in (parameters.gap / 10, parameters.gap):
        yield _wavering(1 / parameters.scale, swing / parameters.scale), parameters


def _wavering(top: Fraction, swing: Fraction) -> FractionalSolution:
    """One server stays on the requests, while a second's mass swings on another point."""
    instance = Instance.of([Server(1, start="a"), Server(1, start="b")], "a" * 200)
    swinging = {t: top - swing * (t % 2) for t in range(1, len(instance.requests) + 1)}
    return FractionalSolution.of(instance, {(0, "b"): swinging})
