"""The words of the statements about Algorithm 1 mean what the standard library computes."""

import math
from itertools import combinations

import pytest

from wkserver_proofs.logic import BOOL, Evaluator, variables
from wkserver_proofs.logic.trusted.sorts import array_of
from wkserver_proofs.statements.combinatorics import binom, div, power, subset

(S,) = variables("S", array_of(BOOL))


@pytest.mark.parametrize("a", range(7))
def test_numbers(a):
    value = Evaluator({}).value
    for m in range(9):
        assert value(binom(a, m)) == math.comb(a, m)
        assert value(power(a, m)) == a**m
        assert value(div(m - 4, a + 1)) == (m - 4) // (a + 1)


@pytest.mark.parametrize("size", range(7))
def test_subsets_come_in_lexicographic_order(size):
    points = (0, 2, 3, 5, 6, 8)
    value = Evaluator({S: points.__contains__}).value
    for number, expected in enumerate(combinations(points, size)):
        has = value(subset(S, len(points), size, number))
        assert tuple(filter(has, range(10))) == expected
