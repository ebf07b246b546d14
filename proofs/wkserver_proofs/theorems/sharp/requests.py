"""What class j asks of Belady's rule: the copies that it starts with, and those that it needs."""

from collections.abc import Callable

from wkserver.offline.sharp import request_copies, start_copies
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    If,
    Implies,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Term,
    below,
    between,
    indices,
    lemma,
    read,
)
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.statements.model import INSTANCE, T, k, sigma, starts_on, x
from wkserver_proofs.statements.sharp import COPIES, SOLUTION, C, N, level, owner
from wkserver_proofs.theorems.sharp import copies
from wkserver_proofs.theorems.sharp.copies import ALL_COPIES, ANY_CLASS, filling, j, t

_Test = Callable[[Term], Term]


def is_a_start(c: Term) -> Term:
    """The copy is one of a start point of class j."""
    return starts_on(INSTANCE, j, owner(c))


def is_needed(c: Term, time: Term) -> Term:
    """The copy is one of the request's point, and C·x fills it."""
    return (owner(c) == sigma(time)) & (level(c) <= C * x(sigma(time), j, time))


def starting() -> Run:
    """The call that lists the copies with which class j starts."""
    return read(start_copies, SOLUTION.instance.classes[j], COPIES)


def requesting() -> Run:
    """The call that lists class j's requests for copies."""
    return read(request_copies, SOLUTION, COPIES, j)


def _names(entry: Term, test: _Test) -> Term:
    """The entry of a list is not None, and its number passes the test."""
    is_optional = "present" in dict(entry.sort.fields)
    return entry.present & test(entry.value.number) if is_optional else test(entry.number)


def lists(names: Term, test: _Test, stop: Operand = N) -> Term:
    """The list has just those copies, of the ones below `stop`, that pass the test."""

    def is_listed(c: Term) -> Term:
        return Some(indices(names), lambda m: _names(names[m], lambda name: name == c))

    return And(
        names.length >= 0,
        All(indices(names), lambda m: _names(names[m], lambda c: ALL_COPIES.has(c) & test(c))),
        All(below(stop), lambda c: Implies(test(c), is_listed(c))),
    )


@lemma
def the_start(proof: Argument) -> None:
    """The class starts with all copies of its start points, and they fit into its slots."""
    run = starting()
    (loop,) = run.loops
    fit = run.result.length <= C * k(j)
    proof.show(Statement(ANY_CLASS, And(run.ok, lists(run.result, is_a_start), fit)))
    proof.use("The fractional cache fits at time 0.", copies.the_filling_fits(), {t: 0})
    proof.consider(j=j, t=0)
    starts = SOLUTION.instance.classes[j].starts

    def so_far(c: Term) -> Term:
        state = loop.state(c)
        filled = Sum(below(c), lambda c: filling(c, 0))
        return And(state.ok, lists(state.names, is_a_start, c), state.names.length == filled)

    with proof.induction("A copy is listed just if it is filled.", loop.range, so_far) as c:
        is_tested = Some(indices(starts), lambda i: starts[i] == owner(c))
        proof.have("The source tests for a start.", is_tested == is_a_start(c))
        proof.consider(v=owner(c), m=loop.state(c).names.length)


def _needing(time: Term) -> Run:
    """The call that lists the copies which are needed at a time."""
    return requesting().loops[0].round(time).calls[0]


@lemma
def the_needed_copies(proof: Argument) -> None:
    """`whole_copies` lists the copies that are needed at time t."""
    run = _needing(t)
    (loop,) = run.loops

    def test(c: Term) -> Term:
        return is_needed(c, t)

    def so_far(c: Term) -> Term:
        return loop.state(c).ok & lists(loop.state(c).names, test, c)

    proof.show(Statement([N >= 0], run.ok & lists(run.result, test)))
    with proof.induction("Copy by copy.", loop.range, so_far) as c:
        proof.consider(m=loop.state(c).names.length)


def keeps_time(paging: Term, last: Operand = T) -> Term:
    """The steps go through the times in order, and each asks only for a copy that is needed."""
    requests, times = paging.requests, paging.times

    def is_a_step(u: Term) -> Term:
        asked = requests[u].value.number
        return And(
            between(times[u], times[u] + 1).has(times[u + 1]),
            between(1, last).has(times[u + 1]),
            Implies(requests[u].present, ALL_COPIES.has(asked) & is_needed(asked, times[u + 1])),
        )

    return And(
        requests.length >= 0,
        times.length == requests.length + 1,
        times[0] == 0,
        times[requests.length] == last,
        All(indices(requests), is_a_step),
    )


