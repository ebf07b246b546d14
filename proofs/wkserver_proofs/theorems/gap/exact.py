"""The lower half of the exact integrality gap: its parameters in the general bounds."""

from wkserver_proofs.logic import (
    INT,
    REAL,
    All,
    And,
    Argument,
    If,
    Implies,
    Range,
    Statement,
    Sum,
    Term,
    below,
    lemma,
    variables,
)
from wkserver_proofs.logic.trusted.kernel import Meanings
from wkserver_proofs.statements import exact_gap as statements
from wkserver_proofs.statements.algorithm_one import (
    TREE,
    L,
    R,
    calls,
    is_generated,
    masses_fit,
    moved_mass,
    mu,
    s,
    servers_called,
    subsets,
)
from wkserver_proofs.statements.combinatorics import power
from wkserver_proofs.statements.exact_gap import (
    FAMILY,
    FAMILY_TREE,
    eta,
    filled,
    has_a_gap_above,
    own_placed,
    own_start,
    start_fits,
)
from wkserver_proofs.statements.gap import C, M
from wkserver_proofs.statements.model import (
    INSTANCE,
    SCHEDULE,
    W,
    cost,
    ell,
    is_valid,
    k,
    lp_cost,
    placed,
    servers,
    solves_lp,
    start,
)
from wkserver_proofs.theorems.gap import construction, fractional, rounds
from wkserver_proofs.theorems.gap.calls import SHRINKS, count_calls
from wkserver_proofs.theorems.gap.construction import WEIGHTS_ARE_POWERS, meanings_for, weights_fall
from wkserver_proofs.theorems.general.arithmetic import first_term, powers, weighed

m, _d = variables("m D", INT)
_unit, _paid, _relaxed = variables("unit paid relaxed", REAL)
_D, _q = C - ell + 1, C * m + 1
_CLASSES = INSTANCE.classes
_GENERATED = is_generated(INSTANCE, TREE)
_X = filled(INSTANCE, TREE)
_ALLOWED = statements.is_allowed(INSTANCE)
_UNIT = W(0) * (R * s(1))


def _share(j: Term) -> Term:
    return If(j == 0, R, m)


_NUMBERS = And(ell >= 1, ell <= C, m >= 1, _D * m + 1 == R, M >= 2)
_SIZES = And(
    All(below(ell), lambda j: And(s(j) == _q * s(j + 1), s(j + 1) >= 1)),
    All(below(ell), lambda j: k(j) == _share(j) * s(j + 1)),
    All(below(ell), lambda j: L(j) == If(j == 0, 1, M)),
)
"""The family, described by equations. `_WEIGHTS` completes that."""
_WEIGHTS = And(WEIGHTS_ARE_POWERS, subsets(TREE, 0) * servers_called(INSTANCE, TREE, 1) <= M)


@lemma
def two_bounds(proof: Argument) -> None:
    """The three general results, side by side."""
    proof.show(statements.two_bounds())
    proof.use("The schedule is dear.", rounds.the_cost_of_all_rounds())
    proof.use("The solution is cheap.", fractional.the_cost())
    proof.use("It is feasible.", fractional.the_solution_is_feasible())


@lemma
def _the_masses_fit(proof: Argument) -> None:
    """Class 0 has the mass R/q and each other class m/q, and R + (ℓ − 1)·m is q."""
    are_used_up = All(_CLASSES, lambda j: _X.mass(j) * s(j) == k(j))
    proof.show(Statement([_NUMBERS, _SIZES], masses_fit(_X) & are_used_up))
    proof.algebra("The shares make up q.", R + (ell - 1) * m == _q, [_D * m + 1 == R])
    proof.algebra("Each is between 1 and q.", And(m <= R, _q >= R), [_NUMBERS])
    with proof.fix("j", _CLASSES) as j:
        mass, share = _X.mass(j), _share(j)
        given = [s(j) == _q * s(j + 1), k(j) == share * s(j + 1), s(j + 1) >= 1, _q >= 1]
        proof.algebra("Cancel s(j + 1).", (mass * _q == share) & (mass * s(j) == k(j)), given)
        given = [mass * _q == share, share >= 1, share <= _q]
        proof.algebra("The mass is at most 1.", (mass >= 0) & (mass <= 1), given)
        fits = And(mass * _q == share, mass * s(j) == k(j), mass >= 0, mass <= 1)
        proof.have("So it is the class's share of q.", fits)
    proof.set_aside(_SIZES)

    def total(stop: Term) -> Term:
        return Sum(below(stop), lambda j: _X.mass(j))

    def so_far(j: Term) -> Term:
        return total(j) * _q == If(j == 0, 0, R + (j - 1) * m)

    with proof.induction("Add up the masses.", _CLASSES, so_far) as j:
        given = [so_far(j), total(j + 1) == total(j) + _X.mass(j), _X.mass(j) * _q == _share(j)]
        proof.algebra("Multiply out.", so_far(j + 1), [*given, j >= 0])
    proof.algebra("They make up a server.", total(ell) >= 1, [total(ell) * _q == _q, _q >= 1])


