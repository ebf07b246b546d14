"""The compact form has the value of (LP)."""

from functools import partial

from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Max,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import forms as statements
from wkserver_proofs.statements.forms import (
    COMPACTED,
    Compact,
    compact_cost,
    compact_mass,
    dropped,
    free,
    has_no_debt,
    kept,
    loaded,
    solves_compact,
    unmoved,
    waiting,
    z,
)
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, k, lp_cost, rise, sigma, x
from wkserver_proofs.theorems.forms import capping, intervals
from wkserver_proofs.theorems.general.arithmetic import downwards

v, j, t = variables("v j t", INT)
_CLASSES, _POINTS, _REQUEST_TIMES = INSTANCE.classes, INSTANCE.points, INSTANCE.request_times
_REQUESTS_ARE_POINTS = All(_REQUEST_TIMES, lambda t: _POINTS.has(sigma(t)))
_OF_X: Meanings = {kept: COMPACTED.kept, loaded: COMPACTED.loaded}


def _arriving(z: Compact, v: Term, j: Term, t: Term) -> Term:
    return If(sigma(t) == v, z.loaded(j, t), 0)


_mass, _loads = partial(compact_mass, z), partial(_arriving, z)


def _total(z: Compact, j: Term, t: Operand) -> Term:
    return Sum(_POINTS, lambda v: compact_mass(z, v, j, t))


def _all_loaded(z: Compact, j: Term) -> Term:
    return Sum(_REQUEST_TIMES, lambda t: z.loaded(j, t))


def _all_arrived(z: Compact, j: Term) -> Term:
    return Sum(_POINTS, lambda v: Sum(_REQUEST_TIMES, lambda t: _arriving(z, v, j, t)))


@lemma
def mass_waits_for_a_request(proof: Argument) -> None:
    """What waits before time t is kept for the request then, or waits on."""
    waits = waiting(z, v, j, t - 1) == If(sigma(t) == v, kept(j, t), waiting(z, v, j, t))
    proof.show(Statement([t <= T], waits))
    proof.unfold("Look back one more request.", waiting(z, v, j, t - 1), T - t)


@lemma
def the_free_mass_is_the_rest(proof: Argument) -> None:
    """The free mass and that on the points add up to k_j."""

    def adds_up(t: Term) -> Term:
        return free(z, j, t) == k(j) - _total(z, j, t)

    def all_waiting(t: Operand) -> Term:
        return Sum(_POINTS, lambda v: waiting(z, v, j, t))

    def so_far(t: Term) -> Term:
        change = Sum(Range(1, t), lambda u: loaded(j, u)) - Sum(
            Range(1, t), lambda u: dropped(z, j, u)
        )
        return all_waiting(t - 1) == all_waiting(0) + change

    proof.show(Statement([_REQUESTS_ARE_POINTS], All(_REQUEST_TIMES, adds_up)))
    with proof.fix("t", _REQUEST_TIMES) as now:
        at = sigma(now)
        sums.changed(proof, "One point gains.", all_waiting(now - 1), _total(z, j, now), at)
        with proof.fix("v", _POINTS) as place:
            proof.use("Mass waits.", mass_waits_for_a_request(), {v: place, t: now})
        sums.changed(proof, "That point then loses.", _total(z, j, now), all_waiting(now), at)
        before = _total(z, j, now) == all_waiting(now - 1) + loaded(j, now)
        after = all_waiting(now) == _total(z, j, now) - dropped(z, j, now)
        proof.have("Mass is loaded, and then dropped.", before & after, v=at)
    with proof.induction("The changes add up.", _REQUEST_TIMES, so_far, throughout=True):
        pass
    with proof.fix("t", _REQUEST_TIMES) as now:
        proof.unfold("Count the latest load.", Sum(between(1, now), lambda u: loaded(j, u)))
        proof.have("The rest is free.", adds_up(now))


@lemma
def loads_arrive_on_their_requests(proof: Argument) -> None:
    """Counting the loads point by point gives all of them."""
    proof.show(Statement([_REQUESTS_ARE_POINTS], _all_arrived(z, j) == _all_loaded(z, j)))

    def at_time(t: Term) -> Term:
        return Sum(_POINTS, lambda v: _arriving(z, v, j, t))

    sums.swapped(
        proof, "Count by times.", _POINTS, _REQUEST_TIMES, lambda v, t: _arriving(z, v, j, t)
    )
    agree = Sum(_REQUEST_TIMES, at_time) == _all_loaded(z, j)
    with sums.termwise(proof, "Sum over the times.", _REQUEST_TIMES, agree, "t") as now:
        sums.single(proof, "One point is requested.", at_time(now), sigma(now))


