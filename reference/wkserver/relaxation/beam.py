"""A search over configurations that rents guide and prune.

Whatever follows a configuration costs at least the bound of `wkserver.relaxation.rents` for the
remaining requests, with that configuration as the start. The cost so far and that bound make its
*outlook*. A beam keeps the configurations of the best outlook, and drops those whose outlook is
above a ceiling. If it never had to drop any other, it has tried every schedule that matters.

Requests are counted from 0 here. `wkserver.relaxation.fast.beam` has the compiled twin.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from wkserver.budget import Budget
from wkserver.instance import Instance, Point
from wkserver.relaxation.rents import Rents, cheapest_covers, rents_before

_Configuration = tuple[frozenset[int], ...]
"""For each class, the next requests to the points that it holds. Its other servers are idle."""


class Finding(NamedTuple):
    """What a beam found."""

    serving: list[int] | None
    """The class that serves each request, in the cheapest schedule found within the ceiling."""
    exhaustive: bool
    """Whether it is shown that no schedule within the ceiling is cheaper, or that there is none."""


class _Way(NamedTuple):
    cost: Fraction
    serving: tuple[int, ...]


def beam_search(
    instance: Instance, rents: Rents, ceiling: Fraction, width: int, budget: Budget
) -> Finding:
    """Look for the cheapest schedule that costs at most `ceiling`.

    Args:
        instance: The servers and the requests.
        rents: Any that are not negative. The better their bound, the more is pruned.
        ceiling: The highest cost that is of interest.
        width: The most configurations to keep after each request.
        budget: When it is spent, `OutOfTimeError` is raised.

    Returns:
        The classes that serve, from which `serve_by_class` makes a schedule that is no dearer.

    Example:
        Nothing costs 2, and for 3 each class takes one point.

        >>> instance, rents = Instance.of("1@2,1@1", "abab"), [[Fraction(0)] * 4] * 2
        >>> beam_search(instance, rents, Fraction(2), 10, Budget())
        Finding(serving=None, exhaustive=True)
        >>> beam_search(instance, rents, Fraction(3), 10, Budget())
        Finding(serving=[1, 0, 1, 0], exhaustive=True)
    """
    covers, paid = cheapest_covers(instance, rents), rents_before(rents)
    first, following = _links(instance)

    def worth(j: int, then: int, t: int) -> Fraction:
        """What is saved by class j's being, after request t, on the point of request `then`."""
        staying = paid[j][then + 1] - paid[j][t + 1] + covers.onward[then, j].cost
        return max(covers.fresh[then].cost - staying, Fraction(0))

    start = tuple(
        frozenset(first[point] for point in servers.starts if point in first)
        for servers in instance.classes
    )
    beam, exhaustive = {start: _Way(Fraction(0), ())}, True
    # The bound for the remaining requests, if all servers were idle.
    rest = sum((covers.fresh[t].cost for t in first.values()), Fraction(0))
    rest -= sum(count * paid[j][-1] for j, count in enumerate(instance.counts))
    for t, then in enumerate(following):
        budget.require_time()
        rest += sum(count * rents[j][t] for j, count in enumerate(instance.counts))
        rest += (0 if then is None else covers.fresh[then].cost) - covers.fresh[t].cost

        reached: dict[_Configuration, _Way] = {}
        for configuration, way in beam.items():
            for j, price, after in _steps(instance, configuration, t, then):
                if after not in reached or way.cost + price < reached[after].cost:
                    reached[after] = _Way(way.cost + price, (*way.serving, j))
        outlook = {}
        for after, way in reached.items():
            saved = sum(worth(j, stay, t) for j, held in enumerate(after) for stay in held)
            outlook[after] = way.cost + rest - saved
        hopeful = [after for after in reached if outlook[after] <= ceiling]
        hopeful.sort(key=outlook.__getitem__)
        exhaustive &= len(hopeful) <= width
        beam = {after: reached[after] for after in hopeful[:width]}
    return Finding(list(min(beam.values()).serving) if beam else None, exhaustive)


def _steps(
    instance: Instance, configuration: _Configuration, t: int, then: int | None
) -> Iterator[tuple[int, Fraction, _Configuration]]:
    """Each lazy way to serve request t: the class, the price, and the configuration after it.

    Several classes may have started on the point. The one that leaves last can do all the work
    there, so the others count as idle.
    """
    is_covered = any(t in held for held in configuration)
    released = [held - {t} for held in configuration]
    for j, servers in enumerate(instance.classes):
        if is_covered and t not in configuration[j]:
            continue
        held = released[j]
        has_room = len(held) < servers.count
        for staying in [held] if has_room else [held - {stay} for stay in sorted(held)]:
            after = released.copy()
            after[j] = staying if then is None else staying | {then}
            yield j, Fraction(0) if is_covered else servers.weight, tuple(after)


def _links(instance: Instance) -> tuple[dict[Point, int], list[int | None]]:
    """Each point's first request, and for each request the next one to its point."""
    upcoming: dict[Point, int] = {}
    following = []
    for t, point in reversed(list(enumerate(instance.requests))):
        following.append(upcoming.get(point))
        upcoming[point] = t
    return upcoming, following[::-1]
