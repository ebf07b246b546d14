"""What one class j does in one segment e of the request at time t. No calculus is needed."""

from wkserver.online import rules
from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    If,
    Implies,
    Operand,
    Statement,
    Sum,
    Term,
    below,
    lemma,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.flow import (
    PLACES,
    N,
    class_flows,
    delta,
    drained,
    e,
    exp,
    exp_is_bounded_at,
    exponent,
    has_its_mass,
    in_support,
    is_thin,
    is_wide,
    j,
    shifted,
    slots,
    support,
    t,
    tau,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, W, ell, k, n, sigma
from wkserver_proofs.theorems.general.arithmetic import weighed

request = sigma(t)


def at(own_class: Operand, time: Operand, segment: Operand = 0) -> Meanings:
    """Take a lemma of this package for this class, time and segment."""
    return {j: own_class, t: time, e: segment}


def about_delta() -> Term:
    """δ = 1/(2ℓ), without a division."""
    return And(ell >= 1, delta > 0, 2 * delta <= 1, 2 * ell * delta == 1)


def recall_delta(proof: Argument) -> None:
    """Derive `about_delta` from the definition of δ."""
    proof.algebra("δ is 1/(2ℓ).", about_delta(), [ell >= 1, delta == rules.threshold(ell)])


def sizes() -> Term:
    """The class has a weight and a server, and the request is on a place."""
    return And(W(j) > 0, k(j) >= 1, INSTANCE.points.has(request), n <= N)


def at_an_event() -> list[Term]:
    """What is known of the class as the segment begins."""
    return [about_delta(), sizes(), has_its_mass(j, t, e), is_thin(j, t, e)]


def in_a_segment() -> list[Term]:
    """That, and what the class then does."""
    return [*at_an_event(), tau(t, e) >= 0, class_flows(j, t, e)]


def on_request(places: Term, amount: Operand) -> Term:
    """The amount, if the request is among the first so many places, and else 0."""
    return If(request < places, amount, 0)


def support_among(places: Term) -> Term:
    """How many of the first so many places are in S_j."""
    return Count(below(places), lambda v: in_support(v, j, t, e))


def loss(v: Term) -> Term:
    """The mass that leaves a place in the segment."""
    return y(v, j, t, e) - y(v, j, t, e + 1)


def drained_among(places: Term) -> Term:
    """What the first so many places send to the request."""
    return Sum(below(places), lambda v: If(request == v, 0, loss(v)))


@lemma
def the_support_is_wide(proof: Argument) -> None:
    """(18): all the mass that is not on the request is on S_j, and at most δ on each place."""
    proof.show(Statement(at_an_event(), is_wide(j, t, e)))
    held, size = y(request, j, t, e), support(j, t, e)

    def so_far(v: Term) -> Term:
        total = Sum(below(v), lambda v: y(v, j, t, e))
        return total <= delta * support_among(v) + on_request(v, held)

    with proof.induction("Each place of S_j has at most δ.", PLACES, so_far):
        pass
    enough = And(size >= slots(j) - 1, Implies(held < delta, size > slots(j) - 1))
    given = [about_delta(), k(j) <= delta * size + held, held <= delta]
    proof.algebra("So it takes 2ℓk_j − 1 places to hold k_j − δ.", enough, given)


def about_the_exponent() -> Term:
    """u = τ/(W_j·|S_j|) without a division, and (18) in the form in which it is used."""
    u, size = exponent(j, t, e), support(j, t, e)
    return And(u >= 0, W(j) * (u * size) == tau(t, e), W(j) * u * k(j) <= delta * tau(t, e))


def losses_are_bounded() -> Term:
    """Each place of S_j loses from u to (1 + δ)·u, and no other place but the request changes."""
    u = exponent(j, t, e)

    def is_bounded(v: Term) -> Term:
        most = u * shifted(v, j, t, e + 1)
        within = And(u <= loss(v), loss(v) <= most, most <= (1 + delta) * u, y(v, j, t, e + 1) >= 0)
        return If(in_support(v, j, t, e), within, (request == v) | (loss(v) == 0))

    return All(PLACES, is_bounded)


@lemma
def the_closed_form(proof: Argument) -> None:
    """The solution of (16) keeps to those bounds, by the two inequalities of exp alone."""
    proof.show(Statement(in_a_segment(), about_the_exponent() & losses_are_bounded()))
    u, size = exponent(j, t, e), support(j, t, e)
    proof.use("S_j is wide.", the_support_is_wide())
    given = [about_delta(), size >= slots(j)]
    proof.algebra("It has at least k_j/δ places.", k(j) <= delta * size, given)
    given = [size >= 1, W(j) > 0, tau(t, e) >= 0]
    proof.have("So it is not empty.", size >= 1)
    proof.algebra("So u is well defined.", (u >= 0) & (W(j) * (u * size) == tau(t, e)), given)
    weighed(proof, "So k_j places are few of S_j.", W(j) * u, k(j), delta * size)
    regrouped = W(j) * u * (delta * size) == delta * (W(j) * (u * size))
    proof.algebra("Regroup.", regrouped)
    with proof.fix("v", PLACES) as v, proof.suppose(in_support(v, j, t, e)):
        before, after = shifted(v, j, t, e), shifted(v, j, t, e + 1)
        grows = [u >= 0, exp_is_bounded_at(u), after == before * exp(u), y(v, j, t, e) <= delta]
        bounds = And(u <= loss(v), loss(v) <= u * after, u * after <= (1 + delta) * u)
        given = [*grows, y(v, j, t, e + 1) >= 0]
        proof.algebra("z + δ grows by exp(u), and stays from 1 to 1 + δ.", bounds, given)


def the_gain_is_bounded() -> Term:
    """(20): the request gains what is drained, and that costs from τ to (1 + δ)·τ."""
    gain, time = drained(j, t, e), tau(t, e)
    arrives = y(request, j, t, e + 1) == y(request, j, t, e) + gain
    return And(arrives, gain >= 0, time <= W(j) * gain, W(j) * gain <= (1 + delta) * time)


@lemma
def the_gain(proof: Argument) -> None:
    """Add up the losses over S_j."""
    proof.show(Statement(in_a_segment(), the_gain_is_bounded()))
    proof.use("Each place loses from u to (1 + δ)·u.", the_closed_form())
    proof.set_aside(class_flows(j, t, e), is_thin(j, t, e))
    u = exponent(j, t, e)

    def so_far(v: Term) -> Term:
        size, gain = support_among(v), drained_among(v)
        return And(gain >= 0, u * size <= gain, gain <= (1 + delta) * u * size)

    with proof.induction("Sum over the places.", PLACES, so_far):
        pass
    gain, time = drained(j, t, e), tau(t, e)
    paid = (time <= W(j) * gain) & (W(j) * gain <= (1 + delta) * time)
    given = [so_far(N), W(j) * (u * support(j, t, e)) == time, W(j) > 0]
    proof.algebra("Multiply by the weight.", paid, given)


@lemma
def the_invariants_are_kept(proof: Argument) -> None:
    """(13) and (18) hold again at the end of the segment."""
    proof.show(Statement(in_a_segment(), has_its_mass(j, t, e + 1) & is_thin(j, t, e + 1)))
    proof.use("The places of S_j only lose mass.", the_closed_form())
    proof.use("The request only gains.", the_gain())
    proof.have("So all masses stay from 0 to δ.", is_thin(j, t, e + 1))
    proof.set_aside(class_flows(j, t, e), is_thin(j, t, e), is_thin(j, t, e + 1))
    proof.set_aside(losses_are_bounded())

    def so_far(v: Term) -> Term:
        before = Sum(below(v), lambda v: y(v, j, t, e))
        after = Sum(below(v), lambda v: y(v, j, t, e + 1))
        return after == before - drained_among(v) + on_request(v, drained(j, t, e))

    with proof.induction("By (17), the request gains what the others lose.", PLACES, so_far):
        pass
