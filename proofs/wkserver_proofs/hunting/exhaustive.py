"""Every sequence, as a tree of prefixes that exact bounds prune.

Where the names of the points do not matter, one sequence stands for all its renamings.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial

from wkserver_proofs.hunting.case import Batch, BatchResult, Case, Requests
from wkserver_proofs.hunting.meter import Meter
from wkserver_proofs.hunting.quarry import Quarry

_BATCH = 500
"""The most sequences in a batch."""


def tree_size(quarry: Quarry, prefix: Requests = ()) -> int:
    """The number of sequences that begin with the prefix, itself included unless it is empty.

    >>> tree_size(Quarry("optimum/lp", "1@2,1@1", points=4, length=9))
    1645
    """
    if not prefix:
        return sum(tree_size(quarry, root) for root in _children(quarry, prefix))
    left = quarry.length - len(prefix)
    used = max(prefix) + 1 if quarry.ignores_names else quarry.points
    return _size(used, left, quarry.points, quarry.skips_repeats)


@cache
def _size(used: int, left: int, points: int, skips_repeats: bool) -> int:
    if not left:
        return 1
    old = (used - skips_repeats) * _size(used, left - 1, points, skips_repeats)
    new = _size(used + 1, left - 1, points, skips_repeats) if used < points else 0
    return 1 + old + new


def subtrees(quarry: Quarry, prefix: Requests = ()) -> Iterator[Batch]:
    """Batches that hold each extension of the prefix once: small subtrees, and the nodes above."""
    for child in _children(quarry, prefix):
        whole = tree_size(quarry, child) <= _BATCH
        yield partial(_explore, quarry, child, whole)
        if not whole:
            yield from subtrees(quarry, child)


def _children(quarry: Quarry, prefix: Requests) -> Iterator[Requests]:
    if len(prefix) < quarry.length:
        known_and_next = max(prefix, default=-1) + 2 if quarry.ignores_names else quarry.points
        for point in range(min(known_and_next, quarry.points)):
            if prefix[-1:] != (point,) or not quarry.skips_repeats:
                yield (*prefix, point)


def _explore(quarry: Quarry, root: Requests, whole: bool, rival: Case | None) -> BatchResult:
    """Depth first. Each sequence comes with a `floor` that its denominator is known to reach."""
    meter, record, tried = Meter(quarry), None, 0
    stack = [(root, Fraction(0))]
    while stack:
        requests, floor = stack.pop()
        case = Case(requests, meter.numerator(requests), floor)
        if case.beats(record or rival):
            case = meter.estimate(requests, record or rival)
            record = meter.record(case, record or rival) or record
        if whole and _is_hopeless(quarry, case, record or rival):
            tried += tree_size(quarry, requests)
            continue
        tried += 1
        if whole:
            children = reversed(list(_children(quarry, requests)))
            stack += [(child, _floor(quarry, case, child[-1])) for child in children]
    return BatchResult(tried, record)


def _floor(quarry: Quarry, prefix: Case, point: int) -> Fraction:
    """A steady cost does not fall with one more request, and a new point takes a move."""
    below = quarry.denominator
    if not below.is_steady:
        return Fraction(0)
    return prefix.denominator + (0 if point in prefix.requests else below.servers.weights[-1])


def _is_hopeless(quarry: Quarry, prefix: Case, rival: Case | None) -> bool:
    """Whether no extension could win, though every step cost A the most and B nothing."""
    if not (quarry.numerator.is_steady and quarry.denominator.is_steady):
        return False
    left = quarry.length - len(prefix.requests)
    ceiling = prefix.numerator + left * quarry.numerator.dearest_step
    return not Case((*prefix.requests, 0), ceiling, prefix.denominator).beats(rival)
