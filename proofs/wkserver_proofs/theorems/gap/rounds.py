"""The bound on a schedule if only the lighter classes are too small, and class 0 pays to visit."""

from functools import partial

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    Implies,
    Operand,
    Some,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.algorithm_one import TREE, L, R, is_generated, s, subsets
from wkserver_proofs.statements.exact_gap import (
    A_CALL_OUTWEIGHS_A_MOVE,
    LIGHT_CLASSES_ARE_TOO_SMALL,
    least_cost,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    T,
    W,
    cost,
    ell,
    f,
    is_schedule,
    moves,
    placed,
    servers,
    sigma,
    start,
)
from wkserver_proofs.theorems.gap import call_sets, integral, payments
from wkserver_proofs.theorems.gap import calls as tree
from wkserver_proofs.theorems.gap.call_sets import inside
from wkserver_proofs.theorems.gap.calls import (
    POINTS,
    SHRINKS,
    b,
    before,
    c,
    child,
    count_calls,
    p,
    r,
)
from wkserver_proofs.theorems.gap.integral import ANY_SCHEDULE, gets_no_help, grows, price
from wkserver_proofs.theorems.gap.payments import h, moving, paid
from wkserver_proofs.theorems.general.arithmetic import first_term
from wkserver_proofs.theorems.general.counting import pigeonhole

_STARTS_ARE_COUNTED = All(INSTANCE.classes, lambda j: placed(j) >= 0)
_GIVEN = (*ANY_SCHEDULE, _STARTS_ARE_COUNTED, A_CALL_OUTWEIGHS_A_MOVE, LIGHT_CLASSES_ARE_TOO_SMALL)
_SUBSETS = below(subsets(TREE, 0))


def _is_visited(v: Term, last: Operand = T) -> Term:
    """A server of class 0 stands on v at some time up to the last."""
    return Some(between(0, last), lambda t: Some(below(servers(0)), lambda i: f(0, i, t) == v))


def _visits(last: Operand = T) -> Term:
    return Count(POINTS, lambda v: _is_visited(v, last))


def _phase(b: Operand) -> Term:
    """The call on subset b, in the first repetition of round c."""
    return child(0, c, 0, b)


def _is_unvisited(b: Term) -> Term:
    return All(POINTS, lambda v: Implies(inside(1, _phase(b), v), ~_is_visited(v)))


def _unvisited_phases(stop: Operand = _SUBSETS.stop) -> Term:
    return Count(below(stop), _is_unvisited)


@lemma
def _visits_take_moves(proof: Argument) -> None:
    """Class 0 visits a point by starting there or by moving there."""

    def so_far(stop: Term) -> Term:
        return _visits(stop) <= placed(0) + Sum(between(1, stop), lambda t: moving(0, t))

    given = [is_schedule(INSTANCE, SCHEDULE), ell >= 1, T >= 0, placed(0) >= 0]
    proof.show(Statement(given, so_far(T)))
    is_start, start_of = partial(_is_visited, last=0), partial(start, 0)
    pigeonhole(proof, "At time 0, only starts are visited.", TREE.n, is_start, placed(0), start_of)
    proof.set_aside(is_schedule(INSTANCE, SCHEDULE))
    with proof.induction("Time by time.", below(T), so_far, name="t") as t:

        def is_new(v: Term) -> Term:
            return _is_visited(v, t + 1) & ~_is_visited(v, t)

        def target(i: Term) -> Term:
            return f(0, i, t + 1)

        def has_moved(i: Term) -> Term:
            return f(0, i, t + 1) != f(0, i, t + 1 - 1)

        sentence = "A new visit takes a move."
        pigeonhole(proof, sentence, TREE.n, is_new, servers(0), target, has_moved)
        old_or_new = _visits(t + 1) <= _visits(t) + Count(POINTS, is_new)
        sums.pointwise(proof, "The other visits are old.", POINTS, old_or_new, "v")


@lemma
def _visits_and_phases(proof: Argument) -> None:
    """The visited points, and one point of each unvisited subset, leave no subset free."""
    visited = Count(POINTS, lambda v: inside(0, c, v) & _is_visited(v))
    are_many = visited + _unvisited_phases() >= s(0) - s(1) + 1
    proof.show(Statement([SHRINKS, is_generated(INSTANCE, TREE), below(R).has(c)], are_many))
    proof.set_aside(*ANY_SCHEDULE)

    def mark(b: Term) -> Term:
        return sigma(before(1, _phase(b)) + 1)

    def is_marked(v: Term) -> Term:
        return Some(_SUBSETS, lambda i: _is_unvisited(i) & (mark(i) == v))

    def is_blocked(v: Term) -> Term:
        return _is_visited(v) | is_marked(v)

    blocked = Count(POINTS, lambda v: inside(0, c, v) & is_blocked(v))
    with proof.aside():
        sentence = "Mark the first request on each unvisited subset."
        pigeonhole(proof, sentence, TREE.n, is_marked, _SUBSETS.stop, mark, _is_unvisited)
        either = blocked <= visited + Count(POINTS, is_marked)
        sums.pointwise(proof, "Block the visited points and the marked ones.", POINTS, either, "v")
        proof.have("So that many are blocked at most.", blocked <= visited + _unvisited_phases())
    count_calls(proof, 0)
    with proof.suppose(~are_many):
        first: Meanings = {r: 0, p: 0}
        meanings = first | {call_sets.is_blocked: is_blocked}
        found = proof.use(
            "With fewer, some subset is free.", call_sets.some_child_is_free(), meanings
        )
        own = proof.pick("Take such a subset.", found.claim)
        proof.set_aside(found.claim)
        proof.have("It is unvisited.", _is_unvisited(own))
        proof.use("A call is made on it.", tree.children_are_within(), first | {b: own})
        proof.use("It has its mark.", integral.first_request(), {r: 1, c: _phase(own)})
        proof.have("But that is blocked.", False, v=mark(own), i=own)


