"""Each entry of the dynamic program covers the requests so far, with intervals on offer."""

from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    between,
    indices,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements.intervals import all_fit, fits, on_point, total_price
from wkserver_proofs.statements.model import T, sigma
from wkserver_proofs.statements.stage_two import offered
from wkserver_proofs.theorems.cover.recurrence import (
    all_steps,
    ends_with,
    is_offered_for,
    keeps_the_recurrence,
    now,
    pick_the_last,
    table,
    v,
)
from wkserver_proofs.theorems.general.measures import MEASURES, total

request_time, _last = variables("r last", INT)
measure = MEASURES[INT]
"""Any count of intervals. As none is larger for the chosen, they are among those on offer."""

IS_A_MEASURE = All(indices(offered), lambda m: measure(offered[m]) >= 0)


def measured(stays: Term) -> Term:
    """The measure of all the intervals."""
    return total(stays, measure)


def _on_v_before(t: Operand, end: Operand) -> Term:
    """The measure of the first intervals on offer that are on v, and begin before time t."""
    return Sum(
        below(end),
        lambda m: If((offered[m].point == v) & (offered[m].begin < t), measure(offered[m]), 0),
    )


def on_v(place: Operand) -> Term:
    """The measure of the intervals on offer on one point."""
    return Sum(indices(offered), lambda m: If(offered[m].point == place, measure(offered[m]), 0))


def served(stays: Term) -> Term:
    """How many of the intervals serve the request at `request_time`."""
    return on_point(stays, sigma(request_time), request_time)


def _serves(stays: Term, t: Operand) -> Term:
    """If the request at `request_time` is on v and before time t, it lies in an interval."""
    is_due = Range(1, t).has(request_time) & (sigma(request_time) == v)
    return Implies(is_due, served(stays) >= 1)


def _is_good(u: Operand) -> Term:
    """Entry u serves the requests before time u with intervals on offer, and knows its cost."""
    stays = table(u).stays
    is_on_offer = measured(stays) <= _on_v_before(u, offered.length)
    return And(all_fit(stays), table(u).cost == total_price(stays), _serves(stays, u), is_on_offer)


@lemma
def an_interval_extends_a_good_entry(proof: Argument) -> None:
    """An interval that holds the request is not in the entry for the time when it begins."""
    stay = offered[_last]
    old, new = table(stay.begin).stays, table(now + 1).stays
    is_offered = And(indices(offered).has(_last), fits(stay), is_offered_for(_last, now))
    is_built = _is_good(stay.begin) & ends_with(table(now + 1), table, _last)
    proof.show(Statement([IS_A_MEASURE, is_offered, is_built], _is_good(now + 1)))
    proof.have("The intervals fit.", all_fit(new))
    proof.set_aside(all_fit(old), all_fit(new), fits(stay))

    def is_one_more(m: Term) -> Term:
        added = If(_last < m, measure(stay), 0)
        return _on_v_before(stay.begin, m) + added <= _on_v_before(now + 1, m)

    with proof.induction(
        "The interval begins too late to be in it.", indices(offered), is_one_more
    ):
        pass
    for sum_of in (total_price, measured, served):
        sums.changed(proof, "The interval is appended.", sum_of(old), sum_of(new))


@lemma
def it_is_a_cover(proof: Argument) -> None:
    """The last entry serves each request on v, with intervals on offer, and knows its cost."""
    given = [T >= 0, all_fit(offered), IS_A_MEASURE, keeps_the_recurrence(table)]
    is_on_offer = measured(table(T + 1).stays) <= on_v(v)
    proof.show(Statement(given, _is_good(T + 1) & is_on_offer))
    proof.set_aside(all_fit(offered), all_steps(table))

    def begun(t: Operand) -> Term:
        return _on_v_before(t, offered.length)

    def are_good(t: Operand) -> Term:
        return All(between(0, t), _is_good)

    at_the_ends = And(begun(0) >= 0, begun(1) >= 0, begun(T + 1) <= on_v(v))
    sums.pointwise(proof, "No measure is negative.", indices(offered), at_the_ends, "m")
    proof.set_aside(IS_A_MEASURE)
    proof.have("The first two entries are good.", _is_good(0) & _is_good(1))

    with proof.induction("Each entry is built on an earlier one.", Range(1, T + 1), are_good) as t:
        recurrence = proof.known(all_steps(table), t)
        proof.set_aside(are_good(t), recurrence.claim)
        with proof.only(proof.known(IS_A_MEASURE)):
            grows = begun(t) <= begun(t + 1)
            sums.pointwise(proof, "More intervals have begun.", indices(offered), grows, "m")
        with proof.suppose(sigma(t) != v):
            proof.known(are_good(t), t)
            proof.have("With no request, the entry is kept.", _is_good(t + 1))
        with proof.suppose(sigma(t) == v):
            last = pick_the_last(proof, t)
            proof.known(all_fit(offered), last)
            proof.known(are_good(t), offered[last].begin)
            extends = an_interval_extends_a_good_entry()
            proof.use("The interval extends a good entry.", extends, {_last: last, now: t})
        with proof.fix("u", between(0, t + 1)) as u:
            proof.known(are_good(t), u)
            proof.have("The earlier entries stay good.", _is_good(u))
    proof.set_aside(are_good(T + 1))
    proof.known(are_good(T + 1), T + 1)
