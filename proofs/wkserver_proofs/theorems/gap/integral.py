"""The induction of Lemma 3.2, for any sizes and repetitions.

Only the classes from h on are charged. Each repetition at depth r is to cost them `price(r)`.
"""

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Argument,
    Implies,
    Operand,
    Range,
    Some,
    Statement,
    Symbol,
    Term,
    below,
    lemma,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    calls,
    is_generated,
    s,
    span,
)
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    W,
    cost,
    ell,
    f,
    is_schedule,
    servers,
    sigma,
)
from wkserver_proofs.theorems.gap import call_sets, payments
from wkserver_proofs.theorems.gap import calls as tree
from wkserver_proofs.theorems.gap.call_sets import inside
from wkserver_proofs.theorems.gap.calls import (
    POINTS,
    SHRINKS,
    before,
    c,
    child,
    count_calls,
    during,
    is_call,
    p,
    r,
)
from wkserver_proofs.theorems.gap.payments import NO_WEIGHT_IS_NEGATIVE, h, paid
from wkserver_proofs.theorems.general.arithmetic import divided, downwards
from wkserver_proofs.theorems.general.counting import pigeonhole

price = Symbol("price", INT, REAL)
ANY_SCHEDULE = (
    SHRINKS,
    is_generated(INSTANCE, TREE),
    is_schedule(INSTANCE, SCHEDULE),
    NO_WEIGHT_IS_NEGATIVE,
)


def are_too_few(first: Operand) -> Term:
    """Each class r from the first on leaves s(r + 1) among any s(r) points free."""
    return All(Range(first, ell), lambda r: (servers(r) >= 0) & (servers(r) + s(r + 1) <= s(r)))


def prices_are_due(first: Operand) -> Term:
    """Neither a move of class r nor a whole call at depth r + 1 is cheaper than price(r)."""
    return And(
        All(Range(first, ell), lambda r: price(r) <= W(r)),
        All(Range(first, ell - 1), lambda r: price(r) <= L(r + 1) * price(r + 1)),
    )


def gets_no_help(r: Operand, c: Term) -> Term:
    """During call c at depth r, no server of a class before r stands on its set."""

    def stays_away(j: Term, i: Term) -> Term:
        return All(during(r, c), lambda t: ~(POINTS.has(f(j, i, t)) & inside(r, c, f(j, i, t))))

    return All(below(r), lambda j: All(below(servers(j)), lambda i: stays_away(j, i)))


def is_dear(r: Operand, c: Term, h: Operand = h) -> Term:
    """Call c at depth r is no mere request, and costs the price of all its repetitions."""
    spent = paid(before(r, c + 1), h) - paid(before(r, c), h)
    return (r < ell) & (spent >= L(r) * price(r))


def dear_without_help(r: Term) -> Term:
    """The claim of the induction."""
    return All(below(calls(TREE, r)), lambda c: Implies(gets_no_help(r, c), is_dear(r, c)))


def grows(proof: Argument, early: Operand, late: Operand, first: Operand = h) -> None:
    """The step that nothing is paid back between two times."""
    meanings: Meanings = {payments.early: early, payments.late: late, h: first}
    proof.use("Nothing is paid back.", payments.payments_grow(), meanings)


@lemma
def first_request(proof: Argument) -> None:
    """The first request of a call lies in its set."""
    time = before(r, c) + 1
    is_inside = POINTS.has(sigma(time)) & inside(r, c, sigma(time))
    given = [SHRINKS, is_generated(INSTANCE, TREE), tree.DEPTHS.has(r), is_call(r, c)]
    has_one = INSTANCE.request_times.has(time) & during(r, c).has(time)
    proof.show(Statement(given, has_one & is_inside))
    count_calls(proof, r)
    proof.use("The call has a request.", tree.calls_are_in_time())
    divided(proof, "It is running then.", time - 1, span(TREE, r), c)
    proof.use("So it has the request.", call_sets.requests_are_inside(), {call_sets.t: time})
    proof.consider(r=r)


@lemma
def _a_request_needs_help(proof: Argument) -> None:
    """A call at depth ℓ is a request, and some server stands on it."""
    proof.show(Statement([*ANY_SCHEDULE, is_call(ell, c)], ~gets_no_help(ell, c)))
    proof.use("The request is in the set.", first_request(), {r: ell})
    proof.consider(t=before(ell, c) + 1)


