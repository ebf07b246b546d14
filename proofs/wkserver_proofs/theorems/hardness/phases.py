"""Which phase and which edge a time belongs to."""

from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Range,
    Statement,
    Term,
    below,
    between,
    lemma,
    variables,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.hardness import (
    ANY_REDUCTION,
    EDGES,
    REDUCTION,
    W,
    edge,
    left,
    m,
    phase,
    request,
    right,
)
from wkserver_proofs.theorems.general.arithmetic import divided

t, r, e = variables("t r e", INT)


@lemma
def each_request_has_an_edge(proof: Argument) -> None:
    """A request lies in one of the mW phases, and in none before that of the request before it."""
    given = [m >= 0, W >= 1, REDUCTION.request_times.has(t)]
    in_order = (phase(t - 1) <= phase(t)) & below(m * W).has(phase(t))
    proof.show(Statement(given, EDGES.has(edge(t)) & in_order))
    proof.algebra("There are mW phases of 2W requests.", m * W * (2 * W) == REDUCTION.T)
    divided(proof, "The time lies in one of them.", t - 1, 2 * W, guess=m * W)
    divided(proof, "That is phase 0 or a later one.", t - 1, 2 * W)
    divided(proof, "The time before lies in no later one.", t - 1 - 1, 2 * W, guess=phase(t))
    divided(proof, "A remainder modulo m is an edge.", phase(t), m)


@lemma
def the_start_is_before_all_phases(proof: Argument) -> None:
    """Time 0 counts as phase −1."""
    proof.show(Statement([W >= 1], phase(cast(0)) == -1))
    divided(proof, "Round down.", cast(0) - 1, 2 * W, guess=-1)


def round_begins(r: Term) -> Term:
    """The time just before round r."""
    return r * m * (2 * W)


def phase_begins(r: Term, e: Term) -> Term:
    """The time just before the phase of edge e in round r."""
    return (r * m + e) * (2 * W)


@lemma
def a_phase_alternates(proof: Argument) -> None:
    """In its phase of a round, the requests go to and fro between the ends of an edge."""
    before = phase_begins(r, e)
    last = before + 2 * W
    times = between(before + 1, last)
    within = (round_begins(r) <= before) & (last <= round_begins(r + 1))
    alternates = And(
        within,
        All(times, lambda t: (request(t) == left(e)) | (request(t) == right(e))),
        All(Range(before + 1, last), lambda t: request(t + 1) != request(t)),
    )
    proof.show(Statement([*ANY_REDUCTION, EDGES.has(e)], alternates))
    proof.algebra("The phase lies in its round.", within, [e >= 0, e + 1 <= m, W >= 1])
    with proof.fix("t", times) as t:
        divided(proof, "The time is in that phase.", t - 1, 2 * W, guess=r * m + e)
        divided(proof, "The phase is in that round.", phase(t), m, guess=r)
        proof.have("So it is that of the edge.", edge(t) == e)
    with proof.fix("t", Range(before + 1, last)) as t:
        proof.have("Odd and even times alternate.", request(t + 1) != request(t), t=t + 1)
