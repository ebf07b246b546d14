"""What `assign_class` returns."""

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    Implies,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    indices,
    lemma,
    sums,
)
from wkserver_proofs.statements.intervals import all_fit, holds
from wkserver_proofs.statements.model import INSTANCE, T, is_valid
from wkserver_proofs.statements.rows import changes, differences, has, on_points
from wkserver_proofs.statements.stage_two import offered as stays
from wkserver_proofs.theorems.assignment.rounds import (
    ANY_CLASS,
    HAS_ROOM,
    IS_OURS,
    begun_at,
    busy_after,
    has_moved_little,
    is_in_order,
    is_ready,
    j,
    kept,
    most,
    now,
    one_class,
    one_time,
    time_loop,
)
from wkserver_proofs.theorems.positions import rows_fit


def paid_for(class_index: Operand, before: Operand) -> Term:
    """How many intervals of the class begin after time 0, and before another time."""
    return Count(
        indices(stays),
        lambda m: (stays[m].class_index == class_index) & Range(1, before).has(stays[m].begin),
    )


@lemma
def the_class_keeps_its_intervals(proof: Argument) -> None:
    """The rows fit, keep any one interval, have few servers, and move once an interval at most."""
    run, times = one_class(j), time_loop()
    rows = run.result

    def keeps_it(t: Term) -> Term:
        return Implies(IS_OURS & holds(stays[kept], t), has(rows[t], stays[kept].point.number))

    is_right = And(
        run.ok,
        rows_fit(rows, j),
        All(INSTANCE.times, keeps_it),
        rows[T].length <= most,
        changes(rows) <= paid_for(j, T + 1),
    )
    proof.show(Statement(ANY_CLASS, is_right))
    proof.have("No interval begins before time 0.", Implies(IS_OURS, stays[kept].begin >= 0))
    proof.set_aside(all_fit(stays), HAS_ROOM)
    proof.have("The class begins in order.", And(T >= 0, is_in_order(times.state(0))), j=j)
    proof.set_aside(is_valid(INSTANCE))

    first = times.state(0)
    with proof.fix("u", INSTANCE.times) as u:
        idle = busy_after(first, u) == 0
        sums.pointwise(proof, "No server is busy at first.", indices(first.busy_until), idle, "i")

    def listed(now: Term) -> Term:
        so_far = times.state(now).positions
        return (so_far.length == now) & All(
            below(now), lambda t: so_far[t] == times.state(t + 1).places
        )

    with proof.only(proof.have("Time 0 exists.", T >= 0)):
        with proof.induction("Each round appends its row.", times.range, listed):
            pass

    def is_sound(t: Term) -> Term:
        after = times.state(t + 1).places
        return And(has_moved_little(t, after, stays.length), on_points(after), keeps_it(t))

    def so_far(now: Term) -> Term:
        return is_ready(now) & All(below(now), is_sound)

    with proof.induction("Time by time.", times.range, so_far) as t:
        proof.use("The round goes right.", one_time(), {now: t})
        proof.set_aside(is_ready(t))
        proof.consider(t=t)

    def are_paid(now: Term) -> Term:
        so_far = Sum(Range(1, now), lambda t: differences(rows[t - 1], rows[t]))
        return so_far <= paid_for(j, now)

    proof.set_aside(is_ready(T + 1))
    with proof.induction("Each move is for an interval.", INSTANCE.request_times, are_paid) as t:
        more = paid_for(j, t) + begun_at(t, t, stays.length) <= paid_for(j, t + 1)
        with proof.only(proof.have("It is after time 0.", t >= 1)):
            sums.pointwise(proof, "Those begin now.", indices(stays), more, "m")
        proof.consider(t=[t - 1, t])
    proof.consider(t=[0, T])
