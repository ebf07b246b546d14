"""The search that is not exhaustive, the shrinking, and the last check."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from wkserver import InputError, Instance, LimitError, UndecidedError, solve
from wkserver.budget import Budget
from wkserver.lower_bounds import Construction
from wkserver_proofs.hunting import Quarry, hunt, meter
from wkserver_proofs.hunting.case import renamed
from wkserver_proofs.hunting.confirmation import confirm
from wkserver_proofs.hunting.dual_bound import dual_bound
from wkserver_proofs.hunting.meter import Meter
from wkserver_proofs.hunting.proposals import changed, fresh
from wkserver_proofs.hunting.quarry import Side, exact_cost
from wkserver_proofs.hunting.shrinking import shrink


def test_the_search_passes_what_short_sequences_can_show(small_batches):
    finding = hunt(Quarry("optimum/lp", "1@4,1@1", points=4, length=24), batches=12)
    assert finding.ratio > hunt(Quarry("optimum/lp", "1@4,1@1", 4, 8, exhaustive=True)).ratio
    assert (finding.exhaustive, finding.batches, finding.faults) == (False, 12, ())
    assert finding.ratio == solve(finding.instance).cost / solve(finding.instance, "lp").cost


def test_online_counts_its_mean(small_batches):
    finding = hunt(Quarry("online/optimum", "1@4,1@1", points=9, length=30), batches=2)
    assert finding.numerator.cost == solve(finding.instance, "online").expected_cost
    assert "mean over all draws" in finding.numerator.checked
    assert finding.faults == ()


def test_rounding_takes_the_augmentation_as_solve_does(small_batches):
    finding = hunt(Quarry("rounding/lp", "1@4,1@1", 4, 8, augmentation=3), batches=1)
    assert finding.numerator.result == solve(finding.instance, "rounding", augmentation=3)


def test_no_time_at_all_still_gives_a_case(small_batches):
    finding = hunt(Quarry("lru/optimum", "2@1", 3, 8, exhaustive=True), time_limit=0)
    assert (finding.exhaustive, finding.batches) == (False, 1)


@pytest.mark.parametrize(("points", "length"), [(1, 1), (1, 9), (2, 2), (5, 40), (99, 6)])
@pytest.mark.parametrize("ratio", ["optimum/lp", "rounding/lp"])
def test_proposals_stay_within_the_quarry(ratio, points, length):
    quarry, rng = Quarry(ratio, "1@4,1@2,1@1", points, length), random.Random(0)
    for _ in range(100):
        first = fresh(quarry, rng)
        for requests in (first, changed(quarry, first, rng)):
            assert 1 <= len(requests) <= length
            assert requests == renamed(requests)
            assert max(requests) < points


def test_proposals_reach_the_family_that_refutes_the_conjecture():
    quarry, rng = Quarry("optimum/lp", "5@50,1@1", 7, 3700, augmentation=2), random.Random(0)
    triples = quarry.normal_form(Construction((7, 3), (1, 35), ()).requests())
    assert triples in (fresh(quarry, rng) for _ in range(60))


@pytest.mark.parametrize("kept_states", [0, 200, 10**6])
def test_shared_prefixes_give_the_optimum(kept_states, monkeypatch):
    monkeypatch.setattr(meter, "_KEPT_STATES", kept_states)
    quarry, rng = Quarry("optimum/lp", "1@7/2,1@1", 5, 20), random.Random(0)
    costs, requests = Meter(quarry).numerator, fresh(quarry, rng)
    for _ in range(40):
        requests = changed(quarry, requests, rng)
        assert costs(requests) == quarry.numerator.solve(requests).cost


def test_too_many_points_for_the_tables_fall_back_on_solve():
    assert Meter(Quarry("optimum/lp", "9@2,9@1", 50, 50)).numerator((0, 1, 2, 0)) == 3


@pytest.mark.parametrize("servers", ["1@2,1@1", "1@9,2@7/2,1@1", "1@1e30,1@1", "1@1e-9", "2@0"])
def test_the_dual_bound_is_below_lp_and_near_it(servers):
    rng = random.Random(servers)
    for _ in range(5):
        instance = Instance.of(servers, rng.choices("abcdef", k=20))
        bound, lp = dual_bound(instance), solve(instance, "lp").cost
        assert 0 <= bound <= lp
        assert bound >= lp * Fraction(999, 1000) or "1e30" in servers


def test_shrinking_keeps_the_ratio_and_leaves_nothing_to_drop():
    quarry = Quarry("lru/optimum", "2@1", 5, 30)
    costs = Meter(quarry)
    padded = costs.measure(renamed("ababababcabcabcbcbcbdbdbd"))
    case = shrink(quarry, padded, Budget())
    assert case.ratio >= padded.ratio
    assert len(case.requests) < len(padded.requests)
    for t in range(len(case.requests)):
        rest = quarry.normal_form(case.requests[:t] + case.requests[t + 1 :])
        assert costs.measure(rest).ratio < case.ratio


def test_confirming_catches_a_wrong_cost():
    side = Quarry("optimum/lp", "1@2,1@1", 3, 6).numerator
    assert confirm(side, (0, 1, 0), Fraction(3)).faults == ()
    assert "the hunt had the cost as 2" in confirm(side, (0, 1, 0), Fraction(2)).faults[0]


@pytest.mark.parametrize(
    ("name", "spoil", "fault"),
    [
        ("online", lambda r, _: replace(r, expected_cost=r.expected_cost + 1), "mean over all"),
        ("lp", lambda r, _: replace(r, lower_bound=r.cost + 1), "the certificate shows"),
        ("optimum", lambda _, i: replace(solve(i, "lru"), algorithm="optimum"), "exists"),
    ],
)
def test_confirming_catches_a_wrong_algorithm(name, spoil, fault, monkeypatch):
    honest, requests = Side.solve, renamed("abcabcdefabc")
    monkeypatch.setattr(Side, "solve", lambda s, r: spoil(honest(s, r), s.instance(r)))
    side = Quarry(f"{name}/lp", "1@9,1@1", 6, 12).numerator
    assert fault in confirm(side, requests, exact_cost(side.solve(requests))).faults[0]


def test_a_bracket_is_no_cost():
    bracket = solve(Instance.of("1@2,1@1", "abcabc"), "lp", time_limit=0)
    with pytest.raises(UndecidedError, match="lp is only known to be from"):
        exact_cost(bracket)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ratio": "optimum"}, "written A/B"),
        ({"ratio": "optimun/lp"}, "did you mean optimum"),
        ({"servers": "2"}, "COUNT@WEIGHT"),
        ({"points": 0}, "points must be at least 1"),
        ({"length": -1}, "length must be at least 1"),
        ({"length": 10**9}, "past the limit of 12,500"),
        ({"length": 101, "exhaustive": True}, "past the limit of 100"),
        ({"augmentation": "1/2"}, "augmentation must be from 1"),
        ({"ratio": "rounding/lp", "augmentation": 2}, "above the number of weights"),
        ({"epsilon": 1}, "epsilon must lie"),
    ],
)
def test_a_bad_quarry_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(Quarry("optimum/lp", "1@2,1@1", 4, 9), **change)


def test_a_hopeless_number_of_sequences_is_refused():
    with pytest.raises(LimitError, match="sequences are past the limit"):
        hunt(Quarry("optimum/lp", "1@2,1@1", 9, 40, exhaustive=True))
