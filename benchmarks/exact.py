"""The exact routes against their yardsticks: libCacheSim, and a plain NumPy work function."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import combinations, cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import libcachesim
import networkx
import numpy as np

from benchmarks.measure import Row, agree, ratio, timed
from wkserver import Instance
from wkserver.lower_bounds import reduce_vertex_cover
from wkserver.optimum import optimum

_ORACLE_GENERAL = np.dtype([("time", "<u4"), ("key", "<u8"), ("size", "<u4"), ("next", "<i8")])


def one_class(trace: Instance) -> Iterator[Row]:
    """A million requests, 100 slots. libCacheSim is given each next access; we must find it."""
    instance = Instance.of("100@1", islice(cycle(trace.requests), 1_000_000))
    number = {point: key for key, point in enumerate(instance.points, start=1)}
    upcoming: dict[str, int] = {}
    records = []
    for t, point in reversed(list(enumerate(instance.requests, start=1))):
        records.append((t, number[point], 1, upcoming.get(point, -1)))
        upcoming[point] = t
    with TemporaryDirectory() as folder:
        path = Path(folder, "trace.oracleGeneral")
        np.array(records[::-1], dtype=_ORACLE_GENERAL).tofile(path)

        def simulate() -> float:
            reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.ORACLE_GENERAL_TRACE)
            return libcachesim.Belady(cache_size=100).process_trace(reader)[0]

        theirs, miss_ratio = timed(simulate, repeats=3)
    ours, cost = timed(lambda: optimum(instance).cost, repeats=3)
    agree("Belady", float(cost), miss_ratio * len(records))
    yield ratio("`optimum` / libCacheSim, one class, a million requests", ours, theirs, most=20)


def petersen(_: Instance) -> Iterator[Row]:
    """The yardstick finds the cost only; `optimum` finds the schedule too."""
    for cover in (6, 5):
        instance = reduce_vertex_cover(networkx.petersen_graph(), cover, weight=31).instance()
        theirs, cost = timed(partial(_plain_work_function, instance))
        ours, best = timed(partial(optimum, instance))
        agree("Petersen", float(best.cost), cost)
        yield ratio(
            f"`optimum` ({cost}) / plain NumPy, Petersen, t = {cover}", ours, theirs, most=2
        )
    tracemalloc.start()
    optimum(reduce_vertex_cover(networkx.petersen_graph(), 6, weight=31).instance())
    peak = tracemalloc.get_traced_memory()[1] / 2**30
    tracemalloc.stop()
    yield Row("its peak memory for t = 6, in GB", peak, "by `tracemalloc`", most=2)


def _plain_work_function(instance: Instance) -> int:
    """For unplaced heavy servers and one light one: a row for each set, a column for each point."""
    points, weight, k = instance.points, int(instance.weights[0]), instance.counts[0]
    sets = [frozenset(chosen) for size in range(k + 1) for chosen in combinations(points, size)]
    index = {chosen: i for i, chosen in enumerate(sets)}
    sources, prices = {}, {}
    for v in points:
        options = [[s | {v}] if len(s | {v}) <= k else [s - {u} | {v} for u in s] for s in sets]
        sources[v] = np.array([[index[s] for s in islice(cycle(own), k)] for own in options])
        prices[v] = np.array([[weight * (len(s | {v}) > k)] for s in sets])
    values = np.array(
        [[weight * len(s) + (light > 0) for light in range(len(points) + 1)] for s in sets]
    )
    for v in instance.requests:
        column = points.index(v) + 1
        by_light = values[:, [column]] + [
            light not in (0, column) for light in range(len(points) + 1)
        ]
        values = np.minimum(values[sources[v]].min(axis=1) + prices[v], by_light)
    return int(values[0, 0])
