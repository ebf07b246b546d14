"""(19) itself: the classes are added up, and then the requests."""

from wkserver_proofs.logic import (
    And,
    Argument,
    If,
    Some,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
)
from wkserver_proofs.logic.shapes import parts_of_sum
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import potential as statements
from wkserver_proofs.statements.flow import (
    CLASSES,
    PLACES,
    WEIGHTS_ARE_POSITIVE,
    delta,
    j,
    mass,
    t,
    the_flow,
)
from wkserver_proofs.statements.model import INSTANCE, T, ell
from wkserver_proofs.statements.potential import (
    against_a_schedule,
    flow_cost,
    is_amortized,
    is_the_logarithm,
    ln,
    potential,
    schedule_cost,
)
from wkserver_proofs.statements.relaxation import ANY_SCHEDULE, occupied
from wkserver_proofs.theorems.flow import invariants, logarithm, payment, segment
from wkserver_proofs.theorems.flow.payment import duration
from wkserver_proofs.theorems.flow.potential import in_one_class
from wkserver_proofs.theorems.flow.segment import about_delta, request
from wkserver_proofs.theorems.general.arithmetic import weighed


def _of_classes(total: Term, classes: Term) -> Term:
    """The part of a sum over the classes that comes from the first so many."""
    summand = parts_of_sum(total).summand
    return Sum(below(classes), lambda j: summand(j))


@lemma
def at_one_request(proof: Argument) -> None:
    """The class j* with which the schedule serves lowers Φ by more than all others raise it."""
    log, time = ln(1 + delta), duration(t)
    given = against_a_schedule()
    not_negative = (flow_cost(t) >= 0) & (schedule_cost(t) >= 0)
    then = is_amortized(t, 3 * ell, log) & not_negative
    proof.show(Statement([*given, INSTANCE.request_times.has(t)], then))
    proof.set_aside(*the_flow(), is_the_logarithm())
    segment.recall_delta(proof)
    serves = Some(CLASSES, lambda j: occupied(request, j, t) == 1)
    with proof.aside():
        proof.consider(t=t)
        star = proof.pick("The schedule serves the request.", serves)
    proof.set_aside(*given)
    proof.use("Time does not run back.", payment.no_duration_is_negative())
    slow, fast = delta * (1 + delta) * time, (delta - 1) * time

    def so_far(j: Term) -> Term:
        change = _of_classes(potential(t), j) - _of_classes(potential(t - 1), j)
        paid, moves = _of_classes(flow_cost(t), j), _of_classes(schedule_cost(t), j)
        allowed = log * moves + slow * j + If(below(j).has(star), fast - slow, 0)
        return And(change <= allowed, paid <= (1 + delta) * time * j, paid >= 0, moves >= 0)

    proof.algebra("Falling is better than rising.", fast <= slow, [time >= 0])
    with proof.induction("Sum over the classes.", CLASSES, so_far) as own:
        proof.set_aside(proof.use("The class flows.", invariants.each_request(), {j: own}).claim)
        invariants.take(proof, "It has no extra servers.", ANY_SCHEDULE[-1], own)
        proof.use("Its part of Φ keeps to its rate.", in_one_class(), {j: own})
        proof.use("It pays at most 1 + δ in a unit of time.", payment.in_one_request(), {j: own})
        sums.one_term(proof, "It pays no less than 0.", payment.arrivals(mass, t, own), 0)
    given = [flow_cost(t) <= (1 + delta) * time * ell, ell >= 1]
    proof.algebra("Divide the cost.", 3 * (flow_cost(t) / (3 * ell)) <= (1 + delta) * time, given)
    net = 1 + delta + 3 * (delta * (1 + delta) * (ell - 1) + delta - 1)
    proof.algebra("δ is ½, or at most ¼.", net <= 0, [about_delta(), (ell == 1) | (ell >= 2)])
    in_time = weighed(proof, "Multiply by the time.", time, net, 0).claim
    pays = (1 + delta) * time + 3 * (slow * ell + fast - slow) <= 0
    proof.algebra("So the fall of Φ pays for that.", pays, [in_time])


@lemma
def it_is_never_negative(proof: Argument) -> None:
    """No term of Φ is negative in the end."""
    proof.show(Statement([*the_flow(), is_the_logarithm()], potential(T) >= 0))
    proof.set_aside(*the_flow(), is_the_logarithm())
    segment.recall_delta(proof)
    with sums.termwise(proof, "Sum over the classes.", CLASSES, potential(T) >= 0, "j") as own:
        invariants.take(proof, "The weight is positive.", WEIGHTS_ARE_POSITIVE, own)
        proof.use("The class is always in order.", invariants.always_in_order(), {j: own})
        proof.consider(t=T)
        of_class = parts_of_sum(potential(T)).summand(own).args[1]
        with sums.termwise(proof, "Sum over the places.", PLACES, of_class >= 0, "v") as v:
            held: Meanings = {logarithm.old: mass(v, own, T)}
            proof.use("A term is not negative.", logarithm.a_height_is_bounded(), held)


@lemma
def eq_19(proof: Argument) -> None:
    """The paper's constants are larger, and the changes of Φ telescope."""
    statement = statements.eq_19()
    proof.show(statement)
    proof.set_aside(*statement.given)
    segment.recall_delta(proof)
    times, small, log = INSTANCE.request_times, ln(1 + delta), ln(1 + 1 / delta)
    proof.algebra("δ is less than 1/δ.", delta <= 1 / delta, [delta > 0, delta <= 1])
    ends: Meanings = {logarithm.a: 1 + delta, logarithm.b: 1 + 1 / delta}
    proof.use("So its logarithm is smaller.", logarithm.it_increases(), ends)
    with proof.fix("t", times) as now:
        proof.use("(19) holds with the small constants.", at_one_request(), {t: now})
        paid, moves = flow_cost(now), schedule_cost(now)
        proof.algebra("4ℓ is more.", paid / (4 * ell) <= paid / (3 * ell), [paid >= 0, ell >= 1])
        proof.algebra(
            "So is ln(1 + 1/δ).", small * moves <= log * moves, [small <= log, moves >= 0]
        )
        both = is_amortized(now, 3 * ell, small) & is_amortized(now, 4 * ell, log)
        proof.have("So it holds with the paper's.", both)

    def spent(last: Term) -> Term:
        return Sum(between(1, last), lambda t: flow_cost(t))

    def allowed(last: Term) -> Term:
        return log * Sum(between(1, last), lambda t: schedule_cost(t)) + potential(0)

    def so_far(t: Term) -> Term:
        return delta * spent(t) <= 2 * (allowed(t) - potential(t))

    with proof.induction("Request by request.", below(T), so_far) as now:
        proof.consider(t=now + 1)
        paid = flow_cost(now + 1)
        proof.algebra("1/(4ℓ) is δ/2.", delta * paid == 2 * (paid / (4 * ell)), [about_delta()])
    proof.use("Φ ends at 0 or more.", it_is_never_negative())
    given = [delta * spent(T) <= 2 * allowed(T), about_delta()]
    proof.algebra("Scale by 2ℓ.", spent(T) / delta <= 8 * ell * ell * allowed(T), given)
