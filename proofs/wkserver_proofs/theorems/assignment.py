"""Giving intervals to servers, for one class j, from the source of `assign_class`."""

from wkserver.instance import Point
from wkserver.offline.assignment import assign_class, choose_server
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.reader import Loop, Run
from wkserver_proofs.statements.code import STAY, instance_object
from wkserver_proofs.statements.intervals import all_fit, holds, in_class
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, placed
from wkserver_proofs.statements.rows import changes, differences, has, on_points
from wkserver_proofs.statements.stage_two import offered as stays
from wkserver_proofs.theorems.positions import is_the_start, rows_fit

j, most, now, kept = variables("j most now kept", INT)
"""The class, a bound on its intervals at one time, a time, and the place of any one interval."""

(_places,) = variables("places", sort_of(list[Point]))
(_busy_until,) = variables("busy_until", sort_of(list[int]))
(_stay,) = variables("stay", STAY)

_HAS_ROOM = All(INSTANCE.times, lambda t: in_class(stays, j, t) <= most)
ANY_CLASS = (
    is_valid(INSTANCE),
    all_fit(stays),
    INSTANCE.classes.has(j),
    placed(j) <= most,
    _HAS_ROOM,
)
_IS_OURS = indices(stays).has(kept) & (stays[kept].class_index == j)


def one_class(class_index: Operand) -> Run:
    """The call of `assign_class` for a class."""
    return read(assign_class, instance_object(INSTANCE), stays, class_index)


def _times() -> Loop:
    return one_class(j).loops[0]


@lemma
def the_chosen_server_is_free(proof: Argument) -> None:
    """It is on the point already or idle, or else a new one, and then all the others are busy."""
    run = read(choose_server, _places, _busy_until, _stay)
    idle, present = run.loops
    count = _places.length

    def is_free(server: Term, tried: Range) -> Term:
        is_idle = (_places[server] == _stay.point) | (_busy_until[server] <= _stay.begin)
        all_are_busy = All(tried, lambda i: _busy_until[i] > _stay.begin)
        return If(server == count, all_are_busy, below(count).has(server) & is_idle)

    def needs_no_move(server: Term, tried: Range) -> Term:
        stays_put = (server < count) & (_places[server] == _stay.point)
        return All(tried, lambda i: Implies(_places[i] == _stay.point, stays_put))

    def after_idle(i: Term) -> Term:
        state = idle.state(i)
        waits = If(
            state.chosen == count,
            state.idle_since == _stay.begin + 1,
            state.idle_since <= _stay.begin,
        )
        return And(state.ok, waits, is_free(state.chosen, below(i)))

    def after_present(i: Term) -> Term:
        state = present.state(i)
        return And(
            state.ok, is_free(state.chosen, below(count)), needs_no_move(state.chosen, below(i))
        )

    is_right = And(
        run.ok, is_free(run.result, below(count)), needs_no_move(run.result, below(count))
    )
    proof.show(Statement([count >= 0, _busy_until.length == count], is_right))
    with proof.induction("An idle server is found if there is one.", idle.range, after_idle):
        pass
    with proof.induction("One on the point goes before it.", present.range, after_present):
        pass


def _busy(state: Term, u: Operand) -> Term:
    """How many servers are busy after time u."""
    return Count(indices(state.busy_until), lambda i: state.busy_until[i] > u)


def _begun_before(t: Operand, u: Operand) -> Term:
    """How many intervals of the class begin before time t, and end after time u."""
    return Count(
        indices(stays),
        lambda m: And(stays[m].class_index == j, stays[m].begin < t, stays[m].end > u),
    )


def _begun_at(t: Operand, u: Operand, end: Operand) -> Term:
    """How many of the first intervals are of the class, begin at time t, and end after time u."""
    return Count(
        below(end),
        lambda m: And(stays[m].class_index == j, stays[m].begin == t, stays[m].end > u),
    )


