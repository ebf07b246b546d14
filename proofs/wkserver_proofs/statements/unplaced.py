"""The start of the instances that the lower bounds construct: no server is placed."""

from wkserver_proofs.logic import Operand, Term, word
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.model import NOWHERE


@word("placed")
def none_placed(j: Operand) -> Term:
    """Class j has no server on a point at time 0."""
    return cast(0)


@word("start")
def no_start(j: Operand, i: Operand) -> Term:
    """So its server i begins nowhere."""
    return cast(NOWHERE)
