"""The sharp rounding, and weights rounded to powers of 2. docs/beyond.md has the proofs."""

from collections.abc import Iterator
from fractions import Fraction

from hypothesis import strategies as st

from wkserver import powers, result_of, schedule_of
from wkserver.algorithms import compare
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.lower_bounds import gap_family
from wkserver.offline import make_copies, round_sharply, sharp_steps
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_copies, check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.claims.hard_cases import long_cycles
from wkserver_proofs.enumeration import small_instances, small_scope
from wkserver_proofs.evidence import Bounded, Constant, Listed, Supporting, Tested, Witness

_Run = tuple[FractionalSolution, int]
"""x, and C − ℓ."""

_RUNS = st.tuples(strategies.fractional_solutions(), st.integers(0, 4))
_RUNS_DRAWN = "fractional solutions, with C from ℓ to ℓ + 4"

_CLOSE_WEIGHTS = st.sampled_from([Fraction(w) for w in (1, 3, 4, 5, 6, 7, 8, "3/5", "5/7", "7/2")])
_MERGING = strategies.fractional_solutions(
    strategies.instances(classes=(2, 5), max_points=12, max_requests=20, weights=_CLOSE_WEIGHTS)
)


def _keeps_bounds(run: _Run) -> Iterator[object]:
    solution, extra = run
    c = len(solution.instance.classes) + extra
    schedule = round_sharply(solution, c).schedule
    yield check_schedule(solution.instance, schedule, augmentation=c, method="replay")
    yield Bound(schedule.cost, Fraction(c, extra + 1) * solution.cost, "the cost")


def _rounds_the_optimal_solution(instance: Instance) -> Iterator[object]:
    for extra in (0, 1):
        yield from _keeps_bounds((exact_relaxation(instance).solution, extra))


def _has_its_three_properties(run: _Run) -> Iterator[object]:
    solution, extra = run
    c = len(solution.instance.classes) + extra
    yield from check_copies(solution, round_sharply(solution, c).stays, c)


def _twins_agree(run: _Run) -> Iterator[str]:
    solution, extra = run
    instance = solution.instance
    c = len(instance.classes) + extra
    plain = schedule_of(instance, result_of(sharp_steps(solution, make_copies(instance, c))))
    if plain != round_sharply(solution, c).schedule:
        yield "the plain and the tuned sharp rounding give different schedules"


def _pays_more_than_the_solution() -> Iterator[str]:
    solution = gap_family(2, 2, 100).fractional_solution()
    cost = round_sharply(solution, 2).schedule.cost
    if solution.cost < cost <= 2 * solution.cost:
        yield f"The solution costs {solution.cost}, and its rounding {cost}."


def _holds_in_true_weights(solution: FractionalSolution) -> Iterator[object]:
    instance = solution.instance
    for weight in instance.weights:
        if not weight <= powers.rounded_up(weight) < 2 * weight:
            yield f"the weight {weight} is rounded to {powers.rounded_up(weight)}"
    merged = powers.rounded_solution(solution)
    yield Bound(merged.cost, powers.stretch(instance) * solution.cost, "the merged solution's cost")

    names = ["rounding", "sharp", "scaling", "online"]
    for result in compare(instance, names, fractional=solution, round_weights=True).results:
        assert result.schedule is not None and result.rounded and result.guarantee
        allowed = result.augmentation
        yield check_schedule(instance, result.schedule, augmentation=allowed, method="replay")
        yield Bound(result.cost, result.rounded.result.cost, "the cost, against the rounded one")
        mean = result.rounded.result.expected_cost
        promised = result.guarantee.ratio * solution.cost
        yield Bound(result.cost if mean is None else mean, promised, "the cost or its mean")


CLAIMS = (
    Claim(
        "sharp-rounding",
        "For any whole C ≥ ℓ, Belady's rule on C copies of each point, followed by Stage II, uses "
        "at most C·k_j servers of class j, and costs at most C/(C − ℓ + 1) times any fractional "
        "solution.",
        where="Beyond the paper: the upper half of an answer to Section 6, question 2",
        depends_on=["interval-cover"],
        code=[sharp_steps, round_sharply],
        evidence=[
            Bounded(
                lambda size: f"C = ℓ and ℓ + 1, on an optimal solution for {small_scope(size)}",
                small_instances,
                _rounds_the_optimal_solution,
            ),
            Tested(_RUNS_DRAWN, _RUNS, _keeps_bounds),
            Listed("long cycles", long_cycles, _rounds_the_optimal_solution),
            Supporting(
                Tested(
                    "runs, for packing, covering and cost, by Z3",
                    _RUNS,
                    _has_its_three_properties,
                    share=1 / 4,
                )
            ),
            Supporting(Tested("runs, plain against tuned", _RUNS, _twins_agree, share=1 / 4)),
            Witness("a run that pays more than (LP), for ℓ = C = 2", _pays_more_than_the_solution),
            Constant("That the factor is tight is claim integrality-gap."),
        ],
    ),
    Claim(
        "rounded-weights",
        "Round each weight up to a power of 2, by a factor of at most ρ < 2. An algorithm with the "
        "ratio α to (LP) and the augmentation C for the rounded weights then has the ratio ρ·α and "
        "an augmentation of at most ⌈C⌉ for the true ones.",
        where="Section 1.1, the remark after Theorem 1.4",
        code=[powers.rounded_solution, powers.true_schedule],
        evidence=[
            Tested(
                "fractional solutions with weights that merge, through four algorithms",
                _MERGING,
                _holds_in_true_weights,
                share=1 / 3,
            )
        ],
    ),
)
