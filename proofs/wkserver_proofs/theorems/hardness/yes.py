"""Claim 2.1: a small cover gives a cheap schedule."""

from wkserver.lower_bounds import rules
from wkserver_proofs.logic import (
    REAL,
    Argument,
    Count,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.statements.hardness import (
    ANY_REDUCTION,
    EDGES,
    FOR_COVER,
    HEAVY,
    LIGHT,
    REDUCTION,
    C,
    W,
    edge,
    is_cover,
    m,
    phase,
    request,
)
from wkserver_proofs.statements.model import cost, is_schedule, moves
from wkserver_proofs.theorems.hardness import phases

_servers, _position = FOR_COVER.servers, FOR_COVER.position
_TIMES = REDUCTION.request_times


def _moved(j: int, t: Operand) -> Term:
    """How many servers of the class move at time t."""
    return Count(below(_servers(j)), lambda i: _position(j, i, t) != _position(j, i, t - 1))


@lemma
def the_cover_serves(proof: Argument) -> None:
    """One end of each phase's edge has a heavy server, and the light one is on the other."""
    proof.show(Statement([*ANY_REDUCTION, is_cover(C)], is_schedule(REDUCTION, FOR_COVER)))
    with proof.fix("t", _TIMES) as t:
        proof.use("The request has an edge.", phases.each_request_has_an_edge(), {phases.t: t})
        proof.have("That is one of the graph's.", EDGES.has(edge(t)))
    with proof.fix("t", _TIMES) as t:

        def has_a_server(j: Operand) -> Term:
            return Some(below(_servers(j)), lambda i: _position(j, i, t) == request(t))

        is_served = has_a_server(HEAVY) | (_position(LIGHT, 0, t) == request(t))
        proof.have("Both ends have a server.", is_served, e=edge(t), i=edge(t))
        by_a_class = Some(REDUCTION.classes, has_a_server)
        proof.have("So the request has one.", by_a_class, j=[HEAVY, LIGHT], i=0)


@lemma
def the_heavy_servers_move_once(proof: Argument) -> None:
    """At most m of them are placed at time 1, and there they stay."""
    moved = moves(REDUCTION, FOR_COVER, HEAVY)
    proof.show(Statement([m >= 0], moved <= m))
    with proof.fix("t", Range(2, REDUCTION.T + 1)) as t:
        none_moves = _moved(HEAVY, t) == 0
        sums.pointwise(proof, "None moves later.", below(_servers(HEAVY)), none_moves, "i")
    sums.single(proof, "So only time 1 counts.", moved, 1)


@lemma
def the_light_server_moves_once_a_phase(proof: Argument) -> None:
    """Its place depends on the phase alone."""
    proof.show(Statement([m >= 0, W >= 1], moves(REDUCTION, FOR_COVER, LIGHT) <= m * W))
    proof.use("No phase has begun at time 0.", phases.the_start_is_before_all_phases())

    def so_far(t: Term) -> Term:
        moved = Sum(Range(1, t), lambda t: _moved(LIGHT, t))
        return (moved <= phase(t - 1) + 1) & (moved <= m * W)

    with proof.induction("It moves only when a phase begins.", _TIMES, so_far) as t:
        proof.use("The phases come in order.", phases.each_request_has_an_edge(), {phases.t: t})
        sums.single(proof, "There is one light server.", _moved(LIGHT, t), 0)


@lemma
def claim_2_1(proof: Argument) -> None:
    """Placing the heavy servers costs at most mW, and so do the light server's mW phases."""
    proof.show(statements.claim_2_1())
    proof.use("The servers make a schedule.", the_cover_serves())
    proof.set_aside(is_schedule(REDUCTION, FOR_COVER), *ANY_REDUCTION, is_cover(C))
    proof.use("The heavy ones are placed once.", the_heavy_servers_move_once())
    proof.use("The light one moves once a phase.", the_light_server_moves_once_a_phase())
    heavy, light = (moves(REDUCTION, FOR_COVER, j) for j in (HEAVY, LIGHT))
    paid = cost(REDUCTION, FOR_COVER)
    by_class = paid == cast(W, REAL) * heavy + light
    proof.have("There are two classes.", by_class)
    given = [by_class, heavy <= m, light <= m * W, W >= 1]
    proof.algebra("Add them up.", paid <= rules.yes_cost(m, W), given)
