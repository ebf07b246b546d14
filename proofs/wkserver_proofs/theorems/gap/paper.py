"""Lemmas 3.1 and 3.2, Theorem 1.2 and the warm-up: the paper's parameters in the general bounds."""

from dataclasses import replace

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    If,
    Implies,
    Min,
    Statement,
    Sum,
    Term,
    below,
    lemma,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import gap as statements
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    calls,
    is_generated,
    moved_mass,
    mu,
    s,
    servers_called,
)
from wkserver_proofs.statements.combinatorics import binom, power
from wkserver_proofs.statements.gap import (
    GAP_INSTANCE,
    GAP_TREE,
    C,
    G,
    M,
    epsilon,
    evenly,
    has_a_gap,
    paper_instance,
    paper_parameters,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    W,
    cost,
    ell,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    n,
    placed,
    servers,
    solves_lp,
)
from wkserver_proofs.theorems.gap import construction, fractional, integral
from wkserver_proofs.theorems.gap.calls import SHRINKS, count_calls
from wkserver_proofs.theorems.gap.construction import (
    WEIGHTS_ARE_POWERS,
    meanings_for,
    weights_fall,
)
from wkserver_proofs.theorems.general.arithmetic import powers

_CLASSES = INSTANCE.classes
_GENERATED = is_generated(INSTANCE, TREE)


@lemma
def _the_sets_shrink(proof: Argument) -> None:
    """A set has ℓ points for each server of its class, and C times the points of the next."""
    proof.show(
        Statement([ell >= 1, All(_CLASSES, lambda j: k(j) >= 1), paper_parameters()], SHRINKS)
    )
    with proof.fix("r", _CLASSES) as r:
        given = [k(r) == s(r) / ell, k(r) >= 1, ell >= 1]
        proof.algebra("No set is empty.", s(r) >= 1, given)
    with proof.fix("r", below(ell - 1)) as r:
        given = [s(r + 1) == s(r) / C, s(r) >= 1, C >= 2]
        proof.algebra("No set grows.", s(r + 1) <= s(r), given)


@lemma
def _the_even_solution(proof: Argument) -> None:
    """If each class has 1/ℓ of its set, the mass 1/ℓ is feasible."""
    x = evenly(INSTANCE)
    given = [is_valid(INSTANCE), SHRINKS, _GENERATED, All(_CLASSES, lambda j: k(j) == s(j) / ell)]
    are_used_up = All(_CLASSES, lambda j: x.mass(j) * s(j) == k(j))
    is_cheap = lp_cost(INSTANCE, x) <= moved_mass(x)
    proof.show(Statement(given, And(solves_lp(INSTANCE, x), is_cheap, are_used_up)))
    proof.set_aside(*given[:3])
    with proof.fix("j", _CLASSES) as j:
        given = [k(j) == s(j) / ell, ell >= 1]
        proof.algebra("A class has just enough for its set.", 1 / ell * s(j) == k(j), given)

    def so_far(j: Term) -> Term:
        return Sum(below(j), x.mass) == j * (1 / ell)

    with proof.induction("Add up the masses.", _CLASSES, so_far) as j:
        proof.algebra("Multiply out.", (j + 1) * (1 / ell) == j * (1 / ell) + 1 / ell)
    make_one = And(ell * (1 / ell) == 1, 1 / ell >= 0, 1 / ell <= 1)
    proof.algebra("They make up a server.", make_one, [ell >= 1])
    proof.use("Each call moves its class at most.", fractional.the_cost(), {mu: x.mass})
    proof.use("The solution is feasible.", fractional.the_solution_is_feasible(), {mu: x.mass})


@lemma
def lemma_3_1(proof: Argument) -> None:
    """Each depth has M times the calls of the one before, and 1/M of its weight."""
    proof.show(statements.lemma_3_1())
    proof.use("The sets shrink.", _the_sets_shrink())
    proof.set_aside(is_valid(INSTANCE), _GENERATED, SHRINKS)
    proof.use("The solution is feasible, and each call moves its class.", _the_even_solution())
    proof.set_aside(solves_lp(INSTANCE, evenly(INSTANCE)))
    proof.use("Each weight is M times the next.", weights_fall())
    from_the_top: Meanings = {mu: evenly(INSTANCE).mass, fractional.h: 0}
    proof.use("The repetitions cancel.", fractional.repetitions_cancel(), from_the_top)
    count_calls(proof, 0)
    total, top = servers_called(INSTANCE, TREE, 0), power(M, ell - 1)
    given = [W(0) == top, calls(TREE, 0) == 1]
    proof.algebra("W(0) is M^(ℓ−1).", W(0) * calls(TREE, 0) * total == total * top, given)


@lemma
def lemma_3_2(proof: Argument) -> None:
    """Each repetition at depth r costs W(r), and there are M of them."""
    proof.show(statements.lemma_3_2())
    proof.use("The sets shrink.", _the_sets_shrink())
    proof.set_aside(_GENERATED, SHRINKS)
    proof.use("Each weight is M times the next.", weights_fall())
    with proof.fix("r", _CLASSES) as r:
        given = [servers(r) <= (ell - ell / C) * k(r), k(r) == s(r) / ell, ell >= 1, C >= 2]
        proof.algebra("A class leaves 1/C of its set free.", servers(r) + s(r) / C <= s(r), given)
        given = [k(r) == s(r) / ell, k(r) >= 1, ell >= 1, C >= 2]
        proof.algebra("That is not nothing.", s(r) / C > 0, given)
        leaves_enough = (servers(r) >= 0) & (servers(r) + s(r + 1) <= s(r))
        proof.have("So it leaves a whole subset free.", leaves_enough)
    proof.use("Induction gives M·W(0).", integral.the_cost_of_a_schedule(), {integral.price: W})
    powers(proof, "M^ℓ is M times M^(ℓ−1).", M, ell)
    top = power(M, ell - 1)
    given = [L(0) == M, W(0) == top, power(M, ell) == M * top]
    proof.algebra("So that is M^ℓ.", L(0) * W(0) == power(M, ell), given)


