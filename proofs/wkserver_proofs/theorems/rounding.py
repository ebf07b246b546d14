"""The trade-off, from Lemma 4.2 and the scheduling of its intervals, and then Theorem 1.3."""

from wkserver.offline import rules
from wkserver_proofs.logic import And, Argument, Floor, Statement, Sum, Term, lemma, sums
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import rounding as statements
from wkserver_proofs.statements.code import schedule_from
from wkserver_proofs.statements.intervals import total_price
from wkserver_proofs.statements.model import (
    INSTANCE,
    cost,
    ell,
    is_valid,
    k,
    lp_cost,
    rise,
    solves_lp,
    x,
)
from wkserver_proofs.statements.stage_one import (
    chosen_for_epsilon,
    coverage,
    epsilon,
    g,
    s,
    stage_one,
)
from wkserver_proofs.statements.stage_two import offered
from wkserver_proofs.theorems import scheduling
from wkserver_proofs.theorems import stage_one as lemmas


@lemma
def tradeoff(proof: Argument) -> None:
    """Stage I's intervals cover each request d times, so 1/d of each is a fractional cover."""
    proof.show(statements.tradeoff())
    stays, schedule = stage_one().result, schedule_from(INSTANCE, statements.rounding().result)
    proof.set_aside(solves_lp(INSTANCE, x))
    lemmas.use_the_rounds(proof, lambda stay: stay.begin)
    proof.use("Lemma 4.2(i) bounds the cost.", lemmas.lemma_4_2_i())
    proof.use("Lemma 4.2(ii) covers each request.", lemmas.lemma_4_2_ii())
    proof.use("Lemma 4.2(iii) bounds the intervals at one time.", lemmas.lemma_4_2_iii())

    def most(j: Term) -> Term:
        """The greatest whole number below the bound."""
        return -Floor(-(s / (1 - g) * k(j))) - 1

    with proof.fix("j", INSTANCE.classes) as j:
        given = [k(j) >= 1, s >= 1, g > 0, g < 1]
        proof.algebra("The bound is above k_j.", s / (1 - g) * k(j) > k(j), given)
    meanings: Meanings = {offered: stays, scheduling.d: coverage(), scheduling.most: most}
    theorem = scheduling.covered_intervals_become_a_schedule()
    proof.use("Stage II and the assignment make a schedule.", theorem, meanings)

    paid, solution = cost(INSTANCE, schedule), lp_cost(INSTANCE, x)
    given = [coverage() * paid <= total_price(stays), total_price(stays) <= s / g * solution]
    bound = paid <= s / (g * coverage()) * solution
    proof.algebra("Divide by d.", bound, [*given, coverage() >= 1, g > 0])
    with proof.suppose(s == (1 + g) * ell):
        given = [s == (1 + g) * ell, coverage() > s - ell, ell >= 1, g > 0]
        is_free_of_ell = (1 + g) / (g * g) >= statements.COST_FACTOR
        proof.algebra("For this scale, d is more than g·ℓ.", is_free_of_ell, given)


@lemma
def no_cost_is_negative(proof: Argument) -> None:
    """Neither a weight nor a rise is."""
    proof.show(Statement([is_valid(INSTANCE)], lp_cost(INSTANCE, x) >= 0))
    with sums.termwise(
        proof, "Class by class.", INSTANCE.classes, lp_cost(INSTANCE, x) >= 0, "j"
    ) as j:
        risen = Sum(INSTANCE.points, lambda v: rise(INSTANCE, x, v, j))
        with sums.termwise(proof, "Point by point.", INSTANCE.points, risen >= 0, "v") as v:
            sums.one_term(proof, "Time by time.", rise(INSTANCE, x, v, j), 0)


def _use_the_tradeoff(proof: Argument, for_epsilon: list[Term]) -> None:
    """Bring in the trade-off, for a scale and a gap that are chosen so."""
    proof.set_aside(solves_lp(INSTANCE, x))
    are_allowed = And(s >= 2 * ell, g > 0, g < 1)
    proof.algebra("The scale and the gap are allowed.", are_allowed, for_epsilon)
    proof.use("So the trade-off holds.", tradeoff())


@lemma
def theorem_1_3(proof: Argument) -> None:
    """Put the parameters for ε into the trade-off."""
    proof.show(statements.theorem_1_3())
    schedule = schedule_from(INSTANCE, statements.rounding().result)
    for_epsilon = [chosen_for_epsilon(rules.repaired_gap), ell >= 1]
    _use_the_tradeoff(proof, for_epsilon)

    factor = s / (1 - g) == (2 + epsilon) * ell
    proof.algebra("The repaired gap is made for this.", factor, for_epsilon)
    with proof.fix("j", INSTANCE.classes) as j:
        within = (2 + epsilon) * ell * k(j) <= 2 * (1 + epsilon) * ell * k(j)
        proof.algebra(
            "That is within the paper's bound.", within, [epsilon > 0, ell >= 1, k(j) >= 1]
        )

    proof.use("The solution's cost is not negative.", no_cost_is_negative())
    paid, solution = cost(INSTANCE, schedule), lp_cost(INSTANCE, x)
    ratio, promised = s / (g * coverage()), (4 + epsilon) * (2 + epsilon) / epsilon
    proof.algebra("The intervals cost ℓ times that.", s / g == promised * ell, for_epsilon)
    given = [s / g == promised * ell, coverage() >= ell, ell >= 1, g > 0, s >= 1]
    proof.algebra("And d is at least ℓ.", ratio <= promised, given)
    given = [paid <= ratio * solution, ratio <= promised, solution >= 0]
    proof.algebra("So the cost is bounded.", paid <= promised * solution, given)


@lemma
def printed_gap_for_small_epsilon(proof: Argument) -> None:
    """Put the paper's parameters into the trade-off."""
    proof.show(statements.printed_gap_for_small_epsilon())
    for_epsilon = [chosen_for_epsilon(rules.printed_gap), 2 * epsilon <= 1, ell >= 1]
    _use_the_tradeoff(proof, for_epsilon)
    with proof.fix("j", INSTANCE.classes) as j:
        within = s / (1 - g) * k(j) <= 2 * (1 + epsilon) * ell * k(j)
        proof.algebra("Its bound is within the paper's.", within, [*for_epsilon, k(j) >= 1])