def _one_call() -> list[Term]:
    """What the induction knows of a call that gets no help."""
    return [
        And(SHRINKS, NO_WEIGHT_IS_NEGATIVE, h >= 0, Range(h, ell).has(r)),
        And(is_call(r, c), gets_no_help(r, c), dear_without_help(r + 1)),
        And(servers(r) >= 0, servers(r) + s(r + 1) <= s(r), price(r) <= W(r)),
        Implies(r + 1 < ell, price(r) <= L(r + 1) * price(r + 1)),
    ]


@lemma
def _each_repetition_is_dear(proof: Argument) -> None:
    """Either class r moves, or it leaves a subset free, and the call on that gets no help."""
    begin, end = before(r + 1, child(r, c, p, 0)), before(r + 1, child(r, c, p + 1, 0))
    is_paid = paid(end) - paid(begin) >= price(r)
    proof.show(Statement([*_one_call(), below(L(r)).has(p)], is_paid))
    proof.set_aside(SHRINKS, NO_WEIGHT_IS_NEGATIVE)

    def is_occupied(v: Term) -> Term:
        return Some(below(servers(r)), lambda i: f(r, i, begin) == v)

    def is_blocked(v: Term) -> Term:
        return inside(r, c, v) & is_occupied(v)

    with proof.aside():
        sentence = "A server blocks one point."
        pigeonhole(proof, sentence, TREE.n, is_blocked, servers(r), lambda i: f(r, i, begin))
        sentence = "As the repetition begins, some subset is free."
        found = proof.use(
            sentence, call_sets.some_child_is_free(), {call_sets.is_blocked: is_occupied}
        )
    b = proof.pick("Take such a subset.", found.claim)
    own = child(r, c, p, b)
    proof.set_aside(found.claim)

    proof.use("The call is within the times.", tree.calls_are_in_time())
    proof.use("The call on the subset is within it.", tree.children_are_within(), {tree.b: b})
    grows(proof, begin, before(r + 1, own))
    grows(proof, before(r + 1, own + 1), end)
    with proof.suppose(payments.stands_still(r, begin, end)):
        proof.have("If class r stands still, that call gets no help.", gets_no_help(r + 1, own))
        proof.have("So it is dear.", is_paid, c=own)
    meanings: Meanings = {payments.r: r, payments.early: begin, payments.late: end}
    proof.use("Otherwise a move is paid.", payments.a_class_pays_or_stands_still(), meanings)


@lemma
def _a_call_is_dear(proof: Argument) -> None:
    """It has L(r) repetitions."""
    proof.show(Statement(_one_call(), is_dear(r, c)))
    proof.set_aside(*_one_call())

    def so_far(p: Term) -> Term:
        spent = paid(before(r + 1, child(r, c, p, 0))) - paid(before(r, c))
        return spent >= p * price(r)

    proof.use("The repetitions fill the call.", tree.repetitions_fill())
    with proof.induction("Add them up.", below(L(r)), so_far) as i:
        proof.use("Each costs the price.", _each_repetition_is_dear(), {p: i})
        proof.algebra("Multiply out.", (i + 1) * price(r) == i * price(r) + price(r))


@lemma
def calls_without_help_are_dear(proof: Argument) -> None:
    """From the innermost calls outwards."""
    given = [*ANY_SCHEDULE, tree.DEPTHS.has(h), are_too_few(h), prices_are_due(h)]
    proof.show(Statement(given, dear_without_help(h)))
    proof.set_aside(*ANY_SCHEDULE)
    with proof.fix("c", below(calls(TREE, ell))) as call:
        proof.use("A request gets help.", _a_request_needs_help(), {c: call})
    with (
        downwards(proof, "Depth by depth.", Range(h, ell), dear_without_help) as depth,
        proof.fix("c", below(calls(TREE, depth))) as call,
        proof.suppose(gets_no_help(depth, call)),
    ):
        proof.set_aside(gets_no_help(depth, call), dear_without_help(depth + 1))
        proof.use("A call without help is dear.", _a_call_is_dear(), {r: depth, c: call})
    proof.known(proof.last.claim, h)


@lemma
def the_cost_of_a_schedule(proof: Argument) -> None:
    """No class comes before class 0, so the one call at depth 0 gets no help."""
    given = [*ANY_SCHEDULE, R == 1, are_too_few(0), prices_are_due(0)]
    proof.show(Statement(given, cost(INSTANCE, SCHEDULE) >= L(0) * price(0)))
    proof.set_aside(*given)
    count_calls(proof, 0)
    proof.use("A call without help is dear.", calls_without_help_are_dear(), {h: 0})
    proof.use("That is part of the cost.", payments.all_is_paid(), {h: 0})
    proof.consider(c=0)