@lemma
def _the_gap_passes_any_bound(proof: Argument) -> None:
    """Theorem 1.2, for an instance that is described by equations."""
    total, top = servers_called(INSTANCE, TREE, 0), power(M, ell - 1)
    described = And(
        _GENERATED,
        And(C >= 2, ell / epsilon < C, M >= 2, G * total < M, R == 1, s(ell) == 1),
        All(_CLASSES, lambda j: And(k(j) == power(C, ell - j - 1), s(j) == ell * k(j))),
        All(_CLASSES, lambda j: (L(j) == M) & (placed(j) == 0)),
        WEIGHTS_ARE_POWERS,
    )
    proof.show(Statement([ell >= 1, epsilon > 0, G >= 0, described], has_a_gap(INSTANCE, TREE)))

    with proof.aside():
        with proof.fix("j", _CLASSES) as j:
            powers(proof, "A class has C times the servers of the next.", C, ell - j - 1)
            proof.algebra("Divide by ℓ.", k(j) == s(j) / ell, [s(j) == ell * k(j), ell >= 1])
            with proof.suppose(j < ell - 1):
                given = [s(j) == ell * k(j), s(j + 1) == ell * k(j + 1), k(j) == C * k(j + 1)]
                proof.algebra("Divide by C.", s(j + 1) == s(j) / C, [*given, C >= 2])
            fits = And(k(j) >= 1, k(j) == s(j) / ell, Implies(j < ell - 1, s(j + 1) == s(j) / C))
            proof.have("So its set is as in the paper.", fits)
        has_servers = All(_CLASSES, lambda j: k(j) >= 1)
        proof.have("These are the paper's parameters.", paper_parameters() & has_servers)
    proof.use("The sets shrink.", _the_sets_shrink())
    proof.use("The weights fall.", weights_fall())
    proof.use("The instance is valid.", construction.the_instance_is_valid())
    proof.use("By Lemma 3.1, (LP) is cheap.", lemma_3_1())
    proof.set_aside(*paper_instance(), SHRINKS, proof.last.claim)

    with proof.suppose(statements.is_allowed(INSTANCE)):
        proof.set_aside(is_schedule(INSTANCE, SCHEDULE))
        proof.algebra(
            "ℓ/C is below ε.", ell / C < epsilon, [ell / epsilon < C, C >= 2, epsilon > 0]
        )
        with proof.fix("j", _CLASSES) as j:
            given = [servers(j) <= (ell - epsilon) * k(j), ell / C < epsilon, k(j) >= 1]
            proof.algebra("So Lemma 3.2 applies.", servers(j) <= (ell - ell / C) * k(j), given)
        proof.use("The schedule is dear.", lemma_3_2())
        powers(proof, "M^ℓ is M times M^(ℓ−1).", M, ell)
        paid, relaxed = cost(INSTANCE, SCHEDULE), lp_cost(INSTANCE, evenly(INSTANCE))
        given = [relaxed <= total * top, G >= 0]
        proof.algebra("Multiply Lemma 3.1 by G.", G * relaxed <= G * total * top, given)
        proof.algebra("M is above G·F(0).", G * total * top < M * top, [G * total < M, top >= 1])
        proof.have("So the gap is above G.", paid > G * relaxed)


@lemma
def theorem_1_2(proof: Argument) -> None:
    """The constructed instance meets those equations."""
    proof.show(statements.theorem_1_2())
    meanings = meanings_for(GAP_INSTANCE, GAP_TREE) | {C: statements.ratio(), M: statements.base()}
    proof.use("C and M are large enough.", _the_gap_passes_any_bound(), meanings)


@lemma
def warm_up(proof: Argument) -> None:
    """In each round a heavy server moves, or some phase moves a light one in each cycle."""
    proof.show(statements.warm_up())
    x = evenly(INSTANCE)
    proof.have("The sets shrink.", SHRINKS & (s(0) == n), j=1)
    proof.set_aside(SHRINKS, _GENERATED)

    def price(r: Term) -> Term:
        return If(r == 0, Min(W(0), L(1)), 1)

    proof.use("The schedule is dear.", integral.the_cost_of_a_schedule(), {integral.price: price})
    proof.set_aside(is_valid(INSTANCE), is_schedule(INSTANCE, SCHEDULE))
    for j in (0, 1):
        proof.algebra(
            "A class has 1/ℓ of its set.", k(j) == s(j) / ell, [2 * k(j) == s(j), ell == 2]
        )
    proof.use("The solution is feasible.", _the_even_solution())
    proof.set_aside(solves_lp(INSTANCE, x))

    count_calls(proof, 0)
    for classes in (cast(1), cast(2)):
        so_far = replace(x, given=replace(INSTANCE, ell=classes))
        proof.unfold("Each class has its cost.", moved_mass(so_far))
    heavy, light = (W(j) * (calls(TREE, j) * (x.mass(j) * s(j))) for j in (0, 1))
    phases = L(0) * binom(n, s(1))
    given = [calls(TREE, 0) == 1, x.mass(0) * s(0) == k(0)]
    proof.algebra("The heavy class is placed once.", heavy == W(0) * k(0), given, j=0)
    given = [W(1) == 1, calls(TREE, 1) == phases, x.mass(1) * s(1) == k(1)]
    proof.algebra("The light one moves in each phase.", light == phases * k(1), given, j=1)
