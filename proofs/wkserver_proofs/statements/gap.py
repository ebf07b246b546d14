"""Section 3: Lemmas 3.1 and 3.2, Theorem 1.2, and the warm-up with two classes.

Classes are numbered from 0 here, so the paper's class r + 1 is the one that follows the sets S_r.
C is the ratio of one set's size to the next, M that of the weights, and G the gap to be passed.
The lemmas are about any C and M. The theorem works them out from ℓ, ε and G.
"""

from dataclasses import replace

from wkserver.lower_bounds import rules
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Floor,
    If,
    Implies,
    Max,
    Min,
    Operand,
    Statement,
    Term,
    below,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    Spread,
    Tree,
    generated,
    has_distinct_weights,
    is_generated,
    s,
    servers_called,
)
from wkserver_proofs.statements.combinatorics import binom, power
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    Instance,
    W,
    cost,
    ell,
    is_schedule,
    is_valid,
    k,
    lp_cost,
    n,
    servers,
    solves_lp,
)

C, M = variables("C M", INT)
epsilon, G = variables("ε G", REAL)


def paper_parameters() -> Term:
    """Each set is 1/C of the one before, and each L(r) is M.

    Class j has s(j)/ℓ servers, and the weight M^(ℓ−1−j) of (3). A call at the last depth ℓ stands
    for one request.
    """
    return And(
        C >= 2,
        M >= 2,
        R == 1,
        All(below(ell - 1), lambda r: s(r + 1) == s(r) / C),
        s(ell) == 1,
        All(below(ell), lambda r: L(r) == M),
        All(below(ell), lambda j: k(j) == rules.class_size(s(j), ell)),
        All(below(ell), lambda j: W(j) == power(M, rules.weight_exponent(j, ell))),
    )


def paper_instance() -> list[Term]:
    """The instance of both lemmas, from any start."""
    return [is_valid(INSTANCE), is_generated(INSTANCE, TREE), paper_parameters()]


def evenly(given: Instance, tree: Tree = TREE) -> Spread:
    """Lemma 3.1's solution: each class has the mass 1/ℓ."""
    return Spread(given, tree, lambda j: 1 / given.ell)


def has_at_most(factor: Operand, given: Instance) -> Term:
    """The schedule has at most this many times the servers of each class."""
    return All(given.classes, lambda j: servers(j) <= factor * given.k(j))


def lemma_3_1() -> Statement:
    """A solution of (LP) costs at most F(0)·M^(ℓ−1), where F does not depend on M."""
    x = evenly(INSTANCE)
    is_cheap = lp_cost(INSTANCE, x) <= servers_called(INSTANCE, TREE, 0) * power(M, ell - 1)
    return Statement(paper_instance(), solves_lp(INSTANCE, x) & is_cheap)


def lemma_3_2() -> Statement:
    """Even with ℓ − ℓ/C times the servers, every schedule costs at least M^ℓ."""
    given = [
        *paper_instance(),
        is_schedule(INSTANCE, SCHEDULE),
        has_at_most(ell - ell / C, INSTANCE),
    ]
    return Statement(given, cost(INSTANCE, SCHEDULE) >= power(M, ell))


@word("C")
def ratio() -> Term:
    """The least whole number from 2 on that is above ℓ/ε."""
    return Max(Floor(ell / epsilon) + 1, 2)


@word("k")
def count(j: Operand) -> Term:
    """There is one lightest server."""
    return power(ratio(), ell - j - 1)


@word("s")
def size(r: Operand) -> Term:
    """So there are n = ℓ·C^(ℓ−1) points."""
    return If(ell > r, ell * count(r), 1)


@word("M")
def base() -> Term:
    """The least whole number from 2 on that is above G·F(0)."""
    unrepeated = Tree(ell, cast(1), size, lambda r: cast(1))
    servers_alone = replace(INSTANCE, k=count)
    return Max(Floor(G * servers_called(servers_alone, unrepeated, 0)) + 1, 2)


@word("W")
def weight(j: Operand) -> Term:
    """As in (3)."""
    return power(base(), ell - j - 1)


GAP_TREE = Tree(ell, cast(1), size, lambda r: base())
GAP_INSTANCE = generated(GAP_TREE, weight, count)


def is_allowed(given: Instance) -> Term:
    """f is a schedule with ℓ − ε times the servers."""
    return is_schedule(given, SCHEDULE) & has_at_most(ell - epsilon, given)


def has_a_gap(given: Instance, tree: Tree) -> Term:
    """Every schedule with ℓ − ε times the servers costs more than G times a solution of (LP)."""
    x = evenly(given, tree)
    is_dearer = Implies(is_allowed(given), cost(given, SCHEDULE) > G * lp_cost(given, x))
    return And(is_valid(given), has_distinct_weights(given), solves_lp(given, x), is_dearer)


def theorem_1_2() -> Statement:
    """For every ℓ, ε and G, this instance has a gap above G with ℓ − ε times the servers.

    If ℓ − ε ≥ 1 there is such a schedule, by `relaxation.a_schedule_exists`. Otherwise there may be
    none, as for ℓ = 1.
    """
    return Statement([ell >= 1, epsilon > 0, G >= 0], has_a_gap(GAP_INSTANCE, GAP_TREE))


def warm_up(printed: bool = False) -> Statement:
    """In each of L(0) passes, a phase for each half S of the points cycles through S, L(1) times.

    As `printed`, the phase goes once through the halves of S, and cycles through each L(2) times.
    """
    tree = replace(TREE, depth=cast(3)) if printed else TREE
    halves = And(s(2) == n / 4, s(3) == 1, L(1) == 1) if printed else s(2) == 1
    cycles = L(2 if printed else 1)
    given = [
        is_valid(INSTANCE),
        is_generated(INSTANCE, tree),
        And(ell == 2, R == 1, s(1) == n / 2, halves, L(0) >= 1, cycles >= 1),
        And(k(0) == n / 2, k(1) == n / 4, W(1) == 1),
        is_schedule(INSTANCE, SCHEDULE),
        has_at_most(1, INSTANCE),
    ]
    x = evenly(INSTANCE, tree)
    is_cheap = lp_cost(INSTANCE, x) <= W(0) * k(0) + L(0) * binom(n, s(1)) * k(1)
    is_dear = cost(INSTANCE, SCHEDULE) >= L(0) * Min(W(0), cycles)
    return Statement(given, And(solves_lp(INSTANCE, x), is_cheap, is_dear))
