"""In both ways to run, each class that has a weight is given a fractional cache that is cheap."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    Argument,
    Implies,
    Statement,
    Sum,
    Term,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.flow import (
    CLASSES,
    all_are_followed,
    all_start,
    is_not_left_early,
    j,
    scaled,
    slots,
    t,
    the_flow,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    Solution,
    W,
    ell,
    is_valid,
    k,
    lp_cost,
    placed,
    rise,
    sigma,
    solves_lp,
    start,
    x,
)
from wkserver_proofs.statements.online import (
    a_free_class_serves,
    paging_of,
    serving,
    share,
    the_flow_serves,
)
from wkserver_proofs.statements.paging import is_fractional_cache, is_paging
from wkserver_proofs.theorems import relaxation
from wkserver_proofs.theorems.flow import ending

_POINTS, _TIMES = INSTANCE.points, INSTANCE.request_times


def either_way() -> list[Term]:
    """A run on a valid instance."""
    return [is_valid(INSTANCE), a_free_class_serves() | the_flow_serves()]


def some_class_serves() -> Term:
    """serving(t) is a class."""
    return All(_TIMES, lambda t: CLASSES.has(serving(t)))


def _held(solution: Solution, time: Term) -> Term:
    return Sum(_POINTS, lambda v: solution(v, j, time))


def _risen(solution: Solution, own_class: Term) -> Term:
    return Sum(_POINTS, lambda v: rise(INSTANCE, solution, v, own_class))


@lemma
def the_servers_fit(proof: Argument) -> None:
    """A class has at least as many slots as servers."""
    proof.show(Statement([is_valid(INSTANCE), CLASSES.has(j)], is_paging(paging_of(j))))
    proof.consider(j=j)
    proof.algebra("2ℓ is at least 1.", slots(j) >= k(j), [ell >= 1, k(j) >= 1])


@lemma
def the_flow_gives_a_cache(proof: Argument) -> None:
    """That is Theorem 5.1, for one class and the requests that it serves."""
    given = [is_valid(INSTANCE), the_flow_serves(), CLASSES.has(j)]
    proof.show(Statement(given, is_fractional_cache(paging_of(j))))
    proof.set_aside(all_start(), all_are_followed(), is_not_left_early())
    proof.consider(j=j)
    with proof.fix("t", _TIMES) as time, proof.suppose(serving(time) == j):
        covered = proof.use("Some class has (15).", ending.some_class_covers(), {t: time})
        proof.pick("Take one.", covered.claim)
        proof.use("So this one is whole there.", ending.a_class_that_covers_is_whole(), {t: time})
        proof.have("That is its share.", share(sigma(time), j, time) == 1)
    proof.set_aside(is_valid(INSTANCE))
    proof.use("The scaled flow is a cache.", ending.each_class_is_a_cache())
    with proof.fix("t", INSTANCE.times) as time:
        alike = _held(share, time) == _held(scaled, time)
        sums.pointwise(proof, "The shares are the scaled flow.", _POINTS, alike, "v")
        proof.have("So they fit.", _held(share, time) <= slots(j))
    proof.consider(t=0)


@lemma
def a_class_at_rest_is_a_cache(proof: Argument) -> None:
    """It has share 1 under its servers, and serves nothing."""
    given = [is_valid(INSTANCE), a_free_class_serves(), CLASSES.has(j), W(j) != 0]
    proof.show(Statement(given, is_fractional_cache(paging_of(j))))
    proof.consider(j=j, t=0)
    proof.use("It has a slot for each server.", the_servers_fit())
    with proof.fix("t", INSTANCE.times) as time:
        meanings: Meanings = {
            relaxation.size: placed(j),
            relaxation.place: lambda i: start(j, i),
            relaxation.is_chosen: lambda i: True,
            relaxation.mass: lambda v: share(v, j, time),
        }
        proof.use("A server starts on one point.", relaxation.a_server_is_on_one_point(), meanings)
        proof.have("So the shares fit.", _held(share, time) <= slots(j))


@lemma
def a_class_is_given_a_cache(proof: Argument) -> None:
    """Join the two cases. A class of weight 0 needs no cache, as its moves are free."""
    given = [*either_way(), CLASSES.has(j), W(j) != 0]
    proof.show(Statement(given, is_fractional_cache(paging_of(j))))
    proof.set_aside(*given, a_free_class_serves(), the_flow_serves())
    with proof.suppose(the_flow_serves()):
        proof.use("The flow gives one.", the_flow_gives_a_cache())
    proof.set_aside(proof.last.claim)
    with proof.suppose(a_free_class_serves()):
        proof.use("So does a class at rest.", a_class_at_rest_is_a_cache())
    proof.set_aside(proof.last.claim)


@lemma
def a_class_serves(proof: Argument) -> None:
    """That is said in both cases."""
    proof.show(Statement(either_way(), some_class_serves()))
    proof.set_aside(*either_way(), *the_flow(), is_not_left_early())
    for way in (the_flow_serves(), a_free_class_serves()):
        with proof.suppose(way):
            proof.have("Some class serves.", some_class_serves())
        proof.set_aside(proof.last.claim)


def _is_cheap() -> Term:
    return lp_cost(INSTANCE, share) <= rules.fractional_ratio(ell) * lp_cost(INSTANCE, x)


@lemma
def the_flow_is_cheap(proof: Argument) -> None:
    """The shares cost what the scaled flow does."""
    proof.show(Statement([the_flow_serves(), solves_lp(INSTANCE, x)], _is_cheap()))
    proof.set_aside(*the_flow(), is_not_left_early(), solves_lp(INSTANCE, x))
    alike = lp_cost(INSTANCE, share) == lp_cost(INSTANCE, scaled)
    with sums.termwise(proof, "Class by class.", CLASSES, alike, "j") as own:
        alike = _risen(share, own) == _risen(scaled, own)
        with sums.termwise(proof, "Point by point.", _POINTS, alike, "v") as v:
            alike = rise(INSTANCE, share, v, own) == rise(INSTANCE, scaled, v, own)
            sums.pointwise(proof, "Time by time.", _TIMES, alike, "t")
    proof.set_aside(the_flow_serves())
    proof.set_aside(proof.use("Theorem 5.1 bounds that.", ending.theorem_5_1()).claim)


@lemma
def a_free_class_is_cheap(proof: Argument) -> None:
    """The shares cost nothing, and no solution costs less."""
    proof.show(Statement([is_valid(INSTANCE), a_free_class_serves()], _is_cheap()))
    is_free = (lp_cost(INSTANCE, share) == 0) & (lp_cost(INSTANCE, x) >= 0)
    with sums.termwise(proof, "Class by class.", CLASSES, is_free, "j") as own:
        at_rest = own < ell - 1
        is_free = Implies(at_rest, _risen(share, own) == 0) & (_risen(x, own) >= 0)
        with sums.termwise(proof, "Point by point.", _POINTS, is_free, "v") as v:
            is_free = Implies(at_rest, rise(INSTANCE, share, v, own) == 0)
            is_free &= rise(INSTANCE, x, v, own) >= 0
            sums.pointwise(proof, "Time by time.", _TIMES, is_free, "t")
    proof.set_aside(is_valid(INSTANCE), a_free_class_serves())
    proof.algebra("The ratio is positive.", rules.fractional_ratio(ell) > 0, [ell >= 1])


@lemma
def the_shares_are_cheap(proof: Argument) -> None:
    """Join the two cases."""
    given = [*either_way(), solves_lp(INSTANCE, x)]
    proof.show(Statement(given, _is_cheap()))
    proof.set_aside(*given, a_free_class_serves(), the_flow_serves())
    with proof.suppose(the_flow_serves()):
        proof.use("The flow is cheap.", the_flow_is_cheap())
    proof.set_aside(proof.last.claim)
    with proof.suppose(a_free_class_serves()):
        proof.use("So is a class of weight 0.", a_free_class_is_cheap())
    proof.set_aside(proof.last.claim)
