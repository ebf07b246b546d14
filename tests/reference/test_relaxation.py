import random
from fractions import Fraction

import pytest
from hypothesis import given, settings

from wkserver import Instance
from wkserver.budget import Budget
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver.relaxation.one_class import belady_dual
from wkserver.relaxation.windows import in_windows
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound


@settings(max_examples=200)
@given(strategies.instances(max_requests=30, weights=strategies.extreme_weights()))
def test_any_weights_are_certified(instance):
    lp = relax(instance)
    assert lp.certified
    assert certificate_bound(instance, lp.certificate) == lp.solution.cost


@pytest.mark.parametrize("scale", [Fraction(1, 10**9), 10**18, Fraction(10**300, 7)])
def test_a_fractional_optimum_is_exact_beside_a_weight_far_away(scale):
    lp = relax(Instance.of([2 * scale, scale, 10**40 * scale + 1], "abcabc"))
    assert (lp.cost, lp.certified) == (Fraction(16, 3) * scale, True)


def test_the_released_windows_give_the_answer_of_relax():
    instance = Instance.of("1@1/2,1@1/4", "abcabc")
    solution, dual = in_windows(instance, 2, Budget())
    bound, certificate = dual.finish()
    assert certificate_bound(instance, certificate) == bound == solution.cost == Fraction(4, 3)


@settings(max_examples=300)
@given(strategies.instances(classes=(1, 1), max_count=5, max_points=9, max_requests=80))
def test_beladys_dual_meets_beladys_schedule(instance):
    best = optimum(instance, route="belady")
    bound, certificate = belady_dual(instance, best.schedule).finish()
    assert certificate_bound(instance, certificate) == bound == best.cost


def test_one_class_is_certified_at_any_length_with_no_time_for_a_solver():
    instance = Instance.of("20@3/2", random.Random(0).choices(range(60), k=30_000))
    lp = relax(instance, time_limit=0)
    assert (lp.certified, lp.cost) == (True, optimum(instance).cost)
