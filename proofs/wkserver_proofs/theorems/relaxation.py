"""A schedule gives a solution of (LP) that costs no more."""

from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    Argument,
    Count,
    If,
    Max,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements import relaxation as statements
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    W,
    cost,
    f,
    k,
    lp_cost,
    moves,
    rise,
    servers,
    sigma,
    solves_lp,
    starts_on,
)
from wkserver_proofs.statements.relaxation import ANY_SCHEDULE, occupied
from wkserver_proofs.theorems.general.arithmetic import weighed

(size,) = variables("size", INT)
place, is_chosen = Symbol("place", INT, INT), Symbol("is_chosen", INT, BOOL)
mass = Symbol("mass", INT, REAL)
_CLASSES, _POINTS = INSTANCE.classes, INSTANCE.points


@lemma
def a_server_is_on_one_point(proof: Argument) -> None:
    """Masses of at most 1, and only under chosen servers, add up to at most their number."""
    team = below(size)

    def is_on(i: Term, v: Term) -> Term:
        return is_chosen(i) & (place(i) == v)

    def chosen_on(v: Term) -> Term:
        return Count(team, lambda i: is_on(i, v))

    def points_under(i: Term) -> Term:
        return Count(_POINTS, lambda v: is_on(i, v))

    under_servers = All(_POINTS, lambda v: mass(v) <= If(Some(team, lambda i: is_on(i, v)), 1, 0))
    total, chosen = Sum(_POINTS, lambda v: mass(v)), Count(team, lambda i: is_chosen(i))
    proof.show(Statement([under_servers], total <= chosen))

    by_points = total <= Sum(_POINTS, chosen_on)
    with sums.termwise(proof, "Count the servers point by point.", _POINTS, by_points, "v") as v:
        with proof.suppose(mass(v) > 0):
            i = proof.pick("The point has a server.", Some(team, lambda i: is_on(i, v)))
            sums.one_term(proof, "That one is counted.", chosen_on(v), i)
        proof.have("So the count is at least the mass.", mass(v) <= chosen_on(v))
    sums.swapped(proof, "Count by servers.", _POINTS, team, lambda v, i: If(is_on(i, v), 1, 0))
    by_servers = Sum(team, points_under) <= chosen
    with sums.termwise(proof, "Each counts at most once.", team, by_servers, "i") as i:
        sums.single(proof, "It has one place.", points_under(i), place(i))


@lemma
def the_masses_are_feasible(proof: Argument) -> None:
    """They begin at the start, and keep (1) and (2)."""
    proof.show(Statement(ANY_SCHEDULE, solves_lp(INSTANCE, occupied)))
    with proof.fix("j", _CLASSES) as j, proof.fix("v", _POINTS) as v:
        at_the_start = occupied(v, j, 0) == If(starts_on(INSTANCE, j, v), 1, 0)
        proof.have("The schedule begins at the start.", at_the_start)

    with proof.fix("j", _CLASSES) as j, proof.fix("t", INSTANCE.times) as t:
        with proof.only():
            proof.use(
                "The class has no more mass than servers.",
                a_server_is_on_one_point(),
                {
                    size: servers(j),
                    place: lambda i: f(j, i, t),
                    is_chosen: lambda i: True,
                    mass: lambda v: occupied(v, j, t),
                },
            )
        proof.have("That is (1).", Sum(_POINTS, lambda v: occupied(v, j, t)) <= k(j))

    with proof.fix("t", INSTANCE.request_times) as t:
        serves = Some(_CLASSES, lambda j: occupied(sigma(t), j, t) == 1)
        j = proof.pick("Some class serves the request.", serves)
        covered = Sum(_CLASSES, lambda j: occupied(sigma(t), j, t))
        sums.one_term(proof, "Its mass counts.", covered, j)
        proof.have("That is (2).", covered >= 1)


@lemma
def the_masses_rise_by_moves(proof: Argument) -> None:
    """Mass rises on a point only when a server comes to it."""
    is_cheap = lp_cost(INSTANCE, occupied) <= cost(INSTANCE, SCHEDULE)
    proof.show(Statement([All(_CLASSES, lambda j: W(j) >= 0)], is_cheap))
    times = INSTANCE.request_times
    with sums.termwise(proof, "Sum over the classes.", _CLASSES, is_cheap, "j") as j:

        def gain(v: Term, t: Term) -> Term:
            return Max(occupied(v, j, t) - occupied(v, j, t - 1), 0)

        moved = moves(INSTANCE, SCHEDULE, j)
        in_turn = Sum(times, lambda t: Sum(_POINTS, lambda v: gain(v, t))) <= moved
        with sums.termwise(proof, "Sum over the times.", times, in_turn, "t") as t:
            proof.use(
                "A server that moves raises the mass on at most one point.",
                a_server_is_on_one_point(),
                {
                    size: servers(j),
                    place: lambda i: f(j, i, t),
                    is_chosen: lambda i: f(j, i, t) != f(j, i, t - 1),
                    mass: lambda v: gain(v, t),
                },
            )
        sums.swapped(proof, "Sum point by point.", _POINTS, times, gain)
        risen = Sum(_POINTS, lambda v: rise(INSTANCE, occupied, v, j))
        weighed(proof, "Weigh both.", W(j), risen, moved)


@lemma
def relaxation(proof: Argument) -> None:
    """Put mass 1 wherever the schedule has a server."""
    proof.show(statements.relaxation())
    proof.use("The masses solve (LP).", the_masses_are_feasible())
    proof.use("They cost no more than the schedule.", the_masses_rise_by_moves())


@lemma
def a_schedule_exists(proof: Argument) -> None:
    """Let all the servers follow the requests."""
    proof.show(statements.a_schedule_exists())
    position = statements.FOLLOWING.position

    def serves(j: Term, t: Term) -> Term:
        return Some(below(k(j)), lambda i: position(j, i, t) == sigma(t))

    with proof.fix("t", INSTANCE.request_times) as t:
        is_served = Some(_CLASSES, lambda j: serves(j, t))
        proof.have("The first server of the first class serves it.", is_served, j=0, i=0)
