"""What the slots of class j hold at each time, from the source of `page_copies`."""

from collections.abc import Callable

from wkserver.offline.sharp import page_copies
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Argument,
    Count,
    Floor,
    If,
    Implies,
    Max,
    Operand,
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
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import belady
from wkserver_proofs.statements.model import INSTANCE, T, k, n, rise, sigma, x
from wkserver_proofs.statements.rows import changes, has
from wkserver_proofs.statements.sharp import COPIES, SOLUTION, C, N, copy, level, owner
from wkserver_proofs.theorems.belady import run as beladys_run
from wkserver_proofs.theorems.sharp import copies, holding, requests, snapshots
from wkserver_proofs.theorems.sharp.copies import (
    ALL_COPIES,
    ANY_CLASS,
    filling,
    filling_rises,
    j,
    t,
)
from wkserver_proofs.theorems.sharp.requests import is_needed, keeps_time
from wkserver_proofs.theorems.sharp.stays import are_caches

_amount = Symbol("amount", INT, REAL)
(_row,) = variables("row", belady.start.sort)


def paging() -> Run:
    """The call of `page_copies` for class j."""
    return read(page_copies, SOLUTION, COPIES, j)


def _rule() -> Run:
    """Its call of Belady's rule."""
    return paging().calls[2]


def _asked() -> Term:
    return requests.requesting().result


def _as_paging() -> Meanings:
    """The meanings with which the lemmas on Belady's rule speak of that call."""
    asked, slots, start = _rule().arguments
    return {n: N, T: asked.length, belady.requests: asked, belady.slots: slots, belady.start: start}


def _cache(c: Term, u: Term) -> Term:
    """The fractional cache, step by step."""
    return filling(c, _asked().times[u])


def _rises(amount: Callable[[Term], Term], last: Operand) -> Term:
    return Sum(between(1, last), lambda u: Max(amount(u) - amount(u - 1), 0))


def _cache_rises(c: Term, steps: Operand) -> Term:
    return _rises(lambda u: _cache(c, u), steps)


def _prepare(proof: Argument) -> None:
    """Bring in what is known of the arguments of Belady's rule."""
    slots = _rule().arguments[1]
    proof.use("The class starts with the copies of its points.", requests.the_start())
    proof.use("Its steps keep time.", requests.the_steps_keep_time())
    with proof.aside():
        proof.algebra("It has C slots at least.", C * k(j) >= C, [k(j) >= 1, C >= 1], j=j)
        proof.have("Those are the source's slots.", And(slots == C * k(j), slots >= C, C >= 1))


@lemma
def the_steps_add_no_rise(proof: Argument) -> None:
    """The steps go through each time once, so an amount rises over them as over the times."""
    asked = _asked()
    steps = asked.requests.length

    def by_steps(last: Term) -> Term:
        return _rises(lambda u: _amount(asked.times[u]), last)

    proof.show(Statement([keeps_time(asked)], by_steps(steps) == _rises(_amount, T)))

    def so_far(u: Term) -> Term:
        return (asked.times[u] >= 0) & (by_steps(u) == _rises(_amount, asked.times[u]))

    sentence = "A step stays in its time or goes to the next."
    with proof.induction(sentence, below(steps), so_far) as u:
        proof.unfold("The next time adds its rise.", _rises(_amount, asked.times[u + 1]))


@lemma
def the_rule_is_cheap(proof: Argument) -> None:
    """Belady's rule loads at most C times as many copies as x rises."""
    asked, start = _asked(), requests.starting().result
    steps, rows = asked.requests.length, _rule().result
    risen = Sum(INSTANCE.points, lambda v: rise(INSTANCE, x, v, j))
    proof.show(Statement(ANY_CLASS, snapshots.loads_until(rows, steps) <= C * risen))
    _prepare(proof)
    proof.consider(j=j)

    with proof.fix("t", between(0, steps)) as u:
        time = asked.times[u]
        proof.have("A step has a time.", INSTANCE.times.has(time), u=u - 1)
        proof.use("The fractional cache fits then.", copies.the_filling_fits(), {t: time})
    with proof.fix("v", ALL_COPIES) as c:
        at_first = _cache(c, cast(0)) <= If(has(start, c), 1, 0)
        proof.have("It has no head start.", at_first, c=c, v=owner(c), t=0)
    proof.set_aside(*ANY_CLASS)
    meanings: Meanings = {**_as_paging(), belady.y: _cache}
    proof.use("The rule pays no more than it.", beladys_run.belady(), meanings)

    by_steps = Sum(ALL_COPIES, lambda c: _cache_rises(c, steps)) == Sum(ALL_COPIES, filling_rises)
    in_time = proof.have("The steps keep time.", keeps_time(asked))
    sentence = "Sum over the copies."
    with proof.only(in_time), sums.termwise(proof, sentence, ALL_COPIES, by_steps, "c") as c:
        meanings = {_amount: lambda time: filling(c, time)}
        proof.use("Each rises as over the times.", the_steps_add_no_rise(), meanings)
    proof.use("That is C times the rise of x.", copies.the_filling_rises_as_x_does())


