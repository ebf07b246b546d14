"""(LP2) has the value of (LP)."""

from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Min,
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
    Intervals,
    ends_after,
    in_intervals,
    interval_mass,
    least,
    lp2_cost,
    remaining,
    solves_lp2,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, T, k, lp_cost, rise, sigma, starts_on, x
from wkserver_proofs.theorems.forms import capping
from wkserver_proofs.theorems.general.arithmetic import first_term

v, j, a, t = variables("v j a t", INT)
_CLASSES, _POINTS, _REQUEST_TIMES = INSTANCE.classes, INSTANCE.points, INSTANCE.request_times


def _outlasting(y: Intervals, v: Term, j: Term, a: Operand, t: Operand) -> Term:
    """The mass of the intervals that begin at time a and end after time t."""
    return Sum(ends_after(t), lambda b: y(v, j, a, b))


@lemma
def mass_grows_by_new_intervals(proof: Argument) -> None:
    """The mass at time t is not negative, and is at most that before and what begins at t."""
    begun, now, before = (
        _outlasting(y, v, j, t, t),
        *(interval_mass(y, v, j, u) for u in (t, t - 1)),
    )
    is_mass = All(INSTANCE.times, lambda a: All(ends_after(a), lambda b: y(v, j, a, b) >= 0))
    grows = And(begun >= 0, now >= 0, now <= before + begun)
    proof.show(Statement([is_mass, _REQUEST_TIMES.has(t)], grows))

    def so_far(a: Term) -> Term:
        staying = Sum(below(a), lambda a: _outlasting(y, v, j, a, t))
        return (staying >= 0) & (staying <= Sum(below(a), lambda a: _outlasting(y, v, j, a, t - 1)))

    with proof.induction("Earlier intervals can only end.", below(t), so_far) as a:
        first_term(proof, "Some end at time t.", _outlasting(y, v, j, a, t - 1))
        sums.one_term(proof, "The others stay.", _outlasting(y, v, j, a, t), t + 1)
        proof.consider(b=t)
    sums.one_term(proof, "No new interval is negative.", begun, t + 1, a=t)
    proof.unfold("Add those.", now)


@lemma
def from_lp2(proof: Argument) -> None:
    """Mass rises only where intervals begin."""
    statement = statements.from_lp2()
    proof.show(statement)
    with proof.fix("j", _CLASSES) as own_class, proof.fix("v", _POINTS) as own_point:
        with proof.suppose(~starts_on(INSTANCE, own_class, own_point)):
            from_time_0 = _outlasting(y, own_point, own_class, 0, 0)
            sums.pointwise(proof, "None begins at 0.", ends_after(0), from_time_0 == 0, "b")
            proof.have("So it begins empty.", interval_mass(y, own_point, own_class, 0) == 0)
    with (
        proof.fix("j", _CLASSES) as own_class,
        proof.fix("v", _POINTS) as own_point,
        proof.fix("t", _REQUEST_TIMES) as now,
    ):
        place: Meanings = {v: own_point, j: own_class, t: now}
        proof.use("Mass grows by new intervals.", mass_grows_by_new_intervals(), place)
    masses: Meanings = {
        capping.mass: lambda v, j, t: interval_mass(y, v, j, t),
        capping.arriving: lambda v, j, t: _outlasting(y, v, j, t, t),
    }
    with proof.aside():
        proof.set_aside(solves_lp2(y))
        proof.use("Those bound the cost.", capping.capped_masses_rise_by_what_arrives(), masses)
    proof.set_aside(*statement.given)
    proof.use("The capped masses solve (LP).", capping.capped_masses_are_feasible(), masses)


@lemma
def the_least_mass(proof: Argument) -> None:
    """The least mass from a to t is the smaller of that at a, and of the least after a."""

    def so_far(t: Term) -> Term:
        return least(v, j, a, t) == If(t == a, x(v, j, a), Min(x(v, j, a), least(v, j, a + 1, t)))

    proof.show(Statement([a <= t], so_far(t)))
    with proof.induction("Time by time.", Range(a, t), so_far):
        pass


@lemma
def the_slices_add_up(proof: Argument) -> None:
    """The intervals from a that end after t have all that remains at time t."""
    adds_up = _outlasting(in_intervals, v, j, a, t) == remaining(v, j, a, t)
    proof.show(Statement([t <= T], adds_up))

    def so_far(b: Term) -> Term:
        ended = Sum(Range(t + 1, b), lambda b: in_intervals(v, j, a, b))
        return ended == remaining(v, j, a, t) - remaining(v, j, a, b - 1)

    with proof.induction("The sum telescopes.", ends_after(t), so_far):
        pass


