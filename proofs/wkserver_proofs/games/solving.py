"""The value of a game in which the adversary picks a request, and the algorithm then a choice.

For a trial ratio p/q, a move gains q·cost − p·rise. Either a potential bounds what the adversary
can gain, or it has a trap: positions that it need never leave, where every cycle gains. The ratio
that the trap forces is higher, and is the next trial. All of this is in integers.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from wkserver.budget import Budget, OutOfTimeError
from wkserver_proofs.checkers.game import Integers, Strategy
from wkserver_proofs.games.board import Payments

Ratio = Fraction | float
"""The only float is infinity."""

_SWEEPS_BETWEEN_LOOKS = 32


class Solution(NamedTuple):
    """The ratio; a potential, unless it is infinite; and a strategy, unless it is 0."""

    ratio: Ratio
    potential: Integers | None
    strategy: Strategy | None


def solve_game(successors: Integers, payments: Payments, budget: Budget) -> Solution:
    """The least ratio that the algorithm can keep to, from every position."""
    ratio: Ratio = Fraction(0)
    strategy = None
    while ratio != math.inf:
        task = f"the ratio is at least {float(ratio):.4f}; states whose potential has settled"
        try:
            potential, trap = _potential_or_trap(successors, _gains(payments, ratio), budget, task)
            if trap is None:
                return Solution(ratio, potential, strategy)
            if successors.shape[1] == 1:
                ratio, strategy = _worst_cycle(successors, payments, trap)
            else:
                ratio, strategy = _best_answer(successors, payments, trap, budget, task)
        except OutOfTimeError as error:
            raise OutOfTimeError(
                f"{error}. The search had reached {ratio} from below, which is not checked, and "
                "had no bound from above"
            ) from None
    return Solution(ratio, None, strategy)


def _gains(payments: Payments, ratio: Ratio) -> Integers:
    p, q = ratio.as_integer_ratio() if isinstance(ratio, Fraction) else (1, 0)
    return q * payments.costs - p * payments.rises


def _potential_or_trap(
    successors: Integers, gains: Integers, budget: Budget, task: str
) -> tuple[Integers, Integers | None]:
    """Raise each position's potential to what can be gained from there, until none rises.

    If the requests that last raised them form a trap, stop with those, and −1 outside the trap.
    """
    positions = successors.shape[-1]
    potential = np.zeros(positions, np.int64)
    requests = np.full(positions, -1, np.int64)
    for sweep in count(1):
        budget.require_time()
        offers = (gains + potential.take(successors)).min(axis=1)
        best = offers.max(axis=0)
        rising = np.flatnonzero(best > potential)
        if not rising.size:
            break
        potential[rising] = best[rising]
        requests[rising] = offers[:, rising].argmax(axis=0)
        if sweep % _SWEEPS_BETWEEN_LOOKS == 0:
            budget.report(task, positions - rising.size, positions)
            trap = _trap(successors, requests)
            if trap.max() >= 0:
                return potential, trap
    return potential, None


def _trap(successors: Integers, requests: Integers) -> Integers:
    """Drop the positions from which the algorithm can reach one that has no request."""
    inside = requests >= 0
    left = np.flatnonzero(inside)
    following = successors[requests[left], :, left].T.copy()
    while not (stays := inside.take(following).all(axis=0)).all():
        inside[left[~stays]] = False
        left, following = left[stays], following.compress(stays, axis=1)
    return np.where(inside, requests, -1)


def _best_answer(
    successors: Integers, payments: Payments, trap: Integers, budget: Budget, task: str
) -> tuple[Ratio, Strategy]:
    """The least ratio of a cycle in a trap. It is the same search, with the algorithm to pick."""
    inside = np.flatnonzero(trap >= 0)

    def within(table: Integers) -> Integers:
        return np.ascontiguousarray(table[trap[inside], :, inside].T[:, None, :])

    following = np.searchsorted(inside, within(successors))
    paid = Payments(within(payments.costs), within(payments.rises))
    ratio: Ratio = math.inf
    while True:
        savings, escape = _potential_or_trap(following, -_gains(paid, ratio), budget, task)
        if escape is None:
            potential = np.zeros(len(trap), np.int64)
            potential[inside] = -savings
            return ratio, Strategy(trap, potential)
        ratio = min(_ratio(paid, escape, cycle) for cycle in _cycles(following, escape))


def _worst_cycle(
    successors: Integers, payments: Payments, trap: Integers
) -> tuple[Ratio, Strategy]:
    """Where the algorithm has no choice, the adversary keeps to one cycle, with no potential."""
    cycles = sorted(_cycles(successors, trap), key=len)
    worst = max(cycles, key=lambda cycle: _ratio(payments, trap, cycle))
    requests = np.full_like(trap, -1)
    requests[worst] = trap[worst]
    return _ratio(payments, trap, worst), Strategy(requests, np.zeros_like(trap))


def _cycles(successors: Integers, trap: Integers) -> Iterator[list[int]]:
    """The cycles of a trap in which there is no choice."""
    following = successors[trap, 0, np.arange(len(trap))]
    far = following
    for _ in range(len(trap).bit_length()):  # So many steps from anywhere end on a cycle.
        far = far[far]
    seen: set[int] = set()
    for start in np.unique(far[trap >= 0]).tolist():
        if start not in seen:
            cycle = [start]
            while (position := int(following[cycle[-1]])) != start:
                cycle.append(position)
            seen.update(cycle)
            yield cycle


def _ratio(payments: Payments, requests: Integers, cycle: list[int]) -> Ratio:
    cost, rise = (int(table[requests[cycle], 0, cycle].sum()) for table in payments)
    return Fraction(cost, rise) if rise else math.inf
