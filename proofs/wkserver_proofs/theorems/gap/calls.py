"""The tree of calls: how many there are, when they run, and what their sets are."""

from itertools import pairwise

from wkserver_proofs.logic import (
    BOOL,
    INT,
    All,
    And,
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
    Theorem,
    below,
    between,
    lemma,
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
    shrinks,
    span,
    subsets,
)
from wkserver_proofs.statements.combinatorics import Product, div, subset
from wkserver_proofs.statements.model import ell
from wkserver_proofs.theorems.gap import subsets as numbering
from wkserver_proofs.theorems.gap.arithmetic import (
    divided,
    downwards,
    first_factor,
    positive_product,
    scaled,
)
from wkserver_proofs.theorems.gap.counting import pointwise

r, c, p, b, t = variables("r c p b t", INT)
is_blocked = Symbol("is_blocked", INT, BOOL)
SHRINKS = shrinks(TREE)
POINTS, DEPTHS, OUTER_DEPTHS = below(TREE.n), between(0, ell), below(ell)


def inside(r: Operand, c: Operand, v: Operand) -> Term:
    """The point v is in the set of call c at depth r."""
    return sets(TREE, r)[c][v]


def size(r: Operand, c: Operand) -> Term:
    """The number of points in that set."""
    return Count(POINTS, lambda v: inside(r, c, v))


def child(r: Operand, c: Term, p: Operand, b: Operand) -> Term:
    """The call that call c at depth r makes on its subset b, in its repetition p."""
    return (c * L(r) + p) * subsets(TREE, r) + b


def before(r: Operand, c: Term) -> Term:
    """The last time before call c at depth r."""
    return c * span(TREE, r)


def during(r: Operand, c: Term) -> Range:
    """The times of call c at depth r."""
    return between(before(r, c) + 1, before(r, c + 1))


def is_call(r: Operand, c: Term) -> Term:
    """There is a call with this number at depth r."""
    return below(calls(TREE, r)).has(c)


def count_calls(proof: Argument, depth: Operand) -> Theorem:
    """The step that says how many calls this depth has, and how long they are."""
    return proof.use("Count the calls and their requests.", _counts(), {r: depth})


@lemma
def _counts(proof: Argument) -> None:
    def are_positive(r: Term) -> Term:
        return And(s(r) >= 1, span(TREE, r) >= 1, calls(TREE, r) >= 1)

    def fill_the_time(r: Term) -> Term:
        return calls(TREE, r) * span(TREE, r) == TREE.T

    def splits(r: Term) -> Term:
        return span(TREE, r) == TREE.fan(r) * span(TREE, r + 1)

    grows = calls(TREE, r + 1) == calls(TREE, r) * TREE.fan(r)
    one_deeper = And(L(r) >= 1, subsets(TREE, r) >= 1, span(TREE, r + 1) >= 1, splits(r), grows)
    ends = Implies(r == 0, calls(TREE, r) == R) & Implies(r == ell, span(TREE, r) == 1)
    then = And(are_positive(r), fill_the_time(r), Implies(r < ell, one_deeper), ends)
    proof.show(Statement([SHRINKS, DEPTHS.has(r)], then))

    with proof.fix("r", OUTER_DEPTHS) as i:
        meanings: Meanings = {numbering.a: s(i), numbering.m: s(i + 1)}
        proof.use("A set has a smaller subset.", numbering.binomials_are_positive(), meanings)
        proof.have("So a call makes a call.", (subsets(TREE, i) >= 1) & (TREE.fan(i) >= 1))
    for over in (below(r), Range(r, ell), Range(r + 1, ell)):
        positive_product(proof, "So the products are positive.", over, TREE.fan)
    with proof.fix("r", OUTER_DEPTHS) as i:
        first_factor(proof, "A call lasts as long as its calls.", Range(i, ell), TREE.fan)
    with proof.induction("The calls of each depth fill the time.", below(r), fill_the_time) as i:
        so_far, fan, rest = Product(below(i), TREE.fan), TREE.fan(i), span(TREE, i + 1)
        proof.algebra("Regroup.", R * (so_far * fan) * rest == R * so_far * (fan * rest))
    so_far = Product(below(r), TREE.fan)
    proof.unfold("Each call makes as many calls.", Product(below(r + 1), TREE.fan))
    proof.algebra("Regroup.", R * (so_far * TREE.fan(r)) == R * so_far * TREE.fan(r))
    proof.consider(r=r)


