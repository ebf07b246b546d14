"""Section 2: the reduction from vertex cover.

The graph has n vertices, and its edge e < m joins left(e) and right(e). A set of vertices is given
as a list, such as the cover C. The paper's t is `budget` here, since t is a time, and its v₀ is
"unplaced". W is the heavy weight, and c the augmentation.
"""

from fractions import Fraction

from wkserver.lower_bounds import rules
from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    ForAll,
    If,
    Implies,
    Min,
    Operand,
    Statement,
    Symbol,
    Term,
    below,
    variables,
    word,
)
from wkserver_proofs.logic.trusted.sorts import list_of
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements.combinatorics import div, power
from wkserver_proofs.statements.model import (
    NOWHERE,
    SCHEDULE,
    Instance,
    Schedule,
    cost,
    is_schedule,
    n,
)
from wkserver_proofs.statements.rows import has, on_points
from wkserver_proofs.statements.unplaced import no_start, none_placed

HEAVY, LIGHT = 0, 1
m, budget, W, d, p, q = variables("m budget W d p q", INT)
(c,) = variables("c", REAL)
left, right = Symbol("left", INT, INT), Symbol("right", INT, INT)
(C,) = variables("C", list_of(INT))
EDGES = below(m)


@word("the graph is valid")
def is_a_graph() -> Term:
    """Each edge joins two different vertices."""

    def is_an_edge(e: Term) -> Term:
        return And(below(n).has(left(e)), below(n).has(right(e)), left(e) != right(e))

    return And(n >= 1, m >= 0, All(EDGES, is_an_edge))


@word("is_cover")
def is_cover(vertices: Term) -> Term:
    """The list is one of vertices, and has an end of each edge."""
    touches_all = All(EDGES, lambda e: has(vertices, left(e)) | has(vertices, right(e)))
    return And(vertices.length >= 0, on_points(vertices), touches_all)


@word("phase")
def phase(t: Term) -> Term:
    """The phases have 2W requests each, and are numbered from 0."""
    return div(t - 1, 2 * W)


@word("edge")
def edge(t: Term) -> Term:
    """The phases go through the edges in turn, again and again."""
    return phase(t) - div(phase(t), m) * m


@word("σ")
def request(t: Operand) -> Term:
    """The two ends of the phase's edge alternate."""
    t = cast(t)
    return If(t == 2 * div(t, 2), right(edge(t)), left(edge(t)))


@word("T")
def _length() -> Term:
    """2mW²: a phase requests each of its two ends W times."""
    return rules.reduction_length(m, W)


REDUCTION = Instance(
    n=n,
    ell=cast(2),
    T=_length(),
    W=lambda j: cast(If(cast(j) == HEAVY, W, 1), REAL),
    k=lambda j: If(cast(j) == HEAVY, budget, 1),
    placed=none_placed,
    start=no_start,
    sigma=request,
)
"""`budget` servers of weight W and one of weight 1, all unplaced, and W rounds of m phases."""
ANY_REDUCTION = (is_a_graph(), W >= 1)


@word("servers_g")
def _servers_for_cover(j: Operand) -> Term:
    return If(cast(j) == HEAVY, Min(C.length, m), 1)


@word("g")
def _position_for_cover(j: Operand, i: Operand, t: Operand) -> Term:
    """If C is longer than m, the left ends of the edges are a shorter cover, and take its place."""
    t, takes_c = cast(t), C.length <= m
    heavy = If(takes_c, C[i], left(i))
    light = If(takes_c & ~has(C, left(edge(t))), left(edge(t)), right(edge(t)))
    return If(t == 0, NOWHERE, If(cast(j) == HEAVY, heavy, light))


FOR_COVER = Schedule("g", _servers_for_cover, _position_for_cover)
"""The heavy servers stay on a cover, and in each phase the light one takes the other end."""


def keeps_within(schedule: Schedule, augmentation: Operand) -> Term:
    """It is a schedule for the reduction, with at most that many times the servers."""
    servers = schedule.servers
    is_few = (servers(HEAVY) <= augmentation * budget) & (servers(LIGHT) <= augmentation)
    return is_schedule(REDUCTION, schedule) & is_few


HAS_A_SMALL_COVER = is_cover(C) & (C.length <= budget)


def _has_a_cheap_schedule() -> Term:
    return keeps_within(FOR_COVER, 1) & (cost(REDUCTION, FOR_COVER) <= m * W * 2)


def claim_2_1() -> Statement:
    """A cover within the budget gives a schedule that costs at most 2mW."""
    return Statement([*ANY_REDUCTION, HAS_A_SMALL_COVER], _has_a_cheap_schedule())


@word("every cover is large")
def has_no_small_cover() -> Term:
    """Every vertex cover has more vertices than c times the budget."""
    return ForAll(lambda D: Implies(is_cover(D), D.length > c * budget), C.sort)


def claim_2_2(a_move_costs: Fraction | None = None) -> Statement:
    """If every cover is large, every schedule costs at least W², even with augmentation c < 2.

    In the paper, `a_move_costs` only half its weight.
    """
    paid = cost(REDUCTION, SCHEDULE)
    return Statement(
        [*ANY_REDUCTION, c < 2, has_no_small_cover(), keeps_within(SCHEDULE, c)],
        (paid if a_move_costs is None else paid * a_move_costs) >= W * W,
    )


@word("ρ")
def factor() -> Term:
    """A factor by which the two claims' bounds are apart."""
    return power(n, d - 2)


def factor_is_large() -> Term:
    """ρ ≥ T^(1/2 − ε) for T requests and ε = p/q, with both sides raised to the power 2q."""
    return power(REDUCTION.T, q - 2 * p) <= power(factor(), 2 * q)


def theorem_1_1() -> Statement:
    """With W = n^d and d ≥ 3/(2ε), the two sides' costs are a factor ρ apart, for ε = p/q."""
    given = [
        is_a_graph(),
        (m >= 1) & (2 * m <= n * (n - 1)),
        And(p >= 1, 2 * p <= q, d >= rules.least_exponent(p / q)),
        power(n, d) == W,
        c < 2,
    ]
    is_dear = cost(REDUCTION, SCHEDULE) >= factor() * (m * W * 2)
    return Statement(
        given,
        And(
            Implies(HAS_A_SMALL_COVER, _has_a_cheap_schedule()),
            Implies(has_no_small_cover() & keeps_within(SCHEDULE, c), is_dear),
            factor_is_large(),
        ),
    )
