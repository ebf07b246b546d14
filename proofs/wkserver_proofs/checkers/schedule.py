"""Is a schedule feasible, and what does it cost? Asked of Z3, or by a replay, which is faster."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.exact import RationalLike, rational
from wkserver.instance import Instance, Point
from wkserver.schedule import Move, Schedule
from wkserver_proofs.checkers.audit import Audit, number, total
from wkserver_proofs.checkers.violation import Violation

Method = Literal["z3", "replay"]
Z3_REQUESTS = 5_000
"""Z3 checks runs of up to this many requests and moves, unless it is named."""

_Moves = Mapping[int, list[tuple[int, Move]]]
"""By time, each with the index of its class."""


@short_repr
@dataclass(frozen=True)
class ScheduleCheck:
    """A wrong stated cost is a violation, but leaves the schedule `feasible`."""

    feasible: bool
    cost: Fraction
    servers_used: Mapping[Fraction, int]
    violations: tuple[Violation, ...]
    method: Method


def check_schedule(
    instance: Instance,
    schedule: Schedule,
    *,
    augmentation: RationalLike = 1,
    stated_cost: Fraction | None = None,
    method: Method | None = None,
) -> ScheduleCheck:
    """Check that every move and request has its server, within ⌊augmentation·k_j⌋ in class j.

    >>> check = check_schedule(Instance.of("1@1", "ab"), Schedule((Move(1, 1, None, "a"),)))
    >>> print(*check.violations)
    time 2: no server is on the requested point 'b'
    """
    factor = rational(augmentation, "augmentation")
    if factor < 1:
        raise InputError(f"augmentation must be at least 1, not {factor}")
    allowed = [math.floor(factor * count) for count in instance.counts]
    if method is None:
        small = max(len(instance.requests), len(schedule.moves)) <= Z3_REQUESTS
        method = "z3" if small else "replay"
    moves, faults = _by_time(instance, schedule)
    walk: Callable[..., Iterator[Violation]] = _ask_z3 if method == "z3" else _replay
    faults = sorted([*faults, *walk(instance, moves, allowed)], key=lambda fault: fault.time)

    tally = Counter((move.weight.as_integer_ratio(), move.source) for move in schedule.moves)
    cost = sum((Fraction(*weight) * n for (weight, _), n in tally.items()), Fraction(0))
    used = {
        c.weight: len(c.starts) + tally[c.weight.as_integer_ratio(), None] for c in instance.classes
    }
    wrong_cost = (
        [] if stated_cost is None else _check_cost(instance, schedule, stated_cost, cost, method)
    )
    return ScheduleCheck(not faults, cost, used, (*faults, *wrong_cost), method)


def _check_cost(
    instance: Instance, schedule: Schedule, stated: Fraction, cost: Fraction, method: Method
) -> list[Violation]:
    wrong = Violation(len(instance.requests), f"the moves cost {cost}, not the stated {stated}")
    if method == "replay":
        return [wrong] * (stated != cost)
    audit = Audit()
    audit.require(f"(= {total(number(m.weight) for m in schedule.moves)} {number(stated)})", wrong)
    return audit.violations()


def _by_time(instance: Instance, schedule: Schedule) -> tuple[_Moves, list[Violation]]:
    index = {weight.as_integer_ratio(): j for j, weight in enumerate(instance.weights)}
    moves, faults, end = defaultdict(list), [], len(instance.requests)
    for move in schedule.moves:
        j = index.get(move.weight.as_integer_ratio())
        if j is None:
            faults.append(_blame(move, f"no server has weight {move.weight}"))
        elif not 1 <= move.time <= end:
            message = f"a move must come before a request, at a time from 1 to {end}"
            faults.append(_blame(move, message))
        else:
            moves[move.time].append((j, move))
    return moves, faults


def _replay(instance: Instance, moves: _Moves, allowed: list[int]) -> Iterator[Violation]:
    present = [Counter(servers.starts) for servers in instance.classes]
    used = [len(servers.starts) for servers in instance.classes]
    for time, point in enumerate(instance.requests, start=1):
        for j, move in moves.get(time, ()):
            if move.source is None:
                used[j] += 1
                if used[j] > allowed[j]:
                    yield _too_many(move, allowed[j])
            elif present[j].get(move.source):
                present[j][move.source] -= 1
            else:
                yield _no_source(move)
            present[j][move.target] = present[j].get(move.target, 0) + 1
        if not any(servers.get(point) for servers in present):
            yield _unserved(time, point)


def _ask_z3(instance: Instance, moves: _Moves, allowed: list[int]) -> Iterator[Violation]:
    """Each move defines new terms for the servers on its two points. None is the unplaced ones."""
    audit = Audit()
    on: defaultdict[tuple[int, Point | None], str] = defaultdict(lambda: "0.0")
    for j, servers in enumerate(instance.classes):
        on[j, None] = number(allowed[j] - len(servers.starts))
        on.update({(j, v): number(n) for v, n in Counter(servers.starts).items()})
    for time, point in enumerate(instance.requests, start=1):
        for j, move in moves.get(time, ()):
            there = on[j, move.source]
            fault = _too_many(move, allowed[j]) if move.source is None else _no_source(move)
            audit.require(f"(>= {there} 1.0)", fault)
            on[j, move.source] = audit.define(f"(ite (>= {there} 1.0) (- {there} 1.0) 0.0)")
            on[j, move.target] = audit.define(f"(+ {on[j, move.target]} 1.0)")
        serving = total(on[j, point] for j in range(len(allowed)))
        audit.require(f"(>= {serving} 1.0)", _unserved(time, point))
    return iter(audit.violations())


def _blame(move: Move, message: str) -> Violation:
    point = move.target if move.source is None else move.source
    return Violation(move.time, message, point, move.weight)


def _too_many(move: Move, allowed: int) -> Violation:
    message = (
        f"placing a server of weight {move.weight} on {move.target!r} makes more than {allowed}"
    )
    return _blame(move, message)


def _no_source(move: Move) -> Violation:
    return _blame(move, f"no server of weight {move.weight} is on {move.source!r} to move from it")


def _unserved(time: int, point: Point) -> Violation:
    return Violation(time, f"no server is on the requested point {point!r}", point)
