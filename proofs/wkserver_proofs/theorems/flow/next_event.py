"""The times that the code works out are those of the first event, and none is overshot."""

from wkserver_proofs.logic import (
    REAL,
    All,
    And,
    Argument,
    If,
    Implies,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements import next_event as statements
from wkserver_proofs.statements.flow import (
    CLASSES,
    PLACES,
    N,
    class_flows,
    delta,
    drained,
    e,
    exp,
    exp_is_bounded_at,
    exponent,
    has_event,
    in_support,
    j,
    shifted,
    support,
    t,
    tau,
    y,
)
from wkserver_proofs.statements.model import W, ell
from wkserver_proofs.statements.next_event import (
    earliest,
    exp_undoes_ln,
    greatest,
    growth_to_event,
    may_flow,
    moves_mass,
    time_to_event,
    total,
)
from wkserver_proofs.statements.potential import ln
from wkserver_proofs.theorems.flow import invariants, segment
from wkserver_proofs.theorems.flow.segment import about_delta, request

u, a = variables("u a", REAL)


def _before_the_segment() -> list[Term]:
    return [exp_undoes_ln(), about_delta(), segment.sizes(), may_flow(j)]


@lemma
def up_to_a_factor(proof: Argument) -> None:
    """If u is at most ln a, then exp(u) is at most a."""
    up_to = And(exp_is_bounded_at(u), exp(ln(a)) == a, Implies(u <= ln(a), exp(u) <= a))
    proof.show(Statement([exp_undoes_ln(), a >= 1], up_to & (ln(a) >= 0)))
    proof.have("Take the hypotheses at u and ln a.", up_to & exp_is_bounded_at(ln(a)))
    given = [exp_is_bounded_at(ln(a)), exp(ln(a)) == a, a >= 1]
    proof.algebra("0 ≤ a − 1 ≤ a·ln a.", ln(a) >= 0, given)


def _is_the_greatest(places: Term) -> Term:
    most = greatest(j, places)
    is_bound = All(
        below(places), lambda v: Implies(in_support(v, j, t, e), shifted(v, j, t, e) <= most)
    )
    is_reached = Some(
        below(places), lambda v: in_support(v, j, t, e) & (shifted(v, j, t, e) == most)
    )
    return is_bound & If(segment.support_among(places) == 0, most == 0, is_reached)


def _is_well_defined() -> Term:
    most = greatest(j, N)
    ranges = And(support(j, t, e) >= 1, total(j) >= 1, most >= 1, most <= 1 + delta)
    return And(ranges, _is_the_greatest(N), growth_to_event(j) >= 1, time_to_event(j) >= 0)


@lemma
def an_event_lies_ahead(proof: Argument) -> None:
    """S_j is not empty, so nothing is divided by 0, and the time to the event is not negative."""
    proof.show(Statement(_before_the_segment(), _is_well_defined()))
    proof.set_aside(exp_undoes_ln())
    proof.use("S_j is wide.", segment.the_support_is_wide())
    size, most, factor = support(j, t, e), greatest(j, N), growth_to_event(j)
    sums.pointwise(proof, "z + δ is at least 1.", PLACES, total(j) >= size, "v")
    with proof.induction("Some place of S_j has the greatest.", PLACES, _is_the_greatest, name="v"):
        pass
    given = [total(j) >= 1, most >= 1, most <= 1 + delta, y(request, j, t, e) < delta]
    proof.algebra("Neither event lies behind.", factor >= 1, given)
    proof.use("So the logarithm is not negative.", up_to_a_factor(), {a: factor, u: 0})
    given = [ln(factor) >= 0, W(j) > 0, size >= 1]
    proof.algebra("Nor is the time.", time_to_event(j) >= 0, given)


@lemma
def up_to_its_event(proof: Argument) -> None:
    """A class that flows no longer than to its event keeps to the model, and then has it."""
    time, limit = tau(t, e), time_to_event(j)
    given = [*_before_the_segment(), time >= 0, time <= limit, moves_mass(j)]
    proof.show(Statement(given, class_flows(j, t, e) & Implies(time == limit, has_event(j, t, e))))
    proof.set_aside(exp_undoes_ln(), may_flow(j))
    proof.use("Its event lies ahead.", an_event_lies_ahead())
    own, factor, most = exponent(j, t, e), growth_to_event(j), greatest(j, N)
    is_within = And(own >= 0, own <= ln(factor), Implies(time == limit, own == ln(factor)))
    given = [time >= 0, time <= limit, W(j) > 0, support(j, t, e) >= 1]
    proof.algebra("u is at most the factor's logarithm.", is_within, given)
    proof.use("So z + δ grows by that factor at most.", up_to_a_factor(), {a: factor, u: own})
    growth, gain, needed = exp(own), drained(j, t, e), delta - y(request, j, t, e)

    def so_far(v: Term) -> Term:
        part = Sum(below(v), lambda v: If(in_support(v, j, t, e), shifted(v, j, t, e), 0))
        return segment.drained_among(v) == growth * part - part

    with proof.induction("Each place sends what its z + δ grows by.", PLACES, so_far):
        pass
    fills, empties = 1 + needed / total(j), (1 + delta) / most
    gains = And(gain <= needed, Implies(growth == fills, gain == needed))
    given = [gain == growth * total(j) - total(j), total(j) >= 1, growth <= fills]
    proof.algebra("The request gets at most what it needs.", gains, given)
    with proof.fix("v", PLACES) as v, proof.suppose(in_support(v, j, t, e)):
        before = shifted(v, j, t, e)
        is_emptied = Implies((growth == empties) & (before == most), before * growth == 1 + delta)
        given = [before <= most, most >= 1, growth >= 1, growth <= empties]
        proof.algebra("No place runs past 0.", (before * growth <= 1 + delta) & is_emptied, given)
    proof.have("So the class flows as in the model.", class_flows(j, t, e), v=request)
    proof.consider(v=request)


@lemma
def next_event(proof: Argument) -> None:
    """The earliest time is that of some class, and no later than that of any."""
    statement = statements.next_event()
    proof.show(statement)
    *_, all_may_flow, _, all_move = statement.given
    proof.set_aside(exp_undoes_ln(), all_may_flow, all_move)
    segment.recall_delta(proof)

    def is_the_least(classes: Term) -> Term:
        least = earliest(classes)
        is_bound = All(below(classes), lambda j: least <= time_to_event(j))
        return is_bound & Some(below(classes), lambda j: least == time_to_event(j))

    proof.consider(t=t)
    with proof.aside():
        proof.consider(j=0)
        with proof.induction("Class by class.", Range(1, ell), is_the_least, name="j"):
            pass
    first = proof.pick(
        "One class is first.", Some(CLASSES, lambda j: tau(t, e) == time_to_event(j))
    )
    with proof.aside():
        invariants.take(proof, "It may flow.", all_may_flow, first)
        ahead = proof.use("Its event lies ahead.", an_event_lies_ahead(), {j: first})
        proof.set_aside(may_flow(first), ahead.claim)
        proof.have("So τ is not negative.", tau(t, e) >= 0)
    with proof.fix("j", CLASSES) as own:
        invariants.take(proof, "Each class may flow.", all_may_flow, own)
        invariants.take(proof, "Its mass moves.", all_move, own)
        proof.set_aside(may_flow(own), moves_mass(own))
        proof.use("It does not pass its event.", up_to_its_event(), {j: own})
