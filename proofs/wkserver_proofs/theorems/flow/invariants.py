"""(13) and (18), by induction over the requests and their segments."""

from wkserver_proofs.logic import (
    All,
    And,
    Argument,
    Count,
    Operand,
    Statement,
    Sum,
    Term,
    below,
    between,
    lemma,
    sums,
)
from wkserver_proofs.logic.trusted import kernel
from wkserver_proofs.statements import flow as statements
from wkserver_proofs.statements.flow import (
    CLASSES,
    PLACES,
    E,
    all_are_followed,
    all_start,
    delta,
    e,
    follows_request,
    has_its_mass,
    is_thin,
    is_wide,
    j,
    mass,
    slots,
    starts_spread,
    t,
    the_flow,
    y,
)
from wkserver_proofs.statements.model import INSTANCE, k
from wkserver_proofs.theorems.flow import segment
from wkserver_proofs.theorems.flow.segment import about_delta, at


def take(proof: Argument, sentence: str, hypothesis: Term, value: Operand) -> None:
    """Take a hypothesis that is an `All` at just one value, and leave what is within it alone."""
    proof.use(sentence, kernel.specialize(kernel.assume(hypothesis), value))


def is_in_order(time: Operand, events: Operand) -> Term:
    """The class has its mass, and at most δ of it on each place."""
    return has_its_mass(j, time, events) & is_thin(j, time, events)


def as_the_request_comes() -> list[Term]:
    """What the hypotheses of the flow say of the class j and the request at time t."""
    return [about_delta(), segment.sizes(), CLASSES.has(j), follows_request(t)]


def in_a_request() -> list[Term]:
    """That, and the invariants at the time before."""
    return [*as_the_request_comes(), is_in_order(t - 1, E(t - 1))]


@lemma
def the_start_is_in_order(proof: Argument) -> None:
    """δ on each of 2ℓk_j places makes k_j."""
    proof.show(Statement([about_delta(), starts_spread(j)], is_in_order(0, E(0))))
    total, size = Sum(PLACES, lambda v: mass(v, j, 0)), Count(PLACES, lambda v: mass(v, j, 0) > 0)
    sums.pointwise(proof, "Each has δ.", PLACES, total == delta * size, "v")
    given = [about_delta(), total == delta * size, size == slots(j)]
    proof.algebra("That is k_j in all.", total == k(j), given)


@lemma
def a_request_keeps_order(proof: Argument) -> None:
    """The invariants pass from the time before to each event of the request."""
    at_each_event = All(between(0, E(t)), lambda e: is_in_order(t, e))
    proof.show(Statement(in_a_request(), at_each_event))
    unchanged = Sum(PLACES, lambda v: y(v, j, t, 0)) == Sum(PLACES, lambda v: mass(v, j, t - 1))
    proof.consider(j=j)
    sums.pointwise(proof, "The request's coming moves no mass.", PLACES, unchanged, "v")
    with proof.induction(
        "Segment by segment.", below(E(t)), lambda e: is_in_order(t, e), throughout=True
    ) as now:
        proof.use("A segment keeps them.", segment.the_invariants_are_kept(), at(j, t, now))


@lemma
def each_request_is_followed(proof: Argument) -> None:
    """The hypotheses of the flow, taken at one class and one request."""
    given = [*the_flow(), CLASSES.has(j), INSTANCE.request_times.has(t)]
    proof.show(Statement(given, And(*as_the_request_comes())))
    proof.set_aside(all_start(), all_are_followed())
    segment.recall_delta(proof)
    proof.have("The instance is valid.", segment.sizes())
    take(proof, "The request is followed.", all_are_followed(), t)


@lemma
def each_class_starts(proof: Argument) -> None:
    """The hypotheses of the flow, taken at the start of one class."""
    proof.show(Statement([*the_flow(), CLASSES.has(j)], about_delta() & starts_spread(j)))
    proof.set_aside(*the_flow())
    segment.recall_delta(proof)
    take(proof, "The class starts spread out.", all_start(), j)


@lemma
def always_in_order(proof: Argument) -> None:
    """The invariants hold at every time."""
    always = All(INSTANCE.times, lambda t: is_in_order(t, E(t)))
    proof.show(Statement([*the_flow(), CLASSES.has(j)], always))
    proof.set_aside(*the_flow())
    with proof.aside():
        proof.use("The class starts spread out.", each_class_starts())
        proof.use("So they hold at the start.", the_start_is_in_order())
    with proof.induction(
        "Request by request.", below(INSTANCE.T), lambda t: is_in_order(t, E(t)), throughout=True
    ) as now:
        followed = proof.use("One more comes.", each_request_is_followed(), at(j, now + 1))
        proof.set_aside(followed.claim)
        proof.use("It keeps them.", a_request_keeps_order(), at(j, now + 1))
        proof.consider(e=E(now + 1))


@lemma
def each_request(proof: Argument) -> None:
    """In a run of the flow, the lemmas about a request apply to each class and request."""
    given = [*the_flow(), CLASSES.has(j), INSTANCE.request_times.has(t)]
    proof.show(Statement(given, And(*in_a_request())))
    proof.set_aside(*the_flow(), follows_request(t))
    proof.use("The request is followed.", each_request_is_followed())
    proof.use("The class is always in order.", always_in_order())
    proof.have("So it is at the time before.", is_in_order(t - 1, E(t - 1)), t=t - 1)


@lemma
def each_segment(proof: Argument) -> None:
    """In a request, the lemmas about a segment apply to each segment."""
    proof.show(Statement([*in_a_request(), below(E(t)).has(e)], And(*segment.in_a_segment())))
    proof.use("The class is in order at each event.", a_request_keeps_order())
    proof.consider(j=j, e=e)


@lemma
def eq_18(proof: Argument) -> None:
    """The invariants hold at every event, and so S_j is wide there."""
    proof.show(statements.eq_18())
    proof.set_aside(*the_flow())
    with proof.fix("j", CLASSES) as own, proof.fix("t", INSTANCE.request_times) as time:
        proof.use("The request begins in order.", each_request(), at(own, time))
        proof.use("It stays so.", a_request_keeps_order(), at(own, time))
        proof.set_aside(follows_request(time))
        with proof.fix("e", between(0, E(time))) as now:
            proof.use("So S_j is wide.", segment.the_support_is_wide(), at(own, time, now))
            claims = (has_its_mass, is_thin, is_wide)
            proof.have("That is all three.", And(*(claim(own, time, now) for claim in claims)))
