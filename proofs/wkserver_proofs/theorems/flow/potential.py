"""(19). What leaves S_j and what enters the request are added up class by class."""

from wkserver_proofs.logic import (
    Argument,
    Count,
    If,
    Max,
    Operand,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.binders import Function
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.flow import (
    PLACES,
    E,
    N,
    delta,
    drained,
    e,
    exponent,
    follows_request,
    in_support,
    j,
    support,
    t,
    tau,
    y,
)
from wkserver_proofs.statements.model import W, f, k, n, servers
from wkserver_proofs.statements.potential import (
    height,
    is_the_logarithm,
    ln,
)
from wkserver_proofs.statements.relaxation import occupied
from wkserver_proofs.theorems import relaxation
from wkserver_proofs.theorems.flow import invariants, logarithm, payment, segment
from wkserver_proofs.theorems.flow.invariants import in_a_request
from wkserver_proofs.theorems.flow.logarithm import new, old
from wkserver_proofs.theorems.flow.payment import duration
from wkserver_proofs.theorems.flow.segment import at, on_request, request
from wkserver_proofs.theorems.general.arithmetic import weighed


def phi(time: Term, events: Operand, places: Operand = N) -> Term:
    """The class's part of Φ without its weight, once the schedule has moved at this time."""
    return Sum(
        below(places), lambda v: If(occupied(v, j, time) == 0, height(y(v, j, time, events)), 0)
    )


def rate(own_class: Term) -> Term:
    """The most that a class adds to Φ in a unit of the paper's s. It is δ − 1 in the class j*."""
    return If(occupied(request, own_class, t) == 0, delta * (1 + delta), delta - 1)


def moved(own_class: Term) -> Term:
    """How many servers of the class the schedule moves at time t."""
    team = below(servers(own_class))
    return Count(team, lambda i: f(own_class, i, t) != f(own_class, i, t - 1))


def _held(places: Operand = N) -> Term:
    return Sum(below(places), lambda v: occupied(v, j, t))


@lemma
def the_gain_is_small(proof: Argument) -> None:
    """The request gains at most u·Σ (z + δ) over S_j, and (13) gives that sum."""
    u, gain = exponent(j, t, e), drained(j, t, e)
    is_small = gain <= (1 + delta) * u * support(j, t, e) - u * k(j) + u * delta
    proof.show(Statement(segment.in_a_segment(), is_small))
    proof.use("Each place loses at most u·(z + δ).", segment.the_closed_form())
    kept = proof.use("The class keeps its mass.", segment.the_invariants_are_kept())
    final = y(request, j, t, e + 1)
    proof.algebra("The request has at most δ.", u * final <= u * delta, [u >= 0, final <= delta])
    proof.set_aside(kept.claim, segment.in_a_segment()[-1])

    def so_far(v: Term) -> Term:
        left = Sum(below(v), lambda v: y(v, j, t, e + 1))
        most = (1 + delta) * u * segment.support_among(v) - u * left
        return segment.drained_among(v) <= most + on_request(v, u * final)

    with proof.induction("Sum over the places.", PLACES, so_far) as v:
        own = y(v, j, t, e + 1)
        proof.algebra("Multiply out.", u * (1 - own + delta) == (1 + delta) * u - u * own)


@lemma
def in_one_segment(proof: Argument) -> None:
    """Each place of S_j without a server lowers Φ by W_j·u, and the request may raise it."""
    time, u, gain, size = tau(t, e), exponent(j, t, e), drained(j, t, e), support(j, t, e)
    changes = W(j) * phi(t, e + 1) <= W(j) * phi(t, e) + rate(j) * time
    proof.show(Statement([*segment.in_a_segment(), is_the_logarithm(), _held() <= k(j)], changes))
    proof.set_aside(is_the_logarithm())
    bounded = proof.use("u is well defined.", segment.the_closed_form())
    proof.use("The request gains.", segment.the_gain())
    proof.use("It gains little.", the_gain_is_small())
    is_free = occupied(request, j, t) == 0
    entering = If(is_free, gain, 0)

    def so_far(v: Term) -> Term:
        leaving = u * segment.support_among(v) - u * _held(v)
        return phi(t, e + 1, v) - phi(t, e, v) <= on_request(v, entering) - leaving

    with proof.induction("Sum over the places.", PLACES, so_far) as v:
        masses: Meanings = {old: y(v, j, t, e), new: y(v, j, t, e + 1)}
        with proof.suppose(in_support(v, j, t, e)):
            proof.use(
                "A term of S_j falls.", logarithm.a_height_falls(), {**masses, logarithm.u: u}
            )
        with proof.suppose(request == v):
            proof.use("The request's term rises.", logarithm.a_height_rises(), masses)
    proof.set_aside(*segment.in_a_segment(), bounded.claim)
    change, unit = W(j) * phi(t, e + 1) - W(j) * phi(t, e), W(j) * u
    weighed(proof, "The schedule has at most k_j servers.", u, _held(), k(j))
    sides = phi(t, e + 1) - phi(t, e), entering - u * size + u * k(j)
    weighted = weighed(proof, "Multiply by the weight.", W(j), *sides).claim
    regrouped = change <= W(j) * entering - W(j) * (u * size) + unit * k(j)
    proof.algebra("Multiply out.", regrouped, [weighted])
    with proof.suppose(is_free):
        most = (1 + delta) * u * size - u * k(j) + u * delta
        weighted = weighed(proof, "Weigh the gain.", W(j), gain, most).claim
        enters = W(j) * gain <= (1 + delta) * (W(j) * (u * size)) - unit * k(j) + delta * unit
        proof.algebra("Multiply out.", enters, [weighted])
        given = [unit * k(j) <= delta * time, k(j) >= 1, unit >= 0, delta > 0]
        is_small = (1 + delta) * time - time + delta * unit <= delta * (1 + delta) * time
        proof.algebra("k_j is at least 1.", is_small, given)
        proof.have("So Φ rises slowly.", changes)
    with proof.suppose(~is_free):
        proof.algebra("Regroup.", (delta - 1) * time == delta * time - time)
        proof.have("So Φ falls.", changes)


def _count_servers(
    proof: Argument, sentence: str, time: Term, chosen: Function, own: Function
) -> None:
    meanings: Meanings = {n: N, relaxation.size: servers(j), relaxation.is_chosen: chosen}
    meanings |= {relaxation.place: lambda i: f(j, i, time), relaxation.mass: own}
    with proof.only():
        proof.use(sentence, relaxation.a_server_is_on_one_point(), meanings)


@lemma
def the_schedule_moves(proof: Argument) -> None:
    """A move adds one term to Φ at most, which is at most ln(1 + δ)."""
    before, log = phi(t - 1, E(t - 1)), ln(1 + delta)
    proof.show(
        Statement([*in_a_request(), is_the_logarithm()], phi(t, 0) <= before + log * moved(j))
    )
    proof.set_aside(follows_request(t), is_the_logarithm())
    proof.use("The request's coming moves no mass.", payment.the_request_comes())
    proof.use("ln(1 + δ) is not negative.", logarithm.a_height_is_bounded(), {old: 0})

    def is_left(v: Term) -> Term:
        return Max(occupied(v, j, t - 1) - occupied(v, j, t), 0)

    left = Sum(PLACES, is_left)
    with sums.termwise(
        proof, "Sum over the places.", PLACES, phi(t, 0) <= before + log * left, "v"
    ) as v:
        proof.use("A term is bounded.", logarithm.a_height_is_bounded(), {old: y(v, j, t, 0)})
    _count_servers(
        proof, "A move leaves one place.", t - 1, lambda i: f(j, i, t) != f(j, i, t - 1), is_left
    )
    proof.algebra(
        "So few terms are added.", log * left <= log * moved(j), [left <= moved(j), log >= 0]
    )


@lemma
def in_one_class(proof: Argument) -> None:
    """First the schedule moves, and then mass flows."""
    before, log = phi(t - 1, E(t - 1)), ln(1 + delta)
    changes = W(j) * phi(t, E(t)) <= W(j) * before + log * (W(j) * moved(j)) + rate(j) * duration(t)
    given = [*in_a_request(), is_the_logarithm(), servers(j) <= k(j)]
    proof.show(Statement(given, changes))
    proof.set_aside(*given)
    jumps = proof.use("The schedule moves.", the_schedule_moves())
    weighted = W(j) * phi(t, 0) <= W(j) * before + log * (W(j) * moved(j))
    proof.algebra("Multiply by the weight.", weighted, [jumps.claim, W(j) > 0])
    _count_servers(proof, "It is on few places.", t, lambda i: True, lambda v: occupied(v, j, t))

    def so_far(e: Term) -> Term:
        return W(j) * phi(t, e) <= W(j) * phi(t, 0) + rate(j) * duration(t, e)

    with proof.induction("Mass flows, segment by segment.", below(E(t)), so_far) as now:
        known = proof.use("One more follows.", invariants.each_segment(), at(j, t, now))
        proof.set_aside(known.claim)
        proof.use("It keeps to the rate.", in_one_segment(), at(j, t, now))