@lemma
def mass_grows_by_loads(proof: Argument) -> None:
    """No mass on a point is negative, and no more waits than was there."""

    def is_sound(t: Term) -> Term:
        mass = compact_mass(z, v, j, t)
        on_request = Implies(sigma(t) == v, mass == kept(j, t) + loaded(j, t))
        return And(mass >= 0, waiting(z, v, j, t) <= mass, on_request)

    def is_mass(t: Term) -> Term:
        return And(kept(j, t) >= 0, loaded(j, t) >= 0, dropped(z, j, t) >= 0)

    proof.show(Statement([All(_REQUEST_TIMES, is_mass)], All(_REQUEST_TIMES, is_sound)))
    with downwards(
        proof, "None waits in debt.", below(T), lambda t: waiting(z, v, j, t) >= 0
    ) as now:
        proof.use("Mass waits.", mass_waits_for_a_request(), {t: now + 1})
    with proof.fix("t", _REQUEST_TIMES) as now:
        proof.use("Mass waits.", mass_waits_for_a_request(), {t: now})
        proof.have("It changes only on the request.", is_sound(now))


@lemma
def from_compact(proof: Argument) -> None:
    """Mass rises only where it is loaded."""
    proof.show(statements.from_compact())
    with proof.fix("j", _CLASSES) as own:
        proof.use("Free mass is the rest.", the_free_mass_is_the_rest(), {j: own})
        proof.have("So it is packed.", All(_REQUEST_TIMES, lambda t: _total(z, own, t) <= k(own)))
    proof.set_aside(proof.last.claim)
    with proof.fix("j", _CLASSES) as own, proof.fix("v", _POINTS) as place:
        proof.use("Mass grows by loads.", mass_grows_by_loads(), {v: place, j: own})
    with proof.fix("t", _REQUEST_TIMES) as now:
        total = Sum(_CLASSES, lambda j: compact_mass(z, sigma(now), j, now))
        agree = total == Sum(_CLASSES, lambda j: kept(j, now) + loaded(j, now))
        with sums.termwise(proof, "The request has what is kept or loaded.", _CLASSES, agree, "j"):
            proof.consider(v=sigma(now))
        proof.have("So it is covered.", total >= 1)
    proof.set_aside(proof.last.claim)
    masses: Meanings = {
        capping.mass: _mass,
        capping.arriving: _loads,
    }
    with proof.fix("j", _CLASSES) as own, proof.fix("v", _POINTS) as place:
        with proof.fix("t", _REQUEST_TIMES) as now:
            grows = capping.grows_by_arrivals(_mass, _loads, place, own, now)
            proof.have("Only a load adds to it.", grows, t=now - 1)
    proof.set_aside(solves_compact(z), proof.last.claim)
    proof.use("The capped masses solve (LP).", capping.capped_masses_are_feasible(), masses)
    proof.set_aside(proof.last.claim)
    proof.use("The loads bound the cost.", capping.capped_masses_rise_by_what_arrives(), masses)
    with proof.fix("j", _CLASSES) as own:
        proof.use("Each load arrives once.", loads_arrive_on_their_requests(), {j: own})
    capping.weigh(proof, lambda j: _all_arrived(z, j), lambda j: _all_loaded(z, j))


