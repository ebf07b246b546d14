"""(20), added up: each class pays at most 1 + δ for each unit of time in which mass flows."""

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Implies,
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
from wkserver_proofs.statements.flow import (
    CLASSES,
    PLACES,
    E,
    all_are_followed,
    delta,
    follows_request,
    j,
    mass,
    scaled,
    t,
    tau,
    the_flow,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, Solution, T, W, ell, lp_cost, rise
from wkserver_proofs.theorems.flow import invariants, segment
from wkserver_proofs.theorems.flow.invariants import in_a_request
from wkserver_proofs.theorems.flow.segment import at, request

_POINTS = INSTANCE.points


def duration(time: Term, segments: Term | None = None) -> Term:
    """For how long mass flows to a request, in all its segments or in the first so many."""
    return Sum(below(E(time) if segments is None else segments), lambda e: tau(time, e))


def total_time(last: Operand = T) -> Term:
    """For how long mass flows, up to this time."""
    return Sum(between(1, last), lambda t: duration(t))


def _arrives(solution: Solution, v: Term, time: Term, own_class: Term = j) -> Term:
    return Max(solution(v, own_class, time) - solution(v, own_class, time - 1), 0)


def arrivals(solution: Solution, time: Term, own_class: Term = j) -> Term:
    """All the mass of the class that comes to a point at this time."""
    return Sum(_POINTS, lambda v: _arrives(solution, v, time, own_class))


def add_up_arrivals(proof: Argument, solution: Solution) -> None:
    """Show that the arrivals of all times are the rises of all points."""
    sentence = "The arrivals of all times are the rises of all points."
    times = INSTANCE.request_times
    sums.swapped(proof, sentence, _POINTS, times, lambda v, t: _arrives(solution, v, t))


@lemma
def the_request_comes(proof: Argument) -> None:
    """What `follows_request` says of the class before any segment."""
    unchanged = All(PLACES, lambda v: y(v, j, t, 0) == mass(v, j, t - 1))
    proof.show(Statement([CLASSES.has(j), follows_request(t)], unchanged))
    proof.consider(j=j)


@lemma
def no_duration_is_negative(proof: Argument) -> None:
    """No segment has a negative length."""
    proof.show(Statement([*the_flow(), INSTANCE.request_times.has(t)], duration(t) >= 0))
    proof.set_aside(*the_flow())
    invariants.take(proof, "The request is followed.", all_are_followed(), t)
    sums.one_term(proof, "Sum over its segments.", duration(t), 0)


@lemma
def in_one_request(proof: Argument) -> None:
    """Only the request gains mass, and each segment pays for its own part of that."""
    is_paid = W(j) * arrivals(mass, t) <= (1 + delta) * duration(t)
    proof.show(Statement(in_a_request(), is_paid))
    proof.set_aside(*in_a_request())

    def gain(events: Term) -> Term:
        return y(request, j, t, events) - y(request, j, t, 0)

    def so_far(e: Term) -> Term:
        others = All(PLACES, lambda v: Implies(request != v, y(v, j, t, e) <= y(v, j, t, 0)))
        return And(others, gain(e) >= 0, W(j) * gain(e) <= (1 + delta) * duration(t, e))

    with proof.induction("Segment by segment.", below(E(t)), so_far) as now:
        known = proof.use("One more follows.", invariants.each_segment(), at(j, t, now))
        proof.set_aside(known.claim)
        proof.use("The other places only lose.", segment.the_closed_form(), at(j, t, now))
        gained = proof.use("The request gains little.", segment.the_gain(), at(j, t, now))
        given = [gained.claim, W(j) * gain(now) <= (1 + delta) * duration(t, now)]
        adds_up = W(j) * gain(now + 1) <= (1 + delta) * (duration(t, now) + tau(t, now))
        proof.algebra("That adds up.", adds_up, given)
    proof.use("The request's coming moves no mass.", the_request_comes())
    sums.single(proof, "Only the request counts.", arrivals(mass, t), request)


@lemma
def one_class_pays(proof: Argument) -> None:
    """Sum over the requests."""
    risen = Sum(_POINTS, lambda v: rise(INSTANCE, scaled, v, j))
    is_paid = delta * (W(j) * risen) <= (1 + delta) * total_time()
    proof.show(Statement([*the_flow(), CLASSES.has(j)], is_paid))
    proof.set_aside(*the_flow())
    times = INSTANCE.request_times
    arrived = Sum(times, lambda t: arrivals(scaled, t))
    in_all = W(j) * delta * arrived <= (1 + delta) * total_time()
    with sums.termwise(proof, "Request by request.", times, in_all, "t") as now:
        proof.set_aside(proof.use("One more comes.", invariants.each_request(), at(j, now)).claim)
        paid = proof.use("It keeps to the bound.", in_one_request(), at(j, now))
        unscaled = delta * arrivals(scaled, now) == arrivals(mass, now)
        with sums.termwise(proof, "Undo the scaling.", _POINTS, unscaled, "v") as v:
            alike = delta * _arrives(scaled, v, now) == _arrives(mass, v, now)
            proof.algebra("δ is positive.", alike, [delta > 0])
        regrouped = W(j) * delta * arrivals(scaled, now) <= (1 + delta) * duration(now)
        proof.algebra("Regroup.", regrouped, [paid.claim, unscaled])
    add_up_arrivals(proof, scaled)
    proof.algebra("Regroup.", is_paid, [in_all, arrived == risen])


@lemma
def all_classes_pay(proof: Argument) -> None:
    """Before scaling, the flow costs at most ℓ(1 + δ) times the time for which it flows."""
    most = (1 + delta) * total_time()
    proof.show(Statement(the_flow(), delta * lp_cost(INSTANCE, scaled) <= most * ell))
    proof.set_aside(*the_flow())

    def so_far(j: Term) -> Term:
        paid = Sum(below(j), lambda j: W(j) * Sum(_POINTS, lambda v: rise(INSTANCE, scaled, v, j)))
        return delta * paid <= most * j

    with proof.induction("Sum over the classes.", CLASSES, so_far) as own:
        proof.use("Each pays as much at most.", one_class_pays(), {j: own})
