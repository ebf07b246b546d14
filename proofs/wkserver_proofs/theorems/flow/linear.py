"""The flow is O(ℓ)-competitive, by the potential Ψ = Σ W_j·x·(δ − y) for any solution x.

Each class is followed through the whole run on its own. The classes meet only in the last step,
where x covers each request and all of them flow for the same time.
"""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    Argument,
    Max,
    Operand,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
)
from wkserver_proofs.statements import flow as statements
from wkserver_proofs.statements.flow import (
    CLASSES,
    E,
    all_are_followed,
    all_start,
    delta,
    drained,
    e,
    exponent,
    follows_request,
    j,
    mass,
    scaled,
    t,
    tau,
    the_flow,
    y,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    W,
    ell,
    k,
    lp_cost,
    n,
    rise,
    sigma,
    solves_lp,
    x,
)
from wkserver_proofs.theorems.flow import invariants, payment, segment
from wkserver_proofs.theorems.flow.invariants import in_a_request
from wkserver_proofs.theorems.flow.payment import arrivals, duration, total_time
from wkserver_proofs.theorems.flow.segment import about_delta, at, on_request, request
from wkserver_proofs.theorems.general.arithmetic import weighed

_POINTS = INSTANCE.points


def _psi(time: Operand, events: Operand, points: Operand = n) -> Term:
    """The class's part of Ψ without its weight, once x has moved at this time."""
    return Sum(below(points), lambda v: x(v, j, time) * (delta - y(v, j, time, events)))


def _rate(own_class: Term, time: Term) -> Term:
    """The most that a class adds to Ψ in a unit of the paper's s."""
    return delta * (1 + delta) - x(sigma(time), own_class, time)


def _is_packed() -> Term:
    """What (LP) says of x in the class j at time t."""
    return All(_POINTS, lambda v: x(v, j, t) >= 0) & (Sum(_POINTS, lambda v: x(v, j, t)) <= k(j))


@lemma
def in_one_segment(proof: Argument) -> None:
    """S_j raises Ψ at a rate of at most δ(1 + δ), and the request lowers it by x there."""
    time, u, gain = tau(t, e), exponent(j, t, e), drained(j, t, e)
    changes = W(j) * _psi(t, e + 1) <= W(j) * _psi(t, e) + _rate(j, t) * time
    proof.show(Statement([*segment.in_a_segment(), _is_packed()], changes))
    proof.use("Each place loses at most (1 + δ)·u.", segment.the_closed_form())
    proof.use("The request gains at least τ/W_j.", segment.the_gain())
    proof.set_aside(*segment.in_a_segment())
    most, wanted = (1 + delta) * u, x(request, j, t)

    def held(points: Term) -> Term:
        return Sum(below(points), lambda v: x(v, j, t))

    def so_far(v: Term) -> Term:
        change = _psi(t, e + 1, v) - _psi(t, e, v)
        return change <= most * held(v) - on_request(v, wanted * gain)

    with proof.induction("Sum over the points.", _POINTS, so_far) as v:
        own, lost = x(v, j, t), segment.loss(v)
        change = own * (delta - y(v, j, t, e + 1)) - own * (delta - y(v, j, t, e))
        given = [own >= 0, u >= 0, delta > 0]
        with proof.suppose(request != v):
            proof.algebra("A point loses little.", change <= most * own, [*given, lost <= most])
        with proof.suppose(request == v):
            gains = change <= most * own - own * gain
            proof.algebra("The request gains.", gains, [*given, lost == -gain])
    pulled, pushed = W(j) * u * held(n), W(j) * gain
    weighed(proof, "By (1), x has at most k_j on S_j.", W(j) * u, held(n), k(j))
    change = W(j) * _psi(t, e + 1) - W(j) * _psi(t, e)
    weighted = change <= (1 + delta) * pulled - wanted * pushed
    given = [_psi(t, e + 1) - _psi(t, e) <= most * held(n) - wanted * gain, W(j) > 0]
    proof.algebra("Multiply by the weight.", weighted, given)
    given = [pulled <= delta * time, delta > 0]
    proof.algebra("So much for S_j.", (1 + delta) * pulled <= delta * (1 + delta) * time, given)
    given = [time <= pushed, wanted >= 0]
    proof.algebra("So much for the request.", wanted * time <= wanted * pushed, given)


