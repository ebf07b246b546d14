"""Packing, covering and cost for the intervals of all classes, and then the theorem."""

from collections.abc import Callable

from wkserver.offline.sharp import offer_stays
from wkserver_proofs.logic import (
    INT,
    REAL,
    And,
    Argument,
    Count,
    If,
    Operand,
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
from wkserver_proofs.logic.trusted.reader import Run
from wkserver_proofs.logic.trusted.sorts import Sort
from wkserver_proofs.statements import sharp as statements
from wkserver_proofs.statements.code import schedule_from
from wkserver_proofs.statements.intervals import (
    all_fit,
    in_class,
    on_point,
    price,
    total_price,
)
from wkserver_proofs.statements.model import INSTANCE, W, cost, ell, k, lp_cost, rise, sigma, x
from wkserver_proofs.statements.rows import changes
from wkserver_proofs.statements.sharp import ANY_RUN, COPIES, SOLUTION, C
from wkserver_proofs.statements.stage_two import offered
from wkserver_proofs.theorems import scheduling
from wkserver_proofs.theorems.general.measures import MEASURES, Measure, is_of, is_on, total
from wkserver_proofs.theorems.sharp import caches, stays
from wkserver_proofs.theorems.sharp.copies import ANY_CLASS, j, t

_CLASSES = INSTANCE.classes
(_other,) = variables("other", INT)


def _offering() -> Run:
    return read(offer_stays, SOLUTION, COPIES)


def _own(class_index: Term) -> Term:
    """The intervals of one class."""
    return _offering().loops[0].round(class_index).calls[1].result


def _in_classes(measure: Measure, stop: Operand = ell) -> Term:
    return Sum(below(stop), lambda j: total(_own(j), measure))


def _use_the_slots(proof: Argument) -> Meanings:
    """Bring in class j's rows, and return the meanings with which `stays` speaks of them."""
    proof.use("The class's slots hold copies.", caches.the_slots())
    proof.set_aside(*ANY_RUN[:2])
    return {stays.held: caches.paging().result, stays.slots: C * k(j)}


@lemma
def one_class_is_cheap(proof: Argument) -> None:
    """The class raises nothing, and its intervals fit and cost at most C times its mass."""
    paging, listing = _offering().loops[0].round(j).calls
    risen = Sum(INSTANCE.points, lambda v: rise(INSTANCE, x, v, j))
    is_cheap = total_price(_own(j)) <= C * (W(j) * risen)
    proof.show(Statement(ANY_CLASS, And(paging.ok, listing.ok, all_fit(_own(j)), is_cheap)))
    proof.have("Its weight is not negative.", W(j) >= 0)
    proof.use("It pays for each load.", stays.the_price(), _use_the_slots(proof))
    loads = changes(paging.result)
    proof.algebra(
        "Those are few.", W(j) * loads <= C * (W(j) * risen), [loads <= C * risen, W(j) >= 0]
    )


def _count_slots(proof: Argument, measure: Measure, counts: Callable[[Term], Term]) -> None:
    """Show that a measure of class j's intervals counts its slots on some points at time t."""
    meanings: Meanings = {**_use_the_slots(proof), MEASURES[INT]: measure, stays.counts: counts}
    sentence = "Each slot has one interval at a time."
    proof.use(sentence, stays.the_intervals_at_a_time(), {**meanings, stays.now: t})


@lemma
def one_class_covers(proof: Argument) -> None:
    """More than C·x − 1 of the class's intervals hold the request at time t."""
    covers = total(_own(j), is_on(sigma(t), t)) > C * x(sigma(t), j, t) - 1
    proof.show(Statement([*ANY_CLASS, INSTANCE.request_times.has(t)], covers))
    proof.consider(t=t)
    _count_slots(proof, is_on(sigma(t), t), lambda v: v == sigma(t))


@lemma
def one_class_is_packed(proof: Argument) -> None:
    """The class has at most C·k_j intervals at time t, and gives none to any `other` class."""
    found = total(_own(j), is_of(_other, t))
    is_packed = If(j == _other, found <= C * k(j), found == 0)
    proof.show(Statement([*ANY_CLASS, INSTANCE.times.has(t)], is_packed))
    proof.consider(t=t)
    _count_slots(proof, is_of(_other, t), lambda _: j == _other)
    with proof.suppose(j != _other):
        slots = Count(indices(caches.paging().result[t]), lambda i: j == _other)
        sums.single(proof, "No slot is another class's.", slots, -1)


@lemma
def all_classes_are_gathered(proof: Argument, sort: Sort) -> None:
    """`offer_stays` raises nothing, and any measure of its intervals adds up over the classes."""
    measure, run = MEASURES[sort], _offering()
    (classes,) = run.loops

    def is_gathered(ok: Term, so_far: Term, stop: Term) -> Term:
        return And(ok, all_fit(so_far), total(so_far, measure) == _in_classes(measure, stop))

    def after_classes(j: Term) -> Term:
        return is_gathered(classes.state(j).ok, classes.state(j).stays, j)

    proof.show(Statement(ANY_RUN, is_gathered(run.ok, run.result, ell)))
    proof.set_aside(*ANY_RUN)
    with proof.induction("Class by class.", classes.range, after_classes) as own:
        before, after = classes.state(own).stays, classes.state(own + 1).stays
        proof.use("The class's intervals fit.", one_class_is_cheap(), {j: own})
        totals = total(after, measure), total(before, measure), total(_own(own), measure)
        sums.joined(proof, "They are added to the list.", *totals)


def _gather(proof: Argument, measure: Measure, sort: Sort = INT) -> None:
    sentence = "The intervals are those of all classes."
    proof.use(sentence, all_classes_are_gathered(sort), {MEASURES[sort]: measure})


@lemma
def the_covering(proof: Argument) -> None:
    """Each class loses less than 1 of its C·x on the request, and those add up to at least C."""
    covered = on_point(_offering().result, sigma(t), t) >= C - ell + 1
    proof.show(Statement([*ANY_RUN, INSTANCE.request_times.has(t)], covered))

    def mass(stop: Term) -> Term:
        return Sum(below(stop), lambda j: x(sigma(t), j, t))

    def loses_little(j: Term) -> Term:
        found, scaled = _in_classes(is_on(sigma(t), t), j), C * mass(j)
        return If(j == 0, found == scaled, found > scaled - j)

    proof.algebra("By (2), C·x adds up to C.", C * mass(ell) >= C, [mass(ell) >= 1, C >= 1], t=t)
    proof.set_aside(*ANY_RUN)
    with proof.induction("Each class loses less than 1.", _CLASSES, loses_little) as own:
        proof.use("It has ⌊C·x⌋ copies.", one_class_covers(), {j: own})
    _gather(proof, is_on(sigma(t), t))


@lemma
def the_packing(proof: Argument) -> None:
    """Only its own slots give a class intervals."""
    is_packed = in_class(_offering().result, _other, t) <= C * k(_other)
    proof.show(Statement([*ANY_RUN, _CLASSES.has(_other), INSTANCE.times.has(t)], is_packed))
    proof.set_aside(*ANY_RUN)

    def so_far(j: Term) -> Term:
        return _in_classes(is_of(_other, t), j) <= If(_other < j, C * k(_other), 0)

    with proof.induction("Class by class.", _CLASSES, so_far) as own:
        proof.use("Just one class counts.", one_class_is_packed(), {j: own})
    _gather(proof, is_of(_other, t))


@lemma
def the_cost(proof: Argument) -> None:
    """The intervals fit, and cost at most C times the solution."""
    run, most = _offering(), C * lp_cost(INSTANCE, x)
    proof.show(
        Statement(ANY_RUN, And(run.ok, all_fit(run.result), total_price(run.result) <= most))
    )
    proof.set_aside(*ANY_RUN)
    with sums.termwise(
        proof, "Sum over the classes.", _CLASSES, _in_classes(price) <= most, "j"
    ) as own:
        proof.use("Each pays C times its mass.", one_class_is_cheap(), {j: own})
    _gather(proof, price, REAL)


@lemma
def sharp_rounding(proof: Argument) -> None:
    """The intervals cover each request C − ℓ + 1 times, so Stage II divides their cost by that."""
    proof.show(statements.sharp_rounding())
    intervals, times = _offering().result, C - ell + 1
    with proof.fix("j", _CLASSES) as own:
        proof.algebra("The slots are at least k_j.", C * k(own) >= k(own), [k(own) >= 1, C >= 1])
    proof.set_aside(*ANY_RUN[1:])
    proof.use("The intervals are cheap.", the_cost())
    with proof.fix("t", INSTANCE.request_times) as time:
        proof.use("They cover each request.", the_covering(), {t: time})
    with proof.fix("j", _CLASSES) as own, proof.fix("t", INSTANCE.times) as time:
        proof.use("They keep to the slots.", the_packing(), {_other: own, t: time})
    meanings: Meanings = {
        offered: intervals,
        scheduling.d: times,
        scheduling.most: lambda j: C * k(j),
    }
    theorem = scheduling.covered_intervals_become_a_schedule()
    proof.use("Stage II and the assignment make a schedule.", theorem, meanings)

    paid = cost(INSTANCE, schedule_from(INSTANCE, statements.sharp().result))
    solution = lp_cost(INSTANCE, x)
    given = [
        times * paid <= total_price(intervals),
        total_price(intervals) <= C * solution,
        ell <= C,
    ]
    proof.algebra("Divide by C − ℓ + 1.", paid <= C / times * solution, given)
