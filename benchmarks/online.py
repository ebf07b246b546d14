"""The online algorithm on a trace."""

import pickle
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.measure import Row, agree, ratio, timed
from benchmarks.offline import prefix
from wkserver import Instance, solve
from wkserver.online import Flow, PaperAlgorithm, draw
from wkserver.online.integration import integrate_flow


def closed_form(trace: Instance) -> Iterator[Row]:
    """The integrator is asked for 10^-9, which is what the closed form is tested to."""
    instance = prefix(trace, 1_000)

    def flow() -> float:
        closed = Flow(instance.classes)
        for point in instance.requests:
            closed.serve(point)
        return closed.cost

    theirs, last = timed(lambda: deque(integrate_flow(instance, accuracy=1e-9), maxlen=1))
    ours, cost = timed(flow, repeats=3)
    agree("flow", cost, last[0][1])
    yield ratio("`solve_ivp` / the flow in closed form, 1,000 requests", theirs, ours, least=50)


def whole_trace(trace: Instance) -> Iterator[Row]:
    """The long run repeats the trace ten times, with new points each time."""
    lru, _ = timed(lambda: solve(trace, "lru"), repeats=3)
    once, _ = timed(lambda: solve(trace, "online"), repeats=2)
    yield ratio("`online` / `lru`, all requests", once, lru, most=100)
    long = replace(trace, requests=tuple(f"{i} {v}" for i in range(10) for v in trace.requests))
    tenfold, _ = timed(lambda: solve(long, "online"))
    yield ratio("`online`, ten times the requests / once", tenfold, once, most=13)

    algorithm, sizes = PaperAlgorithm(trace.classes, draw(trace.classes, 0)), []
    for t, point in enumerate(long.requests):
        algorithm.serve(point)
        if t % 1000 == 0:
            sizes.append(len(pickle.dumps(algorithm)))
    first, most = max(sizes[: len(sizes) // 10 + 1]), max(sizes)
    what = "`online`'s largest state, ten times the requests / once"
    yield Row(what, most / first, f"{most:,} / {first:,} bytes, pickled", most=1.5)
