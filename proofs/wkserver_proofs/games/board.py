"""Every position that play can reach: a state of the rules, with a work function less its least."""

import math
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from wkserver import limits
from wkserver.budget import Budget
from wkserver.errors import LimitError
from wkserver.instance import ServerClass
from wkserver.optimum.fast.work_function import Values, WorkFunction
from wkserver_proofs.checkers.game import Board, Game, Integers, Placement, Renaming, Rules

_CONFIGURATIONS = 3_000
_BYTES = 2_500_000_000
_ENTRIES_AT_ONCE = 1_000_000


class Payments(NamedTuple):
    """What each move costs the algorithm, and adds to the optimum, in the shape of `successors`."""

    costs: Integers
    rises: Integers


def require_small(game: Game) -> None:
    """Refuse at once a game in which even one position is too large."""
    sets = [sum(math.comb(game.points, i) for i in range(count + 1)) for count in game.counts]
    limits.require_at_most(_CONFIGURATIONS, math.prod(sets), "configurations of the servers")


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
        budget.require_time()
        budget.report("states of the game", done, len(keys))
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
                    remedy = "raise max_states (--max-states), or " if most == max_states else ""
                    raise LimitError(
                        f"the game has more than {most:,} states, which is past the limit; "
                        f"{remedy}take fewer points, fewer servers or closer weights"
                    )
        found.append((successors, renamings, rises))
        done += len(states)

    states, values = space.positions(keys)
    successors, renamings, rises = (np.concatenate(p, axis=-1) for p in zip(*found, strict=True))
    work = values[:, list(space.placements.values())]
    board = Board(rules, tuple(space.placements), states, work, successors, renamings)
    costs = [[[c.cost for c in answers] for answers in state] for state in rules.choices]
    return board, Payments(np.array(costs, np.int64).transpose(1, 2, 0).take(states, -1), rises)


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

        self._configurations = list(product(*(_subsets(game.points, k) for k in game.counts)))
        self._columns = self._columns_after(tuple(range(game.points)))
        self.placements: dict[Placement, int] = {}
        for held, column in zip(self._configurations, self._columns, strict=True):
            class_on = {v: j for j, points in enumerate(held) for v in points}
            if len(class_on) == sum(game.counts):
                self.placements[tuple(map(class_on.get, range(game.points)))] = column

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

        self._origins = np.zeros((len(renamings), start.size), np.int64)
        for renaming, i in number.items():
            self._origins[i, self._columns_after(renaming)] = self._columns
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

    def _columns_after(self, renaming: Renaming) -> list[int]:
        """For each configuration, the column of the one that it is renamed to."""
        states = [
            self._work.state([str(renaming[v]) for v in points] for points in held)
            for held in self._configurations
        ]
        columns: list[int] = np.ravel_multi_index(tuple(np.array(states).T), self._shape).tolist()
        return columns


def _subsets(points: int, most: int) -> list[tuple[int, ...]]:
    return [chosen for size in range(most + 1) for chosen in combinations(range(points), size)]
