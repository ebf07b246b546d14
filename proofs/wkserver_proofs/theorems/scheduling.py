"""From intervals that cover each request d times to a schedule: Stage II, and then the servers."""

from collections.abc import Callable

from wkserver.offline import assignment_steps
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Operand,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.statements.code import instance_object, schedule_from
from wkserver_proofs.statements.intervals import (
    all_fit,
    holds,
    in_class,
    on_point,
    price,
    total_price,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    W,
    cost,
    is_schedule,
    is_valid,
    moves,
    placed,
    sigma,
)
from wkserver_proofs.statements.rows import changes, has
from wkserver_proofs.statements.stage_two import offered, stage_two, y
from wkserver_proofs.theorems.assignment import rounds
from wkserver_proofs.theorems.assignment.rounds import one_class
from wkserver_proofs.theorems.assignment.run import paid_for, the_class_keeps_its_intervals
from wkserver_proofs.theorems.cover import entries
from wkserver_proofs.theorems.general.arithmetic import weighed
from wkserver_proofs.theorems.general.measures import is_of
from wkserver_proofs.theorems.positions import positions, rows_fit, rows_make_a_schedule
from wkserver_proofs.theorems.stage_two import all_points_are_covered, fitting_stays_pass

(d,) = variables("d", INT)
most = Symbol("most", INT, INT)
"""How many servers each class may use."""

_CLASSES = INSTANCE.classes
_STARTS_FIT = All(_CLASSES, lambda j: placed(j) <= most(j))


def assigned(stays: Term) -> Run:
    """The call of `assignment_steps` for these intervals."""
    return read(assignment_steps, instance_object(INSTANCE), stays)


def _are_packed(stays: Term) -> Term:
    """No class has more intervals at one time than it may use servers."""
    return All(_CLASSES, lambda j: All(INSTANCE.times, lambda t: in_class(stays, j, t) <= most(j)))


def _cover(stays: Term, times: Operand) -> Term:
    """Each request lies in so many intervals."""
    return All(INSTANCE.request_times, lambda t: on_point(stays, sigma(t), t) >= times)


def _is_a_small_schedule(run: Run) -> Term:
    """The call raises nothing, and returns a schedule within the servers that may be used."""
    schedule = schedule_from(INSTANCE, run.result)
    is_small = All(_CLASSES, lambda j: schedule.servers(j) <= most(j))
    return And(run.ok, is_schedule(INSTANCE, schedule), is_small)


@lemma
def intervals_become_a_schedule(proof: Argument) -> None:
    """Intervals that cover the requests give a schedule that costs no more than they do."""
    run = assigned(offered)
    (classes,) = run.loops
    schedule = schedule_from(INSTANCE, run.result)
    packed, covered = _are_packed(offered), _cover(offered, 1)
    given = [is_valid(INSTANCE), all_fit(offered), _STARTS_FIT, packed, covered]
    is_cheap = cost(INSTANCE, schedule) <= total_price(offered)
    proof.show(Statement(given, _is_a_small_schedule(run) & is_cheap))
    proof.use("The intervals pass the check.", fitting_stays_pass())
    proof.have("No weight is negative.", (INSTANCE.ell >= 1) & All(_CLASSES, lambda j: W(j) >= 0))
    proof.set_aside(is_valid(INSTANCE), packed, covered)

    def use_the_class(j: Term, kept: Operand) -> None:
        meanings: Meanings = {rounds.j: j, rounds.most: most(j), rounds.kept: kept}
        has_room = proof.known(packed, j)
        proof.set_aside(has_room.claim)
        proof.use("The class keeps its intervals.", the_class_keeps_its_intervals(), meanings, j=j)
        proof.set_aside(rows_fit(one_class(j).result, j))

    def is_right(j: Term, rows: Term) -> Term:
        is_small = rows[T].length <= most(j)
        return And(
            rows == one_class(j).result,
            rows_fit(rows, j),
            is_small,
            changes(rows) <= paid_for(j, T + 1),
        )

    def so_far(end: Term) -> Term:
        state = classes.state(end)
        listed = All(below(end), lambda j: is_right(j, state.positions[j]))
        return And(state.ok, state.positions.length == end, listed)

    with proof.induction("Class by class.", classes.range, so_far, name="j") as j:
        use_the_class(j, 0)
    with proof.fix("t", INSTANCE.request_times) as t:
        proof.known(covered, t)
        m = sums.positive_term(proof, "An interval holds it.", on_point(offered, sigma(t), t))
        j = offered[m].class_index
        use_the_class(j, m)
        is_served = Some(_CLASSES, lambda j: has(run.result[j][t], sigma(t)))
        proof.have("So a server is on the request.", is_served, j=j)
    proof.set_aside(_STARTS_FIT, proof.last.claim)
    proof.use("The rows are a schedule.", rows_make_a_schedule(), {positions: run.result})
    proof.set_aside(is_schedule(INSTANCE, schedule))

    def price_before(end: Operand) -> Term:
        return Sum(
            indices(offered), lambda m: If(offered[m].class_index < end, price(offered[m]), 0)
        )

    def is_paid(end: Term) -> Term:
        return Sum(below(end), lambda j: W(j) * moves(INSTANCE, schedule, j)) <= price_before(end)

    at_the_ends = (price_before(0) == 0) & (price_before(INSTANCE.ell) == total_price(offered))
    sums.pointwise(proof, "Each interval has a class.", indices(offered), at_the_ends, "m")
    with proof.induction("Each move is paid by an interval.", _CLASSES, is_paid, name="j") as j:
        paid, moved = paid_for(j, T + 1), moves(INSTANCE, schedule, j)
        weighed(proof, "It costs W_j.", W(j), moved, paid)
        one_more = price_before(j + 1) == price_before(j) + W(j) * paid
        with proof.only(proof.have("The intervals fit.", all_fit(offered))):
            sums.pointwise(proof, "That is its price.", indices(offered), one_more, "m")


