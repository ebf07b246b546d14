"""The rules of Section 5. The algorithm calls them on numbers, and the proofs on Z3 terms."""

from wkserver.terms import Count, Number, divide

ROUNDING_FACTOR = 4
"""The constant of Lemma 5.2, for this rounding."""


def threshold(classes: Number) -> Number:
    """δ = 1/(2ℓ): the mass at which a class serves a request, by (15)."""
    return divide(1, 2 * classes)


def slots(classes: Count, count: Count) -> Count:
    """2ℓk_j: the points that class j starts on, and the servers that it may use."""
    return classes * count * 2


def shifted(mass: Number, delta: Number) -> Number:
    """z + δ, with z = 1 − x."""
    return 1 - mass + delta


def growth_rate(weight: Number, support: Number) -> Number:
    """(16) says that z + δ grows at this relative rate on each of the `support` points of S_j."""
    return divide(1, weight * support)


def eviction_room(caches: int | Number, share: Number, lacking: int | Number) -> Number:
    """How many more caches may give up a point, if z̄ = lacking/K is to stay within 2z̃."""
    return (1 - share) * 2 * caches - lacking


def fractional_ratio(classes: Number) -> Number:
    """The scaled flow costs at most this many times LP (claim `online-linear`)."""
    return divide(2 * classes * (2 * classes + 1), 2 * classes - 1)


def competitive_ratio(classes: Number) -> Number:
    """The expected cost is at most this many times LP (claim `theorem-1.4`)."""
    return ROUNDING_FACTOR * fractional_ratio(classes)
