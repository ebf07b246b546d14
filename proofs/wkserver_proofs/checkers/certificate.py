"""The lower bound that a certificate shows, in exact arithmetic and with no solver."""

import math
from fractions import Fraction
from itertools import accumulate

from wkserver.certificate import Certificate
from wkserver.display import counted
from wkserver.errors import InputError, LimitError
from wkserver.exact import RationalLike, rational
from wkserver.instance import Instance, Point, ServerClass

_DENOMINATOR_BITS = 10_000


def certificate_bound(
    instance: Instance,
    certificate: Certificate,
    *,
    augmentation: RationalLike = 1,
    integral: bool = False,
) -> Fraction:
    """A lower bound on (LP), by the formula of docs/certificates.md, in O(ℓT) time.

    An `integral` bound is on schedules. It is rounded up to a multiple of the weights' greatest
    common divisor.

    >>> one, zero = Fraction(1), Fraction(0)
    >>> certificate_bound(Instance.of("1@1", "ab"), Certificate((one, one), ((zero, zero),)))
    Fraction(2, 1)
    """
    rows = [certificate.covering, *certificate.packing]
    if [len(row) for row in rows] != [len(instance.requests)] * (len(instance.classes) + 1):
        raise InputError(
            f"the certificate needs {counted(len(instance.requests), 'covering multiplier(s)')}, "
            f"and {counted(len(instance.classes), 'row(s)')} of as many packing multipliers: "
            "one row for each weight"
        )
    scale = 1
    for denominator in {x.denominator for row in (instance.weights, *rows) for x in row}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > _DENOMINATOR_BITS:
            raise LimitError(f"the certificate's common denominator is past 2^{_DENOMINATOR_BITS}")
    weights, alpha, *betas = (
        [x.numerator * (scale // x.denominator) for x in row] for row in (instance.weights, *rows)
    )
    for row in (alpha, *betas):
        if min(row, default=0) < 0:
            raise InputError(f"a multiplier of request {row.index(min(row)) + 1} is negative")

    bound, factor = sum(alpha), rational(augmentation, "augmentation")
    for servers, weight, beta in zip(instance.classes, weights, betas, strict=True):
        bound -= math.floor(factor * servers.count) * sum(beta)
        bound -= _gain(servers, weight, instance.requests, alpha, beta)
    if integral and (unit := math.gcd(*weights)):
        bound += -bound % unit
    return Fraction(bound, scale)


def _gain(
    servers: ServerClass,
    weight: int,
    requests: tuple[Point, ...],
    alpha: list[int],
    beta: list[int],
) -> int:
    """The sum over points of the most that being there can earn, less rent and arrivals."""
    rent = [0, *accumulate(beta)]
    best: dict[Point, int] = {}
    # The best for those who are there at the point's last request, and its time.
    there = dict.fromkeys(servers.starts, (0, 0))
    for t, point in enumerate(requests, start=1):
        before = best.get(point, 0) - weight
        if point in there:
            value, last = there[point]
            before = max(before, value - (rent[t - 1] - rent[last]))
        now = before + alpha[t - 1] - beta[t - 1]
        there[point], best[point] = (now, t), max(best.get(point, 0), now)
    return sum(best.values())
