"""The dynamic program for (LP_v) on one point v: its recurrence, and what follows from that.

The recurrence is shown of the source. The rest holds of any `table` that keeps the recurrence,
where table(t) is the cover of the requests before time t.
"""

from collections.abc import Callable

from wkserver.offline import Cover
from wkserver.offline.stage_two import cover_point, cover_request
from wkserver_proofs.logic import (
    INT,
    All,
    And,
    Argument,
    If,
    Implies,
    Min,
    Operand,
    Range,
    Some,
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
    word,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.python_types import sort_of
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.terms import Store, cast
from wkserver_proofs.statements.code import STAY, instance_object, point
from wkserver_proofs.statements.intervals import all_fit, fits, holds, on_point, price, total_price
from wkserver_proofs.statements.model import INSTANCE, T, is_valid, sigma
from wkserver_proofs.statements.stage_two import fractional_cover, offered, y, y_covers

v, now, request_time, _last = variables("v now r last", INT)
(before,) = variables("before", sort_of(list[Cover]))
table = Symbol("table", INT, sort_of(Cover))
measure = Symbol("μ", STAY, INT)
"""Any count of intervals. As none is larger for the chosen, they are among those on offer."""

ANY_COVER = (is_valid(INSTANCE), all_fit(offered), y_covers())
IS_A_MEASURE = All(indices(offered), lambda m: measure(offered[m]) >= 0)
_Table = Callable[[Operand], Term]


def one_point(place: Operand) -> Run:
    """The call of `cover_point` for a point."""
    return read(cover_point, instance_object(INSTANCE), offered, point(place))


def table_of(place: Operand) -> _Table:
    """The entries of the source's list `before`, each as it is appended."""
    (times,) = one_point(place).loops
    return lambda t: times.state(t).before[t]


def measured(stays: Term) -> Term:
    """The measure of all the intervals."""
    return Sum(indices(stays), lambda m: measure(stays[m]))


@word("is_offered_for")
def _is_offered_for(m: Operand, t: Operand) -> Term:
    return (offered[m].point == v) & holds(offered[m], t)


def _ends_with(cover: Term, covers: _Table, m: Term) -> Term:
    """The cover is that for the requests before interval m, and then that interval."""
    earlier = covers(offered[m].begin)
    return And(
        cover.cost == earlier.cost + price(offered[m]),
        cover.stays.length == earlier.stays.length + 1,
        cover.stays.items == Store(earlier.stays.items, earlier.stays.length, offered[m]),
    )


def _has_a_last(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    return Some(among, lambda m: _is_offered_for(m, t) & _ends_with(cover, covers, m))


def _is_cheapest(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    def is_no_better(m: Term) -> Term:
        total = covers(offered[m].begin).cost + price(offered[m])
        return Implies(_is_offered_for(m, t), cover.cost <= total)

    return All(among, is_no_better)


def _is_best(cover: Term, covers: _Table, t: Operand, among: Range) -> Term:
    return _has_a_last(cover, covers, t, among) & _is_cheapest(cover, covers, t, among)


def _step(covers: _Table, t: Operand) -> Term:
    """The recurrence at time t."""
    after = covers(cast(t) + 1)
    return If(sigma(t) == v, _is_best(after, covers, t, indices(offered)), after == covers(t))


def _is_empty(cover: Term) -> Term:
    return (cover.stays.length == 0) & (cover.cost == 0)


def _all_steps(covers: _Table) -> Term:
    return All(INSTANCE.request_times, lambda time: _step(covers, time))


def keeps_the_recurrence(covers: _Table) -> Term:
    """The covers are those of the dynamic program."""
    return And(_is_empty(covers(0)), _is_empty(covers(1)), _all_steps(covers))


@lemma
def one_request(proof: Argument) -> None:
    """`cover_request` tries each interval that holds the request, and keeps the cheapest."""
    run = read(cover_request, instance_object(INSTANCE), offered, before, point(v), now)
    (stays,) = run.loops
    given = [all_fit(offered), now < before.length, fractional_cover(v, now) >= 1]
    proof.show(
        Statement(given, run.ok & _is_best(run.result, before.__getitem__, now, stays.range))
    )

    def so_far(end: Term) -> Term:
        state, tried = stays.state(end), below(end)
        is_best = _is_best(state.best.value, before.__getitem__, now, tried)
        none_holds = All(tried, lambda m: ~_is_offered_for(m, now))
        return state.ok & If(state.best.present, is_best, none_holds)

    with proof.induction("The best so far is kept.", stays.range, so_far, name="m"):
        pass
    sums.positive_term(proof, "Some interval holds the request.", fractional_cover(v, now))


@lemma
def the_recurrence(proof: Argument) -> None:
    """`cover_point` raises nothing, and returns the last entry of the dynamic program."""
    run, covers = one_point(v), table_of(v)
    (times,) = run.loops
    proof.show(
        Statement(ANY_COVER, And(run.ok, run.result == covers(T + 1), keeps_the_recurrence(covers)))
    )
    proof.set_aside(*ANY_COVER[:1])

    def so_far(now: Term) -> Term:
        state = times.state(now)
        listed = All(between(0, now), lambda u: state.before[u] == covers(u))
        steps = All(Range(1, now), lambda time: _step(covers, time))
        return And(state.ok, state.before.length == now + 1, listed, steps)

    with proof.induction("Each round appends one entry.", times.range, so_far) as t:
        with proof.suppose(sigma(t) == v):
            meanings: Meanings = {before: times.state(t).before, now: t}
            proof.use("A request gets the best cover.", one_request(), meanings, t=t)
        proof.have("So the recurrence holds.", _step(covers, t))


def _on_v_before(t: Operand, end: Operand) -> Term:
    """The measure of the first intervals on offer that are on v, and begin before time t."""
    return Sum(
        below(end),
        lambda m: If((offered[m].point == v) & (offered[m].begin < t), measure(offered[m]), 0),
    )


def on_v(place: Operand) -> Term:
    """The measure of the intervals on offer on one point."""
    return Sum(indices(offered), lambda m: If(offered[m].point == place, measure(offered[m]), 0))


def served(stays: Term) -> Term:
    """How many of the intervals serve the request at `request_time`."""
    return on_point(stays, sigma(request_time), request_time)


def _serves(stays: Term, t: Operand) -> Term:
    """If the request at `request_time` is on v and before time t, it lies in an interval."""
    is_due = Range(1, t).has(request_time) & (sigma(request_time) == v)
    return Implies(is_due, served(stays) >= 1)


def _pick_the_last(proof: Argument, t: Term) -> Term:
    last = _has_a_last(table(t + 1), table, t, indices(offered))
    return proof.pick("The cover ends with an interval that holds the request.", last, time=t)


def _is_good(u: Operand) -> Term:
    """Entry u serves the requests before time u with intervals on offer, and knows its cost."""
    stays = table(u).stays
    is_on_offer = measured(stays) <= _on_v_before(u, offered.length)
    return And(all_fit(stays), table(u).cost == total_price(stays), _serves(stays, u), is_on_offer)


@lemma
def an_interval_extends_a_good_entry(proof: Argument) -> None:
    """An interval that holds the request is not in the entry for the time when it begins."""
    stay = offered[_last]
    old, new = table(stay.begin).stays, table(now + 1).stays
    is_offered = And(indices(offered).has(_last), fits(stay), _is_offered_for(_last, now))
    is_built = _is_good(stay.begin) & _ends_with(table(now + 1), table, _last)
    proof.show(Statement([IS_A_MEASURE, is_offered, is_built], _is_good(now + 1)))
    proof.have("The intervals fit.", all_fit(new))
    proof.set_aside(all_fit(old), all_fit(new), fits(stay))

    def is_one_more(m: Term) -> Term:
        added = If(_last < m, measure(stay), 0)
        return _on_v_before(stay.begin, m) + added <= _on_v_before(now + 1, m)

    with proof.induction(
        "The interval begins too late to be in it.", indices(offered), is_one_more
    ):
        pass
    for total in (total_price, measured, served):
        sums.changed(proof, "The interval is appended.", total(old), total(new))


@lemma
def it_is_a_cover(proof: Argument) -> None:
    """The last entry serves each request on v, with intervals on offer, and knows its cost."""
    given = [T >= 0, all_fit(offered), IS_A_MEASURE, keeps_the_recurrence(table)]
    is_on_offer = measured(table(T + 1).stays) <= on_v(v)
    proof.show(Statement(given, _is_good(T + 1) & is_on_offer))
    proof.set_aside(all_fit(offered), _all_steps(table))

    def begun(t: Operand) -> Term:
        return _on_v_before(t, offered.length)

    def are_good(t: Operand) -> Term:
        return All(between(0, t), _is_good)

    at_the_ends = And(begun(0) >= 0, begun(1) >= 0, begun(T + 1) <= on_v(v))
    with sums.termwise(proof, "No measure is negative.", indices(offered), at_the_ends, "m"):
        pass
    proof.set_aside(IS_A_MEASURE)
    proof.have("The first two entries are good.", _is_good(0) & _is_good(1))

    with proof.induction("Each entry is built on an earlier one.", Range(1, T + 1), are_good) as t:
        recurrence = proof.known(_all_steps(table), t)
        proof.set_aside(are_good(t), recurrence.claim)
        with proof.only(proof.known(IS_A_MEASURE)):
            grows = begun(t) <= begun(t + 1)
            with sums.termwise(proof, "More intervals have begun.", indices(offered), grows, "m"):
                pass
        with proof.suppose(sigma(t) != v):
            proof.known(are_good(t), t)
            proof.have("With no request, the entry is kept.", _is_good(t + 1))
        with proof.suppose(sigma(t) == v):
            last = _pick_the_last(proof, t)
            proof.known(all_fit(offered), last)
            proof.known(are_good(t), offered[last].begin)
            extends = an_interval_extends_a_good_entry()
            proof.use("The interval extends a good entry.", extends, {_last: last, now: t})
        with proof.fix("u", between(0, t + 1)) as u:
            proof.known(are_good(t), u)
            proof.have("The earlier entries stay good.", _is_good(u))
    proof.set_aside(are_good(T + 1))
    proof.known(are_good(T + 1), T + 1)


@lemma
def no_interval_is_overpaid(proof: Argument) -> None:
    """While an interval on v lasts, the cost grows by no more than its price."""
    fits_its_price = All(indices(offered), _is_not_overpaid)
    proof.show(Statement([*ANY_COVER[:2], keeps_the_recurrence(table)], fits_its_price))
    proof.set_aside(_all_steps(table), all_fit(offered))
    with proof.fix("m", indices(offered)) as m, proof.suppose(offered[m].point == v):
        stay = offered[m]
        proof.known(all_fit(offered), m)

        def so_far(u: Term) -> Term:
            return table(u).cost <= table(stay.begin).cost + price(stay)

        sentence = "The interval is on offer for each request that it holds."
        with proof.induction(sentence, Range(stay.begin, stay.end), so_far, throughout=True) as u:
            proof.known(_all_steps(table), u)


def _is_not_overpaid(m: Term) -> Term:
    stay = offered[m]
    limit = table(stay.begin).cost + price(stay)
    lasts = between(stay.begin, stay.end)
    return Implies(stay.point == v, All(lasts, lambda u: table(u).cost <= limit))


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
    proof.set_aside(is_valid(INSTANCE), _all_steps(table), All(indices(offered), _is_not_overpaid))

    def paid(m: Term, t: Operand) -> Term:
        """By how much the cost has grown before time t, while interval m lasted."""
        stay = offered[m]
        growth = table(Min(t, stay.end)).cost - table(stay.begin).cost
        return If((stay.point == v) & (stay.begin < t), growth, 0)

    def dual(t: Operand) -> Term:
        return Sum(indices(offered), lambda m: y(m) * paid(m, t))

    with sums.termwise(proof, "Nothing is paid at first.", indices(offered), dual(1) == 0, "m"):
        pass
    sentence = "Each growth is shared out over intervals whose y adds up to at least 1."
    with proof.induction(sentence, Range(1, T + 1), lambda t: table(t).cost <= dual(t)) as t:
        recurrence = proof.known(_all_steps(table), t)
        growth, cover = table(t + 1).cost - table(t).cost, fractional_cover(v, t)
        with proof.suppose(sigma(t) == v):
            proof.known(All(indices(offered), _is_not_overpaid), _pick_the_last(proof, t))
            proof.have("The cost does not fall.", growth >= 0, u=t)
        proof.have(
            "It only grows at a request.", (growth == 0) | (growth > 0) & (cover >= 1), time=t
        )
        proof.algebra("So y covers the growth.", growth * cover >= growth, [proof.last.claim])
        proof.set_aside(recurrence.claim, y_covers(), all_fit(offered))
        shared = dual(t + 1) == dual(t) + growth * cover
        with sums.termwise(proof, "Interval by interval.", indices(offered), shared, "m") as m:
            proof.known(all_fit(offered), m)
            holds_t = _is_offered_for(m, t)
            one_share = y(m) * paid(m, t + 1) == y(m) * paid(m, t) + growth * If(holds_t, y(m), 0)
            given = [paid(m, t + 1) == paid(m, t) + If(holds_t, growth, 0)]
            proof.algebra("One that holds t is paid the growth.", one_share, given)
    within = dual(T + 1) <= cost_of_y_on(v)
    with sums.termwise(proof, "Compare each with its price.", indices(offered), within, "m") as m:
        proof.known(All(indices(offered), _is_not_overpaid), m)
        is_on_v, own = offered[m].point == v, price(offered[m])
        given = [y(m) >= 0, paid(m, T + 1) <= If(is_on_v, own, 0)]
        claim = y(m) * paid(m, T + 1) <= If(is_on_v, y(m) * own, 0)
        proof.algebra("It is not overpaid.", claim, given, u=offered[m].end)
