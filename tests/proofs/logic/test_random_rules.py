"""The rules are applied at random, and no theorem that comes of it is false on random values."""

import random
from contextlib import suppress
from fractions import Fraction
from itertools import islice

import pytest

from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Evaluator,
    Floor,
    ForAll,
    If,
    Implies,
    Iterate,
    Range,
    Symbol,
    Unproved,
    formula,
    variables,
    word,
)
from wkserver_proofs.logic.search import samples
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.logic.trusted.binders import Table, abstract, apply, witness
from wkserver_proofs.logic.trusted.script import Logic
from wkserver_proofs.logic.trusted.terms import Op, Store, cast

WHOLE = variables("a b", INT)
(r,) = variables("r", REAL)
(p,) = variables("p", BOOL)
f = Symbol("f", INT, INT)
SYMBOLS = [*(variable.tag for variable in (*WHOLE, r, p)), f]
RULES = "assume discharge instantiate generalize specialize choose induct unfold look_up by_z3"


class Monkey:
    """Builds small terms, and calls the rules rightly and wrongly."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.theorems = [kernel.assume(p)]

    def one_of(self, *makers):
        return self.random.choice(makers)()

    def whole(self, depth=2, bound=()):
        def part(*more):
            return self.whole(depth - 1, (*bound, *more))

        if depth <= 0 or self.random.random() < 0.3:
            return cast(self.random.choice([*WHOLE, *bound, *bound, 0, 1, -1]))
        return self.one_of(
            lambda: part() + part(),
            lambda: part() - part(),
            lambda: part() * self.whole(0, bound),
            lambda: f(part()),
            lambda: Floor(r / self.whole(0, bound)),
            lambda: If(self.claim(depth - 1, bound), part(), part()),
            lambda: self.recursion(depth, bound),
            lambda: Store(Table(lambda i: part(i)), part(), part())[part()],
            lambda: Table(lambda i: part(i))[part()],
            lambda: witness(self.universal(depth, bound)),
            lambda: word("w")(lambda i: part(i))(part()),
        )

    def range(self, bound):
        return Range(self.whole(0, bound), self.whole(0, bound) + self.random.choice([0, 1]))

    def recursion(self, depth=2, bound=()):
        def step(i, state):
            return state + self.whole(depth - 1, (*bound, i))

        return Iterate(*self.range(bound), self.whole(0, bound), step)

    def universal(self, depth=2, bound=()):
        return All(self.range(bound), lambda i: self.claim(depth - 1, (*bound, i)))

    def claim(self, depth=2, bound=()):
        def number():
            return self.one_of(*[lambda: self.whole(depth, bound)] * 5, lambda: r, lambda: r * r)

        def part():
            return self.claim(depth - 1, bound)

        simple = [lambda: number() <= number(), lambda: number() == number(), lambda: p]
        if depth <= 0:
            return self.one_of(*simple, lambda: number() < Fraction(1, 2))
        compound = [lambda: ~part(), lambda: part() | part(), lambda: Implies(part(), part())]
        return self.one_of(*simple, *compound, lambda: self.universal(depth, bound))

    def theorem(self):
        return self.random.choice(self.theorems[-30:])

    def assume(self):
        return kernel.assume(self.one_of(self.claim, self.universal))

    def discharge(self):
        theorem = self.theorem()
        given = sorted(theorem.given, key=formula)
        return kernel.discharge([self.random.choice([*given, self.claim(0)])], theorem)

    def instantiate(self):
        meanings = {self.random.choice(WHOLE): self.whole(0), p: self.claim(1)}
        return kernel.instantiate(self.theorem(), meanings | {f: lambda i: self.whole(1, (i,))})

    def generalize(self):
        return kernel.generalize(self.random.choice([*WHOLE, r, p]), self.theorem())

    def specialize(self):
        general = [theorem for theorem in self.theorems if theorem.claim.op is Op.FORALL]
        return kernel.specialize(self.random.choice(general or self.theorems), self.whole(0))

    def choose(self):
        return kernel.choose(self.universal())

    def induct(self):
        (first, stop), claim = self.range(()), abstract([INT], lambda i: self.claim(0, (i, i)))

        def passes_on(i):
            return Implies(And(first <= i, i < stop, apply(claim, i)), apply(claim, i + 1))

        base = self.one_of(lambda: kernel.assume(apply(claim, first)), self.theorem)
        step = self.one_of(*[lambda: kernel.assume(ForAll(passes_on))] * 3, self.theorem)
        return kernel.induct(first, stop, base, step, claim)

    def unfold(self):
        return kernel.unfold(self.recursion(), self.one_of(lambda: None, lambda: self.whole(0)))

    def look_up(self):
        return kernel.look_up(Table(lambda i: self.whole(1, (i,))), self.whole(1))

    def by_z3(self):
        """Most goals are near to a fact, so that a good share of them follows."""
        facts = [self.theorem() for _ in range(self.random.randrange(4))]
        near = self.random.choice(facts).claim if facts else self.claim(1)
        parts = [part for part in near.args if part.sort is BOOL and part.op is not Op.LAMBDA]
        goal = self.random.choice([self.claim(1), near | self.claim(0), *parts, self.twins()])
        return kernel.by_z3(goal, facts, self.random.choice(list(Logic)), 60)

    def twins(self):
        return self.recursion(1) == self.recursion(1)


def false_theorems(seed, steps, made):
    monkey = Monkey(seed)
    values = [sample.data for sample in islice(samples(SYMBOLS, monkey.random), 0, 800, 40)]
    for _ in range(steps):
        rule = monkey.random.choice([*RULES.split(), "by_z3", "by_z3", "by_z3"])
        with suppress(Unproved, TypeError):
            theorem = getattr(monkey, rule)()
            says = Implies(And(*theorem.given), theorem.claim)
            if len(formula(says)) < 600 and formula(says).count(": Int]") < 2:
                monkey.theorems.append(theorem)
                made[rule] = made.get(rule, 0) + 1
                if not all(Evaluator(data).holds(says) for data in values):
                    yield f"{rule}: {formula(says)}"


@pytest.mark.parametrize("seed", range(3))
def test_no_theorem_is_false(seed):
    made = {}
    assert list(false_theorems(seed, 700, made)) == []
    assert min(made.get(rule, 0) for rule in RULES.split()) >= 5
    assert made["by_z3"] >= 50


@pytest.mark.parametrize("waived", ["generalized", "base case", "the step", "Z3 finds"])
def test_a_kernel_that_waives_a_condition_is_found_out(waived, monkeypatch):
    require = kernel._require
    monkeypatch.setattr(kernel, "_require", lambda ok, why: require(ok or waived in why, why))
    assert next(false_theorems(0, 3000, {}), None)
