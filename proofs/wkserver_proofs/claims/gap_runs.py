"""The generators' real instances, as data on which the statements of Section 3 can be evaluated."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.lower_bounds import Construction, GapFamily
from wkserver.optimum import Optimum
from wkserver.schedule import Schedule
from wkserver_proofs.claims.common import exact_optimum
from wkserver_proofs.claims.runs import Numbering
from wkserver_proofs.logic import All, And, Data, Evaluator, Statement, Term
from wkserver_proofs.logic.trusted.terms import cast
from wkserver_proofs.statements import algorithm_one, model
from wkserver_proofs.statements.algorithm_one import Spread, is_generated
from wkserver_proofs.statements.exact_gap import eta, own_placed, two_bounds
from wkserver_proofs.statements.gap import C


def tree_data(construction: Construction, rounds: int = 1) -> Data:
    """Values for the symbols of `algorithm_one.TREE`, but for ℓ."""
    sizes: Sequence[int] = (*construction.sizes, 1)
    return {
        algorithm_one.R: rounds,
        algorithm_one.s: sizes.__getitem__,
        algorithm_one.L: construction.repetitions.__getitem__,
    }


def run_data(
    instance: Instance, solution: FractionalSolution | None, schedule: Schedule | None
) -> Data:
    """Values for the instance, and for a solution and a schedule if there are any.

    The points are numbered as they first appear, which for Algorithm 1 is their own order.
    """
    numbering = Numbering(instance)
    data = numbering.of_solution(solution) if solution else numbering.of_instance()
    return data | (numbering.of_schedule(schedule) if schedule else {})


def is_the_generators(x: Spread) -> Term:
    """The instance and the solution that a statement speaks of are the real ones."""
    given, real = x.given, model.INSTANCE
    return And(
        is_generated(real, x.tree),
        All(real.classes, lambda j: (given.W(j) == real.W(j)) & (given.k(j) == real.k(j))),
        model.everywhere(real, lambda v, j, t: x(v, j, t) == model.x(v, j, t)),
    )


def on_real_runs(statement: Statement, x: Spread, *conditions: Term) -> Statement:
    """The statement, for data that must be the generator's, and must meet these conditions."""
    return Statement([*statement.given, is_the_generators(x), *conditions], statement.then)


def augmented_optimum(family: GapFamily) -> Optimum:
    """The optimum with C times the servers."""
    return exact_optimum(family.instance().augmented(family.augmentation))


def bounds_data(family: GapFamily) -> Data:
    """Data for `two_bounds`: the generator's solution, and an optimum with more servers."""
    best = augmented_optimum(family).schedule
    data = run_data(family.instance(), family.fractional_solution(), best)
    data |= tree_data(family.construction, family.rounds)
    return data | {algorithm_one.mu: family.masses.__getitem__}


def two_bounds_on_real_runs() -> Statement:
    """`two_bounds`, for the generator's own solution."""
    return on_real_runs(two_bounds(), algorithm_one.SPREAD)


def no_start(class_count: int, augmentation: int, margin: Fraction) -> Data:
    """Data for the exact gap's hypotheses, with all servers unplaced."""
    return {
        model.ell: class_count,
        C: augmentation,
        eta: margin,
        model.placed: lambda j: 0,
        own_placed: lambda j: 0,
    }


def deeper_trees() -> list[Construction]:
    """Sizes that are short enough to write out, as the paper's are not from ℓ = 3 on."""
    return [
        Construction(sizes=(5, 3, 2), repetitions=(2, 1, 2), weights=()),
        Construction(sizes=(5, 4, 2, 1), repetitions=(1, 2, 1, 1), weights=()),
    ]


def makes_the_same_requests(construction: Construction) -> bool:
    """Compare the statements' Algorithm 1 with the real one."""
    instance = Instance.of("1@1", construction.requests())
    data = run_data(instance, None, None) | tree_data(construction)
    tree = replace(algorithm_one.TREE, depth=cast(len(construction.sizes)))
    return Evaluator(data).holds(is_generated(model.INSTANCE, tree))
