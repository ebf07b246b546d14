import random
from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import Instance
from wkserver.budget import Budget, OutOfTimeError
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver.relaxation import solution as solving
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


@settings(max_examples=40)
@given(
    strategies.instances(max_points=8, max_requests=40, weights=strategies.extreme_weights()),
    st.integers(1, 12),
)
def test_windows_of_any_size_bracket_the_whole_program(instance, size):
    _, earlier = in_windows(instance, size, Budget())
    solution, dual = in_windows(instance, size + 1, Budget(), earlier if size % 2 else None)
    bound, certificate = dual.finish()
    assert (
        certificate_bound(instance, certificate) == bound <= relax(instance).cost <= solution.cost
    )


def test_a_heavy_server_moves_for_a_gain_beyond_the_look_ahead():
    """The heavy server pays off on h only over several windows; the others must evict it."""
    rng = random.Random(0)
    requests = [v for _ in range(150) for v in ("h", *rng.sample(range(60), 5))]
    instance = Instance.of("1@10,2@1", requests)
    solution, dual = in_windows(instance, 60, Budget())
    assert solution.cost <= dual.finish()[0] * Fraction(101, 100)


def test_more_passes_narrow_the_bracket(monkeypatch):
    monkeypatch.setattr("wkserver.relaxation.solution.WHOLE", 100)
    instance = Instance.of("2@6,2@1", random.Random(1).choices(range(12), range(1, 13), k=400))
    once, thrice = relax(instance, passes=1), relax(instance, passes=3)
    assert once.lower_bound <= thrice.lower_bound <= thrice.cost <= once.cost
    assert thrice.cost - thrice.lower_bound < once.cost - once.lower_bound
    assert certificate_bound(instance, thrice.certificate) == thrice.lower_bound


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


def test_when_the_whole_program_runs_out_of_time_small_windows_answer(monkeypatch):
    def overrun(instance, budget):
        if len(instance.requests) == 600:
            raise OutOfTimeError("the time limit ran out")
        return whole(instance, budget)

    whole = solving._whole
    monkeypatch.setattr(solving, "_whole", overrun)
    monkeypatch.setattr(solving, "wait", lambda *_: SimpleNamespace(done=set()))
    lp = relax(Instance.of("1@5,2@1", random.Random(0).choices(range(40), k=600)))
    assert lp.lower_bound <= lp.cost <= lp.lower_bound * Fraction(21, 20)