@lemma
def only_unmoved_mass_waits(proof: Argument) -> None:
    """What x keeps for a later request is there all along."""

    def is_there(t: Term) -> Term:
        return waiting(COMPACTED, v, j, t) <= unmoved(v, j, t)

    def is_part(t: Term) -> Term:
        return (unmoved(v, j, t) >= 0) & (unmoved(v, j, t) <= x(v, j, t))

    def is_sound(t: Term) -> Term:
        mass = compact_mass(COMPACTED, v, j, t)
        masses = COMPACTED.kept(j, t), COMPACTED.loaded(j, t), dropped(COMPACTED, j, t)
        return (mass <= x(v, j, t)) & Implies(sigma(t) == v, And(*(own >= 0 for own in masses)))

    is_mass = All(INSTANCE.times, lambda t: x(v, j, t) >= 0)
    has_no_head_start = waiting(COMPACTED, v, j, 0) <= x(v, j, 0)
    proof.show(Statement([T >= 0, is_mass], has_no_head_start & All(_REQUEST_TIMES, is_sound)))
    with proof.induction("Unmoved mass is part of x.", below(T), is_part, throughout=True):
        pass
    proof.consider(t=[0, T])
    with downwards(proof, "It only falls until the next request.", below(T), is_there) as now:
        proof.use("Mass waits.", mass_waits_for_a_request(), _OF_X | {t: now + 1})
        proof.unfold("Go on one request.", unmoved(v, j, now + 1), now + 1)
    with proof.fix("t", _REQUEST_TIMES) as now:
        proof.use("Mass waits.", mass_waits_for_a_request(), _OF_X | {t: now})
        proof.unfold("A request renews the unmoved mass.", unmoved(v, j, now), now)
        proof.have("So no more is kept than x has.", is_sound(now), t=now - 1)


@lemma
def the_compacted_masses_are_feasible(proof: Argument) -> None:
    """They are x on each request, and at most x elsewhere."""
    proof.show(Statement(statements.from_lp().given, solves_compact(COMPACTED)))
    with proof.fix("t", _REQUEST_TIMES) as now:
        total = Sum(_CLASSES, lambda j: COMPACTED.kept(j, now) + COMPACTED.loaded(j, now))
        agree = total == Sum(_CLASSES, lambda j: x(sigma(now), j, now))
        with proof.only():
            sums.pointwise(proof, "The request has all of x.", _CLASSES, agree, "j")
        proof.have("So (2) covers it.", total >= 1)
    proof.set_aside(proof.last.claim)
    with proof.fix("j", _CLASSES) as own, proof.fix("v", _POINTS) as place:
        proof.use("Only unmoved mass waits.", only_unmoved_mass_waits(), {v: place, j: own})
    with proof.fix("j", _CLASSES) as own, proof.fix("t", _REQUEST_TIMES) as now:
        fits = _total(COMPACTED, own, now) <= Sum(_POINTS, lambda v: x(v, own, now))
        sums.pointwise(proof, "Sum over the points.", _POINTS, fits, "v")
        proof.use("Free mass is the rest.", the_free_mass_is_the_rest(), _OF_X | {j: own})
        proof.have("By (1), that is not negative.", has_no_debt(COMPACTED, own, now), v=sigma(now))
    proof.set_aside(proof.last.claim)


@lemma
def the_loads_are_rises(proof: Argument) -> None:
    """Mass that is loaded has come since the point's last request."""
    proof.show(Statement([is_valid(INSTANCE)], compact_cost(COMPACTED) <= lp_cost(INSTANCE, x)))

    def risen(j: Term) -> Term:
        return Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))

    with proof.fix("j", _CLASSES) as own:
        of_class = _all_arrived(COMPACTED, own) <= risen(own)
        with sums.termwise(proof, "Sum over the points.", _POINTS, of_class, "v") as place:

            def so_far(t: Term) -> Term:
                arrived = Sum(Range(1, t), lambda t: _arriving(COMPACTED, place, own, t))
                come = Sum(Range(1, t), lambda t: Max(x(place, own, t) - x(place, own, t - 1), 0))
                ahead = x(place, own, t - 1) - unmoved(place, own, t - 1)
                return (ahead >= 0) & (arrived + ahead <= come)

            with proof.induction("The rise pays for the loads.", _REQUEST_TIMES, so_far) as now:
                proof.unfold("Go on one request.", unmoved(place, own, now), now)
        proof.use("Each load arrives once.", loads_arrive_on_their_requests(), _OF_X | {j: own})
        proof.have("So the class loads no more.", _all_loaded(COMPACTED, own) <= risen(own))
    capping.weigh(proof, lambda j: _all_loaded(COMPACTED, j), risen)


@lemma
def from_lp(proof: Argument) -> None:
    """Cut x into slices for (LP2), and keep what stays unmoved for the compact form."""
    proof.show(statements.from_lp())
    proof.use("The slices solve (LP2).", intervals.the_slices_solve_lp2())
    proof.use("They cost what x does.", intervals.the_slices_cost_the_rise())
    proof.use("The kept and loaded masses are feasible.", the_compacted_masses_are_feasible())
    proof.use("They cost no more than x.", the_loads_are_rises())
