"""The rules of Section 4. The algorithm calls them on numbers, and the proofs on Z3 terms."""

from collections.abc import Callable

from wkserver.terms import Number, Ordered, Truth, divide


def goes_up(scaled: Ordered[Number, Truth], level: Number) -> Truth:
    """An UP event at the level above, where `level` is the highest that is up."""
    return scaled >= level + 1


def goes_down(scaled: Ordered[Number, Truth], level: Number, gap: Number) -> Truth:
    """A DOWN event at the highest level that is up."""
    return scaled <= level - gap


def paper_scale(epsilon: Number, classes: Number) -> Number:
    """s = (2 + ε/2)ℓ."""
    return (2 + divide(epsilon, 2)) * classes


def printed_gap(epsilon: Number) -> Number:
    """g = ε/2, which is too wide for the packing bound (claim `lemma-4.2-iii:printed`)."""
    return divide(epsilon, 2)


def repaired_gap(epsilon: Number) -> Number:
    """The g for which s/(1 − g) = (2 + ε)ℓ."""
    return divide(epsilon, 4 + 2 * epsilon)


def widest_gap(scale: Number, augmentation: Number) -> Number:
    """The g for which s/(1 − g) is the augmentation."""
    return 1 - divide(scale, augmentation)


def coverage(scale: Number, classes: Number, floor: Callable[[Number], Number]) -> Number:
    """d: after Stage I, each request lies in at least this many intervals."""
    return floor(scale - classes) + 1


def server_factor(scale: Number, gap: Number) -> Number:
    """Class j uses fewer than this many times k_j servers."""
    return divide(scale, 1 - gap)


def cost_factor(scale: Number, gap: Number, covered: Number) -> Number:
    """The schedule costs at most this many times the fractional solution."""
    return divide(scale, gap * covered)
