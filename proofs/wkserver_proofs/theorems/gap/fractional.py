"""Lemma 3.1 for any sizes, repetitions and masses: the solution is feasible, and what it costs."""

from wkserver_proofs.logic import (
    INT,
    All,
    Argument,
    Count,
    If,
    Max,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements.algorithm_one import (
    SPREAD,
    TREE,
    L,
    R,
    call_at,
    calls,
    is_generated,
    masses_fit,
    moved_mass,
    mu,
    s,
    servers_called,
    span,
    subsets,
)
from wkserver_proofs.statements.combinatorics import Product
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    W,
    ell,
    is_valid,
    k,
    lp_cost,
    n,
    placed,
    rise,
    sigma,
    solves_lp,
    start,
    starts_on,
)
from wkserver_proofs.theorems.gap import call_sets
from wkserver_proofs.theorems.gap import calls as tree
from wkserver_proofs.theorems.gap.call_sets import inside
from wkserver_proofs.theorems.gap.calls import SHRINKS, count_calls
from wkserver_proofs.theorems.general.arithmetic import divided, weighed
from wkserver_proofs.theorems.general.counting import pigeonhole

j, t, h = variables("j t h", INT)
x = SPREAD
_POINTS, _CLASSES = INSTANCE.points, INSTANCE.classes
_FITS = (SHRINKS, n == TREE.n, T == TREE.T)
ANY_SPREAD = (is_valid(INSTANCE), SHRINKS, is_generated(INSTANCE, TREE), masses_fit(SPREAD))


def _total(j: Operand, t: Operand) -> Term:
    return Sum(_POINTS, lambda v: x(v, j, t))


@lemma
def _the_mass_of_a_class(proof: Argument) -> None:
    """From time 1 on, class j has μ(j) on each of the s(j) points of a call."""
    call = call_at(TREE, j, t)
    given = [*_FITS, _CLASSES.has(j), INSTANCE.request_times.has(t)]
    proof.show(Statement(given, tree.is_call(j, call) & (_total(j, t) == mu(j) * s(j))))
    count_calls(proof, j)
    for guess in (0, calls(TREE, j)):
        divided(proof, "A call is running.", t - 1, span(TREE, j), guess)
    proof.use("It has s(j) points.", call_sets.sets_have_their_size(), {tree.r: j, tree.c: call})
    size = Count(_POINTS, lambda v: inside(j, call, v))
    sums.pointwise(proof, "Each has the same mass.", _POINTS, _total(j, t) == mu(j) * size, "v")


@lemma
def _the_rise_of_a_class(proof: Argument) -> None:
    """Mass rises only as a call begins, and then by no more than there is."""
    mass = mu(j) * s(j)
    risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))
    bounded = (risen >= 0) & (risen <= calls(TREE, j) * mass)
    proof.show(Statement([*_FITS, _CLASSES.has(j), mu(j) >= 0], bounded))

    def step(v: Term, t: Term) -> Term:
        return Max(x(v, j, t) - x(v, j, t - 1), 0)

    def so_far(stop: Term) -> Term:
        total = Sum(Range(1, stop), lambda t: Sum(_POINTS, lambda v: step(v, t)))
        return (total >= 0) & (total <= (call_at(TREE, j, stop - 1) + 1) * mass)

    count_calls(proof, j)
    proof.set_aside(SHRINKS)
    length = span(TREE, j)
    divided(proof, "At time 0, no call has begun.", -1, length, -1)
    with proof.induction("Time by time.", INSTANCE.request_times, so_far, name="t") as now:
        last, call = call_at(TREE, j, now - 1), call_at(TREE, j, now)
        proof.use("The class has its mass.", _the_mass_of_a_class(), {t: now})
        rises = Sum(_POINTS, lambda v: step(v, now))
        at_most = (rises >= 0) & (rises <= If(call == last, 0, _total(j, now)))
        sums.pointwise(proof, "Within a call, nothing moves.", _POINTS, at_most, "v")
        divided(proof, "Take the last time's call.", now - 1 - 1, length)
        divided(proof, "The present one is no earlier.", now - 1, length, last)
        paid_for = (call + 1) * mass >= (last + 1) * mass + If(call == last, 0, mass)
        is_later = (call == last) | (call >= last + 1)
        proof.algebra("A new call allows for that.", paid_for, [is_later, mass >= 0])
    begun = call_at(TREE, j, T + 1 - 1) + 1
    divided(proof, "No more calls begin than there are.", T - 1, length, calls(TREE, j))
    given = [begun <= calls(TREE, j), mass >= 0]
    proof.algebra("Multiply.", begun * mass <= calls(TREE, j) * mass, given)
    sums.swapped(proof, "Sum point by point instead.", _POINTS, INSTANCE.request_times, step)