def _is_in_order(state: Term) -> Term:
    places = state.places
    counted = (state.busy_until.length == places.length) & Range(0, most + 1).has(places.length)
    return And(state.ok, counted, on_points(places))


def _is_kept(state: Term) -> Term:
    """The interval `kept` has a server on its point, which is busy until its end."""
    stay, places, busy_until = stays[kept], state.places, state.busy_until
    return Some(indices(places), lambda i: (places[i] == stay.point) & (busy_until[i] >= stay.end))


def _is_ready(t: Term) -> Term:
    """What holds just before the round for time t."""
    state = _times().state(t)
    is_under_way = And(_IS_OURS, stays[kept].begin < t, t <= stays[kept].end)
    return And(
        _is_in_order(state),
        Implies(t == 0, is_the_start(state.places, j)),
        Implies(is_under_way, _is_kept(state)),
        All(INSTANCE.times, lambda u: _busy(state, u) <= _begun_before(t, u)),
    )


def _has_moved_little(t: Term, after: Term, end: Operand) -> Term:
    """Since time t began, no server is lost, and each move is for one of the first intervals."""
    before = _times().state(t).places
    is_paid = differences(before, after) <= _begun_at(t, t, end)
    return (before.length <= after.length) & If(t == 0, is_the_start(after, j), is_paid)


@lemma
def one_time(proof: Argument) -> None:
    """Each interval that begins now takes a server that no other interval needs."""
    (intervals,) = _times().round(now).loops
    entry, after_all = _times().state(now), _times().state(now + 1)
    is_done = _is_ready(now + 1) & _has_moved_little(now, after_all.places, stays.length)
    proof.show(Statement([*ANY_CLASS, INSTANCE.times.has(now), _is_ready(now)], is_done))
    proof.have("There is room now.", in_class(stays, j, now) <= most, t=now)
    proof.set_aside(is_valid(INSTANCE), _HAS_ROOM)

    def are_few(end: Term) -> Term:
        state = intervals.state(end)
        return All(
            INSTANCE.times,
            lambda u: _busy(state, u) <= _begun_before(now, u) + _begun_at(now, u, end),
        )

    def so_far(end: Term) -> Term:
        state, stay = intervals.state(end), stays[kept]
        is_given = (stay.begin < now) | (stay.begin == now) & (kept < end)
        return And(
            _is_in_order(state),
            Implies(And(_IS_OURS, is_given, now < stay.end), _is_kept(state)),
            _has_moved_little(now, state.places, end),
            are_few(end),
        )

    def hold_now(end: Term) -> Term:
        return _begun_before(now, now) + _begun_at(now, now, end) <= in_class(stays, j, now)

    with proof.only(proof.have("The list has a length.", stays.length >= 0)):
        all_hold = hold_now(stays.length)
        with sums.termwise(
            proof, "Those begun and not ended hold the time.", indices(stays), all_hold, "m"
        ):
            pass
        with proof.fix("end", indices(stays)) as end:
            with proof.induction(
                "A count only grows.",
                Range(end + 1, stays.length),
                lambda m: _begun_at(now, now, end + 1) <= _begun_at(now, now, m),
            ):
                pass
            proof.have("So do the first ones.", hold_now(end + 1))
    at_first = intervals.state(0).places
    unmoved = differences(entry.places, at_first) == 0
    with proof.only(), sums.termwise(proof, "None has moved yet.", indices(at_first), unmoved, "i"):
        pass

    with proof.induction("Interval by interval.", intervals.range, so_far, name="m") as m:
        proof.set_aside(_is_ready(now))
        before, after = intervals.state(m), intervals.state(m + 1)
        server = intervals.round(m).calls[0].result
        meanings: Meanings = {
            _places: before.places,
            _busy_until: before.busy_until,
            _stay: stays[m],
        }
        proof.use("The chosen server is free.", the_chosen_server_is_free(), meanings)
        with proof.fix("u", INSTANCE.times) as u:
            sums.changed(proof, "One server gets busy.", _busy(before, u), _busy(after, u), server)
            few = _busy(after, u) <= _begun_before(now, u) + _begun_at(now, u, m + 1)
            proof.have("Its interval accounts for that.", few)
        servers = indices(before.busy_until)
        all_busy = _busy(before, now) == before.busy_until.length
        with proof.suppose(server == before.places.length):
            with proof.induction(
                "A new one is placed only if all are busy.",
                servers,
                lambda i: Count(below(i), lambda i: before.busy_until[i] > stays[m].begin) == i,
            ):
                pass
            proof.have("So there is room for it.", Implies(stays[m].begin == now, all_busy))
        moved = differences(entry.places, before.places), differences(entry.places, after.places)
        sums.changed(proof, "One server moves.", *moved, server)
        proof.consider(i=server, u=now, end=m)

    proof.set_aside(_is_ready(now))
    with proof.fix("u", INSTANCE.times) as u:
        merged = _begun_before(now + 1, u) == _begun_before(now, u) + _begun_at(
            now, u, stays.length
        )
        with (
            proof.only(),
            sums.termwise(proof, "Those have begun too.", indices(stays), merged, "m"),
        ):
            pass
    proof.unfold("That ends the round.", after_all)


