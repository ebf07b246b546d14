"""The lower half of the exact integrality gap, which goes beyond the paper.

The requests are Algorithm 1's. Here C is the augmentation, and not a ratio of sets as in `gap.py`.
The gap comes within η of C/(C − ℓ + 1). The letters are those of docs/beyond.md.
"""

from dataclasses import replace

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Floor,
    If,
    Implies,
    Max,
    Operand,
    Range,
    Statement,
    Symbol,
    Term,
    below,
    between,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.algorithm_one import (
    SPREAD,
    TREE,
    L,
    R,
    Spread,
    Tree,
    generated,
    has_distinct_weights,
    is_generated,
    masses_fit,
    moved_mass,
    s,
    servers_called,
    shrinks,
    subsets,
)
from wkserver_proofs.statements.combinatorics import power
from wkserver_proofs.statements.gap import C, has_at_most
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    Instance,
    W,
    cost,
    ell,
    is_schedule,
    is_valid,
    lp_cost,
    placed,
    servers,
    solves_lp,
    start,
)

(eta,) = variables("η", REAL)
# The schedule may have a start of its own, so that its extra servers can be placed too.
own_placed = Symbol("placed′", INT, INT)
own_start = Symbol("start′", INT, INT, INT)
_RESTARTED = replace(SCHEDULE, name="f, from start′,")

A_CALL_OUTWEIGHS_A_MOVE = All(below(ell - 1), lambda r: W(r) <= L(r + 1) * W(r + 1))
LIGHT_CLASSES_ARE_TOO_SMALL = All(Range(1, ell), lambda r: servers(r) + s(r + 1) <= s(r))


def least_cost() -> Term:
    """In each round all but s(1) − 1 points cost W(0) each, but for those with a start."""
    return W(0) * (R * (s(0) - s(1) + 1) - placed(0))


def two_bounds() -> Statement:
    """The bounds on (LP) and on a schedule, for any sizes, repetitions, weights and masses.

    A call at depth r + 1 must be repeated so often that it outweighs a move of class r, and each
    class but the heaviest must be too small to touch every subset of its set.
    """
    given = [
        is_valid(INSTANCE),
        shrinks(TREE),
        is_generated(INSTANCE, TREE),
        masses_fit(SPREAD),
        A_CALL_OUTWEIGHS_A_MOVE,
        is_schedule(INSTANCE, SCHEDULE),
        LIGHT_CLASSES_ARE_TOO_SMALL,
    ]
    is_cheap = lp_cost(INSTANCE, SPREAD) <= moved_mass(SPREAD)
    is_dear = cost(INSTANCE, SCHEDULE) >= least_cost()
    return Statement(given, And(solves_lp(INSTANCE, SPREAD), is_cheap, is_dear))


@word("m")
def share() -> Term:
    """The number of lightest servers, if there are several classes."""
    return Floor(3 * C / eta) + 1


@word("R")
def rounds() -> Term:
    """So many that they pay off the start of class 0."""
    return (C - ell + 1) * share() + 1


@word("s")
def size(r: Operand) -> Term:
    """Each set is C·m + 1 times the next."""
    return power(C * share() + 1, ell - r)


@word("k")
def count(j: Operand) -> Term:
    """With C times as many, a class j ≥ 1 still leaves s(j + 1) of s(j) points free."""
    return If(j == 0, rounds(), share()) * size(j + 1)


@word("M")
def base() -> Term:
    """So large that in a round, all the lighter classes cost (LP) no more than W(0)."""
    unrepeated = Tree(ell, rounds(), size, lambda r: cast(1))
    servers_alone = replace(INSTANCE, k=count)
    return Max(subsets(unrepeated, 0) * servers_called(servers_alone, unrepeated, 1), 2)


@word("W")
def weight(j: Operand) -> Term:
    """As in (3)."""
    return power(base(), ell - j - 1)


@word("L")
def repetitions(r: Operand) -> Term:
    """A round is not repeated on the same points."""
    return If(r == 0, 1, base())


FAMILY_TREE = Tree(ell, rounds(), size, repetitions)
FAMILY = replace(generated(FAMILY_TREE, weight, count), placed=placed, start=start)


def filled(given: Instance, tree: Tree) -> Spread:
    """Each class spreads all its servers evenly over its set."""
    return Spread(given, tree, lambda j: given.k(j) / tree.s(j))


def start_fits(given: Instance) -> Term:
    """Any of the servers may be placed, on any points."""
    return And(
        All(given.classes, lambda j: between(0, given.k(j)).has(given.placed(j))),
        All(
            given.classes,
            lambda j: All(below(given.placed(j)), lambda i: given.points.has(given.start(j, i))),
        ),
        All(given.classes, lambda j: own_placed(j) >= 0),
    )


def is_allowed(given: Instance) -> Term:
    """f is a schedule with C times the servers, from a start of its own."""
    restarted = replace(given, placed=own_placed, start=own_start)
    return is_schedule(restarted, _RESTARTED) & has_at_most(C, given)


def has_a_gap_above(bound: Term, given: Instance, tree: Tree) -> Term:
    """Every schedule with C times the servers costs more than this times a solution of (LP)."""
    x = filled(given, tree)
    is_dearer = Implies(is_allowed(given), cost(given, SCHEDULE) > bound * lp_cost(given, x))
    return And(is_valid(given), has_distinct_weights(given), solves_lp(given, x), is_dearer)


def integrality_gap() -> Statement:
    """For every ℓ, C ≥ ℓ and η > 0, this instance has a gap above C/(C − ℓ + 1) − η."""
    given = [ell >= 1, ell <= C, eta > 0, start_fits(FAMILY)]
    return Statement(given, has_a_gap_above(C / (C - ell + 1) - eta, FAMILY, FAMILY_TREE))


def conjecture_is_tight() -> Statement:
    """With ℓ times the servers, the gap is above ℓ − η."""
    given = [ell >= 1, ell == C, eta > 0, start_fits(FAMILY)]
    return Statement(given, has_a_gap_above(ell - eta, FAMILY, FAMILY_TREE))
