"""Algorithm 1 for any sizes and repetitions: its calls, its requests, and Lemma 3.1's solution.

A call at depth r has a set of s(r) points. L(r) times over, it makes a call at depth r + 1 on each
subset of s(r + 1) points. A call at the last depth has one point, and requests it. There are R
calls at depth 0, the *rounds*, each on points of its own. The paper has one round.

The calls at one depth are numbered from 0, in the order of time.
"""

from collections.abc import Callable
from dataclasses import dataclass

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    If,
    Iterate,
    Operand,
    Range,
    Sum,
    Symbol,
    Term,
    below,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.binders import Table
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.combinatorics import Product, binom, div, subset
from wkserver_proofs.statements.model import INSTANCE, Instance, Solution, ell, starts_on
from wkserver_proofs.statements.unplaced import no_start, none_placed

_ByClass = Callable[[Operand], Term]


@dataclass(frozen=True, eq=False)
class Tree:
    """The parameters of Algorithm 1. Its last `depth` is ℓ, but for the printed warm-up."""

    depth: Term
    R: Term
    s: Callable[[Operand], Term]
    L: Callable[[Operand], Term]

    @property
    def n(self) -> Term:
        """The number of points."""
        return self.R * self.s(0)

    @property
    def T(self) -> Term:
        """The number of requests."""
        return self.R * span(self, 0)

    def fan(self, r: Operand) -> Term:
        """How many calls a call at depth r makes itself."""
        return self.L(r) * subsets(self, r)


# Any parameters.
(R,) = variables("R", INT)
s = Symbol("s", INT, INT)
L = Symbol("L", INT, INT)
TREE = Tree(ell, R, s, L)


@word("the sets shrink to one point")
def shrinks(tree: Tree) -> Term:
    """No set is empty or larger than the one before it, and no loop is empty."""
    return And(
        tree.depth >= 1,
        tree.R >= 1,
        All(below(tree.depth), lambda r: And(tree.s(r + 1) >= 1, tree.s(r + 1) <= tree.s(r))),
        All(below(tree.depth), lambda r: tree.L(r) >= 1),
        tree.s(tree.depth) == 1,
    )


@word("B")
def subsets(tree: Tree, r: Operand) -> Term:
    """How many subsets a call at depth r goes through."""
    return binom(tree.s(r), tree.s(r + 1))


@word("calls")
def calls(tree: Tree, r: Operand) -> Term:
    """The number of calls at depth r."""
    return tree.R * Product(below(r), lambda i: tree.fan(i))


@word("span")
def span(tree: Tree, r: Operand) -> Term:
    """The number of requests in a call at depth r."""
    return Product(Range(r, tree.depth), lambda i: tree.fan(i))


@word("S")
def sets(tree: Tree, r: Operand) -> Term:
    """The set of each call at depth r."""

    def own_points(c: Term) -> Term:
        return Table(lambda v: Range(c * tree.s(0), (c + 1) * tree.s(0)).has(v))

    def one_deeper(i: Term, outer: Term) -> Term:
        def own_subset(c: Term) -> Term:
            number = c - div(c, subsets(tree, i)) * subsets(tree, i)
            return subset(outer[div(c, tree.fan(i))], tree.s(i), tree.s(i + 1), number)

        return Table(own_subset)

    return Iterate(0, r, Table(own_points), one_deeper)


@word("call")
def call_at(tree: Tree, r: Operand, t: Operand) -> Term:
    """The call at depth r that is running at time t."""
    return div(t - 1, span(tree, r))


@word("request")
def request(tree: Tree, t: Operand) -> Term:
    """The one point of the innermost call at time t."""
    own = sets(tree, tree.depth)[t - 1]
    return Sum(below(tree.n), lambda v: If(own[v], v, 0))


@word("Algorithm 1 makes the requests")
def is_generated(given: Instance, tree: Tree) -> Term:
    """The instance has just the points and the requests of the tree."""
    return And(
        given.n == tree.n,
        given.T == tree.T,
        All(given.request_times, lambda t: given.sigma(t) == request(tree, t)),
    )


@word("n")
def _points(tree: Tree) -> Term:
    return tree.n


@word("T")
def _length(tree: Tree) -> Term:
    return tree.T


def generated(tree: Tree, W: _ByClass, k: _ByClass) -> Instance:
    """The instance with the tree's requests, and with these servers, all unplaced."""
    return Instance(
        n=_points(tree),
        ell=tree.depth,
        T=_length(tree),
        W=lambda j: cast(W(j), REAL),
        k=k,
        placed=none_placed,
        start=no_start,
        sigma=lambda t: request(tree, t),
    )


@word("the weights are distinct")
def has_distinct_weights(given: Instance) -> Term:
    """So ℓ does count the weights, heaviest first."""
    return All(below(given.ell - 1), lambda j: given.W(j) > given.W(j + 1))


@dataclass(frozen=True, eq=False)
class Spread(Solution):
    """From time 1 on, class j has `mass(j)` on each point of the running call at depth j."""

    given: Instance
    tree: Tree
    mass: _ByClass

    @property
    def name(self) -> str:
        return "x"

    def __call__(self, v: Operand, j: Operand, t: Operand, /) -> Term:
        return _spread(self, v, j, t)


@word("x")
def _spread(x: Spread, v: Operand, j: Operand, t: Operand) -> Term:
    at_the_start = If(starts_on(x.given, j, v), 1, 0)
    is_in_the_call = sets(x.tree, j)[call_at(x.tree, j, t)][v]
    return If(t == 0, at_the_start, If(is_in_the_call, x.mass(j), 0))


def moved_mass(x: Spread, first: Operand = 0) -> Term:
    """What the classes from the `first` on pay if each call moves all the mass of its class."""
    given, tree = x.given, x.tree
    return Sum(
        Range(first, given.ell), lambda j: given.W(j) * (calls(tree, j) * (x.mass(j) * tree.s(j)))
    )


@word("F")
def servers_called(given: Instance, tree: Tree, h: Operand) -> Term:
    """The servers that a call at depth h and those within it would move, with no repetition."""
    return Sum(
        Range(h, given.ell), lambda j: given.k(j) * Product(Range(h, j), lambda r: subsets(tree, r))
    )


@word("the masses fit")
def masses_fit(x: Spread) -> Term:
    """They make up a whole server, and each class has enough for its set."""
    given = x.given
    return And(
        All(given.classes, lambda j: (x.mass(j) >= 0) & (x.mass(j) <= 1)),
        All(given.classes, lambda j: x.mass(j) * x.tree.s(j) <= given.k(j)),
        Sum(given.classes, lambda j: x.mass(j)) >= 1,
    )


# Any masses, on any instance.
mu = Symbol("μ", INT, REAL)
SPREAD = Spread(INSTANCE, TREE, mu)
