"""Every position that play can reach: a state of the rules, with a work function less its least."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from wkserver.budget import Budget, OutOfTimeError
from wkserver.display import counted
from wkserver.errors import LimitError
from wkserver.instance import ServerClass
from wkserver.optimum.fast.work_function import Values, WorkFunction
from wkserver_proofs.checkers.game import Board, Game, Integers, Placement, Renaming, Rules

_BYTES = 2_500_000_000
_ENTRIES_AT_ONCE = 1_000_000

Held = tuple[str, ...]
"""The points that one class has servers on."""


class Payments(NamedTuple):
    """What each move costs the algorithm, and adds to the optimum, in the shape of `successors`."""

    costs: Integers
    rises: Integers


def explore(game: Game, rules: Rules, max_states: int, budget: Budget) -> tuple[Board, Payments]:
    """Search breadth first, many positions at a time. Past the limit, raise `LimitError`."""
    space = _Space(game, rules)
    shape = len(rules.requests), len(rules.choices[0][0])
    position_bytes = 200 + 3 * space.row.itemsize + 100 * math.prod(shape)
    most = min(max_states, _BYTES // position_bytes)

    keys = space.keys(np.zeros(1, np.int64), space.start)
    numbers = {keys[0]: 0}
    found = []
    done = 0
    while done < len(keys):
        if not budget.remaining:
            so_far = counted(len(keys), "state(s)")
            raise OutOfTimeError(f"the time limit ran out after finding {so_far} of the game")
        budget.report("states found, of the most allowed", len(keys), most)
        states, values = space.positions(keys[done : done + space.at_once])
        successors, renamings, rises = np.zeros((3, *shape, len(states)), np.int64)
        for i, request in enumerate(rules.requests):
            after, rises[i] = space.step(values, request)
            for m in range(shape[1]):
                reached, renamings[i, m] = space.answered(states, after, i, m)
                for place, key in enumerate(reached):
                    number = successors[i, m, place] = numbers.setdefault(key, len(keys))
                    if number == len(keys):
                        keys.append(key)
                if len(keys) > most:
                    raise _too_large(most, max_states, done)
        found.append((successors, renamings, rises))
        done += len(states)

    states, values = space.positions(keys)
    successors, renamings, rises = (np.concatenate(p, axis=-1) for p in zip(*found, strict=True))
    work = values[:, list(space.placements.values())]
    board = Board(rules, tuple(space.placements), states, work, successors, renamings)
    costs = [[[c.cost for c in answers] for answers in state] for state in rules.choices]
    return board, Payments(np.array(costs, np.int64).transpose(1, 2, 0).take(states, -1), rises)


def _too_large(most: int, max_states: int, done: int) -> LimitError:
    cause = "which is the limit; raise max_states (--max-states), or"
    if most < max_states:
        cause = "and more might need over 4 GB, so"
    return LimitError(
        f"the game has more than {counted(most, 'state(s)')}, {cause} take fewer points, fewer "
        f"servers or closer weights. The search had followed every move from {done:,} of them"
    )


class _Space:
    """Work functions as flat rows, and positions as bytes."""

    def __init__(self, game: Game, rules: Rules) -> None:
        names = [str(v) for v in range(game.points)]
        unused = iter(names)
        classes = [
            ServerClass(Fraction(weight), count, tuple(next(unused) for _ in range(count)))
            for weight, count in zip(game.weights, game.counts, strict=True)
        ]
        self._work = WorkFunction(classes, names)
        start = self._work.start()
        self._shape = start.shape
        self.start = start.reshape(1, -1)
        self.row = np.dtype([("state", np.int32), ("values", start.dtype, (start.size,))])
        self.at_once = _ENTRIES_AT_ONCE // start.size

        subsets = product(*(_subsets(names, count) for count in game.counts))
        configurations = sorted(subsets, key=self._work.state)  # In the order of the columns.
        self.placements: dict[Placement, int] = {}
        for column, held in enumerate(configurations):
            class_on = {name: j for j, points in enumerate(held) for name in points}
            if len(class_on) == sum(game.counts):
                self.placements[tuple(map(class_on.get, names))] = column

        # By state, request and choice: the next state, and the renamings, by number, padded.
        choices = [choice for state in rules.choices for answers in state for choice in answers]
        renamings = dict.fromkeys(renaming for choice in choices for renaming in choice.renamings)
        number = {renaming: i for i, renaming in enumerate(renamings)}
        most = max(len(choice.renamings) for choice in choices)
        padded = [[number[r] for r in (choice.renamings * most)[:most]] for choice in choices]
        shape = len(rules.choices), len(rules.requests), -1
        self._next_states = np.array([choice.state for choice in choices]).reshape(shape)
        self._counts = np.array([len(choice.renamings) for choice in choices]).reshape(shape)
        self._renamings = np.array(padded).reshape(*shape, most)

        self._origins = _origins(configurations, list(renamings))
        salt = np.random.default_rng(0).integers(2**22, size=start.size)
        self._salts = salt[self._origins.argsort(axis=1)].astype(float)  # Their sums are exact.

    def keys(self, states: Integers, values: Values) -> list[bytes]:
        rows = np.empty(len(states), self.row)
        rows["state"], rows["values"] = states, values
        keys: list[bytes] = rows.view(f"V{self.row.itemsize}").tolist()
        return keys

    def positions(self, keys: list[bytes]) -> tuple[Integers, Values]:
        rows = np.frombuffer(b"".join(keys), self.row)
        return rows["state"].astype(np.int64), rows["values"]

    def step(self, values: Values, request: int) -> tuple[Values, Values]:
        """The rows after a request, and how much the optimum rises. It is the first column."""
        stack = values.reshape(-1, *self._shape)
        after = self._work.served(stack, str(request)).reshape(len(values), -1)
        return after - after[:, :1], after[:, 0]

    def answered(
        self, states: Integers, after: Values, i: int, m: int
    ) -> tuple[list[bytes], Integers]:
        """The positions after choice m for request i, and the renamings that were taken.

        That of the least hash is taken, so that positions which are alike become the same.
        """
        taken = np.zeros(len(states), np.int64)
        for state in np.unique(states[self._counts[states, i, m] > 1]):
            rows = np.flatnonzero(states == state)
            allowed = self._renamings[state, i, m, : self._counts[state, i, m]]
            taken[rows] = (after[rows] @ self._salts[allowed].T).argmin(axis=1)
        origins = self._origins[self._renamings[states, i, m, taken]]
        renamed = np.take_along_axis(after, origins, axis=1)
        return self.keys(self._next_states[states, i, m], renamed), taken


def _origins(configurations: Sequence[Sequence[Held]], renamings: Sequence[Renaming]) -> Integers:
    """For each renaming and each configuration, the one that is renamed to it.

    A configuration is coded as a number with a digit for each point, whose bits are the classes on
    that point. A renaming permutes the digits, so sorting the codes pairs the configurations.
    """
    points, base = len(renamings[0]), 2 ** len(configurations[0])
    digits = np.zeros((points, len(configurations)), np.int64)
    for column, held in enumerate(configurations):
        for j, names in enumerate(held):
            digits[list(map(int, names)), column] += 2**j
    codes = base ** np.arange(points) @ digits
    renamed_codes = base ** np.array(renamings) @ digits
    ranks = codes.argsort().argsort()
    origins: Integers = renamed_codes.argsort(axis=1)[:, ranks]
    return origins


def _subsets(names: Sequence[str], most: int) -> list[Held]:
    return [chosen for size in range(most + 1) for chosen in combinations(names, size)]
