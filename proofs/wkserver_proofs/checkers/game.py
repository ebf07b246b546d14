"""The records in which a competitive ratio is certified. They hold data, and no logic.

Points are numbered from 0, and costs are whole multiples of one unit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

Integers = np.ndarray[tuple[int, ...], np.dtype[np.int64]]
Renaming = tuple[int, ...]
"""For each point, its new number."""
Placement = tuple[int | None, ...]
"""For each point, the class of the one server on it, or None."""


class Step(NamedTuple):
    """What an algorithm pays for a request, and the state that it is in afterwards."""

    cost: int
    state: int


Machine = Sequence[Sequence[Step]]
"""A deterministic algorithm, as its step for each state and request. It starts in state 0."""


class Game(NamedTuple):
    """The question. With no `machine`, it is about the best of all deterministic algorithms."""

    points: int
    weights: tuple[int, ...]
    counts: tuple[int, ...]
    """The optimum's servers in each class."""
    online_counts: tuple[int, ...]
    machine: Machine | None


class Choice(NamedTuple):
    """An answer to a request. After any of the `renamings`, the algorithm is in `state`."""

    cost: int
    state: int
    renamings: tuple[Renaming, ...]


class Rules(NamedTuple):
    """The algorithm's side up to renaming: `choices[state][i]` are its answers to `requests[i]`."""

    requests: tuple[int, ...]
    choices: Sequence[Sequence[Sequence[Choice]]]


@dataclass(frozen=True, eq=False, repr=False)
class Board:
    """The positions of a game. Each is a state of the `rules`, with a work function less its least.

    `successors` and `renamings` are indexed by request, choice and position. They give the next
    position, and which of that choice's renamings leads to it. Play starts in position 0.
    """

    rules: Rules
    placements: tuple[Placement, ...]
    states: Integers
    work: np.ndarray[tuple[int, ...], np.dtype[np.uint64]]
    """Or narrower. It has a row for each position, and a column for each placement."""
    successors: Integers
    renamings: Integers


class Strategy(NamedTuple):
    """For each position, the index of the adversary's request or −1, and a potential."""

    requests: Integers
    potential: Integers


@dataclass(frozen=True, eq=False, repr=False)
class RatioCertificate:
    """Why the `ratio` of a `game` is no higher and no lower. The only float is infinity.

    The `potential` shows that it is no higher. That it is no lower is shown for a machine by the
    `cycle`, repeated after the `prefix`, and for all algorithms at once by the `strategy`.
    """

    game: Game
    ratio: Fraction | float
    board: Board
    potential: Integers | None
    strategy: Strategy | None = None
    prefix: tuple[int, ...] = ()
    cycle: tuple[int, ...] = ()
