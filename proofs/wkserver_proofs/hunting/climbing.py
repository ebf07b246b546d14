"""The search that is not exhaustive: batches of hill climbing, each with a seed of its own."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from random import Random

from wkserver_proofs.hunting.case import ROOT, Batch, BatchResult, Case
from wkserver_proofs.hunting.meter import Meter
from wkserver_proofs.hunting.proposals import changed, fresh
from wkserver_proofs.hunting.quarry import Quarry

_EFFORT = 10_000
"""Of a batch: about a second, or one very long sequence."""


def climbs(quarry: Quarry) -> Iterator[Batch]:
    """Batches without end. By turns, they go on from the worst case so far and start afresh."""
    return (partial(_climb, quarry, index) for index in count())


def _climb(quarry: Quarry, index: int, rival: Case | None) -> BatchResult:
    """Keep each step that does not lower the estimate, and measure only where that ends."""
    rng, meter, tried = Random(f"{quarry.seed} {index}"), Meter(quarry), 0
    rival = rival or meter.measure(ROOT)
    current, sampling = (None, _EFFORT / 3) if index % 2 else (rival, 0)
    while current is None or meter.effort < _EFFORT:
        if current is None or meter.effort < sampling:
            step = meter.estimate(fresh(quarry, rng), rival)
        else:
            step = meter.estimate(changed(quarry, current.requests, rng), rival)
        if current is None or step.ratio >= current.ratio:
            current = step
        tried += 1
    return BatchResult(tried, meter.record(current, rival) or rival)
