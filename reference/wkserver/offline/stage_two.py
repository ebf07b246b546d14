"""Stage II (Section 4.2): on each point, the cheapest intervals that cover its requests."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.errors import InputError
from wkserver.instance import Instance, Point
from wkserver.offline.stays import Stay, check_stays, price
from wkserver.steps import Steps


@short_repr
class Cover(NamedTuple):
    """Some intervals on one point, and their total price."""

    stays: list[Stay]
    cost: Fraction


@short_repr
class Offered(NamedTuple):
    """An interval holds the request at `time`. The best cover that ends with it costs `total`."""

    time: int
    stay: Stay
    total: Fraction


@short_repr
class Chosen(NamedTuple):
    """An interval belongs to its point's cheapest cover, and adds its `price` to it."""

    stay: Stay
    price: Fraction


def cover_point(instance: Instance, stays: Sequence[Stay], point: Point) -> Steps[Offered, Cover]:
    """Solve (LP_v): cover the requests on one point with intervals, at the least total price.

    (LP_v) has a variable y_I ≥ 0 for each interval I on the point v. It asks that the intervals
    which hold a request add up to at least 1, and minimizes the sum of price times y_I. The paper
    solves it and cites total unimodularity. This dynamic program finds an integral optimum
    directly: the cheapest cover up to a request ends with some interval that holds the request,
    and before that interval it is a cheapest cover too.

    Args:
        instance: The weights and the requests.
        stays: The intervals on offer. Those on other points are passed over.
        point: The location v.

    Yields:
        For each request on the point, each interval that holds it.

    Returns:
        The chosen intervals in order of time, and their cost.

    Guarantee:
        No fractional solution of (LP_v) costs less (claim `interval-cover`).

    Example:
        Two light intervals are cheaper than one heavy one.

        >>> from wkserver import result_of
        >>> instance = Instance.of("1@3,1@1", "aa")
        >>> stays = [Stay(0, "a", 1, 3), Stay(1, "a", 1, 2), Stay(1, "a", 2, 3)]
        >>> best = result_of(cover_point(instance, stays, "a"))
        >>> best.stays == stays[1:], best.cost
        (True, Fraction(2, 1))
    """
    nothing = Cover([], Fraction(0))
    before = [nothing, nothing]  # before[t] is the cheapest cover of the requests before time t.
    for t, request in enumerate(instance.requests, start=1):
        best = before[t]
        if request == point:
            best = yield from cover_request(instance, stays, before, point, t)
        before.append(best)
    return before[len(instance.requests) + 1]


def cover_request(
    instance: Instance, stays: Sequence[Stay], before: Sequence[Cover], point: Point, time: int
) -> Steps[Offered, Cover]:
    """One step of the dynamic program: the cheapest cover that reaches the request at this time."""
    best: Cover | None = None
    for stay in stays:
        if stay.point == point and stay.holds(time):
            earlier = before[stay.begin]
            total = earlier.cost + price(instance, stay)
            yield Offered(time, stay, total)
            if best is None or total < best.cost:
                best = Cover([*earlier.stays, stay], total)
    if best is None:
        raise InputError(f"time {time}: no interval covers the request on {point!r}")
    return best


def stage_two_steps(
    instance: Instance, stays: Sequence[Stay]
) -> Steps[Offered | Chosen, list[Stay]]:
    """Stage II: solve (LP_v) on each point.

    The packing constraints are dropped, since any subset of Stage I's intervals keeps them.

    Args:
        instance: The weights and the requests.
        stays: The intervals on offer, usually those of Stage I.

    Yields:
        Point by point, the intervals offered for each request, and then those chosen.

    Returns:
        The chosen intervals. Every request lies in one of them.

    Guarantee:
        If each request lies in d of the intervals on offer, then giving each the value 1/d solves
        every (LP_v). So the chosen ones cost at most 1/d of them all (claim `interval-cover`).

    Example:
        >>> from wkserver import result_of
        >>> instance = Instance.of("1@3,1@1", "ab")
        >>> stays = [Stay(0, "a", 1, 3), Stay(1, "a", 1, 2), Stay(1, "b", 2, 3)]
        >>> result_of(stage_two_steps(instance, stays)) == stays[1:]
        True
    """
    check_stays(instance, stays)
    chosen: list[Stay] = []
    for v in instance.points:
        cover = yield from cover_point(instance, stays, v)
        for stay in cover.stays:
            yield Chosen(stay, price(instance, stay))
        chosen.extend(cover.stays)
    return chosen
