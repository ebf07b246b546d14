"""The tree of calls: how many there are, and when they run."""

from itertools import pairwise

from wkserver_proofs.logic import (
    INT,
    And,
    Argument,
    Implies,
    Operand,
    Range,
    Statement,
    Term,
    Theorem,
    below,
    between,
    lemma,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    calls,
    s,
    shrinks,
    span,
    subsets,
)
from wkserver_proofs.statements.combinatorics import Product, div
from wkserver_proofs.statements.model import ell
from wkserver_proofs.theorems.gap import subsets as numbering
from wkserver_proofs.theorems.general.arithmetic import (
    divided,
    first_factor,
    positive_product,
    scaled,
)

r, c, p, b = variables("r c p b", INT)
SHRINKS = shrinks(TREE)
POINTS, DEPTHS, OUTER_DEPTHS = below(TREE.n), between(0, ell), below(ell)


def child(r: Operand, c: Term, p: Operand, b: Operand) -> Term:
    """The call that call c at depth r makes on its subset b, in its repetition p."""
    return (c * L(r) + p) * subsets(TREE, r) + b


def before(r: Operand, c: Term) -> Term:
    """The last time before call c at depth r."""
    return c * span(TREE, r)


def during(r: Operand, c: Term) -> Range:
    """The times of call c at depth r."""
    return between(before(r, c) + 1, before(r, c + 1))


def is_call(r: Operand, c: Term) -> Term:
    """There is a call with this number at depth r."""
    return below(calls(TREE, r)).has(c)


def count_calls(proof: Argument, depth: Operand) -> Theorem:
    """The step that says how many calls this depth has, and how long they are."""
    return proof.use("Count the calls and their requests.", _counts(), {r: depth})


@lemma
def _counts(proof: Argument) -> None:
    def are_positive(r: Term) -> Term:
        return And(s(r) >= 1, span(TREE, r) >= 1, calls(TREE, r) >= 1)

    def fill_the_time(r: Term) -> Term:
        return calls(TREE, r) * span(TREE, r) == TREE.T

    def splits(r: Term) -> Term:
        return span(TREE, r) == TREE.fan(r) * span(TREE, r + 1)

    grows = calls(TREE, r + 1) == calls(TREE, r) * TREE.fan(r)
    one_deeper = And(L(r) >= 1, subsets(TREE, r) >= 1, span(TREE, r + 1) >= 1, splits(r), grows)
    ends = Implies(r == 0, calls(TREE, r) == R) & Implies(r == ell, span(TREE, r) == 1)
    then = And(are_positive(r), fill_the_time(r), Implies(r < ell, one_deeper), ends)
    proof.show(Statement([SHRINKS, DEPTHS.has(r)], then))

    with proof.fix("r", OUTER_DEPTHS) as i:
        meanings: Meanings = {numbering.a: s(i), numbering.m: s(i + 1)}
        proof.use("A set has a smaller subset.", numbering.binomials_are_positive(), meanings)
        proof.have("So a call makes a call.", (subsets(TREE, i) >= 1) & (TREE.fan(i) >= 1))
    for over in (below(r), Range(r, ell), Range(r + 1, ell)):
        positive_product(proof, "So the products are positive.", over, TREE.fan)
    with proof.fix("r", OUTER_DEPTHS) as i:
        first_factor(proof, "A call lasts as long as its calls.", Range(i, ell), TREE.fan)
    with proof.induction("The calls of each depth fill the time.", below(r), fill_the_time) as i:
        so_far, fan, rest = Product(below(i), TREE.fan), TREE.fan(i), span(TREE, i + 1)
        proof.algebra("Regroup.", R * (so_far * fan) * rest == R * so_far * (fan * rest))
    so_far = Product(below(r), TREE.fan)
    proof.unfold("Each call makes as many calls.", Product(below(r + 1), TREE.fan))
    proof.algebra("Regroup.", R * (so_far * TREE.fan(r)) == R * so_far * TREE.fan(r))
    proof.consider(r=r)


@lemma
def calls_are_in_time(proof: Argument) -> None:
    """Each call has a request, and lies within the times 1 to T."""
    in_order = And(before(r, c) >= 0, before(r, c) < before(r, c + 1), before(r, c + 1) <= TREE.T)
    proof.show(Statement([SHRINKS, DEPTHS.has(r), is_call(r, c)], in_order))
    count_calls(proof, r)
    scaled(proof, "It ends no later than the last.", c + 1, calls(TREE, r), span(TREE, r))


@lemma
def children_are_within(proof: Argument) -> None:
    """The calls that a call makes in one repetition are calls, and run during it in order."""
    B, fan, inner = subsets(TREE, r), TREE.fan(r), span(TREE, r + 1)
    first, own, stop = child(r, c, p, 0), child(r, c, p, b), child(r, c, p + 1, 0)
    numbers = [c * fan, first, own, own + 1, stop, (c + 1) * fan]
    times = [before(r, c), *(before(r + 1, call) for call in numbers[1:-1]), before(r, c + 1)]
    in_order = And(*(early <= late for early, late in pairwise(times)))
    is_known = And(div(own, fan) == c, own - div(own, B) * B == b)
    given = [SHRINKS, OUTER_DEPTHS.has(r), is_call(r, c), below(L(r)).has(p), below(B).has(b)]
    proof.show(Statement(given, And(is_call(r + 1, own), is_known, in_order)))

    count_calls(proof, r)
    proof.algebra("The first call.", first == c * fan + p * B)
    proof.algebra("The next repetition's.", (stop == c * fan + (p + 1) * B) & (stop == first + B))
    proof.algebra("The next call's.", (c + 1) * fan == c * fan + fan)
    scaled(proof, "The repetition is one of L.", p + 1, L(r), B)
    scaled(proof, "The call is one of its depth.", c + 1, calls(TREE, r), fan)
    divided(proof, "The number gives the caller.", own, fan, c)
    divided(proof, "It gives the repetition.", own, B, c * L(r) + p)
    for early, late in pairwise(numbers):
        scaled(proof, "Calls run in the order of their numbers.", early, late, inner)
    for call in (c, c + 1):
        proof.algebra("Regroup.", call * fan * inner == call * (fan * inner))


@lemma
def repetitions_fill(proof: Argument) -> None:
    """A call begins with its first repetition, and ends with its last."""
    fan, inner = TREE.fan(r), span(TREE, r + 1)
    begins = before(r + 1, child(r, c, 0, 0)) == before(r, c)
    ends = before(r + 1, child(r, c, L(r), 0)) == before(r, c + 1)
    proof.show(Statement([SHRINKS, OUTER_DEPTHS.has(r)], And(L(r) >= 1, begins, ends)))
    count_calls(proof, r)
    proof.algebra("Multiply out.", begins & ends, [span(TREE, r) == fan * inner])
