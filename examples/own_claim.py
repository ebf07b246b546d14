"""Two variants of Lemma 4.1, which says that x̃ − 1 < x̄ < x̃ + g: one is proved, and one refuted."""

from collections.abc import Callable

from wkserver_proofs.claims.stage_one import RUNS, real_runs, small_run
from wkserver_proofs.ledger import Claim, Proved, Tested, evaluates
from wkserver_proofs.logic import Argument, Statement, Term, lemma
from wkserver_proofs.statements.model import INSTANCE, everywhere, x
from wkserver_proofs.statements.stage_one import ANY_RUN, g, rounded, s
from wkserver_proofs.theorems.stage_one import lemma_4_1


def at_most(bound: Callable[[Term], Term]) -> Term:
    """On every point, for every class and at every time, x̄ is at most this function of x̃."""
    return everywhere(INSTANCE, lambda v, j, t: rounded(v, j, t) <= bound(s * x(v, j, t)))


def doubled() -> Statement:
    """If g ≤ ½, then x̄ ≤ 2x̃."""
    return Statement(given=[*ANY_RUN, 2 * g <= 1], then=at_most(lambda scaled: 2 * scaled))


@lemma
def proof_of_doubled(proof: Argument) -> None:
    """x̄ is a whole number. If it is not 0, then x̃ is above 1 − g, and so above g."""
    proof.show(doubled())
    proof.use("Lemma 4.1 holds for these parameters.", lemma_4_1())
    with (
        proof.fix("j", INSTANCE.classes) as j,
        proof.fix("v", INSTANCE.points) as v,
        proof.fix("t", INSTANCE.times) as t,
    ):
        scaled = s * x(v, j, t)
        proof.algebra("x̃ is not negative.", scaled >= 0, [s >= 1, x(v, j, t) >= 0])
        proof.have("So the gap at most doubles it.", rounded(v, j, t) <= 2 * scaled)


def halved() -> Statement:
    """Would half the gap do?"""
    return Statement(given=ANY_RUN, then=at_most(lambda scaled: scaled + g / 2))


# The example shows that the hypotheses can be met.
proved = Proved(doubled, proof_of_doubled, example=lambda: next(real_runs(small_run())))
print(Claim("doubled", "If g ≤ ½, then x̄ ≤ 2x̃.", [proved]).verify())

# Hypothesis evaluates this statement on runs of the real code, and shrinks what it finds.
tested = Tested("fractional solutions", RUNS, evaluates(halved, real_runs))
print(Claim("halved", "x̄ ≤ x̃ + g/2.", [tested]).verify())