@lemma
def the_solution_is_feasible(proof: Argument) -> None:
    """Each class has mass on the request, as that lies in the sets of all running calls."""
    proof.show(Statement(ANY_SPREAD, solves_lp(INSTANCE, x)))
    proof.set_aside(SHRINKS)
    with proof.fix("j", _CLASSES) as own:
        proof.set_aside(is_generated(INSTANCE, TREE))
        with proof.aside():

            def is_start(v: Term) -> Term:
                return starts_on(INSTANCE, own, v)

            pigeonhole(
                proof, "A start has a server.", n, is_start, placed(own), lambda i: start(own, i)
            )
            at_first = _total(own, 0) == Count(_POINTS, is_start)
            sums.pointwise(proof, "Each start has mass 1.", _POINTS, at_first, "v")
            proof.have("So (1) holds at time 0.", _total(own, 0) <= k(own))
        with proof.fix("t", INSTANCE.times) as now:
            with proof.suppose(now >= 1):
                proof.use("The class has its mass.", _the_mass_of_a_class(), {j: own, t: now})
            proof.have("So (1) holds.", _total(own, now) <= k(own))
    with proof.fix("t", INSTANCE.request_times) as now:
        proof.set_aside(is_valid(INSTANCE))
        proof.use(
            "The request is in each set.", call_sets.requests_are_inside(), {call_sets.t: now}
        )
        found = Sum(_CLASSES, lambda j: x(sigma(now), j, now))
        all_there = found == Sum(_CLASSES, lambda j: mu(j))
        with sums.termwise(proof, "Each class has mass there.", _CLASSES, all_there, "j") as own:
            proof.consider(r=own)
        proof.have("So (2) holds.", found >= 1)


@lemma
def the_cost(proof: Argument) -> None:
    """At worst, each call moves all the mass of its class."""
    cost = lp_cost(INSTANCE, x)
    bounded = (cost >= 0) & (cost <= moved_mass(x))
    proof.show(Statement(ANY_SPREAD, bounded))
    proof.set_aside(SHRINKS, is_generated(INSTANCE, TREE))
    with sums.termwise(proof, "Sum over the classes.", _CLASSES, bounded, "j") as own:
        risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, own))
        most = calls(TREE, own) * (mu(own) * s(own))
        proof.use("Each call moves its class.", _the_rise_of_a_class(), {j: own})
        weighed(proof, "Weigh that.", W(own), risen, most)


@lemma
def repetitions_cancel(proof: Argument) -> None:
    """If the weights fall by the factors L, then from class h on the cost has no factor L."""
    from_h = Range(h, ell)
    given = [
        h >= 0,
        All(from_h, lambda j: mu(j) * s(j) == k(j)),
        All(Range(h, ell - 1), lambda j: W(j) == L(j) * W(j + 1)),
    ]
    unit = W(h) * calls(TREE, h)
    cancelled = moved_mass(x, h) == unit * servers_called(INSTANCE, TREE, h)
    proof.show(Statement(given, cancelled))

    def choices(j: Term) -> Term:
        return Product(Range(h, j), lambda r: subsets(TREE, r))

    def cancels(j: Term) -> Term:
        return W(j) * calls(TREE, j) == unit * choices(j)

    with proof.induction("Depth by depth.", Range(h, ell - 1), cancels, throughout=True) as i:
        B, earlier = subsets(TREE, i), Product(below(i), TREE.fan)
        deeper = W(i + 1) * (R * (earlier * (L(i) * B)))
        falls = W(i) == L(i) * W(i + 1)
        proof.algebra("L cancels.", deeper == W(i) * calls(TREE, i) * B, [falls])
        proof.algebra("Regroup.", unit * choices(i) * B == unit * (choices(i) * B))
    with sums.termwise(proof, "Sum over the classes.", from_h, cancelled, "j") as i:
        own = W(i) * (calls(TREE, i) * (mu(i) * s(i)))
        given = [cancels(i), mu(i) * s(i) == k(i)]
        proof.algebra("Regroup.", own == unit * (k(i) * choices(i)), given)