def on_request(row: Term, time: Term) -> Term:
    """How many slots of the row have a copy of the point that is requested at a time."""
    return Count(indices(row), lambda i: owner(row[i]) == sigma(time))


def covers(row: Term, time: Term) -> Term:
    """Those are more than C·x − 1."""
    return on_request(row, time) > C * x(sigma(time), j, time) - 1


@lemma
def the_needed_copies_cover(proof: Argument) -> None:
    """A row with the copies that are needed at time t has ⌊C·x⌋ slots on the request."""
    has_all = All(ALL_COPIES, lambda c: Implies(is_needed(c, t), has(_row, c)))
    proof.show(Statement([*ANY_CLASS, INSTANCE.request_times.has(t), has_all], covers(_row, t)))
    v, own = sigma(t), indices(_row)
    proof.consider(j=j, t=t, v=v)
    scaled = copies.scale(proof, x(v, j, t))

    def lower_than(h: Operand) -> Term:
        return Count(own, lambda i: (owner(_row[i]) == v) & (level(_row[i]) < h))

    levels = between(1, Floor(scaled))
    with proof.induction("Each level has a slot.", levels, lambda h: lower_than(h) >= h - 1) as h:
        i = proof.pick("The row has that copy.", has(_row, copy(v, h)), c=copy(v, h))
        on_level = Count(own, lambda i: (owner(_row[i]) == v) & (level(_row[i]) == h))
        sums.one_term(proof, "So it counts.", on_level, i)
        one_more = lower_than(h + 1) == lower_than(h) + on_level
        with proof.only():
            sums.pointwise(proof, "It is new.", own, one_more, "i")
    on_the_point = lower_than(Floor(scaled) + 1) <= on_request(_row, t)
    with proof.only():
        sums.pointwise(proof, "All are on the request.", own, on_the_point, "i")


@lemma
def the_request_is_held(proof: Argument) -> None:
    """After the last step of time t, the class has ⌊C·x⌋ slots on the request."""
    ends, rows = _asked().ends, _rule().result
    proof.show(Statement([*ANY_CLASS, INSTANCE.request_times.has(t)], covers(rows[ends[t]], t)))
    _prepare(proof)
    proof.use("The time has two passes.", requests.the_two_passes())
    proof.set_aside(*ANY_CLASS[:2])
    meanings: Meanings = {
        **_as_paging(),
        holding.v: sigma(t),
        holding.wanted: lambda c: is_needed(c, t),
        holding.first: ends[t - 1],
        holding.middle: requests.middle_of(t),
        holding.stop: ends[t],
    }
    proof.use("They leave all needed copies held.", holding.both_passes_leave_all_held(), meanings)
    proof.use("Count those.", the_needed_copies_cover(), {_row: rows[ends[t]]})


@lemma
def the_slots(proof: Argument) -> None:
    """`page_copies` raises nothing. Its rows keep to C·k_j slots, cover, and change seldom."""
    run, ends, rows = paging(), _asked().ends, _rule().result
    (loop,) = run.loops
    held, steps = run.result, _asked().requests.length
    risen = Sum(INSTANCE.points, lambda v: rise(INSTANCE, x, v, j))
    covered = All(INSTANCE.request_times, lambda t: covers(held[t], t))
    is_right = And(run.ok, are_caches(held, C * k(j)), covered, changes(held) <= C * risen)
    proof.show(Statement(ANY_CLASS, is_right))
    _prepare(proof)
    proof.have("There is a time 0.", T >= 0)
    proof.set_aside(*ANY_CLASS)
    proof.use("Belady's rule serves the requests.", beladys_run.the_rows_serve(), _as_paging())

    def so_far(t: Term) -> Term:
        state = loop.state(t)
        taken = All(below(t), lambda t: state.held[t] == rows[ends[t]])
        return And(state.ok, state.held.length == t, taken)

    with proof.induction("It takes the row at the end of each time.", loop.range, so_far):
        pass
    meanings: Meanings = {
        snapshots.rows: rows,
        snapshots.ends: ends,
        snapshots.held: held,
        snapshots.steps: steps,
    }
    proof.use("Those rows change no more often.", snapshots.fewer_rows_change_less(), meanings)
    proof.use("And the rule is cheap.", the_rule_is_cheap())
    with proof.fix("t", INSTANCE.request_times) as time:
        proof.use("The last step holds the request.", the_request_is_held(), {t: time})
        proof.have("So the row covers it.", covers(held[time], time))
