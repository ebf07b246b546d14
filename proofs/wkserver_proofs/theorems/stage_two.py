"""Stage II over all points, from the source of `stage_two_steps`."""

from wkserver.offline import stage_two_steps
from wkserver.offline.stays import check_stays
from wkserver_proofs.logic import (
    And,
    Argument,
    If,
    Implies,
    Operand,
    Statement,
    Sum,
    Term,
    indices,
    lemma,
    read,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import stage_two as statements
from wkserver_proofs.statements.code import instance_object
from wkserver_proofs.statements.intervals import all_fit, on_point, price, total_price
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, sigma
from wkserver_proofs.statements.stage_two import copies, offered, stage_two, y
from wkserver_proofs.theorems.cover import recurrence
from wkserver_proofs.theorems.cover.duality import cost_of_y_on, it_is_the_cheapest
from wkserver_proofs.theorems.cover.entries import (
    IS_A_MEASURE,
    it_is_a_cover,
    measure,
    measured,
    on_v,
    request_time,
    served,
)
from wkserver_proofs.theorems.cover.recurrence import (
    ANY_COVER,
    one_point,
    table,
    table_of,
    the_recurrence,
)

COST_OF_Y = Sum(indices(offered), lambda m: y(m) * price(offered[m]))


@lemma
def fitting_stays_pass(proof: Argument) -> None:
    """`check_stays` raises nothing for intervals of the instance."""
    run = read(check_stays, instance_object(INSTANCE), offered)
    (stays,) = run.loops
    proof.show(Statement([all_fit(offered)], run.ok))
    with proof.induction("Each one passes.", stays.range, lambda m: stays.state(m).ok):
        pass


@lemma
def one_point_is_covered(proof: Argument) -> None:
    """All that is needed of the call of `cover_point`."""
    v = recurrence.v
    run = one_point(v)
    meanings: Meanings = {table: table_of(v)}
    stays = run.result.stays
    is_due = INSTANCE.request_times.has(request_time) & (sigma(request_time) == v)
    covers = And(
        run.ok,
        all_fit(stays),
        Implies(is_due, served(stays) >= 1),
        measured(stays) <= on_v(v),
        total_price(stays) <= cost_of_y_on(v),
    )
    proof.show(Statement([*ANY_COVER, IS_A_MEASURE], covers))
    kept = proof.use("It keeps the recurrence.", the_recurrence())
    proof.use("So it is a cover.", it_is_a_cover(), meanings)
    proof.use("And it is the cheapest.", it_is_the_cheapest(), meanings)
    proof.set_aside(*ANY_COVER, IS_A_MEASURE, kept.claim)


@lemma
def all_points_are_covered(proof: Argument) -> None:
    """Stage II, for any one request and any one measure."""
    returns, chosen = stage_two()
    (points,) = read(stage_two_steps, instance_object(INSTANCE), offered).loops
    is_a_request = INSTANCE.request_times.has(request_time)
    covers = And(
        returns,
        all_fit(chosen),
        Implies(is_a_request, served(chosen) >= 1),
        measured(chosen) <= measured(offered),
        total_price(chosen) <= COST_OF_Y,
    )
    proof.show(Statement([*ANY_COVER, IS_A_MEASURE], covers))
    proof.use("The intervals pass the check.", fitting_stays_pass())
    is_on_a_point = Implies(is_a_request, INSTANCE.points.has(sigma(request_time)))
    proof.have("The request is on a point.", And(is_on_a_point, T >= 0, INSTANCE.n >= 0))
    proof.set_aside(is_valid(INSTANCE), statements.y_covers(), IS_A_MEASURE)

    def measure_before(v: Operand) -> Term:
        return Sum(indices(offered), lambda m: If(offered[m].point < v, measure(offered[m]), 0))

    def cost_before(v: Operand) -> Term:
        return Sum(
            indices(offered), lambda m: If(offered[m].point < v, y(m) * price(offered[m]), 0)
        )

    def so_far(v: Term) -> Term:
        state = points.state(v)
        return And(
            state.ok,
            all_fit(state.chosen),
            Implies(is_a_request & (sigma(request_time) < v), served(state.chosen) >= 1),
            measured(state.chosen) <= measure_before(v),
            total_price(state.chosen) <= cost_before(v),
        )

    first, stop = points.range
    at_the_ends = And(
        (measure_before(first) == 0) & (cost_before(first) == 0),
        (measure_before(stop) == measured(offered)) & (cost_before(stop) == COST_OF_Y),
    )
    sums.pointwise(proof, "Each interval is on a point.", indices(offered), at_the_ends, "m")
    proof.set_aside(all_fit(offered))

    with proof.induction("Point by point.", points.range, so_far) as v:
        own = one_point(v).result.stays
        proof.use("The point is covered.", one_point_is_covered(), {recurrence.v: v})
        (events,) = points.round(v).loops
        with proof.induction("Each has a price.", events.range, lambda m: events.state(m).ok):
            pass
        before, after = points.state(v).chosen, points.state(v + 1).chosen
        for total in (total_price, measured, served):
            sums.joined(proof, "Its cover is added.", total(after), total(before), total(own))
        one_more = And(
            measure_before(v + 1) == measure_before(v) + on_v(v),
            cost_before(v + 1) == cost_before(v) + cost_of_y_on(v),
        )
        with proof.only(proof.have("There are intervals.", offered.length >= 0)):
            sums.pointwise(proof, "Its offers are added.", indices(offered), one_more, "m")


@lemma
def interval_cover(proof: Argument) -> None:
    """Take as the measure the number of copies of each chosen interval."""
    proof.show(statements.interval_cover())
    chosen = stage_two().result
    proof.set_aside(*ANY_COVER)
    with proof.fix("t", INSTANCE.request_times) as t:
        meanings: Meanings = {measure: lambda _: 0, request_time: t}
        proof.use("Stage II covers the request.", all_points_are_covered(), meanings)
        proof.have("It is served.", on_point(chosen, sigma(t), t) >= 1)
    with proof.fix("m", indices(chosen)) as m:
        counts: Meanings = {measure: lambda stay: If(stay == chosen[m], 1, 0)}
        proof.use("Count its copies.", all_points_are_covered(), counts)
        proof.have("It is on offer.", copies(chosen, chosen[m]) <= copies(offered, chosen[m]))
    proof.use("Stage II is cheapest.", all_points_are_covered(), {measure: lambda _: 0})
