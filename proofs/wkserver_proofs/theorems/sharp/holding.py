"""Asked twice over for some copies of one point, Belady's rule ends up with all of them.

The symbols are those of the claim `belady`: its points are the copies, and its times the steps.
"""

from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Operand,
    Range,
    Statement,
    Symbol,
    Term,
    between,
    indices,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.belady import ANY_PAGING, beladys_rule, requests, slots
from wkserver_proofs.statements.model import T, n
from wkserver_proofs.statements.rows import has, on_points
from wkserver_proofs.statements.sharp import LEVELS, C, N, copy, level, owner
from wkserver_proofs.theorems.belady import choice, run, step
from wkserver_proofs.theorems.belady.choice import cache, due, held, may_give_up, now
from wkserver_proofs.theorems.sharp.copies import ALL_COPIES
from wkserver_proofs.theorems.sharp.requests import asks_twice, is_asked

v, first, middle, stop = variables("v first middle stop", INT)
wanted = Symbol("wanted", INT, BOOL)
_c, _missing = variables("c missing", INT)

_DIFFER = All(ALL_COPIES, lambda c: LEVELS.has(level(c)) & (copy(owner(c), level(c)) == c))
"""Two copies of a point have different levels."""


def _is_of_v(c: Term) -> Term:
    return ALL_COPIES.has(c) & (owner(c) == v)


@lemma
def other_copies_leave_a_slot(proof: Argument) -> None:
    """Different copies of v, of which one is missing, are fewer than C."""
    own = indices(cache)

    def is_another(i: Term) -> Term:
        return _is_of_v(cache[i].number) & (cache[i] != _missing) & (held(cache, cache[i]) <= 1)

    def lower_than(h: Operand) -> Term:
        return Count(own, lambda i: level(cache[i]) < h)

    def so_far(h: Term) -> Term:
        return lower_than(h) <= h - 1 - If(level(_missing) < h, 1, 0)

    proof.show(Statement([_DIFFER, _is_of_v(_missing), All(own, is_another)], cache.length < C))
    sums.single(proof, "No level is below 1.", lower_than(1), -1)
    with proof.induction("Each level but the missing one has a slot at most.", LEVELS, so_far) as h:
        on_level = held(cache, copy(v, h))
        one_more = lower_than(h + 1) <= lower_than(h) + on_level
        sums.pointwise(proof, "Level h has one copy of v.", own, one_more, "i")
        with proof.suppose(on_level > 0):
            sums.positive_term(proof, "Some slot has it.", on_level)
            proof.have("No other slot does.", (on_level <= 1) & (h != level(_missing)))

    def all_are_counted(i: Term) -> Term:
        return Count(Range(0, i), lambda i: level(cache[i]) < C + 1) == i

    with proof.induction("No level is above C.", own, all_are_counted):
        pass


@lemma
def a_copy_that_is_due_is_kept(proof: Argument) -> None:
    """If only copies of v are asked for until c is asked for again, then c is not given up."""
    after = step.after_request(cache, now)
    only_of_v = All(
        Range(now - 1, stop),
        lambda u: Implies(requests[u].present, _is_of_v(requests[u].value.number)),
    )
    is_due = is_asked(requests, _c, Range(now, stop))
    given = [*step.ANY_STEP, n == N, _DIFFER, slots >= C, stop <= T, only_of_v, is_due]
    proof.show(Statement([*given, ALL_COPIES.has(_c), has(cache, _c)], has(after, _c)))
    proof.set_aside(_DIFFER)
    with proof.suppose(~has(after, _c)):
        with proof.aside():
            proof.use("Only the latest copy is lost.", step.only_the_latest_is_lost())
            is_last = step.is_a_miss(cache, now) & may_give_up(cache, _c, now)
            proof.have("So c is due last, in a full row.", is_last, u=_c)
        with proof.aside():
            again = proof.pick("It is asked for again.", is_due)
            proof.use(
                "That bounds when it is due.", choice.the_next_request_is_found(), {choice.v: _c}
            )
            proof.have("It is due before the stop.", due(_c, now) <= stop, t=again + 1)
        with proof.fix("i", indices(cache)) as i:
            found = choice.the_next_request_is_found()
            proof.use("So each copy in the row is asked for by then.", found, {choice.v: cache[i]})
            proof.have("It is one of v.", _is_of_v(cache[i].number))
        request: Meanings = {_missing: requests[now - 1].value.number}
        proof.use("But then the row is not full.", other_copies_leave_a_slot(), request)
        proof.have("So c is kept after all.", has(after, _c))


@lemma
def both_passes_leave_all_held(proof: Argument) -> None:
    """The first pass loads the wanted copies and loses none, and the second changes nothing."""
    rows = beladys_rule().result
    passes = asks_twice(requests, first, middle, stop, wanted)
    are_of_v = All(ALL_COPIES, lambda c: Implies(wanted(c), owner(c) == v))

    def holds_all(u: Term) -> Term:
        return All(ALL_COPIES, lambda c: Implies(wanted(c), has(rows[u], c)))

    given = [*ANY_PAGING, n == N, _DIFFER, slots >= C, first >= 0, stop <= T, are_of_v, passes]
    proof.show(Statement(given, holds_all(stop)))
    proof.set_aside(_DIFFER)

    def take_step(u: Term) -> Term:
        """Show what the step after u begins with, and return the row that it makes."""
        after = step.after_request(rows[u], u + 1)
        with proof.aside():
            proof.use("The rows follow the rule.", run.the_rows_follow_the_rule())
            follows = And(
                rows[u + 1] == after, between(0, slots).has(rows[u].length), on_points(rows[u])
            )
            proof.have("So does this one.", follows, t=[u, u + 1])
        return after

    with proof.fix("c", ALL_COPIES) as c, proof.suppose(wanted(c)):
        asked = proof.pick("It is in the first pass.", is_asked(requests, c, Range(first, middle)))
        proof.have("It is in the second too.", is_asked(requests, c, Range(middle, stop)))
        with proof.aside():
            proof.use("The rule serves each request.", run.the_rows_serve())
            proof.have("So it is loaded.", has(rows[asked + 1], c), t=asked + 1)
        kept = Range(asked + 1, middle)
        with proof.induction(
            "It stays through the first pass.", kept, lambda u: has(rows[u], c)
        ) as u:
            take_step(u)
            meanings: Meanings = {cache: rows[u], now: u + 1, _c: c}
            proof.use("The second pass keeps it.", a_copy_that_is_due_is_kept(), meanings, t=u + 1)
        proof.have("So it is held at the middle.", has(rows[middle], c))

    def is_unchanged(u: Term) -> Term:
        return rows[u] == rows[middle]

    with proof.induction("The second pass has no miss.", Range(middle, stop), is_unchanged) as u:
        take_step(u)
        proof.consider(c=requests[u].value)
