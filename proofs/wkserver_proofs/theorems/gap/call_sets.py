"""The sets of the calls: their sizes, that no subset is missed, and that they hold the requests."""

from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    Argument,
    Count,
    If,
    Implies,
    Max,
    Min,
    Operand,
    Range,
    Some,
    Statement,
    Sum,
    Symbol,
    Term,
    below,
    between,
    lemma,
    sums,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    call_at,
    calls,
    request,
    s,
    sets,
    span,
    subsets,
)
from wkserver_proofs.statements.combinatorics import div, subset
from wkserver_proofs.statements.model import ell
from wkserver_proofs.theorems.gap import subsets as numbering
from wkserver_proofs.theorems.gap.calls import (
    DEPTHS,
    OUTER_DEPTHS,
    POINTS,
    SHRINKS,
    b,
    c,
    child,
    children_are_within,
    count_calls,
    is_call,
    p,
    r,
)
from wkserver_proofs.theorems.general.arithmetic import (
    divided,
    downwards,
    scaled,
)

(t,) = variables("t", INT)
is_blocked = Symbol("is_blocked", INT, BOOL)


def inside(r: Operand, c: Operand, v: Operand) -> Term:
    """The point v is in the set of call c at depth r."""
    return sets(TREE, r)[c][v]


def size(r: Operand, c: Operand) -> Term:
    """The number of points in that set."""
    return Count(POINTS, lambda v: inside(r, c, v))


def _as_subset(r: Term, c: Term) -> Meanings:
    """For the lemmas on subsets: call c at depth r chooses among its points."""
    sizes: Meanings = {numbering.n: TREE.n, numbering.a: s(r), numbering.m: s(r + 1)}
    return {numbering.S: sets(TREE, r)[c], **sizes}


def _subset_number(r: Term, c: Term) -> Term:
    return c - div(c, subsets(TREE, r)) * subsets(TREE, r)


def _own_subset(r: Term, c: Term) -> Term:
    """The subset of its caller's set that call c at depth r + 1 gets."""
    return subset(sets(TREE, r)[div(c, TREE.fan(r))], s(r), s(r + 1), _subset_number(r, c))


@lemma
def _sets_are_subsets(proof: Argument) -> None:
    """The definition of the sets, one depth at a time."""
    agree = All(POINTS, lambda v: inside(r + 1, c, v) == _own_subset(r, c)[v])
    proof.show(Statement([r >= 0], agree))
    proof.unfold("Go one depth deeper.", sets(TREE, r + 1))


@lemma
def rounds_have_their_points(proof: Argument) -> None:
    """The definition of the sets at depth 0."""
    own = Range(c * s(0), c * s(0) + s(0))
    proof.show(Statement([], All(POINTS, lambda v: inside(0, c, v) == own.has(v))))
    proof.algebra("Multiply out.", (c + 1) * s(0) == c * s(0) + s(0))


@lemma
def sets_have_their_size(proof: Argument) -> None:
    """Each call at depth r has s(r) points."""

    def have_their_size(r: Term) -> Term:
        return All(below(calls(TREE, r)), lambda c: size(r, c) == s(r))

    proof.show(Statement([SHRINKS, DEPTHS.has(r), is_call(r, c)], size(r, c) == s(r)))
    count_calls(proof, 0)
    with proof.fix("c", below(calls(TREE, 0))) as call:

        def so_far(v: Term) -> Term:
            found = Count(below(v), lambda v: inside(0, call, v))
            return found == Min(Max(v - call * s(0), 0), s(0))

        proof.use("A round has a stretch of points.", rounds_have_their_points(), {c: call})
        with proof.induction("Count them.", POINTS, so_far):
            pass
        scaled(proof, "The stretch ends by n.", call + 1, R, s(0))
        proof.algebra("Multiply out.", (call + 1) * s(0) == call * s(0) + s(0))
        proof.have("So it has s(0) points.", size(0, call) == s(0))

    with proof.induction("Depth by depth.", below(r), have_their_size) as i:
        count_calls(proof, i)
        with proof.fix("c", below(calls(TREE, i + 1))) as call:
            caller, number = div(call, TREE.fan(i)), _subset_number(i, call)
            for guess in (0, calls(TREE, i)):
                divided(proof, "Its caller is a call.", call, TREE.fan(i), guess)
            divided(proof, "Its subset is one of B.", call, subsets(TREE, i))
            meanings = _as_subset(i, caller) | {numbering.b: number}
            proof.use("That has its size.", numbering.subsets_have_their_size(), meanings, c=caller)
            chosen = Count(POINTS, lambda v: _own_subset(i, call)[v])
            proof.use("The call gets that subset.", _sets_are_subsets(), {r: i, c: call})
            sums.pointwise(
                proof, "So it has as many points.", POINTS, size(i + 1, call) == chosen, "v"
            )
            proof.have("That is s(r + 1).", size(i + 1, call) == s(i + 1))
    proof.consider(c=c)


