"""From the rows that the plain code returns for each class, to a schedule of the model."""

from wkserver.positions import Positions
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    If,
    Operand,
    Some,
    Statement,
    Term,
    below,
    between,
    lemma,
    sums,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.statements.code import schedule_from
from wkserver_proofs.statements.model import (
    INSTANCE,
    T,
    is_schedule,
    is_valid,
    moves,
    placed,
    sigma,
    start,
)
from wkserver_proofs.statements.rows import changes, differences, has, on_points

(positions,) = variables("positions", sort_of(list[Positions]))


@word("is_the_start")
def is_the_start(row: Term, j: Operand) -> Term:
    """The row lists the start points of class j."""
    return (row.length == placed(j)) & All(below(placed(j)), lambda i: row[i] == start(j, i))


@word("rows_fit")
def rows_fit(rows: Term, j: Operand) -> Term:
    """The rows of class j begin at its start, and never lose a server."""
    return And(
        is_the_start(rows[0], j),
        All(INSTANCE.request_times, lambda t: rows[t - 1].length <= rows[t].length),
        All(INSTANCE.times, lambda t: on_points(rows[t])),
    )


@lemma
def rows_make_a_schedule(proof: Argument) -> None:
    """Rows that fit and serve each request are a schedule, whose moves are their changes."""
    classes, schedule = INSTANCE.classes, schedule_from(INSTANCE, positions)
    servers, f = schedule.servers, schedule.position
    given = [
        is_valid(INSTANCE),
        All(classes, lambda j: rows_fit(positions[j], j)),
        All(
            INSTANCE.request_times,
            lambda t: Some(classes, lambda j: has(positions[j][t], sigma(t))),
        ),
    ]
    counted = All(classes, lambda j: moves(INSTANCE, schedule, j) == changes(positions[j]))
    proof.show(Statement(given, is_schedule(INSTANCE, schedule) & counted))

    with proof.fix("j", classes) as j:
        rows = positions[j]

        def is_longest(last: Term) -> Term:
            return All(between(0, last), lambda t: below(rows[last].length + 1).has(rows[t].length))

        proof.set_aside(given[2])
        with proof.induction("No row is longer than a later one.", below(T), is_longest) as last:
            proof.consider(t=[last, last + 1])
    proof.consider(t=0)
    proof.have("The last row has every server.", is_schedule(INSTANCE, schedule))

    proof.set_aside(given[0], given[2], is_schedule(INSTANCE, schedule))
    with proof.fix("j", classes) as j:
        rows, agree = positions[j], moves(INSTANCE, schedule, j) == changes(positions[j])
        with sums.termwise(proof, "Time by time.", INSTANCE.request_times, agree, "t") as t:
            before, after = rows[t - 1], rows[t]

            def so_far(end: Term) -> Term:
                moved = Count(below(end), lambda i: f(j, i, t) != f(j, i, t - 1))
                differ = Count(below(end), lambda i: (i >= before.length) | (after[i] != before[i]))
                return moved == If(end <= after.length, differ, differences(before, after))

            sentence = "A server beyond the row's end has not moved."
            with proof.induction(sentence, below(servers(j)), so_far, name="i"):
                pass
