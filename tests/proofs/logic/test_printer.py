"""A printed formula says what its term says: it hides no sort, hypothesis or dependence."""

import pytest

from wkserver_proofs.logic import (
    INT,
    REAL,
    ForAll,
    Iterate,
    Max,
    Statement,
    Sum,
    Symbol,
    below,
    display,
    formula,
    read,
    variables,
    word,
)

a, b = variables("a b", INT)
other_a = Symbol("a", INT)()
c = word("c")(lambda: a + 1)


def lines(claim):
    return [line.strip() for line in display(Statement([], claim)).splitlines()]


def test_a_statement_of_integers_does_not_read_as_one_of_reals():
    whole, real = (Symbol("n", sort)() for sort in (INT, REAL))
    assert lines(2 * whole != 1) == ["for all", "n: Int", "always", "2·n ≠ 1"]
    assert lines(2 * real != 1) == ["for all", "n: Real", "always", "2·n ≠ 1"]


def test_hypotheses_from_a_generator_are_not_used_up():
    statement = Statement((a > least for least in [5]), a > 3)
    assert display(statement) == display(statement) == display(Statement([a > 5], a > 3))


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (
            (a == other_a) & ForAll(lambda i: i > other_a, name="a′"),
            "a = a′ and (∀[a′′: Int] a′ < a′′)",
        ),
        (ForAll(lambda i: i > c(), name="c"), "∀[c: Int] c′ < c"),
        ((c() > 0) & ForAll(lambda i: i > c(), name="c"), "c > 0 and (∀[c′: Int] c < c′)"),
        (Symbol("max", INT, INT, INT)(a, b) == Max(a, b), "max′(a, b) = max(a, b)"),
        (Iterate(0, a, 1, lambda a, product: product * a), "Π[0 ≤ a′ < a] a′"),
    ],
)
def test_two_things_never_share_a_name(term, text):
    assert formula(term) == text


def test_a_symbol_may_be_the_summand():
    assert formula(Sum(below(a), Symbol("f", INT, REAL))) == "Σ[0 ≤ i < a] f(i)"


def test_a_word_shows_the_bound_variables_that_it_uses():
    claim = ForAll(lambda i: ForAll(lambda j: word("w")(lambda k: k + i)(j) > 0))
    assert lines(claim)[1:] == ["∀[i: Int] ∀[j: Int] w(j, i) > 0", "where", "w(k, i) = k + i"]


def rounds_between(first, stop):
    rounds = 0
    for _ in range(first, stop):
        rounds += 1
    return rounds


def test_loops_are_told_apart_and_defined():
    from_zero, from_one = (read(rounds_between, first, 5).result for first in (0, 1))
    _, claim, _, *definitions = lines(from_zero != from_one)
    assert claim == "before__(5).rounds ≠ before__′(5).rounds"
    assert [line.split(":")[0] for line in definitions] == ["before__(·)", "before__′(·)"]
    from_any = ForAll(lambda i: read(rounds_between, i, 5).result >= 0)
    assert formula(from_any) == "∀[i: Int] before__(5, i).rounds ≥ 0"


def down_to_zero(left):
    while left > 0:
        left -= 1
    return left


def test_the_end_of_a_while_loop_is_defined():
    assert lines(read(down_to_zero, a).result <= 0)[-1] == (
        "rounds*: a counterexample, if there is one, to "
        "∀[rounds: Int] rounds ≥ 0 ⟹ before_round(rounds).left > 0"
    )
