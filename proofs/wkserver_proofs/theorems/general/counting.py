"""Steps about the sizes of sets. Each takes the `Count`s themselves."""

from collections.abc import Callable

from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    Argument,
    Count,
    If,
    Implies,
    Operand,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    Theorem,
    below,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings

_n, _m = variables("n m", INT)
_is_hit = Symbol("is_hit", INT, BOOL)
_is_active = Symbol("is_active", INT, BOOL)
_target = Symbol("target", INT, INT)


def pigeonhole(
    proof: Argument,
    sentence: str,
    points: Operand,
    is_hit: Callable[[Term], Term],
    items: Operand,
    target: Callable[[Term], Term],
    is_active: Callable[[Term], Operand] = lambda i: True,
) -> Theorem:
    """If each point that is hit is the target of an active item, no more are hit than are active.

    The step asks for that under the names v for the point and i for the item.
    """
    meanings: Meanings = {_is_hit: is_hit, _target: target, _is_active: is_active}
    return proof.use(sentence, _pigeonhole(), {_n: points, _m: items, **meanings})


@lemma
def _pigeonhole(proof: Argument) -> None:
    points, items = below(_n), below(_m)

    def hits(v: Term, i: Term) -> Term:
        return _is_active(i) & (_target(i) == v)

    def has_an_item(v: Term) -> Term:
        return Some(items, lambda i: hits(v, i))

    hit, active = Count(points, lambda v: _is_hit(v)), Count(items, lambda i: _is_active(i))
    are_targets = All(points, lambda v: Implies(_is_hit(v), has_an_item(v)))
    proof.show(Statement([are_targets], hit <= active))

    by_points = Sum(points, lambda v: Count(items, lambda i: hits(v, i)))
    with (
        sums.termwise(proof, "Count each point's items.", points, hit <= by_points, "v") as v,
        proof.suppose(_is_hit(v)),
    ):
        item = proof.pick("An item hits it.", has_an_item(v))
        sums.one_term(proof, "That counts.", Count(items, lambda i: hits(v, i)), item)
    proof.set_aside(are_targets)
    by_items = Sum(items, lambda i: Count(points, lambda v: hits(v, i)))
    with sums.termwise(proof, "Count each item's points.", items, by_items <= active, "i") as i:
        sums.single(proof, "It has one target.", Count(points, lambda v: hits(v, i)), _target(i))
    sums.swapped(proof, "Both count the pairs.", points, items, lambda v, i: If(hits(v, i), 1, 0))
