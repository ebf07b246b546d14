"""The formulas of Sections 2 and 3, for numbers and Z3 terms alike.

The constructions and the proofs share them, with two exceptions. No construction needs the bounds
`yes_cost` and `least_exponent`, and no proof needs `repetitions_exponent` or `deeper_calls`.
"""

from wkserver.terms import Count, Number, divide


def reduction_length(edges: Count, weight: Count) -> Count:
    """W rounds of m phases of W pairs."""
    return edges * weight * weight * 2


def yes_cost(edges: Count, weight: Count) -> Count:
    """Claim 2.1: with a small cover, the optimum is at most this."""
    return edges * weight * 2


def no_cost(weight: Count) -> Count:
    """Claim 2.2: with no small cover, the optimum is at least this."""
    return weight * weight


def least_exponent(epsilon: Number) -> Number:
    """W = n^d gives the factor N^(1/2 − ε) of Theorem 1.1 for any d from this."""
    return divide(3, 2 * epsilon)


def repetitions_exponent(depth: Count, printed: bool) -> Count:
    """L_r = M to this power. The printed M^r is too many (claim `lemma-3.1:printed`)."""
    return depth if printed else depth * 0 + 1


def weight_exponent(depth: Count, classes: Count) -> Count:
    """W_{r+1} = M to this power, for the class that follows the sets of depth r. See (3)."""
    return classes - depth - 1


def class_size(points: Number, classes: Number) -> Number:
    """k_{r+1} = |S_r|/ℓ."""
    return divide(points, classes)


def deeper_calls(calls: Count, repetitions: Count, subsets: Count) -> Count:
    """How often Generate is called at depth r + 1, given depth r."""
    return calls * repetitions * subsets