@lemma
def covered_intervals_become_a_schedule(proof: Argument) -> None:
    """If each request lies in d intervals, the schedule costs at most 1/d of them all."""
    returns, chosen = stage_two()
    run = assigned(chosen)
    given = [
        is_valid(INSTANCE),
        all_fit(offered),
        d >= 1,
        _STARTS_FIT,
        _are_packed(offered),
        _cover(offered, d),
    ]
    is_cheap = d * cost(INSTANCE, schedule_from(INSTANCE, run.result)) <= total_price(offered)
    proof.show(Statement(given, And(returns, _is_a_small_schedule(run), is_cheap)))
    proof.set_aside(is_valid(INSTANCE), all_fit(offered))

    share = 1 / d
    proof.algebra("Give each interval the value 1/d.", share > 0, [d >= 1])
    with proof.fix("t", INSTANCE.request_times) as t:
        count = on_point(offered, sigma(t), t)
        cover = Sum(
            indices(offered),
            lambda m: If((offered[m].point == sigma(t)) & holds(offered[m], t), share, 0),
        )
        sums.pointwise(proof, "Each adds 1/d.", indices(offered), cover == share * count, "m")
        proof.algebra("That is a cover.", cover >= 1, [cover == share * count, count >= d, d >= 1])
    proof.have("So y solves every (LP_v).", All(indices(offered), lambda m: share >= 0))
    proof.set_aside(_cover(offered, d))

    def use_stage_two(measure: Callable[[Term], Operand], t: Operand) -> None:
        meanings: Meanings = {
            y: lambda _: share,
            entries.measure: measure,
            entries.request_time: t,
        }
        proof.use("Stage II is a cheapest cover.", all_points_are_covered(), meanings)

    with proof.fix("t", INSTANCE.request_times) as t:
        use_stage_two(lambda _: 0, t)
        proof.have("The request is covered.", on_point(chosen, sigma(t), t) >= 1)
    with proof.fix("j", _CLASSES) as j, proof.fix("t", INSTANCE.times) as t:
        use_stage_two(is_of(j, t), t)
        proof.have("The chosen intervals are no more.", in_class(chosen, j, t) <= most(j))
    use_stage_two(lambda _: 0, 0)
    made = proof.use("They become a schedule.", intervals_become_a_schedule(), {offered: chosen})
    proof.set_aside(made.claim, *given, all_fit(chosen))

    cost_of_y = Sum(indices(offered), lambda m: share * price(offered[m]))
    scaled = cost_of_y == share * total_price(offered)
    with proof.only():
        sums.pointwise(proof, "y costs 1/d of all.", indices(offered), scaled, "m")
    paid = cost(INSTANCE, schedule_from(INSTANCE, run.result))
    proof.algebra("Multiply by d.", is_cheap, [paid <= cost_of_y, scaled, d >= 1])
