"""An exhaustive hunt against a naive loop over the same sequences, both in one process."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from benchmarks.measure import Row, ratio, timed
from wkserver import Instance, compare
from wkserver_proofs.enumeration import sequences
from wkserver_proofs.hunting import Quarry, hunt

QUARRY = Quarry("optimum/lp", "1@2,1@1", points=4, length=9, exhaustive=True)


def exhaustive(_: Instance) -> Iterator[Row]:
    """They must agree on the ratio and on the number of sequences."""
    unrepeated = [
        requests
        for requests in sequences(QUARRY.points, QUARRY.length)
        if requests and all(u != v for u, v in pairwise(requests))
    ]
    theirs, worst = timed(lambda: max(map(_gap, unrepeated)))
    ours, finding = timed(lambda: hunt(QUARRY))
    if (finding.ratio, finding.tried) != (worst, len(unrepeated)) or finding.faults:
        raise AssertionError(f"the loop finds {worst} in {len(unrepeated)}, but not {finding}")
    yield ratio(f"a naive loop / `hunt --exhaustive` ({worst})", theirs, ours, least=5)


def _gap(requests: tuple[str, ...]) -> Fraction:
    optimum, lp = compare(Instance.of(QUARRY.servers, requests), ["optimum", "lp"]).results
    return optimum.cost / lp.cost
