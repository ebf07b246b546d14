"""Numbers and servers, as people read them."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from wkserver.display import exact, fleet
from wkserver.instance import Instance

if TYPE_CHECKING:
    from wkserver.result import Result

__all__ = ["caption", "describe_servers", "exact", "fleet", "ratio"]

_LONGEST = 24


def ratio(cost: Fraction, reference: Fraction, at_most: bool = False) -> str:
    """To three decimals, and rounded up if the reference is only a lower bound.

    >>> one, three = Fraction(1), Fraction(3)
    >>> ratio(one, three), ratio(one, three, at_most=True), ratio(one, Fraction(0))
    ('0.333', '≤ 0.334', '-')
    >>> ratio(Fraction(10**99), three)
    '≈3.33333e+98'
    """
    if not reference:
        return "-"
    thousandths = (math.ceil if at_most else round)(1000 * cost / reference)
    text = f"{thousandths // 1000}.{thousandths % 1000:03}"
    if len(text) > _LONGEST:
        text = exact(math.ceil(cost / reference))
    return f"≤ {text}" if at_most else text


def describe_servers(instance: Instance) -> str:
    """The instance's servers."""
    return f"servers {fleet(dict(zip(instance.weights, instance.counts, strict=True)))}"


def caption(result: "Result") -> str:
    """A result in a line, for a picture. An optimum that is not certified is not called one."""
    name = "best schedule found" if result.certified is False else result.algorithm
    counts = [str(count) for count in result.servers_used.values()]
    servers = " + ".join(counts) if len(counts) <= 4 else sum(result.servers_used.values())
    return f"{name}: cost {exact(result.cost)}, servers {servers}"
