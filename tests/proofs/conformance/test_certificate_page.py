"""docs/certificates.md is enough to write a checker: this one has only the page to go by."""

import json
import math
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wkserver import Certificate, formats, solve
from wkserver.formats.json.models import certificate_to_json
from wkserver_proofs import strategies
from wkserver_proofs.checkers import certificate_bound

PAGE = (Path(__file__).parents[3] / "docs" / "certificates.md").read_text("utf-8")


def bound(instance, certificate, augmentation=1, on_schedules=False):
    requests = [str(point) for point in instance["requests"]]
    alpha = [Fraction(a) for a in certificate["covering"]]
    packing = {Fraction(w): [Fraction(b) for b in row] for w, row in certificate["packing"].items()}
    assert packing.keys() == {Fraction(entry["weight"]) for entry in instance["servers"]}
    assert all(
        len(r) == len(requests) and min(r, default=0) >= 0 for r in [alpha, *packing.values()]
    )
    total = sum(alpha)
    for weight, beta in packing.items():
        entries = [entry for entry in instance["servers"] if Fraction(entry["weight"]) == weight]
        starts = {str(entry["start"]) for entry in entries if entry.get("start") is not None}
        total -= math.floor(augmentation * sum(e.get("count", 1) for e in entries)) * sum(beta)
        for point in set(requests):
            away, there = 0, 0 if point in starts else -weight
            for request, a, b in zip(requests, alpha, beta, strict=True):
                earned = (a if request == point else 0) - b
                away, there = max(away, there), max(there, away - weight) + earned
            total -= max(away, there)
    unit = Fraction(
        math.gcd(*(w.numerator for w in packing)), math.lcm(*(w.denominator for w in packing))
    )
    return math.ceil(total / unit) * unit if on_schedules and unit else total


def test_the_worked_example():
    instance, answer = map(json.loads, re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL))
    assert bound(instance, answer["certificate"]) == Fraction(answer["lower_bound"]) == 4
    assert solve(formats.instance_from_json(instance)).cost == 4


@settings(max_examples=30)
@given(strategies.instances(weights=strategies.extreme_weights()))
def test_it_accepts_what_solve_writes(instance):
    result = solve(instance, "lp")
    line = formats.result_to_json(result, instance, result.lower_bound)
    assert bound(formats.instance_to_json(instance), line["certificate"]) == Fraction(line["cost"])


@settings(max_examples=60)
@given(strategies.instances(max_requests=8), st.randoms(use_true_random=True), st.booleans())
@pytest.mark.parametrize("augmentation", [1, Fraction(3, 2)])
def test_it_agrees_with_check_on_any_multipliers(augmentation, instance, rng, on_schedules):
    def row(most):
        return tuple(Fraction(rng.randrange(most), 3) for _ in instance.requests)

    dual = Certificate(row(20), tuple(row(4) for _ in instance.classes))
    files = formats.instance_to_json(instance), certificate_to_json(dual, instance)
    assert bound(*files, augmentation, on_schedules) == certificate_bound(
        instance, dual, augmentation=augmentation, integral=on_schedules
    )
