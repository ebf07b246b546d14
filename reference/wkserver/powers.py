"""Rounding the weights up to powers of 2 (Section 1.1), so that ℓ is O(log W).

An algorithm runs on the rounded instance, where servers of one rounded weight form one class. Its
schedule is then carried out by the true servers, which are no heavier (claim `rounded-weights`).
"""

import math
from collections import defaultdict
from fractions import Fraction
from heapq import heappop, heappush

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, ServerClass
from wkserver.schedule import Schedule


def rounded_up(weight: Fraction) -> Fraction:
    """The least power of 2 that is at least the weight. A weight of 0 stays 0.

    >>> print(*(rounded_up(Fraction(weight)) for weight in ("5", "4", "1/3", "0")))
    8 4 1/2 0
    """
    if weight == 0:
        return weight
    power = Fraction(2) ** (weight.numerator.bit_length() - weight.denominator.bit_length())
    return power if power >= weight else 2 * power


def stretch(instance: Instance) -> Fraction:
    """The largest factor by which one of the weights is rounded up. It is less than 2."""
    factors = (rounded_up(weight) / weight for weight in instance.weights if weight)
    return max(factors, default=Fraction(1))


def rounded_instance(instance: Instance) -> Instance:
    """The same servers and requests, with each weight rounded up.

    >>> rounded_instance(Instance.of("1@7,2@5,1@1", "ab"))
    <Instance: servers 3@8,1@1, requests ('a', 'b')>
    """
    classes = []
    for weight, members in _groups(instance).items():
        count = sum(servers.count for servers in members)
        starts = tuple(point for servers in members for point in servers.starts)
        classes.append(ServerClass(weight, count, starts))
    return Instance(tuple(classes), instance.requests)


def rounded_solution(solution: FractionalSolution) -> FractionalSolution:
    """A solution for the rounded instance, which costs at most `stretch` times as much.

    A merged class has the sum of its members' masses, but no more than 1.
    """
    rounded = rounded_instance(solution.instance)
    merged_into = [rounded.weights.index(rounded_up(w)) for w in solution.instance.weights]
    changes: defaultdict[tuple[int, Point], defaultdict[int, Fraction]]
    changes = defaultdict(lambda: defaultdict(Fraction))
    for profile in solution.profiles:
        by_time = changes[merged_into[profile.class_index], profile.point]
        by_time[0] += profile.at(0)
        for time, change in profile.changes():
            by_time[time] += change

    masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
    for place, by_time in changes.items():
        total = by_time.pop(0)
        for time in sorted(by_time):
            total += by_time[time]
            masses[place][time] = min(total, Fraction(1))
    return FractionalSolution.of(rounded, masses)


def true_augmentation(instance: Instance, augmentation: Fraction) -> Fraction:
    """What an augmentation of the rounded instance comes to in the true one.

    A merged class may have ⌊C·Σk_j⌋ servers. If that is more than Σ⌊C·k_j⌋, it takes ⌈C⌉.
    """
    for members in _groups(instance).values():
        shares = [augmentation * servers.count for servers in members]
        if math.floor(sum(shares)) > sum(map(math.floor, shares)):
            return Fraction(math.ceil(augmentation))
    return augmentation


def true_schedule(instance: Instance, schedule: Schedule, augmentation: Fraction) -> Schedule:
    """Carry out a feasible schedule of the rounded instance with the true servers.

    Of the servers that could make a move, the lightest does. That needs no look ahead, so an
    online algorithm stays online. `augmentation` is what `true_augmentation` gives.
    """
    # By rounded weight and place, the true weights there, as a heap. None is for the unplaced.
    standing: defaultdict[tuple[Fraction, Point | None], list[Fraction]] = defaultdict(list)
    for rounded, members in _groups(instance).items():
        for servers in reversed(members):
            unplaced = math.floor(augmentation * servers.count) - len(servers.starts)
            for place in (*servers.starts, *[None] * min(unplaced, len(schedule.moves))):
                standing[rounded, place].append(servers.weight)

    moves = []
    for move in schedule.moves:
        weight = heappop(standing[move.weight, move.source])
        heappush(standing[move.weight, move.target], weight)
        moves.append(move._replace(weight=weight))
    return Schedule(tuple(moves))


def _groups(instance: Instance) -> dict[Fraction, list[ServerClass]]:
    """By rounded weight, the classes that get it, heaviest first."""
    groups: dict[Fraction, list[ServerClass]] = {}
    for servers in instance.classes:
        groups.setdefault(rounded_up(servers.weight), []).append(servers)
    return groups