@lemma
def the_intervals_give_x(proof: Argument) -> None:
    """(4) leads back to x."""
    is_mass = All(INSTANCE.times, lambda t: x(v, j, t) >= 0)
    gives_x = interval_mass(in_intervals, v, j, t) == x(v, j, t)
    proof.show(Statement([is_mass, INSTANCE.times.has(t)], gives_x))

    def is_positive(u: Term) -> Term:
        return least(v, j, 0, u) >= 0

    def so_far(a: Term) -> Term:
        earlier = Sum(below(a), lambda a: _outlasting(in_intervals, v, j, a, t))
        return earlier == If(a == 0, 0, least(v, j, a - 1, t))

    with proof.induction("No mass is negative.", below(t), is_positive):
        pass
    with proof.induction(
        "What came by a and remains is the least since.", between(0, t), so_far
    ) as u:
        proof.use("Add what came at a.", the_slices_add_up(), {a: u})
        proof.use("That is what a − 1 lacked.", the_least_mass(), {a: u - 1})


@lemma
def the_slices_are_allowed(proof: Argument) -> None:
    """Mass only leaves, and none comes at time 0 to a point that has none then."""

    def is_allowed(b: Term) -> Term:
        piece = in_intervals(v, j, a, b)
        return (piece >= 0) & Implies((a == 0) & (x(v, j, 0) == 0), piece == 0)

    proof.show(Statement([], All(ends_after(a), is_allowed)))
    with proof.fix("b", ends_after(a)) as b:
        proof.unfold("The least mass only falls.", least(v, j, a, b), b)
        proof.use("It is at most that at time a.", the_least_mass(), {t: b - 1})
        proof.have("So the slice is allowed.", is_allowed(b))


@lemma
def the_slices_solve_lp2(proof: Argument) -> None:
    """They have the masses of x, and so they keep its constraints."""
    proof.show(Statement(statements.from_lp().given, solves_lp2(in_intervals)))
    with proof.fix("j", _CLASSES) as own, proof.fix("t", _REQUEST_TIMES) as now:
        total = Sum(_POINTS, lambda v: interval_mass(in_intervals, v, own, now))
        agree = total == Sum(_POINTS, lambda v: x(v, own, now))
        with sums.termwise(proof, "Sum over the points.", _POINTS, agree, "v") as place:
            proof.use("(4) gives x.", the_intervals_give_x(), {v: place, j: own, t: now})
        proof.have("So (1) is (6).", total <= k(own))
    is_packed = proof.last.claim
    proof.set_aside(is_packed)
    with proof.fix("t", _REQUEST_TIMES) as now:
        total = Sum(_CLASSES, lambda j: interval_mass(in_intervals, sigma(now), j, now))
        agree = total == Sum(_CLASSES, lambda j: x(sigma(now), j, now))
        with sums.termwise(proof, "Sum over the classes.", _CLASSES, agree, "j") as own:
            proof.use("(4) gives x.", the_intervals_give_x(), {v: sigma(now), j: own, t: now})
        proof.have("So (2) is (5).", total >= 1)
    proof.set_aside(proof.last.claim)
    with proof.fix("j", _CLASSES) as own, proof.fix("v", _POINTS) as place, proof.fix("a") as begin:
        proof.use("Each slice is allowed.", the_slices_are_allowed(), {v: place, j: own, a: begin})
    proof.consider(a=0)


@lemma
def the_slices_cost_the_rise(proof: Argument) -> None:
    """The intervals that begin at a time have the mass that comes then."""
    proof.show(Statement([], lp2_cost(in_intervals) == lp_cost(INSTANCE, x)))
    same_cost = lp2_cost(in_intervals) == lp_cost(INSTANCE, x)

    def begun(v: Term, j: Term) -> Term:
        return Sum(_REQUEST_TIMES, lambda a: _outlasting(in_intervals, v, j, a, a))

    with sums.termwise(proof, "Sum over the classes.", _CLASSES, same_cost, "j") as own:
        risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, own))
        of_class = Sum(_POINTS, lambda v: begun(v, own)) == risen
        with sums.termwise(proof, "Sum over the points.", _POINTS, of_class, "v") as place:
            on_point = begun(place, own) == rise(INSTANCE, x, place, own)
            with sums.termwise(proof, "Sum over the times.", _REQUEST_TIMES, on_point, "t") as now:
                proof.use(
                    "Add the slices.", the_slices_add_up(), {v: place, j: own, a: now, t: now}
                )
