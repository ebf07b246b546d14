"""An exhaustive hunt against a naive loop over the same sequences, both in one process."""

import time
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from wkserver import Instance, compare
from wkserver_proofs.enumeration import sequences
from wkserver_proofs.hunting import Quarry, hunt

QUARRY = Quarry("optimum/lp", "1@2,1@1", points=4, length=9, exhaustive=True)


class Times(NamedTuple):
    """In seconds."""

    naive: float
    hunt: float


def measure() -> Times:
    """Time both. They must agree on the ratio and on the number of sequences."""
    _gap(("a", "b"))  # Neither should pay for starting the solver.
    start = time.perf_counter()
    ratios = [
        _gap(requests)
        for requests in sequences(QUARRY.points, QUARRY.length)
        if requests and all(u != v for u, v in pairwise(requests))
    ]
    middle = time.perf_counter()
    finding = hunt(QUARRY)
    end = time.perf_counter()
    if (finding.ratio, finding.tried) != (max(ratios), len(ratios)) or finding.faults:
        raise AssertionError(f"the loop finds {max(ratios)} in {len(ratios)}, but not {finding}")
    return Times(middle - start, end - middle)


def _gap(requests: tuple[str, ...]) -> Fraction:
    optimum, lp = compare(Instance.of(QUARRY.servers, requests), ["optimum", "lp"]).results
    return optimum.cost / lp.cost


if __name__ == "__main__":
    times = measure()
    print(f"naive loop {times.naive:.2f} s, hunt {times.hunt:.2f} s")
    print(f"the hunt is {times.naive / times.hunt:.1f} times as fast")