@lemma
def _the_solution_is_cheap(proof: Argument) -> None:
    """In a round, class 0 is placed once, and all the others together cost W(0) at most."""
    relaxed = lp_cost(INSTANCE, _X)
    is_cheap = (relaxed >= 0) & (relaxed <= _UNIT * (R + 1))
    given = [is_valid(INSTANCE), SHRINKS, _GENERATED, _NUMBERS, _SIZES, _WEIGHTS]
    proof.show(Statement(given, solves_lp(INSTANCE, _X) & is_cheap))
    proof.set_aside(*given[:3])
    masses: Meanings = {mu: _X.mass}
    proof.use("The masses fit.", _the_masses_fit())
    proof.use("So the solution is feasible.", fractional.the_solution_is_feasible(), masses)
    proof.set_aside(proof.last.claim, masses_fit(_X))
    proof.use("Each call moves its class at most.", fractional.the_cost(), masses)
    proof.use("Each weight is M times the next.", weights_fall())
    proof.set_aside(WEIGHTS_ARE_POWERS)
    proof.use(
        "The repetitions cancel.", fractional.repetitions_cancel(), masses | {fractional.h: 1}
    )
    first_term(proof, "Take class 0 apart.", moved_mass(_X))
    count_calls(proof, 0)
    proof.consider(j=[0, 1])

    B, F, light = subsets(TREE, 0), servers_called(INSTANCE, TREE, 1), moved_mass(_X, 1)
    with proof.suppose(ell > 1):
        given = [light == W(1) * calls(TREE, 1) * F, calls(TREE, 1) == R * B, W(0) == M * W(1)]
        given += [M >= B * F, W(1) >= 1, R >= 1]
        proof.algebra("M is so large that the others cost little.", light <= W(0) * R, given)
    proof.algebra("That is at most a unit.", W(0) * R <= _UNIT, [W(0) >= 1, R >= 1, s(1) >= 1])
    heavy = W(0) * (calls(TREE, 0) * (_X.mass(0) * s(0)))
    given = [calls(TREE, 0) == R, _X.mass(0) * s(0) == R * s(1)]
    proof.algebra("Class 0 costs R units.", heavy + _UNIT == _UNIT * (R + 1), given)


@lemma
def _schedules_are_dear(proof: Argument) -> None:
    """C·k(j) servers leave s(j + 1) points free, and class 0 starts on C·k(0) points at most."""
    own = Statement(
        [SHRINKS, _GENERATED, _NUMBERS, _SIZES, _WEIGHTS, start_fits(INSTANCE), _ALLOWED],
        cost(INSTANCE, SCHEDULE) > _UNIT * (C * (m - 1)),
    )
    proof.show(own)
    proof.set_aside(SHRINKS, _GENERATED, WEIGHTS_ARE_POWERS)
    proof.have("Class 0 has few starts.", own_placed(0) <= C * k(0), j=0)
    proof.set_aside(start_fits(INSTANCE))
    proof.use("Each weight is M times the next.", weights_fall())
    with proof.fix("r", Range(1, ell)) as r:
        given = [servers(r) <= C * k(r), k(r) == m * s(r + 1), s(r) == _q * s(r + 1)]
        proof.algebra("A lighter class is too small.", servers(r) + s(r + 1) <= s(r), given)
    restart: Meanings = {placed: own_placed, start: own_start}
    least = proof.use("So each round is dear.", rounds.the_cost_of_all_rounds(), restart)

    points = R * (s(0) - s(1) + 1) - own_placed(0)
    given = [s(0) == _q * s(1), own_placed(0) <= C * k(0), k(0) == R * s(1), R >= 1]
    are_many = points > R * s(1) * (C * (m - 1))
    proof.algebra("Count the points that are paid for.", are_many, given, j=0)
    proof.algebra("Each costs W(0).", own.then, [least.claim, are_many, W(0) >= 1], j=0)


