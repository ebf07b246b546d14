"""What the classes from h on pay up to a time, in any schedule."""

from wkserver_proofs.logic import (
    INT,
    All,
    Argument,
    Count,
    Implies,
    Operand,
    Range,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.statements.model import INSTANCE, SCHEDULE, T, W, ell, f, moves, servers

h, r, early, late = variables("h r early late", INT)
NO_WEIGHT_IS_NEGATIVE = All(INSTANCE.classes, lambda j: W(j) >= 0)


def moving(j: Operand, t: Term) -> Term:
    """How many servers of class j move at time t."""
    return Count(below(servers(j)), lambda i: f(j, i, t) != f(j, i, t - 1))


def _outlay(t: Term, h: Operand) -> Term:
    return Sum(Range(h, ell), lambda j: W(j) * moving(j, t))


def paid(last: Operand, h: Operand = h) -> Term:
    """What the classes from h on pay for their moves, at the times up to the last."""
    return Sum(between(1, last), lambda t: _outlay(t, h))


@lemma
def _one_time(proof: Argument) -> None:
    """One more time adds nothing negative, and at least what class r pays then."""
    added = paid(late + 1) - paid(late)
    has_class_r = Implies(Range(h, ell).has(r), added >= W(r) * moving(r, late + 1))
    proof.show(Statement([NO_WEIGHT_IS_NEGATIVE, h >= 0, late >= 0], (added >= 0) & has_class_r))
    sums.one_term(proof, "No class pays less than 0.", _outlay(late + 1, h), r)
    proof.unfold("Split off the time.", paid(late + 1))


@lemma
def payments_grow(proof: Argument) -> None:
    """Nothing is ever paid back."""

    def has_grown(t: Term) -> Term:
        return paid(early) <= paid(t)

    proof.show(
        Statement([NO_WEIGHT_IS_NEGATIVE, h >= 0, early >= 0, early <= late], has_grown(late))
    )
    with proof.induction("Time by time.", Range(early, late), has_grown) as t:
        proof.use("This one adds nothing negative.", _one_time(), {late: t})


def stands_still(r: Term, early: Term, late: Term) -> Term:
    """No server of class r moves after the early time and up to the late one."""
    return All(
        below(servers(r)),
        lambda i: All(between(early, late), lambda t: f(r, i, t) == f(r, i, early)),
    )


@lemma
def a_class_pays_or_stands_still(proof: Argument) -> None:
    """A move of class r costs W(r)."""

    def so_far(last: Term) -> Term:
        spent = paid(last) - paid(early)
        return (spent >= 0) & ((spent >= W(r)) | stands_still(r, early, last))

    given = [NO_WEIGHT_IS_NEGATIVE, h >= 0, Range(h, ell).has(r), early >= 0, early <= late]
    proof.show(Statement(given, so_far(late)))
    with proof.induction("Time by time.", Range(early, late), so_far, name="t") as t:
        movers = moving(r, t + 1)
        proof.use("The class's moves are paid.", _one_time(), {late: t})
        with proof.fix("i", below(servers(r))) as i:
            sums.one_term(proof, "A server that moves is counted.", movers, i)
        at_least_one = Implies(movers >= 1, W(r) * movers >= W(r))
        proof.algebra("One move costs W(r).", at_least_one, [W(r) >= 0])


@lemma
def all_is_paid(proof: Argument) -> None:
    """By the time T, each class has paid for all its moves."""
    classes, times = Range(h, ell), INSTANCE.request_times
    by_classes = Sum(classes, lambda j: W(j) * moves(INSTANCE, SCHEDULE, j))
    proof.show(Statement([], paid(T) == by_classes))
    spread = Sum(classes, lambda j: Sum(times, lambda t: W(j) * moving(j, t)))
    with sums.termwise(proof, "Class by class.", classes, spread == by_classes, "j") as j:
        own = Sum(times, lambda t: W(j) * moving(j, t)) == W(j) * moves(INSTANCE, SCHEDULE, j)
        sums.pointwise(proof, "The weight is a common factor.", times, own, "t")
    sums.swapped(
        proof, "Sum time by time instead.", times, classes, lambda t, j: W(j) * moving(j, t)
    )
