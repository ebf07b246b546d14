import math
import random
import subprocess
import sys
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import InputError, Instance, LimitError, UndecidedError, solve
from wkserver.lower_bounds import gap
from wkserver.optimum import optimum
from wkserver.relaxation import relax
from wkserver_proofs import strategies
from wkserver_proofs.checkers import cheaper_schedule, check_result, check_schedule


@settings(max_examples=60)
@given(strategies.instances(max_requests=12), st.sampled_from([1, 1, "3/2", 2]))
def test_the_routes_agree_with_each_other_and_with_z3(instance, augmentation):
    routes = ["dynamic-program", "integer-program", None] + ["belady"] * (
        len(instance.classes) == 1
    )
    answers = [optimum(instance, route=route, augmentation=augmentation) for route in routes]
    for answer in answers:
        assert check_schedule(instance, answer.schedule, augmentation=augmentation).feasible
        assert answer.lower_bound <= answer.cost == answers[0].cost
    assert cheaper_schedule(instance.augmented(augmentation), answers[0].cost) is None


def test_the_dynamic_program_recomputes_what_it_cannot_keep(monkeypatch):
    instance = gap(2, 2, 4).instance()
    whole = optimum(instance)
    monkeypatch.setattr(import_module("wkserver.optimum.fast.dynamic_program"), "_MEMORY", 2000)
    assert optimum(instance) == whole


def test_past_the_dynamic_program_the_search_certifies_what_no_certificate_can(monkeypatch):
    instance = gap(2, 2, 3).instance()
    lp, exact = relax(instance).cost, optimum(instance).cost
    monkeypatch.setattr(import_module("wkserver.optimum.routes"), "effort", lambda _: math.inf)
    result = solve(instance, certificate=True)
    assert (result.cost, result.certified, result.route) == (exact, True, "search")
    assert math.ceil(lp) < exact
    assert not check_result(instance, result).violations


def test_a_small_instance_never_imports_numba():
    program = """
import sys, wkserver
wkserver.compare(wkserver.Instance.of("1@5,2@1", "abcdabeabcfa" * 3))
wkserver.solve(wkserver.Instance.of("4@10,12@1", [t * t % 101 for t in range(200)]))
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


@pytest.mark.parametrize("length", [2_000, 20_000])
def test_no_time_gives_a_feasible_schedule_and_a_valid_bound(length):
    instance = Instance.of("4@10,12@1", random.Random(0).choices(range(200), k=length))
    best = optimum(instance, time_limit=0)
    assert check_schedule(instance, best.schedule, method="replay").feasible
    assert (best.lower_bound, best.certified) == (200, False)


def test_a_named_route_refuses_what_it_cannot_do():
    large = Instance.of("10@2,10@1", range(100))
    with pytest.raises(LimitError, match="too many configurations"):
        optimum(large, route="dynamic-program")
    with pytest.raises(InputError, match="one weight"):
        optimum(large, route="belady")
    with pytest.raises(UndecidedError):
        optimum(Instance.of("1@2,1@1", "abc"), route="dynamic-program", time_limit=0)
