"""Is a competitive ratio p/q what its certificate says? This is decided in integers.

Call q·(the algorithm's cost) − p·(the rise of the optimum) the *gain* of a step. If the algorithm
can always keep the gain within the fall of a potential, the gains of any sequence have a bounded
sum, and the ratio is at most p/q. If the adversary can always make it at least the fall of another
potential, while the algorithm keeps paying, the ratio is at least p/q.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from wkserver_proofs.checkers.game import (
    Game,
    Integers,
    Machine,
    Placement,
    RatioCertificate,
    Renaming,
    Rules,
)

_SMALL = 2**29
"""Products of two numbers below this, and sums of a few such, fit in 64 bits."""
_ENTRIES_AT_ONCE = 2_000_000


def check_ratio(certificate: RatioCertificate) -> list[str]:
    """What is wrong with a certificate. If nothing is, its game has exactly its ratio."""
    return list(_faults(certificate))


def _faults(certificate: RatioCertificate) -> Iterator[str]:
    game, board, ratio = certificate.game, certificate.board, certificate.ratio
    if Counter(board.placements) != Counter(_placements(game)):
        yield "the placements are not those of the optimum's servers"
        return
    work = _Work(game, board.placements)
    if game.machine is not None and ratio > 0:
        yield from _cycle_faults(certificate, game.machine, work)
        if ratio == math.inf:
            return
    if not isinstance(ratio, Fraction) or ratio < 0 or certificate.potential is None:
        yield "an upper bound needs a ratio that is a fraction from 0, and a potential"
        return
    faults = [*_rule_faults(game, board.rules), *_shape_faults(certificate, ratio)]
    faults = faults or list(_board_faults(certificate, work))
    if faults:
        yield from faults
        return

    gains = _gains(certificate, work, ratio)
    fall = certificate.potential - certificate.potential[board.successors]
    if not (gains <= fall).any(axis=1).all():
        yield "there is a request for which no answer stays within the potential"
    if game.machine is None and ratio > 0:
        yield from _strategy_faults(certificate, gains)


class _Work:
    """The work function over placements: if no server is on the request, one came from there.

    Two runs of this recurrence stay as close as they start. So from any start, its least value
    is the optimum up to a constant.
    """

    def __init__(self, game: Game, placements: Sequence[Placement]) -> None:
        self._game = game
        self._column = {placement: i for i, placement in enumerate(placements)}
        self.origins = cache(self._origins)
        self._ways = [self._ways_to_serve(request) for request in range(game.points)]

    def step(self, work: Integers, request: int) -> tuple[Integers, Integers]:
        """Each row after the request, less its least value; and that value."""
        options = (work[:, columns] + prices for columns, prices in self._ways[request])
        after = next(options)
        for option in options:
            after = np.minimum(after, option)
        rise = after.min(axis=1)
        return after - rise[:, None], rise

    def _origins(self, renaming: Renaming) -> list[int]:
        """For each placement in the new numbers, its column in the old ones."""
        return [self._column[tuple(new[v] for v in renaming)] for new in self._column]

    def _ways_to_serve(self, request: int) -> list[tuple[Integers, Integers]]:
        """By server and placement: the column with that server on the request, and the price."""
        shape = sum(self._game.counts), len(self._column)
        columns, prices = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        for placement, i in self._column.items():
            held = [(v, j) for v, j in enumerate(placement) if j is not None]
            for server, (v, j) in enumerate(held):
                if placement[request] is None:
                    columns[server, i] = self._column[_moved(placement, v, request)]
                    prices[server, i] = self._game.weights[j]
                else:
                    columns[server, i] = i
        return list(zip(columns, prices, strict=True))


def _placements(game: Game) -> list[Placement]:
    """Every way to put all the optimum's servers on different points."""
    placements: list[Placement] = [(None,) * game.points]
    for j, count in enumerate(game.counts):
        placements = [
            tuple(j if v in chosen else held for v, held in enumerate(placement))
            for placement in placements
            for chosen in combinations([v for v, on in enumerate(placement) if on is None], count)
        ]
    return placements


def _moved(placement: Placement, source: int, target: int) -> Placement:
    after = list(placement)
    after[source], after[target] = None, placement[source]
    return tuple(after)


def _cycle_faults(certificate: RatioCertificate, machine: Machine, work: _Work) -> Iterator[str]:
    """Repeat the cycle until the machine and the work function are where they have been."""
    state = 0
    for request in certificate.prefix:
        state = machine[state][request].state
    values: Integers = np.zeros((1, len(certificate.board.placements)), np.int64)
    paid = optimum = 0
    earlier: dict[tuple[int, bytes], tuple[int, int]] = {}
    while (state, values.tobytes()) not in earlier:
        earlier[state, values.tobytes()] = paid, optimum
        for request in certificate.cycle:
            cost, state = machine[state][request]
            values, rise = work.step(values, request)
            paid += cost
            optimum += int(rise[0])
    paid_before, optimum_before = earlier[state, values.tobytes()]
    paid, optimum = paid - paid_before, optimum - optimum_before
    if not paid or (optimum and Fraction(paid, optimum) < certificate.ratio):
        yield f"in the long run the cycle costs {paid} for each {optimum} of the optimum"


def _rule_faults(game: Game, rules: Rules) -> Iterator[str]:
    everywhere = [choice for state in rules.choices for answers in state for choice in answers]
    names = list(range(game.points))
    if any(sorted(renaming) != names for choice in everywhere for renaming in choice.renamings):
        yield "a renaming is no permutation of the points"
    elif any(not 0 <= choice.cost < _SMALL for choice in everywhere):
        yield "a cost is out of range"
    elif game.machine is None and not _allow_every_move(game, rules):
        yield "the rules are not those of an algorithm that may move any server"
    elif game.machine is not None and not _follow_the_machine(game.machine, rules, names):
        yield "the rules are not those of the algorithm"


