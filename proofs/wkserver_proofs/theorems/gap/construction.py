"""What both theorems need to construct an instance: that it is valid, and its weights distinct."""

from wkserver_proofs.logic import All, And, Argument, Implies, Statement, below, between, lemma
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import model
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    Tree,
    has_distinct_weights,
    is_generated,
    s,
)
from wkserver_proofs.statements.combinatorics import power
from wkserver_proofs.statements.gap import M
from wkserver_proofs.statements.model import INSTANCE, Instance, W, ell, is_valid, k, placed, start
from wkserver_proofs.theorems.gap import call_sets
from wkserver_proofs.theorems.gap.calls import SHRINKS, count_calls
from wkserver_proofs.theorems.general.arithmetic import powers

_CLASSES, _POINTS = INSTANCE.classes, INSTANCE.points
WEIGHTS_ARE_POWERS = All(_CLASSES, lambda j: W(j) == power(M, ell - j - 1))


def meanings_for(given: Instance, tree: Tree) -> Meanings:
    """Put a constructed instance and its tree for those of a lemma. They have the same ℓ."""
    return {
        model.n: given.n,
        model.T: given.T,
        model.sigma: given.sigma,
        W: given.W,
        k: given.k,
        placed: given.placed,
        start: given.start,
        R: tree.R,
        s: tree.s,
        L: tree.L,
    }


@lemma
def weights_fall(proof: Argument) -> None:
    """Each weight is at least 1, and M times the next."""
    are_positive = All(_CLASSES, lambda j: W(j) >= 1)
    fall = All(below(ell - 1), lambda j: W(j) == M * W(j + 1))
    then = And(are_positive, fall, has_distinct_weights(INSTANCE))
    proof.show(Statement([M >= 2, WEIGHTS_ARE_POWERS], then))
    with proof.fix("j", _CLASSES) as j:
        own, following = power(M, ell - j - 1), power(M, ell - j - 1 - 1)
        falls = (W(j) == M * W(j + 1)) & (W(j) > W(j + 1))
        powers(proof, "A power is M times the last.", M, ell - j - 1)
        with proof.suppose(j < ell - 1):
            given = [W(j) == own, W(j + 1) == following, own == M * following, following >= 1]
            proof.algebra("So is a weight.", falls, [*given, M >= 2])
        proof.have("That holds for each class.", (W(j) >= 1) & Implies(j < ell - 1, falls))


@lemma
def the_instance_is_valid(proof: Argument) -> None:
    """Algorithm 1 requests only its own points."""
    servers_fit = And(
        All(_CLASSES, lambda j: (W(j) >= 0) & (k(j) >= 1)),
        All(_CLASSES, lambda j: between(0, k(j)).has(placed(j))),
        All(_CLASSES, lambda j: All(below(placed(j)), lambda i: _POINTS.has(start(j, i)))),
    )
    proof.show(Statement([SHRINKS, is_generated(INSTANCE, TREE), servers_fit], is_valid(INSTANCE)))
    proof.set_aside(SHRINKS)
    count_calls(proof, 0)
    with proof.fix("t", INSTANCE.request_times) as t:
        proof.use(
            "The request is in the running calls.",
            call_sets.requests_are_inside(),
            {call_sets.t: t},
        )
        proof.have("So it is a point.", _POINTS.has(model.sigma(t)))
