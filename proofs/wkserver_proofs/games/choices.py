"""What the algorithm may do, up to renaming of points. That makes a game up to n! times smaller."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from typing import NamedTuple

import numpy as np

from wkserver_proofs.checkers.game import Choice, Game, Integers, Machine, Renaming, Rules

_RENAMINGS = 120
"""No more are tried after one move. To leave one out costs positions, and changes no ratio."""
_VIEWS = 1_000_000
_POINTS_RENAMED = 7


class View(NamedTuple):
    """A machine's `state`, seen so that point i of the rules is its point `points[i]`."""

    state: int
    points: tuple[int, ...]


def free_rules(game: Game) -> Rules:
    """Any server may serve a miss. Afterwards the servers are again on the first points.

    Hits are left out: an algorithm may ignore them, and they never lower the optimum.
    """
    weights = [w for w, k in zip(game.weights, game.online_counts, strict=True) for _ in range(k)]
    empty = tuple(range(len(weights), game.points))
    symmetries = list(islice(_shuffles([*game.online_counts, len(empty)]), _RENAMINGS))
    answers = []
    for request in empty:
        choices = []
        for source, weight in enumerate(weights):
            swap = list(range(game.points))
            swap[source], swap[request] = request, source
            renamings = tuple(tuple(symmetry[v] for v in swap) for symmetry in symmetries)
            choices.append(Choice(weight, 0, renamings))
        answers.append(choices)
    return Rules(empty, [answers])


def _shuffles(sizes: Sequence[int], first: int = 0) -> Iterator[Renaming]:
    """The renamings that keep each of these blocks of consecutive points together."""
    if not sizes:
        yield ()
        return
    for head in permutations(range(first, first + sizes[0])):
        for tail in _shuffles(sizes[1:], first + sizes[0]):
            yield head + tail


def machine_rules(machine: Machine, points: int) -> tuple[Rules, list[View]]:
    """One state for all views that pay alike on all requests, with a view that it stands for.

    No symmetry is assumed. An algorithm that looks at the points' names just has fewer such views.
    """
    table = np.array(machine, dtype=np.int64)
    _, examples, merged = np.unique(
        _behaviours(table[..., 0], table[..., 1]), return_index=True, return_inverse=True
    )
    costs, following = table[examples, :, 0], merged[table[examples, :, 1]]

    orders = [tuple(range(points))]
    if points <= _POINTS_RENAMED and len(examples) * math.factorial(points) <= _VIEWS:
        orders = list(permutations(range(points)))
    next_views = following[:, orders] * len(orders) + np.arange(len(orders))[:, None]
    flat = _behaviours(costs[:, orders].reshape(-1, points), next_views.reshape(-1, points))
    by_order = flat.reshape(-1, len(orders))

    views = [View(0, orders[0])]
    numbers = {by_order[merged[0], 0]: 0}
    choices = []
    for view in views:
        answers = []
        for request in view.points:
            cost, state = machine[view.state][request]
            behaviours = by_order[merged[state]]
            least = behaviours.min()
            alike = [orders[i] for i in np.flatnonzero(behaviours == least)[:_RENAMINGS]]
            if least not in numbers:
                numbers[least] = len(views)
                views.append(View(state, alike[0]))
            renamings = tuple(tuple(map(order.index, view.points)) for order in alike)
            answers.append([Choice(cost, numbers[least], renamings)])
        choices.append(answers)
    return Rules(orders[0], choices), views


def _behaviours(costs: Integers, following: Integers) -> Integers:
    """Number the states so that two share a number if no requests tell their costs apart."""
    numbers = _split(np.zeros(len(costs), np.int64), costs)
    while True:
        finer = _split(numbers, numbers[following])
        if finer.max() == numbers.max():
            return numbers
        numbers = finer


def _split(numbers: Integers, rows: Integers) -> Integers:
    """Give different numbers to those that had, and to those whose rows differ."""
    for column in rows.T:
        _, numbers = np.unique(numbers * (column.max() + 1) + column, return_inverse=True)
    return numbers
