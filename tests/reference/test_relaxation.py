import os
import time
from fractions import Fraction
from functools import partial

import highspy
import pulp
import pytest
from hypothesis import given, settings

from wkserver import Instance, LimitError, Server, UndecidedError
from wkserver.budget import Budget
from wkserver.relaxation import interval_program, program_text, relax, time_indexed_program
from wkserver.relaxation.isolation import isolated
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound

NAMES = ["a b", "1e5", "x: <= 1\nEnd"]
FRACTIONAL = Instance.of([Server(2), Server(1)], NAMES * 2)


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


@pytest.mark.parametrize("program", [time_indexed_program, interval_program])
def test_pulp_solves_the_printed_forms(program):
    problem = program(FRACTIONAL)
    problem.solve(pulp.HiGHS(msg=False))
    assert pulp.value(problem.objective) == pytest.approx(16 / 3)


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("program", [time_indexed_program, interval_program])
def test_an_export_opens_in_another_solver_and_holds_no_names(program, kind, tmp_path):
    text = program_text(program(FRACTIONAL), kind)
    assert not any(name in text for name in NAMES)
    path = tmp_path / f"model.{kind}"
    path.write_text(text)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(16 / 3)


@pytest.mark.parametrize("program", [time_indexed_program, interval_program])
def test_the_printed_forms_refuse_a_large_instance(program):
    with pytest.raises(LimitError, match="terms in"):
        program(Instance.of("1@2,1@1", range(3000)))


def test_a_solver_that_overruns_is_stopped():
    with pytest.raises(UndecidedError, match="time limit"):
        isolated(partial(time.sleep, 3600), Budget(0.3))


def test_a_solver_that_dies_is_undecided_and_replaced():
    with pytest.raises(UndecidedError, match="ended early"):
        isolated(partial(os._exit, 1), Budget())
    assert isolated(partial(abs, -1), Budget()) == 1