@lemma
def _the_gap_is_near(proof: Argument) -> None:
    """The theorem, for an instance that is described by equations."""
    described = And(
        _GENERATED,
        And(m > 3 * C / eta, _D * m + 1 == R, M >= 2),
        All(Range(0, ell + 1), lambda j: s(j) == power(_q, ell - j)),
        All(_CLASSES, lambda j: (k(j) == _share(j) * s(j + 1)) & (L(j) == If(j == 0, 1, M))),
        _WEIGHTS,
    )
    bound = C / _D - eta
    given = [ell >= 1, ell <= C, eta > 0, start_fits(INSTANCE), described]
    proof.show(Statement(given, has_a_gap_above(bound, INSTANCE, TREE)))
    proof.set_aside(_GENERATED, start_fits(INSTANCE), WEIGHTS_ARE_POWERS)

    is_large = (m > 0) & (eta * m > 3 * C)
    proof.algebra("Multiply by η.", is_large, [m > 3 * C / eta, C >= 1, eta > 0])
    proof.have("So all the numbers are positive.", And(_NUMBERS, R >= 1, _q >= 1))
    with proof.aside():
        with proof.fix("j", _CLASSES) as j:
            powers(proof, "Each set is q times the next.", _q, ell - j)
            proof.have("So it is in the equations.", And(s(j) == _q * s(j + 1), s(j + 1) >= 1))
        with proof.fix("r", _CLASSES) as r:
            given = [s(r) == _q * s(r + 1), s(r + 1) >= 1, _q >= 1]
            proof.algebra("No set grows.", s(r + 1) <= s(r), given)
        powers(proof, "The last has one point.", _q, 0)
        proof.have("So the sets shrink.", _SIZES & SHRINKS)
    proof.set_aside(SHRINKS)
    proof.use("The weights fall.", weights_fall())
    proof.use("The instance is valid.", construction.the_instance_is_valid())
    proof.use("(LP) costs R + 1 units at most.", _the_solution_is_cheap())
    proof.set_aside(is_valid(INSTANCE), proof.last.claim)
    proof.have("A unit is positive.", _UNIT > 0, j=0)

    with proof.suppose(_ALLOWED):
        proof.set_aside(_ALLOWED)
        proof.use("A schedule costs more than C·(m − 1) units.", _schedules_are_dear())
        paid, relaxed = cost(INSTANCE, SCHEDULE), lp_cost(INSTANCE, _X)
        meanings: Meanings = {_d: _D, _unit: _UNIT, _paid: paid, _relaxed: relaxed}
        proof.use("That is near C/D.", _the_margin(), meanings)


@lemma
def _the_margin(proof: Argument) -> None:
    """C·(m − 1)/(D·m + 2) falls short of C/D by less than 3C/m."""
    top, bottom, ratio = C * (m - 1), R + 1, C / _d
    bound = ratio - eta
    given = [
        And(C >= 1, _d >= 1, m >= 1, eta > 0, eta * m > 3 * C, _d * m + 1 == R, _unit > 0),
        And(_paid > _unit * top, _relaxed >= 0, _relaxed <= _unit * bottom),
    ]
    proof.show(Statement(given, _paid > bound * _relaxed))
    proof.algebra("C/D is at most C.", (ratio <= C) & (ratio * _d == C), [C >= 1, _d >= 1])
    given = [ratio * _d == C, _d * m + 1 == R]
    proof.algebra("Multiply out.", bound * bottom == C * m + 2 * ratio - eta * bottom, given)
    given = [_d * m + 1 == R, _d >= 1, m >= 1, eta > 0]
    proof.algebra("D·m + 2 is above m.", eta * bottom >= eta * m, given)
    proof.have("So the ratio is near.", bound * bottom <= top)
    with proof.suppose(bound >= 0):
        most = bound * (_unit * bottom)
        weighed(proof, "Multiply by the bound.", bound, _relaxed, _unit * bottom)
        proof.algebra("Regroup.", most == _unit * (bound * bottom))
        weighed(proof, "Multiply by the unit.", _unit, bound * bottom, top)
        proof.have("So the schedule costs more.", _paid > bound * _relaxed)
    no_bound = Implies(bound < 0, bound * _relaxed <= 0)
    proof.algebra("A negative bound asks for nothing.", no_bound, [_relaxed >= 0])


@lemma
def integrality_gap(proof: Argument) -> None:
    """The constructed instance meets those equations."""
    proof.show(statements.integrality_gap())
    meanings = meanings_for(FAMILY, FAMILY_TREE) | {m: statements.share(), M: statements.base()}
    proof.use("m and M are large enough.", _the_gap_is_near(), meanings)


@lemma
def conjecture_is_tight(proof: Argument) -> None:
    """This is the case C = ℓ."""
    proof.show(statements.conjecture_is_tight())
    proof.use("The gap is near C/(C − ℓ + 1).", integrality_gap())
    proof.set_aside(proof.last.claim, start_fits(FAMILY))
    proof.algebra("That is ℓ.", ell == C / _D, [ell == C])
