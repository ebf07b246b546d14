"""What holds of every proof in the ledger. The lemmas are proved once for all these tests."""

from fractions import Fraction

import pytest

from second_opinion import answers_to
from wkserver_proofs import ledger
from wkserver_proofs.formal import proof_in
from wkserver_proofs.logic import INT, Argument, Unproved, formula
from wkserver_proofs.logic.memory import forget
from wkserver_proofs.logic.trusted.terms import Op, node

pytestmark = pytest.mark.slow
PROOFS = [
    (claim.id, proved)
    for claim in ledger.CLAIMS.values()
    for proved in filter(None, map(proof_in, claim.evidence))
]

SIDE_CONDITIONS = {"the instance is valid", "the weights are distinct"}  # These bound nothing.


@pytest.fixture(scope="module")
def arguments():
    """Each finished argument, by the formula that it shows."""
    finished, finish = {}, Argument.finish

    def keep(argument):
        theorem = finish(argument)
        finished[theorem.claim] = argument
        return theorem

    forget()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Argument, "finish", keep)
        return {id(proved): finished[proved.proof().claim] for _, proved in PROOFS}


def strengthened(claim):
    """The claim with one of its inequalities made a little stronger, for each of them."""
    if claim.op is Op.NAMED and claim.tag.text in SIDE_CONDITIONS:
        return
    if claim.op in (Op.LESS, Op.AT_MOST):
        low, high = claim.args
        step = node(Op.VALUE, low.sort, tag=1 if low.sort is INT else Fraction(1, 1000))
        yield node(claim.op, claim.sort, (node(Op.PLUS, low.sort, (low, step)), high))
    elif claim.op in (Op.AND, Op.IMPLIES, Op.FORALL, Op.LAMBDA, Op.NAMED):
        places = {Op.IMPLIES: [1], Op.NAMED: [0]}.get(claim.op, range(len(claim.args)))
        for place in places:
            for part in strengthened(claim.args[place]):
                args = (*claim.args[:place], part, *claim.args[place + 1 :])
                yield part if claim.op is Op.AND else node(claim.op, claim.sort, args, claim.tag)


@pytest.mark.parametrize("proved", [proved for _, proved in PROOFS], ids=[n for n, _ in PROOFS])
def test_a_strengthened_constant_stops_the_proof(proved, arguments):
    stronger = list(strengthened(proved.statement().then))
    still_shown = []
    for claim in stronger:
        try:
            with arguments[id(proved)].aside():
                arguments[id(proved)].have("The stronger conclusion follows.", claim)
            still_shown.append(formula(claim))
        except Unproved:
            pass
    assert stronger
    assert still_shown == []


def test_cvc5_gives_every_answer_that_z3_gave(arguments):
    questions = {script: name for name, script in ledger.export()}
    answers = answers_to(list(questions))
    assert len(answers) > 1000
    names = questions.values()
    wrong = [(n, a) for n, a in zip(names, answers, strict=True) if not n.endswith(f".{a}.smt2")]
    assert wrong[:5] == []
