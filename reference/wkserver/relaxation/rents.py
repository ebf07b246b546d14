"""A lower bound on (LP) from rents, with no solver.

Drop the packing constraints (1), and charge a rent β_{j,t} ≥ 0 for each server of class j that is
in use at time t. Then no point competes with another, and each buys the cheapest *cover* of its
own requests: stays, each of which costs W_j and its rent. A feasible solution pays at most
Σ k_j·β_{j,t} in rent, so

    LP ≥ Σ_v (the cheapest cover of v) − Σ k_j·β_{j,t},

and the best rents give LP itself. The bound has corners, so to find good rents every minimum is
made soft. The slope in β_{j,t} is then the mean number of servers in use, less k_j.

Requests are counted from 0 here. `wkserver.relaxation.fast.sweeps` has the compiled twins.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from wkserver.certificate import Certificate
from wkserver.instance import Instance, Point

Rents = Sequence[Sequence[Fraction]]
"""β_{j,t}: a row for each class, with an entry for each request."""

_ZERO, _ONE = Fraction(0), Fraction(1)


class Choice(NamedTuple):
    """The soft minimum of some costs, and the share of the choice that each of them gets."""

    cost: Fraction
    shares: list[Fraction]


@dataclass(frozen=True)
class Covers:
    """What it costs to cover a point's requests from one of them on, for each request t."""

    fresh: dict[int, Choice]
    """With no server on σ_t. The options are the classes that may come."""
    onward: dict[tuple[int, int], Choice]
    """By (t, j), once class j has served request t. The options are to leave and to stay."""
    whole: dict[Point, Choice]
    """From the start. The options are `fresh`, and then each class that starts on the point."""
    bound: Fraction
    """Σ whole − Σ k_j·β_{j,t}. Softness only lowers it."""


def soft_minimum(costs: Sequence[Fraction], temperature: Fraction) -> Choice:
    """The least cost, except that one within `temperature` of the best so far shares with it.

    Giving the share p to one of two costs earns temperature·p·(1 − p), and p is chosen best.

    >>> choice = soft_minimum([Fraction(2), Fraction(2), Fraction(5)], temperature=Fraction(1))
    >>> print(choice.cost, *choice.shares)
    7/4 1/2 1/2 0
    """
    best, shares = costs[0], [_ONE]
    for cost in costs[1:]:
        saving = best - cost
        if abs(saving) < temperature:
            share = (1 + saving / temperature) / 2
        else:
            share = _ONE if saving > 0 else _ZERO
        best -= share * saving + temperature * share * (1 - share)
        shares = [earlier * (1 - share) for earlier in shares] + [share]
    return Choice(best, shares)


def cheapest_covers(instance: Instance, rents: Rents, temperature: Fraction = _ZERO) -> Covers:
    """Every point's cheapest cover, by one sweep from the last request to the first.

    Args:
        instance: The servers and the requests.
        rents: Any numbers that are not negative.
        temperature: How soft each minimum is.

    Returns:
        The covers, with a bound that is at most LP. It takes O(ℓT) minima.

    Example:
        Rent at time 2 makes it no cheaper to stay on a than to come back.

        >>> rents = [[Fraction(0), Fraction(1), Fraction(0)]]
        >>> print(cheapest_covers(Instance.of("1@1", "aba"), rents).bound)
        3
    """
    paid = rents_before(rents)
    fresh: dict[int, Choice] = {}
    onward: dict[tuple[int, int], Choice] = {}
    upcoming: dict[Point, int] = {}
    for t, point in reversed(list(enumerate(instance.requests))):
        arrivals = []
        for j, weight in enumerate(instance.weights):
            if point in upcoming:
                then = upcoming[point]
                staying = paid[j][then + 1] - paid[j][t + 1] + onward[then, j].cost
                onward[t, j] = soft_minimum([fresh[then].cost, staying], temperature)
            else:
                onward[t, j] = Choice(_ZERO, [_ONE, _ZERO])
            arrivals.append(weight + rents[j][t] + onward[t, j].cost)
        fresh[t] = soft_minimum(arrivals, temperature)
        upcoming[point] = t

    whole = {}
    for point, first in upcoming.items():
        waiting = [paid[j][first + 1] + onward[first, j].cost for j in _starters(instance, point)]
        whole[point] = soft_minimum([fresh[first].cost, *waiting], temperature)
    most_rent = sum(count * paid[j][-1] for j, count in enumerate(instance.counts))
    bound = sum((choice.cost for choice in whole.values()), _ZERO) - most_rent
    return Covers(fresh, onward, whole, bound)


def occupancy(instance: Instance, covers: Covers) -> list[list[Fraction]]:
    """By class and request, the mean number of servers that the covers use, by a sweep forwards."""
    classes = range(len(instance.classes))
    mass = [dict.fromkeys(covers.whole, _ZERO) for _ in classes]
    for point, choice in covers.whole.items():
        for j, share in zip(_starters(instance, point), choice.shares[1:], strict=True):
            mass[j][point] = share

    in_use: list[list[Fraction]] = [[] for _ in classes]
    for t, point in enumerate(instance.requests):
        lacking = 1 - sum(mass[j][point] for j in classes)
        for j in classes:
            mass[j][point] += lacking * covers.fresh[t].shares[j]
            in_use[j].append(sum(mass[j].values(), _ZERO))
            _, staying = covers.onward[t, j].shares
            mass[j][point] *= staying
    return in_use


def certificate_of(instance: Instance, rents: Rents) -> Certificate:
    """The rents, with the α that makes a certificate of the same bound.

    α_t is how far the cost of covering the rest of σ_t's requests falls at t. That cost is capped
    by the whole cover's, so that no stay gains more than it pays, not even one from the start.
    """
    covers = cheapest_covers(instance, rents)
    rest: dict[Point, Fraction] = {}
    covering = []
    for t, point in reversed(list(enumerate(instance.requests))):
        from_here = min(covers.fresh[t].cost, covers.whole[point].cost)
        covering.append(from_here - rest.get(point, _ZERO))
        rest[point] = from_here
    return Certificate(tuple(reversed(covering)), tuple(map(tuple, rents)))


def rents_before(rents: Rents) -> list[list[Fraction]]:
    """By class, and for t from 0 to T, the sum of the rents before request t."""
    return [list(accumulate(row, initial=_ZERO)) for row in rents]


def _starters(instance: Instance, point: Point) -> list[int]:
    return [j for j, servers in enumerate(instance.classes) if point in servers.starts]
