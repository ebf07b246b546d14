"""Words for `wkserver.Positions`: a row for each time, with the point of each placed server."""

from wkserver_proofs.logic import All, Count, Operand, Some, Sum, Term, indices, word
from wkserver_proofs.statements.model import INSTANCE


@word("on_points")
def on_points(row: Term) -> Term:
    """Each server of the row is on a point."""
    return All(indices(row), lambda i: INSTANCE.points.has(row[i]))


@word("has")
def has(row: Term, v: Operand) -> Term:
    """Some server of the row is on the point v."""
    return Some(indices(row), lambda i: row[i] == v)


@word("differences")
def differences(before: Term, after: Term) -> Term:
    """How many servers are new, or elsewhere, in the later of two rows."""
    return Count(indices(after), lambda i: (i >= before.length) | (after[i] != before[i]))


@word("changes")
def changes(rows: Term) -> Term:
    """All the differences from one row to the next."""
    return Sum(INSTANCE.request_times, lambda t: differences(rows[t - 1], rows[t]))
