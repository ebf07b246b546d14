"""The intervals that `stays_of_copies` reads off the slots of class j, whatever they hold."""

from wkserver.offline.copies import point_of
from wkserver.offline.sharp import leaving_time, stays_of_copies
from wkserver.positions import Positions
from wkserver_proofs.logic import (
    BOOL,
    INT,
    REAL,
    All,
    And,
    Argument,
    Count,
    ForAll,
    If,
    Implies,
    Min,
    Operand,
    Range,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.sorts import Sort
from wkserver_proofs.logic.trusted.terms import Record, cast
from wkserver_proofs.statements.code import STAY, point
from wkserver_proofs.statements.intervals import all_fit, holds, price, total_price
from wkserver_proofs.statements.model import INSTANCE, T, W
from wkserver_proofs.statements.rows import changes, differences
from wkserver_proofs.statements.sharp import COPIES, owner
from wkserver_proofs.theorems.general.measures import MEASURES, Measure, total
from wkserver_proofs.theorems.sharp.copies import ALL_COPIES, j, t
from wkserver_proofs.theorems.sharp.requests import is_a_start
from wkserver_proofs.theorems.sharp.snapshots import is_loaded

(held,) = variables("held", sort_of(Positions))
slots, i, c, now = variables("slots i c now", INT)
counts = Symbol("counts", INT, BOOL)


def are_caches(rows: Term, most: Term) -> Term:
    """There is a row of copies for each time. Rows never shrink, and the first is the start's."""
    return And(
        rows.length == T + 1,
        All(INSTANCE.times, lambda t: between(0, most).has(rows[t].length)),
        All(INSTANCE.times, lambda t: All(indices(rows[t]), lambda i: ALL_COPIES.has(rows[t][i]))),
        All(INSTANCE.request_times, lambda t: rows[t - 1].length <= rows[t].length),
        All(indices(rows[0]), lambda i: is_a_start(rows[0][i].number)),
    )


def listing(rows: Term = held) -> Run:
    """The call that lists the intervals."""
    return read(stays_of_copies, rows, COPIES, j)


_ANY_CACHES = (T >= 0, INSTANCE.classes.has(j), are_caches(held, slots))
_OWNERS = All(ALL_COPIES, lambda c: INSTANCE.points.has(owner(c)))


def _leaves(slot: Term, time: Term) -> Term:
    return read(leaving_time, held, slot, time).result


def _begins(slot: Term, time: Term) -> Term:
    return (time == 0) | is_loaded(held[time - 1], held[time], slot)


def _stay(slot: Term, time: Term) -> Term:
    return Record(STAY, j, point(owner(held[time][slot])), time, _leaves(slot, time))


@lemma
def the_point_of_a_copy(proof: Argument) -> None:
    """`point_of` finds the owner."""
    run = read(point_of, COPIES, point(c))
    (loop,) = run.loops
    proof.show(Statement([ALL_COPIES.has(c)], run.ok & (run.result == point(owner(c)))))

    def so_far(m: Term) -> Term:
        return loop.state(m).ok & Implies(c < m, loop.state(m).point == point(owner(c)))

    with proof.induction("Only one copy has the name.", loop.range, so_far):
        pass


@lemma
def the_leaving_time(proof: Argument) -> None:
    """From time t on, slot i keeps its copy just until the leaving time."""
    run = read(leaving_time, held, i, t)
    (loop,) = run.loops

    def is_first_change(end: Term, seen: Operand) -> Term:
        return And(
            (t < end) & ((end == T + 1) | ((end < seen) & (held[end][i] != held[t][i]))),
            All(Range(t, Min(end, seen)), lambda s: held[s][i] == held[t][i]),
        )

    def so_far(s: Term) -> Term:
        state = loop.state(s)
        return And(state.ok, is_first_change(state.end, s), i < held[s - 1].length)

    given = [*_ANY_CACHES, INSTANCE.times.has(t), indices(held[t]).has(i)]
    proof.show(Statement(given, run.ok & is_first_change(run.result, T + 1)))
    with proof.induction("The first change is kept.", loop.range, so_far):
        pass


def _in_slots(measure: Measure, time: Term, stop: Operand) -> Term:
    return Sum(below(stop), lambda i: If(_begins(i, time), measure(_stay(i, time)), 0))


def _in_times(measure: Measure, stop: Operand = T + 1) -> Term:
    return Sum(below(stop), lambda t: _in_slots(measure, t, held[t].length))


@lemma
def the_list(proof: Argument, sort: Sort) -> None:
    """The intervals fit, and there is one for each time at which a slot takes a copy."""
    measure, run = MEASURES[sort], listing()
    (times,) = run.loops

    def is_listed(state: Term, so_far: Term) -> Term:
        return And(state.ok, all_fit(state.stays), total(state.stays, measure) == so_far)

    listed = And(run.ok, all_fit(run.result), total(run.result, measure) == _in_times(measure))
    proof.show(Statement([*_ANY_CACHES, _OWNERS], listed))

    def after_times(t: Term) -> Term:
        return is_listed(times.state(t), _in_times(measure, t))

    with proof.induction("Time by time.", times.range, after_times) as time:
        (row,) = times.round(time).loops

        def after_slots(i: Term) -> Term:
            return is_listed(row.state(i), _in_times(measure, time) + _in_slots(measure, time, i))

        with proof.induction("Slot by slot.", row.range, after_slots) as slot:
            name = held[time][slot]
            proof.use("The copy has a point.", the_point_of_a_copy(), {c: name.number})
            proof.use("It leaves in time.", the_leaving_time(), {i: slot, t: time})
            old, new = (total(row.state(end).stays, measure) for end in (slot, slot + 1))
            sums.changed(proof, "At most one interval is added.", old, new)


@lemma
def the_price(proof: Argument) -> None:
    """The intervals cost W_j for each load."""
    run = listing()
    is_paid = total_price(run.result) == W(j) * changes(held)
    proof.show(Statement([*_ANY_CACHES, _OWNERS], And(run.ok, all_fit(run.result), is_paid)))
    proof.use("Add up the prices.", the_list(REAL), {MEASURES[REAL]: price})
    proof.set_aside(all_fit(run.result), *_ANY_CACHES, _OWNERS)

    def loaded(t: Term) -> Term:
        return differences(held[t - 1], held[t])

    def so_far(t: Term) -> Term:
        return _in_times(price, t) == W(j) * Sum(Range(1, t), loaded)

    sums.single(proof, "Time 0 is free.", _in_slots(price, cast(0), held[0].length), -1)
    with proof.induction("Time by time.", INSTANCE.request_times, so_far) as time:
        paid = _in_slots(price, time, held[time].length) == W(j) * loaded(time)
        sums.pointwise(proof, "Each load costs W_j.", indices(held[time]), paid, "i")


_is_counted = MEASURES[INT]
_COUNTS_HOLDING = ForAll(
    lambda stay: Implies(
        stay.class_index == j, _is_counted(stay) == If(counts(stay.point) & holds(stay, now), 1, 0)
    ),
    STAY,
)
"""The measure counts the intervals of class j that hold the time `now`, on some points."""


def _begun(slot: Term, time: Term) -> Term:
    """1 if the slot begins an interval at that time which is counted."""
    return If((slot < held[time].length) & _begins(slot, time), _is_counted(_stay(slot, time)), 0)


@lemma
def one_interval_a_slot(proof: Argument) -> None:
    """Of slot i's intervals, just one holds the time `now`, once the slot has a copy."""

    def is_counted(time: Term) -> Term:
        return (i < held[time].length) & counts(owner(held[time][i]))

    def begun(stop: Term) -> Term:
        return Sum(below(stop), lambda t: _begun(i, t))

    def leaves_later(time: Term) -> None:
        with proof.suppose(i < held[time].length):
            proof.use("The copy stays until it leaves.", the_leaving_time(), {t: time})

    given = [*_ANY_CACHES, INSTANCE.times.has(now), _COUNTS_HOLDING, i >= 0]
    proof.show(Statement(given, begun(T + 1) == If(is_counted(now), 1, 0)))

    def so_far(t: Term) -> Term:
        return begun(t + 1) == If(is_counted(t) & (now < _leaves(i, t)), 1, 0)

    with proof.induction("Only the latest interval can last.", below(now), so_far) as time:
        leaves_later(time)
        leaves_later(time + 1)
        proof.consider(s=[time + 1, _leaves(i, time), _leaves(i, time + 1)])
    leaves_later(now)
    with proof.induction(
        "Later ones begin too late.", Range(now + 1, T + 1), lambda t: begun(t) == begun(now + 1)
    ):
        pass


@lemma
def the_intervals_at_a_time(proof: Argument) -> None:
    """On any set of points, as many intervals hold the time `now` as slots have a copy there."""
    stays, row = listing().result, held[now]
    in_slots = Count(indices(row), lambda i: counts(owner(row[i])))
    given = [*_ANY_CACHES, _OWNERS, INSTANCE.times.has(now), _COUNTS_HOLDING]
    proof.show(Statement(given, total(stays, _is_counted) == in_slots))
    proof.use("Count the intervals.", the_list(INT))
    proof.set_aside(all_fit(stays), _OWNERS, _COUNTS_HOLDING)

    by_time = Sum(INSTANCE.times, lambda t: Sum(below(slots), lambda i: _begun(i, t)))
    agree = _in_times(_is_counted) == by_time
    with sums.termwise(proof, "Take in the empty slots too.", INSTANCE.times, agree, "t") as time:

        def padded(i: Term) -> Term:
            in_the_row = _in_slots(_is_counted, time, Min(i, held[time].length))
            return Sum(below(i), lambda i: _begun(i, time)) == in_the_row

        with proof.induction("They add nothing.", below(slots), padded) as slot:
            proof.unfold("One more slot.", _in_slots(_is_counted, time, slot + 1))
    sums.swapped(proof, "Go slot by slot.", INSTANCE.times, below(slots), lambda t, i: _begun(i, t))

    def counted(stop: Term) -> Term:
        return Count(below(stop), lambda i: counts(owner(row[i])))

    def so_far(i: Term) -> Term:
        by_slot = Sum(below(i), lambda i: Sum(INSTANCE.times, lambda t: _begun(i, t)))
        return by_slot == counted(Min(i, row.length))

    with proof.induction("Each slot with a copy adds one.", below(slots), so_far) as slot:
        proof.use("It has one interval at a time.", one_interval_a_slot(), {i: slot})
        proof.unfold("One more slot.", counted(slot + 1))