def has_ends(paging: Term, last: Operand = T) -> Term:
    """The ends of the times go through the steps in order."""
    requests, ends = paging.requests, paging.ends

    def is_in_order(t: Term) -> Term:
        return And(ends[t - 1] >= 0, ends[t - 1] < ends[t], ends[t] <= requests.length)

    return And(
        ends.length == last + 1,
        ends[0] == 0,
        ends[last] == requests.length,
        All(between(1, last), is_in_order),
    )


@lemma
def the_steps_keep_time(proof: Argument) -> None:
    """`request_copies` raises nothing, and its three lists agree."""
    run = requesting()
    (loop,) = run.loops
    proof.show(
        Statement([N >= 0, T >= 0], And(run.ok, keeps_time(run.result), has_ends(run.result)))
    )

    def so_far(t: Term) -> Term:
        state = loop.state(t)
        return And(state.ok, keeps_time(state, t - 1), has_ends(state, t - 1))

    with proof.induction("Each time adds its steps.", loop.range, so_far) as time:
        proof.use("They are for its needed copies.", the_needed_copies(), {t: time})


def is_asked(requests: Term, c: Term, steps: Range) -> Term:
    """The copy is among these requests, which are numbered from 0."""
    return Some(steps, lambda u: _names(requests[u], lambda name: name == c))


def is_asked_twice(requests: Term, c: Term, first: Term, middle: Term, stop: Term) -> Term:
    """The copy is requested before the `middle`, and again from there on."""
    return is_asked(requests, c, Range(first, middle)) & is_asked(requests, c, Range(middle, stop))


def asks_twice(requests: Term, first: Term, middle: Term, stop: Term, test: _Test) -> Term:
    """From `first` to `stop`, just the copies that pass the test are requested, each twice."""

    def passes(u: Term) -> Term:
        return Implies(
            requests[u].present, _names(requests[u], lambda c: ALL_COPIES.has(c) & test(c))
        )

    return And(
        between(first, stop).has(middle),
        All(Range(first, stop), passes),
        All(
            ALL_COPIES, lambda c: Implies(test(c), is_asked_twice(requests, c, first, middle, stop))
        ),
    )


def middle_of(time: Term) -> Term:
    """The step after which the second pass of a time begins."""
    return requesting().result.ends[time - 1] + 1 + _needing(time).result.length


@lemma
def the_two_passes(proof: Argument) -> None:
    """The steps of time t ask for its needed copies twice over."""
    run = requesting()
    (loop,) = run.loops
    requests, ends = run.result.requests, run.result.ends
    passes = asks_twice(requests, ends[t - 1], middle_of(t), ends[t], lambda c: is_needed(c, t))
    proof.show(Statement([N >= 0, INSTANCE.request_times.has(t)], passes))
    needed = _needing(t).result

    def has_the_steps(paging: Term) -> Term:
        first, size, asked = paging.ends[t - 1], needed.length, paging.requests

        def is_in_its_pass(u: Term) -> Term:
            in_the_list = If(u <= first + size, u - first - 1, u - first - 1 - size)
            return asked[u] == needed[in_the_list]

        return And(
            first >= 0,
            paging.ends[t] == first + 1 + 2 * size,
            paging.ends[t] <= asked.length,
            ~asked[first].present,
            All(Range(first + 1, paging.ends[t]), is_in_its_pass),
        )

    def so_far(time: Term) -> Term:
        state = loop.state(time)
        return And(
            state.requests.length >= 0,
            state.ends.length == time,
            state.ends[time - 1] == state.requests.length,
            Implies(t < time, has_the_steps(state)),
        )

    proof.use("The needed copies are listed.", the_needed_copies())
    with proof.induction("Later times leave these steps alone.", loop.range, so_far) as time:
        proof.use("They only add steps.", the_needed_copies(), {t: time})
    with proof.fix("c", ALL_COPIES) as c, proof.suppose(is_needed(c, t)):
        listed = Some(indices(needed), lambda m: _names(needed[m], lambda name: name == c))
        m = proof.pick("A needed copy is in the list.", listed)
        once, again = ends[t - 1] + 1 + m, middle_of(t) + m
        twice = is_asked_twice(requests, c, ends[t - 1], middle_of(t), ends[t])
        proof.have("So it is in both passes.", twice, u=[once, again])