def _allow_every_move(game: Game, rules: Rules) -> bool:
    """The servers stand on the first points, any may serve a miss, and renaming restores that."""
    classes = [j for j, count in enumerate(game.online_counts) for _ in range(count)]
    home: Placement = (*classes, *[None] * (game.points - len(classes)))
    if rules.requests != tuple(range(len(classes), game.points)) or len(rules.choices) != 1:
        return False
    for request, answers in zip(rules.requests, rules.choices[0], strict=True):
        if [choice[:2] for choice in answers] != [(game.weights[j], 0) for j in classes]:
            return False
        for source, choice in enumerate(answers):
            renamed = {tuple(home[v] for v in renaming) for renaming in choice.renamings}
            if renamed != {_moved(home, source, request)}:
                return False
    return True


def _follow_the_machine(machine: Machine, rules: Rules, names: list[int]) -> bool:
    """Run both side by side, through every request and renaming. They must always pay the same."""
    if list(rules.requests) != names:
        return False
    start = 0, 0, tuple(names)
    seen, waiting = {start}, [start]
    while waiting:
        real_state, state, numbers = waiting.pop()
        for request, step in enumerate(machine[real_state]):
            choice, *others = rules.choices[state][numbers[request]]
            if others or choice.cost != step.cost:
                return False
            for renaming in choice.renamings:
                pair = step.state, choice.state, tuple(renaming[v] for v in numbers)
                if pair not in seen:
                    seen.add(pair)
                    waiting.append(pair)
    return True


def _shape_faults(certificate: RatioCertificate, ratio: Fraction) -> Iterator[str]:
    """No index may wrap around, no array be stretched to fit, and no integer overflow."""
    board, strategy = certificate.board, certificate.strategy
    positions, answers = len(board.states), board.rules.choices[0]
    edges = len(board.rules.requests), len(answers[0]), positions
    tables = [
        (board.states, (positions,), 0, len(board.rules.choices)),
        (board.work, (positions, len(board.placements)), 0, _SMALL),
        (board.successors, edges, 0, positions),
        (board.renamings, edges, 0, _SMALL),
        (certificate.potential, (positions,), -(_SMALL**2), _SMALL**2),
    ]
    if strategy is not None:
        tables.append((strategy.requests, (positions,), -1, edges[0]))
        tables.append((strategy.potential, (positions,), -(_SMALL**2), _SMALL**2))
    for table, shape, least, beyond in tables:
        if table is None or table.shape != shape:
            yield "a table has the wrong shape"
        elif table.dtype != np.int64 and not (table is board.work and table.dtype.kind == "u"):
            yield "a table is not of 64-bit integers"
        elif not least <= int(table.min()) <= int(table.max()) < beyond:
            yield "a table has an entry that is out of range"
    if max(ratio.numerator, ratio.denominator, *certificate.game.weights) >= _SMALL:
        yield "the numbers are too large to check"
    if board.states[0] != 0:
        yield "the first position is not in the first state"


def _slices(certificate: RatioCertificate) -> Iterator[slice]:
    positions, columns = certificate.board.work.shape
    size = _ENTRIES_AT_ONCE // columns + 1
    return (slice(first, first + size) for first in range(0, positions, size))


def _board_faults(certificate: RatioCertificate, work: _Work) -> Iterator[str]:
    """Each successor must have the choice's state, and the next work function, renamed."""
    board = certificate.board
    for part in _slices(certificate):
        for i, request in enumerate(board.rules.requests):
            after, _ = work.step(board.work[part].astype(np.int64), request)
            for m, successors in enumerate(board.successors[i, :, part]):
                taken = board.states[part] * _SMALL + board.renamings[i, m, part]
                kinds, kind = np.unique(taken, return_inverse=True)
                states, origins = [], []
                for state, which in (divmod(code, _SMALL) for code in kinds.tolist()):
                    choice = board.rules.choices[state][i][m]
                    states.append(choice.state)
                    origins.append(work.origins(choice.renamings[which]))
                renamed = np.take_along_axis(after, np.array(origins)[kind], axis=1)
                wrong_state = board.states[successors] != np.array(states)[kind]
                if wrong_state.any() or (board.work[successors] != renamed).any():
                    yield "a successor is not the position that its move leads to"
                    return


def _gains(certificate: RatioCertificate, work: _Work, ratio: Fraction) -> Integers:
    board = certificate.board
    costs = [[[c.cost for c in answers] for answers in state] for state in board.rules.choices]
    gains = ratio.denominator * np.moveaxis(np.array(costs, np.int64), 0, -1)[..., board.states]
    for part in _slices(certificate):
        for i, request in enumerate(board.rules.requests):
            _, rise = work.step(board.work[part].astype(np.int64), request)
            gains[i, :, part] -= ratio.numerator * rise
    return gains


def _strategy_faults(certificate: RatioCertificate, gains: Integers) -> Iterator[str]:
    """Every request is a miss, so with no weight of 0 the algorithm keeps paying."""
    strategy = certificate.strategy
    if strategy is None or strategy.requests.max() < 0 or 0 in certificate.game.weights:
        yield "a lower bound needs a strategy, against which every move costs something"
        return
    played = np.flatnonzero(strategy.requests >= 0)
    requests = strategy.requests[played]
    successors = certificate.board.successors[requests, :, played]
    fall = strategy.potential[played, None] - strategy.potential[successors]
    if (strategy.requests[successors] < 0).any():
        yield "the algorithm can reach a position for which the strategy has no request"
    elif (gains[requests, :, played] < fall).any():
        yield "the algorithm has an answer that gains less than the strategy says"
