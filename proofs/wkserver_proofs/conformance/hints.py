"""Name the mistake behind a failure, but only one that gives the replies that were seen."""

from wkserver.budget import Budget
from wkserver.formats.json.conversion import from_json
from wkserver.formats.json.strict import parse_json
from wkserver_proofs.conformance.protocol import Fault
from wkserver_proofs.conformance.session import Session
from wkserver_proofs.conformance.vectors import Vector, shipped_vectors


def mistake_of(failed: Vector, fault: Fault) -> str | None:
    """The mistake that the failed vector is there to catch, if the program replied as it does."""
    # A replayed file may be old, or edited, so it is the shipped vector that is believed.
    for vector in shipped_vectors(failed.case.task()):
        if (vector.id, vector.case) == (failed.id, failed.case):
            return vector.catches if _replies_as_mistake(vector, fault) else None
    return None


def makes_it_throughout(session: Session, failed: Vector, budget: Budget) -> bool:
    """Whether the program replies as the failed vector's mistake does on its other vectors too.

    Different mistakes often agree on one small case.
    """
    for vector in shipped_vectors(failed.case.task()):
        if vector.catches == failed.catches and vector.id != failed.id:
            if not budget.remaining:
                return False
            fault = session.fault((vector.case, vector.expected))
            if not _replies_as_mistake(vector, fault):
                return False
    return True


def _replies_as_mistake(vector: Vector, fault: Fault | None) -> bool:
    """A crash or a line that is no reply may have any cause, so it is like no mistake."""
    if fault is None or not fault.is_in_the_answer or not vector.mistaken_replies:
        return False
    mistaken = [from_json(parse_json(line), vector.case.reply) for line in vector.mistaken_replies]
    # The program is asked no more once it has failed, so it may have given fewer replies.
    pairs = zip(mistaken, fault.replies, strict=False)
    return all(vector.case.replies_agree(wrong, seen) for wrong, seen in pairs)
