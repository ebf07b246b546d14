"""Claim 2.2: without a small cover, every round costs at least W."""

from wkserver.lower_bounds import rules
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Argument,
    Count,
    Implies,
    List,
    Max,
    Min,
    Operand,
    Range,
    Some,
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
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import hardness as statements
from wkserver_proofs.statements.hardness import (
    EDGES,
    HEAVY,
    LIGHT,
    REDUCTION,
    W,
    budget,
    c,
    has_no_small_cover,
    is_a_graph,
    is_cover,
    left,
    m,
    request,
    right,
)
from wkserver_proofs.statements.model import SCHEDULE, cost, f, n, servers, sigma
from wkserver_proofs.theorems.hardness import phases
from wkserver_proofs.theorems.hardness.phases import phase_begins, r, round_begins

begin, end, first, last = variables("begin end first last", INT)
_HEAVY_SERVERS = below(servers(HEAVY))


def _moved(j: int, t: Operand) -> Term:
    """How many servers of the class move at time t."""
    return Count(below(servers(j)), lambda i: f(j, i, t) != f(j, i, t - 1))


def _moves_until(j: int, time: Operand) -> Term:
    return Sum(between(1, time), lambda t: _moved(j, t))


def _has_heavy(v: Operand, t: Operand) -> Term:
    return Some(_HEAVY_SERVERS, lambda i: f(HEAVY, i, t) == v)


def _is_served(v: Term, t: Term) -> Term:
    """A heavy server is on v at time t, or else the only light one is."""
    return _has_heavy(v, t) | ((servers(LIGHT) == 1) & (f(LIGHT, 0, t) == v))


def _costs_at_least(begin: Term, end: Term, light_moves: Term) -> Term:
    """From the one time to the other a heavy server moves, or else the light one so often."""
    heavy, light = (_moves_until(j, end) - _moves_until(j, begin) for j in (HEAVY, LIGHT))
    return And(heavy >= 0, light >= 0, (heavy >= 1) | (light >= light_moves))


@lemma
def an_uncovered_phase_is_dear(proof: Argument) -> None:
    """Requests from `first` to `last` avoid the points where the heavy servers were at `begin`.

    If no two in a row are alike, and those servers stay, the light one moves for all but the first.
    """
    given = [
        And(begin >= 0, begin < first, first <= last, last <= end),
        All(between(first, last), lambda t: _is_served(sigma(t), t) & ~_has_heavy(sigma(t), begin)),
        All(Range(first, last), lambda t: sigma(t + 1) != sigma(t)),
    ]
    proof.show(Statement(given, _costs_at_least(begin, end, last - first)))

    def stand_still(t: Term) -> Term:
        return All(_HEAVY_SERVERS, lambda i: f(HEAVY, i, t) == f(HEAVY, i, begin))

    def so_far(t: Term) -> Term:
        has_moved = _moves_until(HEAVY, t) > _moves_until(HEAVY, begin)
        light_is_there = Implies(between(first, last).has(t), f(LIGHT, 0, t) == sigma(t))
        is_dear = _costs_at_least(begin, t, Min(t, last) - first)
        return is_dear & (has_moved | (stand_still(t) & light_is_there))

    with proof.induction("Request by request.", Range(begin, end), so_far) as t:
        for j in (HEAVY, LIGHT):
            proof.unfold("Add the moves of the next time.", _moves_until(j, t + 1), t + 1)
        with proof.fix("i", _HEAVY_SERVERS) as i:
            sums.one_term(proof, "A heavy move is counted.", _moved(HEAVY, t + 1), i)
        sums.one_term(proof, "So is a light one.", _moved(LIGHT, t + 1), 0)
        proof.consider(t=t + 1)


@lemma
def the_heavy_servers_miss_an_edge(proof: Argument) -> None:
    """They are too few to be a cover. One that is unplaced is counted as on vertex 0."""
    on_vertices = All(_HEAVY_SERVERS, lambda i: f(HEAVY, i, begin) < n)
    are_few = (servers(HEAVY) >= 0) & (servers(HEAVY) <= c * budget)
    is_missed = Some(EDGES, lambda e: ~_has_heavy(left(e), begin) & ~_has_heavy(right(e), begin))
    proof.show(Statement([is_a_graph(), has_no_small_cover(), are_few, on_vertices], is_missed))
    vertices = List(servers(HEAVY), lambda i: Max(f(HEAVY, i, begin), 0))
    proof.have("Their vertices are no cover.", ~is_cover(vertices), D=vertices)


def _any_run() -> list[Term]:
    """The hypotheses of the claim."""
    return list(statements.claim_2_2().given)


@lemma
def a_round_is_dear(proof: Argument) -> None:
    """In each round a heavy server moves, or else the light one does W times."""
    opening, closing = round_begins(r), round_begins(r + 1)
    proof.show(Statement([*_any_run(), below(W).has(r)], _costs_at_least(opening, closing, W)))
    within = (opening >= 0) & (opening <= closing) & (closing <= REDUCTION.T)
    proof.algebra("The round is one of the W.", within, [r >= 0, r + 1 <= W, m >= 0])
    missed = proof.use(
        "The heavy servers begin it off some edge.",
        the_heavy_servers_miss_an_edge(),
        {begin: opening},
        j=HEAVY,
        t=opening,
    )
    e = proof.pick("Take such an edge.", missed.claim)
    proof.use("Its phase alternates.", phases.a_phase_alternates(), {phases.e: e})
    before = phase_begins(r, e)
    with proof.fix("t", between(before + 1, before + 2 * W)) as t:
        proof.have("There is at most one light server.", _is_served(request(t), t))
    proof.set_aside(*_any_run(), missed.claim)
    meanings: Meanings = {begin: opening, end: closing, first: before + 1, last: before + 2 * W}
    meanings[sigma] = request
    proof.use("That makes the round dear.", an_uncovered_phase_is_dear(), meanings)


@lemma
def claim_2_2(proof: Argument) -> None:
    """Add up the W rounds."""
    proof.show(statements.claim_2_2())
    proof.set_aside(*_any_run())

    def paid(time: Term) -> Term:
        return W * _moves_until(HEAVY, time) + _moves_until(LIGHT, time)

    def so_far(r: Term) -> Term:
        return paid(round_begins(r)) >= r * W

    with proof.induction("Round by round.", below(W), so_far) as now:
        opening, closing = round_begins(now), round_begins(now + 1)
        proof.use("The round is dear.", a_round_is_dear(), {r: now})
        given = [_costs_at_least(opening, closing, W), W >= 1]
        proof.algebra("Either way it costs W.", paid(closing) >= paid(opening) + W, given)
    proof.algebra("The last round ends the requests.", round_begins(W) == REDUCTION.T)
    heavy, light = (_moves_until(j, REDUCTION.T) for j in (HEAVY, LIGHT))
    total = cost(REDUCTION, SCHEDULE)
    by_class = total == cast(W, REAL) * heavy + light
    given = [by_class, paid(REDUCTION.T) >= W * W]
    proof.algebra("There are two classes.", total >= rules.no_cost(W), given)