def paid_for(class_index: Operand, before: Operand) -> Term:
    """How many intervals of the class begin after time 0, and before another time."""
    return Count(
        indices(stays),
        lambda m: (stays[m].class_index == class_index) & Range(1, before).has(stays[m].begin),
    )


@lemma
def the_class_keeps_its_intervals(proof: Argument) -> None:
    """The rows fit, keep any one interval, have few servers, and move once an interval at most."""
    run, times = one_class(j), _times()
    rows = run.result

    def keeps_it(t: Term) -> Term:
        return Implies(_IS_OURS & holds(stays[kept], t), has(rows[t], stays[kept].point.number))

    is_right = And(
        run.ok,
        rows_fit(rows, j),
        All(INSTANCE.times, keeps_it),
        rows[T].length <= most,
        changes(rows) <= paid_for(j, T + 1),
    )
    proof.show(Statement(ANY_CLASS, is_right))
    proof.have("No interval begins before time 0.", Implies(_IS_OURS, stays[kept].begin >= 0))
    proof.set_aside(all_fit(stays), _HAS_ROOM)
    proof.have("The class begins in order.", And(T >= 0, _is_in_order(times.state(0))), j=j)
    proof.set_aside(is_valid(INSTANCE))

    first = times.state(0)
    with proof.fix("u", INSTANCE.times) as u:
        idle = _busy(first, u) == 0
        with sums.termwise(
            proof, "No server is busy at first.", indices(first.busy_until), idle, "i"
        ):
            pass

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
        return And(_has_moved_little(t, after, stays.length), on_points(after), keeps_it(t))

    def so_far(now: Term) -> Term:
        return _is_ready(now) & All(below(now), is_sound)

    with proof.induction("Time by time.", times.range, so_far) as t:
        proof.use("The round goes right.", one_time(), {now: t})
        proof.set_aside(_is_ready(t))
        proof.consider(t=t)

    def are_paid(now: Term) -> Term:
        so_far = Sum(Range(1, now), lambda t: differences(rows[t - 1], rows[t]))
        return so_far <= paid_for(j, now)

    proof.set_aside(_is_ready(T + 1))
    with proof.induction("Each move is for an interval.", INSTANCE.request_times, are_paid) as t:
        more = paid_for(j, t) + _begun_at(t, t, stays.length) <= paid_for(j, t + 1)
        with proof.only(proof.have("It is after time 0.", t >= 1)):
            with sums.termwise(proof, "Those begin now.", indices(stays), more, "m"):
                pass
        proof.consider(t=[t - 1, t])
    proof.consider(t=[0, T])