def _avoids_the_blocked(b: Term) -> Term:
    """Subset b of call c at depth r, in its repetition p, has no point that is blocked."""
    own = child(r, c, p, b)
    return All(POINTS, lambda v: Implies(inside(r + 1, own, v), inside(r, c, v) & ~is_blocked(v)))


@lemma
def some_child_is_free(proof: Argument) -> None:
    """If at most s(r) − s(r + 1) of a call's points are blocked, some subset avoids them."""
    blocked = Count(POINTS, lambda v: inside(r, c, v) & is_blocked(v))
    given = [SHRINKS, OUTER_DEPTHS.has(r), is_call(r, c), below(L(r)).has(p)]
    few = blocked + s(r + 1) <= s(r)
    proof.show(Statement([*given, few], Some(below(subsets(TREE, r)), _avoids_the_blocked)))

    proof.use("The call has s(r) points.", sets_have_their_size())
    free = Count(POINTS, lambda v: inside(r, c, v) & ~is_blocked(v))
    sums.pointwise(proof, "Each is blocked or free.", POINTS, free + blocked == size(r, c), "v")
    meanings = _as_subset(r, c) | {numbering.is_free: lambda v: ~is_blocked(v)}
    found = proof.use("Some subset is free.", numbering.no_subset_is_missed(), meanings, r=r)
    number = proof.pick("Take its number.", found.claim)
    proof.use("A call is made on it.", children_are_within(), {b: number})
    proof.use("That gets the subset.", _sets_are_subsets(), {c: child(r, c, p, number)})


@lemma
def requests_are_inside(proof: Argument) -> None:
    """At each depth some call is running, and the request lies in its set."""
    point = request(TREE, t)

    def has_the_request(r: Term) -> Term:
        return inside(r, call_at(TREE, r, t), point)

    given = [SHRINKS, between(1, TREE.T).has(t)]
    proof.show(Statement(given, POINTS.has(point) & All(DEPTHS, has_the_request)))

    def is_the_only_one(stop: Term) -> Term:
        found = Count(below(stop), lambda v: inside(ell, t - 1, v))
        total = Sum(below(stop), lambda v: If(inside(ell, t - 1, v), v, 0))
        is_there = below(stop).has(total) & inside(ell, t - 1, total)
        return Implies(found == 0, total == 0) & Implies(found == 1, is_there)

    with proof.aside():
        count_calls(proof, ell)
        proof.use("The innermost call has one point.", sets_have_their_size(), {r: ell, c: t - 1})
        with proof.induction("The sum of one point is that point.", POINTS, is_the_only_one):
            pass
        divided(proof, "That call is number t − 1.", t - 1, span(TREE, ell), t - 1)
        proof.have("So it has the request.", POINTS.has(point) & has_the_request(ell))

    with downwards(proof, "Each caller has it too.", OUTER_DEPTHS, has_the_request) as i:
        fan, inner = TREE.fan(i), span(TREE, i + 1)
        own, outer = call_at(TREE, i + 1, t), call_at(TREE, i, t)
        count_calls(proof, i)
        divided(proof, "The outer call runs at time t.", t - 1, span(TREE, i))
        for first in (outer * fan, outer * fan + fan):
            divided(proof, "Compare with its first call, and the next's.", t - 1, inner, first)
        proof.algebra("Regroup.", outer * fan * inner == outer * (fan * inner))
        proof.algebra("Regroup.", (outer * fan + fan) * inner == outer * fan * inner + fan * inner)
        divided(proof, "So it is the caller of the inner one.", own, fan, outer)
        proof.use("That got a subset.", _sets_are_subsets(), {r: i, c: own})
        proof.consider(v=point)
