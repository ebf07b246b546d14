"""Theorem 1.4: Lemma 5.2 in each class, on the shares of Theorem 5.1."""

from wkserver.instance import Point
from wkserver.online import rules
from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    And,
    Argument,
    Implies,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.sorts import array_of
from wkserver_proofs.statements import online as statements
from wkserver_proofs.statements import paging
from wkserver_proofs.statements.flow import CLASSES, j, slots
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
    rise,
    sigma,
    x,
)
from wkserver_proofs.statements.online import (
    any_rivals,
    draw,
    drawn,
    expected_cost,
    is_right,
    outcome_moves,
    paging_of,
    roundings,
    serving,
    share,
    the_algorithm,
)
from wkserver_proofs.statements.relaxation import occupied
from wkserver_proofs.theorems import relaxation
from wkserver_proofs.theorems.flow import invariants
from wkserver_proofs.theorems.general.arithmetic import weighed
from wkserver_proofs.theorems.online import shares
from wkserver_proofs.theorems.paging import run
from wkserver_proofs.theorems.paging.words import sound

_returns = Symbol("returns", INT, BOOL)
_rows = Symbol("rows", array_of(array_of(sort_of(list[list[Point]]))))()
"""Variables in place of what the roundings give, which is a large term."""


def _is_feasible(j: Term) -> Term:
    return paging.are_feasible(paging_of(j), _rows[j])


def _is_cheap(j: Term) -> Term:
    return Implies(W(j) != 0, paging.are_cheap(paging_of(j), _rows[j]))


def _are_feasible() -> Term:
    return All(CLASSES, lambda j: _is_feasible(j))


def _are_cheap() -> Term:
    return All(CLASSES, lambda j: _is_cheap(j))


@lemma
def each_draw_is_a_schedule(proof: Argument) -> None:
    """Each class keeps to the points, and the class serving(t) serves the request at time t."""
    valid, _, is_drawn = the_algorithm()
    given = [valid, is_drawn, shares.some_class_serves(), _are_feasible()]
    proof.show(Statement(given, is_schedule(INSTANCE, drawn(_rows))))
    proof.set_aside(valid, _are_feasible())
    with proof.fix("j", CLASSES) as own:
        problem = paging_of(own)
        fits = proof.use(
            "The class has a slot for each server.", shares.the_servers_fit(), {j: own}
        )
        all_outcomes = paging.are_feasible(problem, _rows[own])
        proof.set_aside(fits.claim, all_outcomes)
        invariants.take(proof, "Its outcomes are feasible.", _are_feasible(), own)
        proof.set_aside(proof.known(all_outcomes, draw(own)).claim)
        is_feasible = paging.is_feasible(problem, _rows[own], draw(own))
        proof.have("So is the drawn one.", is_feasible & (problem.placed <= problem.K))
    with proof.fix("t", INSTANCE.request_times) as t:
        schedule, own = drawn(_rows), serving(t)
        by_own = Some(below(slots(own)), lambda i: schedule.position(own, i, t) == sigma(t))
        proof.have("The serving class has a server on the request.", by_own, j=own)
        by_some = Some(
            CLASSES,
            lambda j: Some(below(slots(j)), lambda i: schedule.position(j, i, t) == sigma(t)),
        )
        proof.have("So it is served.", by_some, j=own)


@lemma
def the_mean_is_small(proof: Argument) -> None:
    """Each class pays at most 4 times what its shares do."""
    is_small = expected_cost(_rows) <= rules.ROUNDING_FACTOR * lp_cost(INSTANCE, share)
    proof.show(Statement([is_valid(INSTANCE), _are_cheap()], is_small))
    with sums.termwise(proof, "Sum over the classes.", CLASSES, is_small, "j") as own:
        size = slots(own)
        moved = Sum(below(size), lambda outcome: outcome_moves(_rows, own, outcome))
        risen = Sum(INSTANCE.points, lambda v: rise(INSTANCE, share, v, own))
        with proof.suppose(W(own) != 0):
            proof.algebra("The class has an outcome.", size >= 1, [ell >= 1, k(own) >= 1])
            most = rules.ROUNDING_FACTOR * risen
            given = [moved <= rules.ROUNDING_FACTOR * (size * risen), size >= 1]
            proof.algebra("Take the mean.", moved / size <= most, given)
            weighted = weighed(proof, "Weigh it.", W(own), moved / size, most).claim
            regrouped = W(own) * (moved / size) <= rules.ROUNDING_FACTOR * (W(own) * risen)
            proof.algebra("Regroup.", regrouped, [weighted])


@lemma
def any_good_roundings(proof: Argument) -> None:
    """The two ratios multiply, and a schedule costs no less than its solution of (LP)."""
    are_rounded = All(CLASSES, lambda j: And(_returns(j), _is_feasible(j), _is_cheap(j)))
    given = [*the_algorithm(), *any_rivals(), are_rounded]
    proof.show(Statement(given, All(CLASSES, lambda j: _returns(j)) & is_right(_rows)))
    proof.set_aside(*given)
    for part in (_returns, _is_feasible, _is_cheap):
        with proof.fix("j", CLASSES) as own:
            proof.set_aside(proof.known(are_rounded, own).claim)
            proof.have("Take the parts of Lemma 5.2 one by one.", part(own))
        proof.set_aside(proof.last.claim)
    for sentence, known in [
        ("Some class serves each request.", shares.a_class_serves),
        ("So each draw gives a schedule.", each_draw_is_a_schedule),
        ("The rounding loses a factor of 4.", the_mean_is_small),
        ("The schedule f gives a solution of (LP).", relaxation.relaxation),
    ]:
        proof.set_aside(proof.use(sentence, known()).claim)
    ratio, first = rules.competitive_ratio(ell), rules.fractional_ratio(ell)
    proof.algebra("The ratio is linear.", (ratio >= 0) & (ratio <= 24 * ell), [ell >= 1])
    for rival in (x, occupied):
        proof.use("The shares are cheap.", shares.the_shares_are_cheap(), {x: rival})
        paid = lp_cost(INSTANCE, rival)
        proof.algebra(
            "The ratios multiply.", ratio * paid == rules.ROUNDING_FACTOR * (first * paid)
        )
    sides = lp_cost(INSTANCE, occupied), cost(INSTANCE, SCHEDULE)
    weighed(proof, "f costs no less than its solution.", ratio, *sides)


@lemma
def theorem_1_4(proof: Argument) -> None:
    """The source of the rounding gives such rows."""
    statement = statements.theorem_1_4()
    proof.show(statement)
    proof.set_aside(*statement.given, statement.then)
    with proof.fix("j", CLASSES) as own:
        problem = paging_of(own)
        proof.use("The class is a paging problem.", shares.the_servers_fit(), {j: own})
        proof.set_aside(proof.last.claim)
        with proof.suppose(W(own) != 0):
            proof.use("It is given a cache.", shares.a_class_is_given_a_cache(), {j: own})
        proof.set_aside(proof.last.claim)
        meanings: Meanings = {
            paging.K: problem.K,
            paging.placed: problem.placed,
            sound: W(own) != 0,
        }
        meanings |= {paging.start: problem.start, paging.serves: problem.serves}
        proof.use(
            "Lemma 5.2 rounds it.", run.the_rounding(), meanings | {paging.share: problem.share}
        )
    meanings = {
        _rows: roundings().result,
        _returns: lambda j: paging.rounding(paging_of(j)).returns,
    }
    proof.use("So the theorem holds.", any_good_roundings(), meanings)
