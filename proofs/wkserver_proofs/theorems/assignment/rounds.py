"""The invariant of `assign_class`, and that the round for one time keeps it."""

from wkserver.offline.assignment import assign_class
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
    Term,
    below,
    indices,
    lemma,
    read,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.reader import Loop, Run
from wkserver_proofs.statements.code import instance_object
from wkserver_proofs.statements.intervals import all_fit, in_class
from wkserver_proofs.statements.model import INSTANCE, is_valid, placed
from wkserver_proofs.statements.rows import differences, on_points
from wkserver_proofs.statements.stage_two import offered as stays
from wkserver_proofs.theorems.assignment.choice import use_the_choice
from wkserver_proofs.theorems.positions import is_the_start

j, most, now, kept = variables("j most now kept", INT)
"""The class, a bound on its intervals at one time, a time, and the place of any one interval."""

HAS_ROOM = All(INSTANCE.times, lambda t: in_class(stays, j, t) <= most)
ANY_CLASS = (
    is_valid(INSTANCE),
    all_fit(stays),
    INSTANCE.classes.has(j),
    placed(j) <= most,
    HAS_ROOM,
)
IS_OURS = indices(stays).has(kept) & (stays[kept].class_index == j)


def one_class(class_index: Operand) -> Run:
    """The call of `assign_class` for a class."""
    return read(assign_class, instance_object(INSTANCE), stays, class_index)


def time_loop() -> Loop:
    """Its loop over the times, for class j."""
    return one_class(j).loops[0]


def busy_after(state: Term, u: Operand) -> Term:
    """How many servers are busy after time u."""
    return Count(indices(state.busy_until), lambda i: state.busy_until[i] > u)


def _begun_before(t: Operand, u: Operand) -> Term:
    """How many intervals of the class begin before time t, and end after time u."""
    return Count(
        indices(stays),
        lambda m: And(stays[m].class_index == j, stays[m].begin < t, stays[m].end > u),
    )


def begun_at(t: Operand, u: Operand, end: Operand) -> Term:
    """How many of the first intervals are of the class, begin at time t, and end after time u."""
    return Count(
        below(end),
        lambda m: And(stays[m].class_index == j, stays[m].begin == t, stays[m].end > u),
    )


def is_in_order(state: Term) -> Term:
    """Nothing was raised, and each of at most `most` servers has a point and a time."""
    places = state.places
    counted = (state.busy_until.length == places.length) & Range(0, most + 1).has(places.length)
    return And(state.ok, counted, on_points(places))


def _is_kept(state: Term) -> Term:
    """The interval `kept` has a server on its point, which is busy until its end."""
    stay, places, busy_until = stays[kept], state.places, state.busy_until
    return Some(indices(places), lambda i: (places[i] == stay.point) & (busy_until[i] >= stay.end))


def is_ready(t: Term) -> Term:
    """What holds just before the round for time t."""
    state = time_loop().state(t)
    is_under_way = And(IS_OURS, stays[kept].begin < t, t <= stays[kept].end)
    return And(
        is_in_order(state),
        Implies(t == 0, is_the_start(state.places, j)),
        Implies(is_under_way, _is_kept(state)),
        All(INSTANCE.times, lambda u: busy_after(state, u) <= _begun_before(t, u)),
    )


def has_moved_little(t: Term, after: Term, end: Operand) -> Term:
    """Since time t began, no server is lost, and each move is for one of the first intervals."""
    before = time_loop().state(t).places
    is_paid = differences(before, after) <= begun_at(t, t, end)
    return (before.length <= after.length) & If(t == 0, is_the_start(after, j), is_paid)


@lemma
def the_begun_ones_hold_the_time(proof: Argument) -> None:
    """The intervals that have begun and not ended are among those that hold the time `now`."""

    def hold_now(end: Term) -> Term:
        return _begun_before(now, now) + begun_at(now, now, end) <= in_class(stays, j, now)

    proof.show(Statement([], All(indices(stays), lambda end: hold_now(end + 1))))
    sums.pointwise(proof, "That is so of all.", indices(stays), hold_now(stays.length), "m")
    with proof.fix("end", indices(stays)) as end:

        def has_grown(m: Term) -> Term:
            return begun_at(now, now, end + 1) <= begun_at(now, now, m)

        with proof.induction("A count only grows.", Range(end + 1, stays.length), has_grown):
            pass
        proof.have("So it is of the first ones.", hold_now(end + 1))


@lemma
def one_time(proof: Argument) -> None:
    """Each interval that begins now takes a server that no other interval needs."""
    (intervals,) = time_loop().round(now).loops
    entry, after_all = time_loop().state(now), time_loop().state(now + 1)
    is_done = is_ready(now + 1) & has_moved_little(now, after_all.places, stays.length)
    proof.show(Statement([*ANY_CLASS, INSTANCE.times.has(now), is_ready(now)], is_done))
    proof.have("There is room now.", in_class(stays, j, now) <= most, t=now)
    proof.set_aside(is_valid(INSTANCE), HAS_ROOM)

    def are_few(end: Term) -> Term:
        state = intervals.state(end)
        return All(
            INSTANCE.times,
            lambda u: busy_after(state, u) <= _begun_before(now, u) + begun_at(now, u, end),
        )

    def so_far(end: Term) -> Term:
        state, stay = intervals.state(end), stays[kept]
        is_given = (stay.begin < now) | (stay.begin == now) & (kept < end)
        return And(
            is_in_order(state),
            Implies(And(IS_OURS, is_given, now < stay.end), _is_kept(state)),
            has_moved_little(now, state.places, end),
            are_few(end),
        )

    proof.use("The intervals that have begun hold the time.", the_begun_ones_hold_the_time())
    at_first = intervals.state(0).places
    unmoved = differences(entry.places, at_first) == 0
    with proof.only():
        sums.pointwise(proof, "None has moved yet.", indices(at_first), unmoved, "i")

    with proof.induction("Interval by interval.", intervals.range, so_far, name="m") as m:
        proof.set_aside(is_ready(now))
        before, after = intervals.state(m), intervals.state(m + 1)
        server = intervals.round(m).calls[0].result
        use_the_choice(proof, before, stays[m])
        with proof.fix("u", INSTANCE.times) as u:
            busy = busy_after(before, u), busy_after(after, u)
            sums.changed(proof, "One server gets busy.", *busy, server)
            few = busy_after(after, u) <= _begun_before(now, u) + begun_at(now, u, m + 1)
            proof.have("Its interval accounts for that.", few)
        servers = indices(before.busy_until)
        all_busy = busy_after(before, now) == before.busy_until.length
        with proof.suppose(server == before.places.length):

            def are_busy(i: Term) -> Term:
                return Count(below(i), lambda i: before.busy_until[i] > stays[m].begin) == i

            with proof.induction("A new one is placed only if all are busy.", servers, are_busy):
                pass
            proof.have("So there is room for it.", Implies(stays[m].begin == now, all_busy))
        moved = differences(entry.places, before.places), differences(entry.places, after.places)
        sums.changed(proof, "One server moves.", *moved, server)
        proof.consider(i=server, u=now, end=m)

    proof.set_aside(is_ready(now))
    with proof.fix("u", INSTANCE.times) as u:
        begun_now = begun_at(now, u, stays.length)
        merged = _begun_before(now + 1, u) == _begun_before(now, u) + begun_now
        with proof.only():
            sums.pointwise(proof, "Those have begun too.", indices(stays), merged, "m")
    proof.unfold("That ends the round.", after_all)
