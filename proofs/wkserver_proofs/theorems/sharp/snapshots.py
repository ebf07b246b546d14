"""Looking at a cache less often shows no more changes."""

from wkserver.positions import Positions
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Count,
    Min,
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
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.statements.model import INSTANCE, T
from wkserver_proofs.statements.rows import differences

rows, held = variables("rows held", sort_of(Positions))
(ends,) = variables("ends", sort_of(list[int]))
(steps,) = variables("steps", INT)
_first, _second, _third = variables("first second third", rows[0].sort)


def is_loaded(before: Term, after: Term, slot: Term) -> Term:
    """From one row to the next, the slot takes a copy."""
    return (slot >= before.length) | (after[slot] != before[slot])


def loads_until(rows: Term, last: Operand) -> Term:
    """The changes of the rows up to the `last` one."""
    return Sum(between(1, last), lambda u: differences(rows[u - 1], rows[u]))


@lemma
def a_detour_is_no_shorter(proof: Argument) -> None:
    """A slot that differs between two rows differs on one side of any row between them."""

    def loaded(before: Term, after: Term, stop: Term) -> Term:
        return Count(below(stop), lambda i: is_loaded(before, after, i))

    def so_far(i: Term) -> Term:
        at_first = loaded(_first, _second, Min(i, _second.length))
        return loaded(_first, _third, i) <= at_first + loaded(_second, _third, i)

    detour = differences(_first, _second) + differences(_second, _third)
    given = [between(0, _third.length).has(_second.length)]
    proof.show(Statement(given, differences(_first, _third) <= detour))
    with proof.induction("Slot by slot.", indices(_third), so_far) as i:
        proof.unfold("One more slot.", loaded(_first, _second, i + 1))


@lemma
def fewer_rows_change_less(proof: Argument) -> None:
    """The rows at the ends of the times never shrink either, and change no more than all do."""
    times = INSTANCE.request_times
    given = [
        And(T >= 0, ends[0] == 0, ends[T] == steps),
        All(times, lambda t: And(ends[t - 1] >= 0, ends[t - 1] < ends[t], ends[t] <= steps)),
        All(INSTANCE.times, lambda t: held[t] == rows[ends[t]]),
        All(between(1, steps), lambda u: between(0, rows[u].length).has(rows[u - 1].length)),
    ]

    def so_far(stop: Term) -> Term:
        grow = All(Range(1, stop), lambda t: held[t - 1].length <= held[t].length)
        return grow & (loads_until(held, stop - 1) <= loads_until(rows, ends[stop - 1]))

    proof.show(Statement(given, so_far(T + 1)))
    with proof.induction("Time by time.", times, so_far, name="t") as t:
        begin = ends[t - 1]

        def within(u: Term) -> Term:
            is_paid = loads_until(rows, begin) + differences(rows[begin], rows[u]) <= loads_until(
                rows, u
            )
            return is_paid & (rows[begin].length <= rows[u].length)

        sums.single(
            proof, "A row does not differ from itself.", differences(rows[begin], rows[begin]), -1
        )
        with proof.induction("Step by step.", Range(begin, ends[t]), within) as u:
            meanings: Meanings = {_first: rows[begin], _second: rows[u], _third: rows[u + 1]}
            proof.use("Go by the last row.", a_detour_is_no_shorter(), meanings, u=u + 1)
