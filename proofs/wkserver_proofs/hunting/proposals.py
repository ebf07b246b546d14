"""Sequences worth trying: fresh ones with the structure of the paper's, and changes to old ones."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, islice
from random import Random

from wkserver.lower_bounds import Construction
from wkserver_proofs.hunting.case import Requests
from wkserver_proofs.hunting.quarry import Quarry


def fresh(quarry: Quarry, rng: Random) -> Requests:
    """Nested subsets, repeated phases or noise. Half of them aim at the full length."""
    length = rng.choice([quarry.length, rng.randint(1, quarry.length)])
    family = rng.choice([_crowded, _nested, _phases, _noise])
    return quarry.normal_form(islice(family(quarry, length, rng), length))


def _crowded(quarry: Quarry, length: int, rng: Random) -> Iterable[object]:
    """Each set has one point more than A's servers of that weight and lighter can hold."""
    held = accumulate(reversed(quarry.numerator.servers.counts[1:]))
    sizes = [count + 1 for count in held if count + 1 < quarry.usable_points]
    return _generate((quarry.usable_points, *reversed(sizes)), length, rng)


def _nested(quarry: Quarry, length: int, rng: Random) -> Iterable[object]:
    """Sets of any sizes, at most as deep as there are weights."""
    points = rng.choice([quarry.usable_points, rng.randint(1, quarry.usable_points)])
    smaller = range(2, points)
    depth = min(rng.randrange(len(quarry.numerator.servers.classes)), len(smaller))
    return _generate((points, *sorted(rng.sample(smaller, depth), reverse=True)), length, rng)


def _generate(sizes: tuple[int, ...], length: int, rng: Random) -> Iterable[object]:
    """Algorithm 1 on sets of these sizes, with as many innermost cycles as fit."""
    outer = [rng.choice([1, 1, 1, 2, 3]) for _ in sizes[1:]]
    once = Construction(sizes, (*outer, 1), weights=())
    return replace(once, repetitions=(*outer, max(length // once.length, 1))).requests()


def _phases(quarry: Quarry, length: int, rng: Random) -> Iterable[object]:
    """Cycles through sets of one size, picked at random."""
    size = rng.randint(1, quarry.usable_points)
    cycles = rng.randint(1, max(length // (4 * size), 1))
    while True:
        yield from rng.sample(range(quarry.usable_points), size) * rng.randint(1, cycles)


def _noise(quarry: Quarry, length: int, rng: Random) -> Iterable[object]:
    return rng.choices(range(quarry.usable_points), k=length)


def changed(quarry: Quarry, requests: Requests, rng: Random) -> Requests:
    """One stretch is dropped, repeated, reversed, moved, renamed, or given more requests."""
    begin = rng.randrange(len(requests))
    end = begin + round(len(requests) ** rng.random() ** 2)  # Mostly short.
    before, stretch, after = requests[:begin], requests[begin:end], requests[end:]
    u, v, w = rng.choices(range(quarry.usable_points), k=3)
    swapped = tuple({u: v, v: u}.get(point, point) for point in stretch)
    changes = [
        before + after,
        before + stretch * rng.randint(2, 4) + after,
        before + stretch[::-1] + after,
        before + after + stretch,
        before + swapped + after,
        before + stretch + swapped + after,
        (*before, u, *stretch[1:], *after),
        (*before, u, *stretch, *after),
        before + (u, v, w) * rng.randint(1, 4) + stretch + after,
    ]
    return quarry.normal_form(rng.choice(changes) or requests)
