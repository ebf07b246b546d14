"""Lemmas 4.1 and 4.2, from what Algorithm 2 does for each class on each point."""

from wkserver.offline import rules, stage_one_steps
from wkserver_proofs.logic import (
    INT,
    REAL,
    And,
    Argument,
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
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.logic.trusted.sorts import Sort
from wkserver_proofs.statements import stage_one as statements
from wkserver_proofs.statements.intervals import (
    all_fit,
    holds,
    in_class,
    on_point,
    price,
    total_price,
)
from wkserver_proofs.statements.model import INSTANCE, W, ell, k, lp_cost, rise, sigma, x
from wkserver_proofs.statements.stage_one import (
    ANY_RUN,
    PARAMETERS,
    SOLUTION,
    chosen_for_epsilon,
    coverage,
    epsilon,
    g,
    rounded,
    s,
    stage_one,
)
from wkserver_proofs.theorems import scale_round
from wkserver_proofs.theorems.general.arithmetic import weighed
from wkserver_proofs.theorems.general.measures import MEASURES, Measure, is_of, is_on, total
from wkserver_proofs.theorems.scale_round import holding, one_round

_CLASSES, _POINTS = INSTANCE.classes, INSTANCE.points


def _own(j: Operand, v: Operand, measure: Measure) -> Term:
    """The measure of the intervals that Algorithm 2 returns for class j on the point v."""
    return total(one_round(j, v).result, measure)


def _in_rounds(measure: Measure, classes: Operand = ell) -> Term:
    """The sum of that over all points, for the first classes."""
    return Sum(below(classes), lambda j: Sum(_POINTS, lambda v: _own(j, v, measure)))


def _round(j: Term, v: Term) -> Meanings:
    """The meanings with which the lemmas of `scale_round` speak of one round."""
    return {scale_round.j: j, scale_round.v: v}


@lemma
def all_rounds_are_gathered(proof: Argument, sort: Sort) -> None:
    """Stage I raises nothing, and any measure of its intervals adds up over the rounds."""
    measure = MEASURES[sort]
    returns, stays = stage_one()
    (classes,) = read(stage_one_steps, SOLUTION, PARAMETERS).loops
    adds_up = total(stays, measure) == _in_rounds(measure)
    proof.show(Statement(ANY_RUN, And(returns, all_fit(stays), adds_up)))

    def after_classes(j: Term) -> Term:
        state = classes.state(j)
        so_far = total(state.stays, measure) == _in_rounds(measure, j)
        return And(state.ok, all_fit(state.stays), so_far)

    with proof.induction("Class by class.", classes.range, after_classes) as j:
        (points,) = classes.round(j).loops

        def after_points(v: Term) -> Term:
            state = points.state(v)
            so_far = _in_rounds(measure, j) + Sum(below(v), lambda v: _own(j, v, measure))
            return And(state.ok, all_fit(state.stays), total(state.stays, measure) == so_far)

        with proof.induction("Point by point.", points.range, after_points) as v:
            before, after = points.state(v).stays, points.state(v + 1).stays
            proof.use("The round's intervals fit.", scale_round.the_intervals_fit(), _round(j, v))
            totals = total(after, measure), total(before, measure), _own(j, v, measure)
            sums.joined(proof, "They are added to the list.", *totals)


def use_the_rounds(proof: Argument, measure: Measure, sort: Sort = INT) -> None:
    """Bring in that the measure of Stage I's intervals is the sum over its rounds."""
    sentence = "Stage I's intervals are those of all rounds."
    proof.use(sentence, all_rounds_are_gathered(sort), {MEASURES[sort]: measure})


def _count_one_round(
    proof: Argument, measure: Measure, counts: Term, j: Term, v: Term, t: Term
) -> Term:
    """Show that a round adds its x̄ to the measure if it `counts`, and else nothing. Return x̄."""
    stays = one_round(j, v).result
    adds = _own(j, v, measure) == If(counts, holding(stays, t), 0)
    with proof.aside():
        proof.use("They are the round's own.", scale_round.the_intervals_fit(), _round(j, v))
        sums.pointwise(proof, "A round counts whole or not at all.", indices(stays), adds, "m")
    meanings = _round(j, v) | {scale_round.u: t}
    proof.use("Its x̄ is near x̃.", scale_round.the_sandwich(), meanings)
    return holding(stays, t)


@lemma
def lemma_4_1(proof: Argument) -> None:
    """Only the round for j and v adds to x̄(v, j, t)."""
    proof.show(statements.lemma_4_1())
    use_the_rounds(proof, lambda stay: stay.begin)
    with (
        proof.fix("j", _CLASSES) as own_class,
        proof.fix("v", _POINTS) as own_point,
        proof.fix("t", INSTANCE.times) as t,
    ):

        def measure(stay: Term) -> Term:
            is_counted = And(stay.class_index == own_class, stay.point == own_point, holds(stay, t))
            return If(is_counted, 1, 0)

        use_the_rounds(proof, measure)
        own = holding(one_round(own_class, own_point).result, t)
        with proof.fix("j", _CLASSES) as j:
            with proof.fix("v", _POINTS) as v:
                counts = (j == own_class) & (v == own_point)
                _count_one_round(proof, measure, counts, j, v, t)
                proof.have("One round counts.", _own(j, v, measure) == If(counts, own, 0))
            of_class = Sum(_POINTS, lambda v: _own(j, v, measure))
            sums.single(proof, "One point counts.", of_class, own_point)
            proof.have("One class counts.", of_class == If(j == own_class, own, 0))
        sums.single(proof, "So x̄ is that round's.", _in_rounds(measure), own_class)
        meanings = _round(own_class, own_point) | {scale_round.u: t}
        proof.use("That is near x̃.", scale_round.the_sandwich(), meanings)
        scaled, found = s * x(own_point, own_class, t), rounded(own_point, own_class, t)
        proof.have("So (7) holds.", (scaled - 1 < found) & (found < scaled + g))


@lemma
def lemma_4_2_i(proof: Argument) -> None:
    """Add up the cost of each round."""
    proof.show(statements.lemma_4_2_i())
    use_the_rounds(proof, price, REAL)
    bounded = _in_rounds(price) <= s / g * lp_cost(INSTANCE, x)
    with sums.termwise(proof, "Sum over the classes.", _CLASSES, bounded, "j") as j:
        paid = Sum(_POINTS, lambda v: total_price(one_round(j, v).result))
        risen = Sum(_POINTS, lambda v: rise(INSTANCE, x, v, j))
        of_class = paid <= s / g * W(j) * risen
        with sums.termwise(proof, "Sum over the points.", _POINTS, of_class, "v") as v:
            proof.use("A round pays s/g for each rise.", scale_round.the_cost(), _round(j, v))
        proof.algebra("Regroup.", paid <= s / g * (W(j) * risen), [of_class])


@lemma
def lemma_4_2_ii(proof: Argument) -> None:
    """Each class loses less than 1 of its x̃ on the request, and those add up to at least s."""
    proof.show(statements.lemma_4_2_ii())
    with proof.fix("t", INSTANCE.request_times) as t:
        request = sigma(t)
        measure = is_on(request, t)
        use_the_rounds(proof, measure)

        def mass(classes: Term) -> Term:
            return Sum(below(classes), lambda j: x(request, j, t))

        def loses_little(j: Term) -> Term:
            found, scaled = _in_rounds(measure, j), s * mass(j)
            return If(j == 0, found == scaled, found > scaled - j)

        with proof.induction("Each class loses less than 1.", _CLASSES, loses_little) as j:
            with proof.fix("v", _POINTS) as v:
                _count_one_round(proof, measure, v == request, j, v, t)
                own = _own(j, v, measure)
                is_near = If(v == request, own > s * x(request, j, t) - 1, own == 0)
                proof.have("Only the request's point counts.", is_near)
            of_class = Sum(_POINTS, lambda v: _own(j, v, measure))
            sums.single(proof, "So the class has that round's x̄.", of_class, request, v=request)
        weighed(proof, "By (2), x̃ adds up to s.", s, 1, mass(ell))
        found = on_point(stage_one().result, request, t)
        proof.have("A whole number above s − ℓ is at least d.", found >= coverage())
    with proof.suppose(epsilon > 0, s == rules.paper_scale(epsilon, ell)):
        given = [epsilon > 0, s == rules.paper_scale(epsilon, ell), ell >= 1]
        proof.algebra("The paper's scale is at least 2ℓ.", s >= 2 * ell, given)


@lemma
def lemma_4_2_iii(proof: Argument) -> None:
    """A point with x̄ ≥ 1 has x̃ > x̄ − g ≥ (1 − g)·x̄, and x̃ adds up to at most s·k_j."""
    proof.show(statements.lemma_4_2_iii())
    with proof.fix("j", _CLASSES) as own_class, proof.fix("t", INSTANCE.times) as t:
        measure = is_of(own_class, t)
        use_the_rounds(proof, measure)

        def mass(points: Operand) -> Term:
            return Sum(below(points), lambda v: x(v, own_class, t))

        def is_packed(found: Term, mass: Term) -> Term:
            return (mass >= 0) & ((found == 0) | ((1 - g) * found < s * mass))

        with proof.fix("j", _CLASSES) as j:

            def found(points: Operand) -> Term:
                return Sum(below(points), lambda v: _own(j, v, measure))

            def so_far(v: Term) -> Term:
                return If(j == own_class, is_packed(found(v), mass(v)), found(v) == 0)

            with proof.induction("Sum over the points.", _POINTS, so_far) as v:
                own = _count_one_round(proof, measure, j == own_class, j, v, t)
                given = [(own == 0) | (own >= 1), own < s * x(v, j, t) + g, x(v, j, t) >= 0, g > 0]
                proof.algebra("Each interval has 1 − g of x̃.", is_packed(own, x(v, j, t)), given)
            proof.have("That covers all points.", so_far(INSTANCE.n))
        sums.single(proof, "Only one class counts.", _in_rounds(measure), own_class)

        count, whole = in_class(stage_one().result, own_class, t), mass(INSTANCE.n)
        bounded = count < s / (1 - g) * k(own_class)
        given = [is_packed(count, whole), whole <= k(own_class), k(own_class) >= 1, s >= 1, g < 1]
        proof.algebra("By (1), the mass is at most k_j.", bounded, given)
    for_epsilon = chosen_for_epsilon(rules.repaired_gap)
    with proof.suppose(for_epsilon):
        factor = s / (1 - g) == (2 + epsilon) * ell
        proof.algebra("The repaired gap is made for this.", factor, [for_epsilon])
