"""What a reader sees who states and proves a lemma."""

from fractions import Fraction
from functools import partial

import pytest

from editing import replaced
from wkserver.errors import InputError
from wkserver.offline import stage_two
from wkserver_proofs.evidence import Listed
from wkserver_proofs.ledger import CLAIMS, Claim, Falsified, Proved, evaluates
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    Count,
    Evaluator,
    ForAll,
    Max,
    Some,
    Statement,
    Sum,
    Symbol,
    Unproved,
    below,
    between,
    display,
    formula,
    lemma,
    read,
    variables,
    word,
)

size, m = variables("size m", INT)
r, q = variables("r q", REAL)
height = Symbol("height", INT, REAL)


def total(end):
    return Sum(below(end), lambda i: height(i))


def heights(least, claimed=1):
    given = [size >= 0, All(below(size), lambda i: height(i) >= least)]
    return Statement(given, total(size) >= claimed * size)


@lemma
def by_induction(proof, least):
    proof.show(heights(least))
    with proof.induction("Each height adds 1.", below(size), lambda done: total(done) >= done):
        pass


def report(*evidence):
    return Claim("own", "In words.", evidence).verify()


def test_a_lemma_is_proved_and_printed():
    found = report(Proved(partial(heights, 1), lambda: by_induction(1)))
    assert found.verdict == "proved"
    assert found.formal.splitlines() == [
        "for all",
        "  size: Int",
        "  height: Int → Real",
        "if",
        "  size ≥ 0",
        "  ∀[0 ≤ i < size] height(i) ≥ 1",
        "then",
        "  1·size ≤ Σ[0 ≤ i < size] height(i)",
    ]


def test_a_step_that_fails_shows_its_goal_its_facts_and_a_countermodel():
    with pytest.raises(Unproved) as failure:
        by_induction(0)
    first, *lines = str(failure.value).splitlines()
    assert "by_induction" in first
    assert "Each height adds 1." in first
    assert "Goal: done + 1 ≤ Σ[0 ≤ i ≤ done] height(i)" in lines
    assert "Fact: ∀[0 ≤ i < size] height(i) ≥ 0  (By hypothesis.)" in lines
    model = dict(line[14:].split(" = ") for line in lines if line.startswith("Countermodel: "))
    assert Fraction(model["Σ[0 ≤ i ≤ done] height(i)"]) < int(model["done"]) + 1
    assert 0 <= int(model["done"]) < int(model["size"]) <= 5


def test_a_false_statement_gets_a_small_counterexample():
    found = report(Proved(partial(heights, 0), lambda: by_induction(0)))
    assert (found.verdict, found.formal) == ("refuted", None)
    assert found.scope == "It is false for size = 1, height(0) = 0."


def test_a_true_statement_whose_proof_fails_is_undecided():
    def cube():
        return Statement([r > 1], r * r * r > r)

    found = report(Proved(cube, lemma(lambda proof: proof.show(cube()))))
    assert found.verdict == "undecided"
    assert "`algebra`" in str(found)


def test_the_proof_of_another_statement_is_none():
    found = report(Proved(partial(heights, 2), lambda: by_induction(1)))
    assert found.verdict == "undecided"
    assert "another statement" in found.scope


@pytest.mark.parametrize("example", [None, lambda: {size: 1}])
def test_hypotheses_that_contradict_each_other_prove_nothing(example):
    def absurd():
        return Statement([size > 0, size < 0], size == 7)

    assert report(Proved(absurd, lemma(lambda p: p.show(absurd())), example)).verdict == "undecided"


def test_a_hypothesis_that_was_only_sampled_gives_no_counterexample():
    def true():
        return Statement([ForAll(lambda i: i != size + 100)], size == 7)

    assert report(Proved(true, lemma(lambda p: p.show(true())))).verdict == "undecided"


def test_a_run_counts_against_a_statement_only_if_it_meets_the_hypotheses():
    def verdict(statement, value):
        check = evaluates(statement, lambda h: {size: 2, height: lambda _: h})
        return report(Listed("heights", lambda: [value], check)).verdict

    assert verdict(partial(heights, 1), 1) == "tested"
    assert verdict(partial(heights, 1), 0) == "undecided"
    assert verdict(partial(heights, 0), 0) == "refuted"


@pytest.mark.parametrize(
    ("value", "verdict"), [(0, "refuted"), (1, "undecided"), (-1, "undecided")]
)
def test_a_stored_counterexample_is_evaluated(value, verdict):
    stored = Falsified("flat", partial(heights, 0), lambda: {size: 1, height: lambda _: value}, "")
    assert report(stored).verdict == verdict


def test_missing_data_are_named():
    with pytest.raises(InputError, match="no value for height"):
        Evaluator({size: 1}).value(total(size))


@pytest.mark.slow
def test_a_theorem_is_not_remembered_past_a_change_of_the_code(monkeypatch):
    with replaced(stage_two.cover_request, "total < best.cost", "total > best.cost"):
        wrong = stage_two.cover_request.__code__
    proved = CLAIMS["interval-cover"].evidence[0]
    assert report(proved).verdict == "proved"
    monkeypatch.setattr(stage_two.cover_request, "__code__", wrong)
    assert report(proved).findings[0].status == "broken"


def counts_down(left):
    rounds = 0
    while left > 0:
        left -= 1
        rounds += 1
    return rounds


def test_a_while_loop_can_be_shown_to_end():
    run = read(counts_down, size)
    (loop,) = run.loops

    def after(rounds):
        state = loop.state(rounds)
        return (
            state.ok & (state.left == Max(size - rounds, 0)) & (state.left + state.rounds == size)
        )

    @lemma
    def it_ends(proof):
        proof.show(Statement([size >= 0], run.ok & (run.result == size)))
        for end in (size, loop.range.stop):
            with proof.induction("Each round moves one over.", below(end), after):
                pass
        proof.have("So the guard fails in the end.", ~loop.endless, rounds=size)

    assert it_ends().given == set()


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (r - (q - 1), "r − (q − 1)"),
        (r - q - 1, "r − q − 1"),
        (r / (q * 2) * r, "r/(q·2)·r"),
        (r / Fraction(1, 2) + (-1), "r/(1/2) + −1"),
        (total(m) * r + total(m), "(Σ[0 ≤ i < m] height(i))·r + Σ[0 ≤ i < m] height(i)"),
        (Sum(between(1, m), lambda i: i + m), "Σ[1 ≤ i ≤ m] (i + m)"),
        (Count(below(m), lambda m: m != size), "#[0 ≤ m′ < m: m′ ≠ size]"),
        (Some(below(m), lambda i: i > 1) | (m > 0), "(∃[0 ≤ i < m] i > 1) or m > 0"),
        (~((r > 0) & (q > 0)), "not (r > 0 and q > 0)"),
        (m == Symbol("m", INT)(), "m = m′"),
    ],
)
def test_a_formula_is_printed_without_doubt(term, text):
    assert formula(term) == text


def test_each_word_is_defined_once():
    double = word("double")(lambda a: 2 * a)
    fourfold = word("fourfold")(lambda a: double(double(a)))
    assert display(Statement([], fourfold(m) == double(m) * 2)).splitlines() == [
        "for all",
        "  m: Int",
        "always",
        "  fourfold(m) = double(m)·2",
        "where",
        "  fourfold(a) = double(double(a))",
        "  double(a) = 2·a",
    ]