@lemma
def calls_are_in_time(proof: Argument) -> None:
    """Each call has a request, and lies within the times 1 to T."""
    in_order = And(before(r, c) >= 0, before(r, c) < before(r, c + 1), before(r, c + 1) <= TREE.T)
    proof.show(Statement([SHRINKS, DEPTHS.has(r), is_call(r, c)], in_order))
    count_calls(proof, r)
    scaled(proof, "It ends no later than the last.", c + 1, calls(TREE, r), span(TREE, r))


@lemma
def children_are_within(proof: Argument) -> None:
    """The calls that a call makes in one repetition are calls, and run during it in order."""
    B, fan, inner = subsets(TREE, r), TREE.fan(r), span(TREE, r + 1)
    first, own, stop = child(r, c, p, 0), child(r, c, p, b), child(r, c, p + 1, 0)
    numbers = [c * fan, first, own, own + 1, stop, (c + 1) * fan]
    times = [before(r, c), *(before(r + 1, call) for call in numbers[1:-1]), before(r, c + 1)]
    in_order = And(*(early <= late for early, late in pairwise(times)))
    is_known = And(div(own, fan) == c, own - div(own, B) * B == b)
    given = [SHRINKS, OUTER_DEPTHS.has(r), is_call(r, c), below(L(r)).has(p), below(B).has(b)]
    proof.show(Statement(given, And(is_call(r + 1, own), is_known, in_order)))

    count_calls(proof, r)
    proof.algebra("The first call.", first == c * fan + p * B)
    proof.algebra("The next repetition's.", (stop == c * fan + (p + 1) * B) & (stop == first + B))
    proof.algebra("The next call's.", (c + 1) * fan == c * fan + fan)
    scaled(proof, "The repetition is one of L.", p + 1, L(r), B)
    scaled(proof, "The call is one of its depth.", c + 1, calls(TREE, r), fan)
    divided(proof, "The number gives the caller.", own, fan, c)
    divided(proof, "It gives the repetition.", own, B, c * L(r) + p)
    for early, late in pairwise(numbers):
        scaled(proof, "Calls run in the order of their numbers.", early, late, inner)
    for call in (c, c + 1):
        proof.algebra("Regroup.", call * fan * inner == call * (fan * inner))


@lemma
def repetitions_fill(proof: Argument) -> None:
    """A call begins with its first repetition, and ends with its last."""
    fan, inner = TREE.fan(r), span(TREE, r + 1)
    begins = before(r + 1, child(r, c, 0, 0)) == before(r, c)
    ends = before(r + 1, child(r, c, L(r), 0)) == before(r, c + 1)
    proof.show(Statement([SHRINKS, OUTER_DEPTHS.has(r)], And(L(r) >= 1, begins, ends)))
    count_calls(proof, r)
    proof.algebra("Multiply out.", begins & ends, [span(TREE, r) == fan * inner])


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
            pointwise(proof, "So it has as many points.", POINTS, size(i + 1, call) == chosen)
            proof.have("That is s(r + 1).", size(i + 1, call) == s(i + 1))
    proof.consider(c=c)


def avoids_the_blocked(b: Term) -> Term:
    """Subset b of call c at depth r, in its repetition p, has no point that is blocked."""
    own = child(r, c, p, b)
    return All(POINTS, lambda v: Implies(inside(r + 1, own, v), inside(r, c, v) & ~is_blocked(v)))


@lemma
def some_child_is_free(proof: Argument) -> None:
    """If at most s(r) − s(r + 1) of a call's points are blocked, some subset avoids them."""
    blocked = Count(POINTS, lambda v: inside(r, c, v) & is_blocked(v))
    given = [SHRINKS, OUTER_DEPTHS.has(r), is_call(r, c), below(L(r)).has(p)]
    few = blocked + s(r + 1) <= s(r)
    proof.show(Statement([*given, few], Some(below(subsets(TREE, r)), avoids_the_blocked)))

    proof.use("The call has s(r) points.", sets_have_their_size())
    free = Count(POINTS, lambda v: inside(r, c, v) & ~is_blocked(v))
    pointwise(proof, "Each is blocked or free.", POINTS, free + blocked == size(r, c))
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