@lemma
def _unvisited_phases_are_dear(proof: Argument) -> None:
    """A call on points that class 0 never visits gets no help, so it costs the others W(0)."""
    spent = paid(before(0, c + 1), 1) - paid(before(0, c), 1)
    proof.show(Statement([*_GIVEN, below(R).has(c)], spent >= W(0) * _unvisited_phases()))
    sentence = "A call at depth 1 is dear without help."
    are_dear = proof.use(sentence, integral.calls_without_help_are_dear(), {h: 1, price: W})
    proof.have("It outweighs a move.", Implies(ell > 1, W(0) <= L(1) * W(1)), r=0)
    proof.set_aside(*_GIVEN)
    count_calls(proof, 0)
    proof.use("The round is within the times.", tree.calls_are_in_time(), {r: 0})
    proof.use("It begins with its first subset.", tree.repetitions_fill(), {r: 0})

    def so_far(b: Term) -> Term:
        spent = paid(before(1, _phase(b)), 1) - paid(before(0, c), 1)
        return spent >= W(0) * _unvisited_phases(b)

    with proof.induction("Subset by subset.", _SUBSETS, so_far) as own:
        begin, end = before(1, _phase(own)), before(1, _phase(own) + 1)
        proof.use("Its call is in the round.", tree.children_are_within(), {r: 0, p: 0, b: own})
        grows(proof, begin, end, 1)
        with proof.suppose(_is_unvisited(own)):
            proof.have("With no visit it gets no help.", gets_no_help(1, _phase(own)))
            proof.have("So it costs W(0).", paid(end, 1) - paid(begin, 1) >= W(0), c=_phase(own))
    proof.set_aside(are_dear.claim)
    last = _SUBSETS.stop - 1
    proof.use("The last call is in the round.", tree.children_are_within(), {r: 0, p: 0, b: last})
    grows(proof, before(1, _phase(_SUBSETS.stop)), before(0, c + 1), 1)


@lemma
def the_cost_of_all_rounds(proof: Argument) -> None:
    """A round's visits at W(0) each, and the others' cost, make W(0)·(s(0) − s(1) + 1)."""
    proof.show(Statement(_GIVEN, cost(INSTANCE, SCHEDULE) >= least_cost()))
    proof.have("Class 0 exists.", And(ell >= 1, W(0) >= 0, placed(0) >= 0, T == TREE.T), j=0)
    proof.set_aside(*_GIVEN)
    count_calls(proof, 0)
    each = s(0) - s(1) + 1

    def earlier_visits(c: Term) -> Term:
        return Count(POINTS, lambda v: (v < c * s(0)) & _is_visited(v))

    def so_far(c: Term) -> Term:
        return W(0) * earlier_visits(c) + paid(before(0, c), 1) >= W(0) * (c * each)

    with proof.induction("Round by round.", below(R), so_far) as own:
        visited = Count(POINTS, lambda v: inside(0, own, v) & _is_visited(v))
        with proof.aside():
            proof.use(
                "The round has its own points.", call_sets.rounds_have_their_points(), {c: own}
            )
            adds_up = earlier_visits(own + 1) >= earlier_visits(own) + visited
            proof.algebra("Multiply out.", (own + 1) * s(0) == own * s(0) + s(0))
            sums.pointwise(proof, "So its visits are new.", POINTS, adds_up, "v")
        many = proof.use("Visits and unvisited subsets are many.", _visits_and_phases(), {c: own})
        dear = proof.use("The latter cost W(0) each.", _unvisited_phases_are_dear(), {c: own})
        given = [so_far(own), adds_up, many.claim, dear.claim, W(0) >= 0]
        proof.algebra("Add them.", so_far(own + 1), given)

    heavy = moves(INSTANCE, SCHEDULE, 0)
    sums.pointwise(proof, "Those are all visits.", POINTS, earlier_visits(R) <= _visits(), "v")
    proof.use("Each takes a start or a move.", _visits_take_moves())
    proof.use("The other classes pay their cost.", payments.all_is_paid(), {h: 1})
    first_term(proof, "Class 0 pays for its moves.", cost(INSTANCE, SCHEDULE))
    given = [so_far(R), earlier_visits(R) <= placed(0) + heavy, W(0) >= 0]
    proof.algebra("Add them.", W(0) * heavy + paid(before(0, R), 1) >= least_cost(), given)
