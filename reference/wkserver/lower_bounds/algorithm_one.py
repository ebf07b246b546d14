"""Algorithm 1 (Section 3): the requests on which (LP) has an unbounded integrality gap."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from wkserver.display import short_repr
from wkserver.instance import Point

Sets = tuple[tuple[Point, ...], ...]
"""A valid tuple (S_0, …, S_r): each set lies within the one before it."""


@short_repr
class Call(NamedTuple):
    """Generate(S_0, …, S_r) begins. Until it returns, every request lies in S_r."""

    sets: Sets


def generate(
    sets: Sets, sizes: Sequence[int], repetitions: Sequence[int]
) -> Iterator[Call | Point]:
    """Generate(S_0, …, S_r): request ever smaller subsets of S_r, each of them many times over.

    The paper's listing was not legible, so this follows its prose, with the line numbers that the
    prose gives. Subsets come in lexicographic order.

    Args:
        sets: A valid tuple. The whole sequence comes from (V,), where V has all n points.
        sizes: |S_0|, …, |S_(ℓ−1)|. The paper has |S_r| = n/C^r.
        repetitions: L_0, …, L_(ℓ−1).

    Yields:
        A `Call` as this call and each one within it begins, and the requested points.

    Guarantee:
        With the servers and repetitions of `gap_construction`, the optimum is at least M^ℓ even
        with (ℓ − ℓ/C) times the servers (claim `lemma-3.2`), and LP is at most f(n)·M^(ℓ−1) (claim
        `lemma-3.1`). So the integrality gap grows with M (Theorem 1.2).

    Example:
        With two classes, each pair of three points is requested twice over.

        >>> steps = generate((("a", "b", "c"),), sizes=[3, 2], repetitions=[1, 2])
        >>> "".join(" " if isinstance(step, Call) else step for step in steps).split()
        ['abab', 'acac', 'bcbc']
    """
    yield Call(sets)  # Line 1.7: Lemma 3.1's solution now moves class r + 1 onto S_r.
    ell = len(sizes)
    r = len(sets) - 1
    for _ in range(repetitions[r]):  # Lines 1.2 to 1.8: repeat L_r times.
        if r == ell - 1:
            yield from sets[r]  # Line 1.4: request each location of S_r.
        else:
            for subset in combinations(sets[r], sizes[r + 1]):
                yield from generate((*sets, subset), sizes, repetitions)  # Line 1.8