@lemma
def in_one_request(proof: Argument) -> None:
    """First x moves, which adds at most δ times what it pays. Then mass flows."""
    before, moved = _psi(t - 1, E(t - 1)), arrivals(x, t)
    paid = delta * W(j) * moved + _rate(j, t) * duration(t)
    changes = W(j) * _psi(t, E(t)) <= W(j) * before + paid
    proof.show(Statement([*in_a_request(), _is_packed()], changes))
    proof.set_aside(follows_request(t))
    proof.use("The request's coming moves no mass.", payment.the_request_comes())
    follows = _psi(t, 0) <= before + delta * moved
    with sums.termwise(proof, "x moves.", _POINTS, follows, "v") as v:
        old, new, own = x(v, j, t - 1), x(v, j, t), mass(v, j, t - 1)
        adds = new * (delta - y(v, j, t, 0)) <= old * (delta - own) + delta * Max(new - old, 0)
        proof.algebra("δ − y is from 0 to δ.", adds, [y(v, j, t, 0) == own, own >= 0, own <= delta])
    weighted = W(j) * _psi(t, 0) <= W(j) * before + delta * W(j) * moved
    proof.algebra("Multiply by the weight.", weighted, [follows, W(j) > 0])
    proof.set_aside(*in_a_request(), _is_packed())

    def so_far(e: Term) -> Term:
        return W(j) * _psi(t, e) <= W(j) * _psi(t, 0) + _rate(j, t) * duration(t, e)

    with proof.induction("Mass flows, segment by segment.", below(E(t)), so_far) as now:
        known = proof.use("One more follows.", invariants.each_segment(), at(j, t, now))
        proof.set_aside(known.claim)
        proof.use("It keeps to the rate.", in_one_segment(), at(j, t, now))


def _allowance(own_class: Term, last: Operand = T) -> Term:
    """The most that the flow of a class adds to Ψ, up to this time."""
    return Sum(between(1, last), lambda t: _rate(own_class, t) * duration(t))


@lemma
def in_one_class(proof: Argument) -> None:
    """The class's part of Ψ begins at 0, and does not end below 0."""
    risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))
    given = [*the_flow(), solves_lp(INSTANCE, x), CLASSES.has(j)]
    proof.show(Statement(given, delta * (W(j) * risen) + _allowance(j) >= 0))
    proof.consider(j=j)
    proof.set_aside(all_start(), all_are_followed())
    proof.have("The class has a weight.", W(j) > 0)
    with proof.aside():
        proof.use("The class starts spread out.", invariants.each_class_starts())
        sums.pointwise(proof, "y starts with δ where x is.", _POINTS, _psi(0, E(0)) == 0, "v")
    with proof.aside():
        proof.use("The class is always in order.", invariants.always_in_order())
        proof.consider(t=T)
        sums.pointwise(proof, "In the end y ≤ δ.", _POINTS, _psi(T, E(T)) >= 0, "v")
    proof.set_aside(*given)

    def moved(last: Term) -> Term:
        return Sum(between(1, last), lambda t: arrivals(x, t))

    def so_far(t: Term) -> Term:
        return W(j) * _psi(t, E(t)) <= delta * W(j) * moved(t) + _allowance(j, t)

    with proof.induction("Request by request.", below(T), so_far) as now:
        for known in (invariants.each_request(), _x_is_packed()):
            proof.set_aside(proof.use("One more comes.", known, at(j, now + 1)).claim)
        proof.use("It keeps to the bound.", in_one_request(), at(j, now + 1))
    payment.add_up_arrivals(proof, x)
    given = [so_far(T), moved(T) == risen, _psi(T, E(T)) >= 0, W(j) > 0]
    proof.algebra(
        "So all that was added is at least 0.", delta * (W(j) * risen) + _allowance(j) >= 0, given
    )


