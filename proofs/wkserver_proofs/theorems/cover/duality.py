"""The last entry costs no more than any solution of (LP_v), since its growth solves the dual."""

from wkserver_proofs.logic import (
    All,
    Argument,
    If,
    Implies,
    Min,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    between,
    indices,
    lemma,
    sums,
)
from wkserver_proofs.statements.intervals import all_fit, price
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, sigma
from wkserver_proofs.statements.stage_two import fractional_cover, offered, y, y_covers
from wkserver_proofs.theorems.cover.recurrence import (
    ANY_COVER,
    all_steps,
    is_offered_for,
    keeps_the_recurrence,
    pick_the_last,
    table,
    v,
)


def _is_not_overpaid(m: Term) -> Term:
    """While interval m lasts, if it is on v, the cost grows by at most its price."""
    stay = offered[m]
    limit = table(stay.begin).cost + price(stay)
    lasts = between(stay.begin, stay.end)
    return Implies(stay.point == v, All(lasts, lambda u: table(u).cost <= limit))


_NONE_IS_OVERPAID = All(indices(offered), _is_not_overpaid)


@lemma
def no_interval_is_overpaid(proof: Argument) -> None:
    """While an interval on v lasts, the cost grows by no more than its price."""
    proof.show(Statement([*ANY_COVER[:2], keeps_the_recurrence(table)], _NONE_IS_OVERPAID))
    proof.set_aside(all_steps(table), all_fit(offered))
    with proof.fix("m", indices(offered)) as m, proof.suppose(offered[m].point == v):
        stay = offered[m]
        proof.known(all_fit(offered), m)

        def so_far(u: Term) -> Term:
            return table(u).cost <= table(stay.begin).cost + price(stay)

        sentence = "The interval is on offer for each request that it holds."
        with proof.induction(sentence, Range(stay.begin, stay.end), so_far, throughout=True) as u:
            proof.known(all_steps(table), u)


def cost_of_y_on(place: Operand) -> Term:
    """The objective of (LP_v)."""
    return Sum(
        indices(offered), lambda m: If(offered[m].point == place, y(m) * price(offered[m]), 0)
    )


@lemma
def it_is_the_cheapest(proof: Argument) -> None:
    """The growth of the cost at each request is a solution of (LP_v)'s dual."""
    proof.show(
        Statement([*ANY_COVER, keeps_the_recurrence(table)], table(T + 1).cost <= cost_of_y_on(v))
    )
    proof.use("No interval is overpaid.", no_interval_is_overpaid())
    proof.set_aside(is_valid(INSTANCE), all_steps(table), _NONE_IS_OVERPAID)

    def paid(m: Term, t: Operand) -> Term:
        """By how much the cost has grown before time t, while interval m lasted."""
        stay = offered[m]
        growth = table(Min(t, stay.end)).cost - table(stay.begin).cost
        return If((stay.point == v) & (stay.begin < t), growth, 0)

    def dual(t: Operand) -> Term:
        return Sum(indices(offered), lambda m: y(m) * paid(m, t))

    sums.pointwise(proof, "Nothing is paid at first.", indices(offered), dual(1) == 0, "m")
    sentence = "Each growth is shared out over intervals whose y adds up to at least 1."
    with proof.induction(sentence, Range(1, T + 1), lambda t: table(t).cost <= dual(t)) as t:
        recurrence = proof.known(all_steps(table), t)
        growth, cover = table(t + 1).cost - table(t).cost, fractional_cover(v, t)
        with proof.suppose(sigma(t) == v):
            proof.known(_NONE_IS_OVERPAID, pick_the_last(proof, t))
            proof.have("The cost does not fall.", growth >= 0, u=t)
        proof.have(
            "It only grows at a request.", (growth == 0) | (growth > 0) & (cover >= 1), time=t
        )
        proof.algebra("So y covers the growth.", growth * cover >= growth, [proof.last.claim])
        proof.set_aside(recurrence.claim, y_covers(), all_fit(offered))
        shared = dual(t + 1) == dual(t) + growth * cover
        with sums.termwise(proof, "Interval by interval.", indices(offered), shared, "m") as m:
            proof.known(all_fit(offered), m)
            holds_t = is_offered_for(m, t)
            one_share = y(m) * paid(m, t + 1) == y(m) * paid(m, t) + growth * If(holds_t, y(m), 0)
            given = [paid(m, t + 1) == paid(m, t) + If(holds_t, growth, 0)]
            proof.algebra("One that holds t is paid the growth.", one_share, given)
    within = dual(T + 1) <= cost_of_y_on(v)
    with sums.termwise(proof, "Compare each with its price.", indices(offered), within, "m") as m:
        proof.known(_NONE_IS_OVERPAID, m)
        is_on_v, own = offered[m].point == v, price(offered[m])
        given = [y(m) >= 0, paid(m, T + 1) <= If(is_on_v, own, 0)]
        claim = y(m) * paid(m, T + 1) <= If(is_on_v, y(m) * own, 0)
        proof.algebra("It is not overpaid.", claim, given, u=offered[m].end)
