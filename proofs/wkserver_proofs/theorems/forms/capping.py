"""Masses that are packed and cover the requests give a solution of (LP), once they are capped."""

from collections.abc import Callable
from functools import partial

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    Argument,
    If,
    Min,
    Operand,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    lemma,
    sums,
    word,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.forms import capped
from wkserver_proofs.statements.model import (
    INSTANCE,
    W,
    is_valid,
    k,
    lp_cost,
    placed,
    rise,
    sigma,
    solves_lp,
    start,
    starts_on,
)
from wkserver_proofs.theorems import relaxation

_Masses = Callable[[Term, Term, Term], Term]
mass, arriving = (Symbol(name, INT, INT, INT, REAL) for name in ("mass", "arriving"))
_CLASSES, _POINTS, _REQUEST_TIMES = INSTANCE.classes, INSTANCE.points, INSTANCE.request_times


@word("x")
def _capped(v: Operand, j: Operand, t: Operand) -> Term:
    return capped(mass(v, j, t), v, j, t)


def at_each_request(claim: _Masses) -> Term:
    """A claim about (v, j, t) holds for each point and class, at the times from 1 on."""
    return All(
        _CLASSES, lambda j: All(_POINTS, lambda v: All(_REQUEST_TIMES, lambda t: claim(v, j, t)))
    )


def weighed_sum(amount: Callable[[Term], Term]) -> Term:
    """Σ W_j·amount(j)."""
    return Sum(_CLASSES, lambda j: W(j) * amount(j))


_low, _high = Symbol("low", INT, REAL), Symbol("high", INT, REAL)


@lemma
def _weights_keep_order(proof: Argument) -> None:
    given = [All(_CLASSES, lambda j: W(j) >= 0), All(_CLASSES, lambda j: _low(j) <= _high(j))]
    is_less = weighed_sum(_low) <= weighed_sum(_high)
    proof.show(Statement(given, is_less))
    with sums.termwise(proof, "Sum over the classes.", _CLASSES, is_less, "j") as j:
        proof.algebra("Weigh.", W(j) * _low(j) <= W(j) * _high(j), [W(j) >= 0, _low(j) <= _high(j)])


def weigh(proof: Argument, low: Callable[[Term], Term], high: Callable[[Term], Term]) -> None:
    """From low(j) ≤ high(j) for each class, go to the sums with the weights."""
    proof.use("Weigh the classes.", _weights_keep_order(), {_low: low, _high: high})


@lemma
def the_start_is_packed(proof: Argument) -> None:
    """A class has no more start points than servers."""

    def at_the_start(j: Term) -> Term:
        return Sum(_POINTS, lambda v: _capped(v, j, 0))

    proof.show(Statement([is_valid(INSTANCE)], All(_CLASSES, lambda j: at_the_start(j) <= k(j))))
    with proof.fix("j", _CLASSES) as j:
        meanings: Meanings = {
            relaxation.size: placed(j),
            relaxation.place: lambda i: start(j, i),
            relaxation.is_chosen: lambda i: True,
            relaxation.mass: lambda v: _capped(v, j, 0),
        }
        proof.use("A server has one start.", relaxation.a_server_is_on_one_point(), meanings)
        proof.have("At most k_j are placed.", at_the_start(j) <= k(j))


@lemma
def capped_masses_are_feasible(proof: Argument) -> None:
    """The cap keeps the packing, and a request that a cap touches is covered anyway."""

    def total(j: Term, t: Term) -> Term:
        return Sum(_POINTS, lambda v: mass(v, j, t))

    given = [
        is_valid(INSTANCE),
        at_each_request(lambda v, j, t: mass(v, j, t) >= 0),
        All(_CLASSES, lambda j: All(_REQUEST_TIMES, lambda t: total(j, t) <= k(j))),
        All(_REQUEST_TIMES, lambda t: Sum(_CLASSES, lambda j: mass(sigma(t), j, t)) >= 1),
    ]
    proof.show(Statement(given, solves_lp(INSTANCE, _capped)))
    proof.use("The start is packed.", the_start_is_packed())
    with proof.fix("j", _CLASSES) as j, proof.fix("t", INSTANCE.times) as t:
        left = Sum(_POINTS, lambda v: _capped(v, j, t))
        only_lowers = (t == 0) | (left <= total(j, t))
        with proof.only():
            sums.pointwise(proof, "The cap only lowers.", _POINTS, only_lowers, "v")
        proof.have("That is (1).", left <= k(j))
    with proof.fix("t", _REQUEST_TIMES) as t:

        def so_far(j: Term) -> Term:
            whole = Sum(below(j), lambda j: mass(sigma(t), j, t))
            return (whole >= 0) & (
                Sum(below(j), lambda j: _capped(sigma(t), j, t)) >= Min(whole, 1)
            )

        with proof.induction("The capped sum reaches 1 if the sum does.", _CLASSES, so_far):
            pass
        proof.have("That is (2).", Sum(_CLASSES, lambda j: _capped(sigma(t), j, t)) >= 1)


def grows_by_arrivals(mass: _Masses, arriving: _Masses, v: Term, j: Term, t: Term) -> Term:
    """What does not arrive at time t was there before. At time 1 a start point is full anyway."""
    old = mass(v, j, t) - arriving(v, j, t)
    was_there = If(t == 1, starts_on(INSTANCE, j, v) | (old <= 0), old <= mass(v, j, t - 1))
    return (arriving(v, j, t) >= 0) & was_there


@lemma
def capped_masses_rise_by_what_arrives(proof: Argument) -> None:
    """If the mass grows only by what is arriving, that bounds the cost."""

    def arrived(j: Term) -> Term:
        return Sum(_POINTS, lambda v: Sum(_REQUEST_TIMES, lambda t: arriving(v, j, t)))

    def risen(j: Term) -> Term:
        return Sum(_POINTS, lambda v: rise(INSTANCE, _capped, v, j))

    grows = at_each_request(partial(grows_by_arrivals, mass, arriving))
    given = [All(_CLASSES, lambda j: W(j) >= 0), grows]
    proof.show(Statement(given, lp_cost(INSTANCE, _capped) <= weighed_sum(arrived)))
    with (
        proof.fix("j", _CLASSES) as j,
        sums.termwise(proof, "Sum over the points.", _POINTS, risen(j) <= arrived(j), "v") as v,
    ):
        on_point = rise(INSTANCE, _capped, v, j) <= Sum(_REQUEST_TIMES, lambda t: arriving(v, j, t))
        sums.pointwise(proof, "Sum over the times.", _REQUEST_TIMES, on_point, "t")
    weigh(proof, risen, arrived)
