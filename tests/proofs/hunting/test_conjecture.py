"""The claims about the paper's conjecture, and the family that refutes it."""

import random
from fractions import Fraction

import pytest

from wkserver import Instance, solve
from wkserver.lower_bounds import gap_family
from wkserver_proofs.claims import conjecture
from wkserver_proofs.claims.conjecture import least_by_visits

CLAIMS = {claim.id: claim for claim in conjecture.CLAIMS}


def test_the_counterexample_is_replayed():
    report = CLAIMS["conjecture-2:printed"].verify()
    assert report.verdict == "refuted"
    assert "≥ 189/187" in str(report)


def test_too_light_a_heavy_server_refutes_nothing(monkeypatch):
    monkeypatch.setattr(conjecture, "TRIPLES", gap_family(2, 2, 10, points=7))
    assert CLAIMS["conjecture-2:printed"].verify().verdict == "undecided"


def test_the_bound_by_visits_is_the_optimum_if_heavy_servers_abound_and_else_below():
    rng = random.Random(0)
    for _ in range(20):
        requests = rng.choices("abcde", k=30)
        ample, scarce = Instance.of("5@3,2@1", requests), Instance.of("1@3,2@1", requests)
        assert least_by_visits(ample) == solve(ample).cost
        assert least_by_visits(scarce) <= solve(scarce).cost


@pytest.mark.parametrize(("ell", "share"), [(2, 30), (3, 10)])
def test_the_bounds_give_a_gap_near_the_number_of_classes(ell, share):
    points = (ell * share + 1) ** ell
    family = gap_family(ell, ell, base=4**points, share=share)
    assert Fraction(4, 5) * ell < family.integral_bound() / family.fractional_bound < ell