@lemma
def _x_is_packed(proof: Argument) -> None:
    """(LP), taken at one class and one time."""
    given = [solves_lp(INSTANCE, x), CLASSES.has(j), INSTANCE.times.has(t)]
    proof.show(Statement(given, _is_packed()))
    proof.consider(j=j, t=t)


@lemma
def the_time_is_short(proof: Argument) -> None:
    """As x covers each request, Ψ falls at a rate of at least 1 − ℓδ(1 + δ) = (1 − δ)/2."""
    optimum, time = lp_cost(INSTANCE, x), total_time()
    given = [*the_flow(), solves_lp(INSTANCE, x)]
    proof.show(Statement(given, (1 - delta) * time <= 2 * (delta * optimum)))
    proof.set_aside(*the_flow())
    segment.recall_delta(proof)
    by_time = Sum(
        INSTANCE.request_times, lambda t: Sum(CLASSES, lambda j: _rate(j, t) * duration(t))
    )
    falls = 2 * by_time + (1 - delta) * time <= 0
    with sums.termwise(proof, "Sum over the requests.", INSTANCE.request_times, falls, "t") as now:
        length = duration(now)

        def added(classes: Term) -> Term:
            return Sum(below(classes), lambda j: _rate(j, now) * length)

        def covered(classes: Term) -> Term:
            return Sum(below(classes), lambda j: x(sigma(now), j, now))

        def so_far(j: Term) -> Term:
            return added(j) == length * (delta * (1 + delta) * j - covered(j))

        proof.have("By (2), x covers the request.", covered(ell) >= 1)
        proof.set_aside(*given)
        with proof.induction("Sum over the classes.", CLASSES, so_far) as own:
            more = delta * (1 + delta) * (own + 1) - covered(own + 1)
            adds = added(own) + _rate(own, now) * length == length * more
            one_more = covered(own + 1) == covered(own) + x(sigma(now), own, now)
            proof.algebra("Each adds its rate.", adds, [so_far(own), one_more])
        proof.use("Time does not run back.", payment.no_duration_is_negative(), at(0, now))
        known = [about_delta(), so_far(ell), covered(ell) >= 1, length >= 0]
        proof.algebra("So Ψ falls.", 2 * added(ell) + (1 - delta) * length <= 0, known)
    proof.set_aside(*given)
    paid_for = delta * optimum + Sum(CLASSES, _allowance) >= 0
    with sums.termwise(proof, "Sum over the classes.", CLASSES, paid_for, "j") as own:
        proof.use("Its part of Ψ is never negative.", in_one_class(), {j: own})
    sentence = "The order of the sums does not matter."
    sums.swapped(
        proof, sentence, CLASSES, INSTANCE.request_times, lambda j, t: _rate(j, t) * duration(t)
    )


@lemma
def online_linear(proof: Argument) -> None:
    """The flow pays at a bounded rate, for a time that x pays for."""
    statement = statements.online_linear()
    proof.show(statement)
    proof.set_aside(*statement.given)
    segment.recall_delta(proof)
    time, optimum, paid = total_time(), lp_cost(INSTANCE, x), lp_cost(INSTANCE, scaled)
    proof.use("The flow pays at most ℓ(1 + δ) in a unit of time.", payment.all_classes_pay())
    proof.use("It flows for a short time.", the_time_is_short())
    ratio = rules.fractional_ratio(ell)
    factor = ratio * (delta * (1 - delta)) == 1 + delta
    proof.algebra("The ratio is (1 + δ)/(δ(1 − δ)).", factor, [about_delta()])
    given = [about_delta(), delta * paid <= (1 + delta) * time * ell]
    proof.algebra("ℓ is 1/(2δ).", 2 * delta * (delta * paid) <= (1 + delta) * time, given)
    given = [
        proof.last.claim,
        (1 - delta) * time <= 2 * (delta * optimum),
        delta > 0,
        2 * delta <= 1,
    ]
    proof.algebra("Join the two.", delta * (1 - delta) * paid <= (1 + delta) * optimum, given)
    given = [proof.last.claim, factor, delta > 0, 2 * delta <= 1]
    proof.algebra("Divide.", paid <= ratio * optimum, given)
