"""The sharp rounding, and weights rounded to powers of 2. docs/beyond.md has the proofs."""

from collections.abc import Iterator
from fractions import Fraction

from hypothesis import strategies as st

from wkserver import powers, result_of, schedule_of
from wkserver.algorithms import compare
from wkserver.fractional import FractionalSolution
from wkserver.lower_bounds import gap_family
from wkserver.offline import make_copies, round_sharply, sharp_steps
from wkserver.offline.sharp import offer_stays
from wkserver_proofs import strategies
from wkserver_proofs.answers import Bound
from wkserver_proofs.checkers import check_copies, check_schedule
from wkserver_proofs.claim import Claim
from wkserver_proofs.claims.runs import Numbering, positions_of
from wkserver_proofs.claims.stage_one import small_run
from wkserver_proofs.evidence import Constant, Supporting, Tested, Witness
from wkserver_proofs.formal import Proved, evaluates
from wkserver_proofs.logic import Data
from wkserver_proofs.statements import sharp as statements
from wkserver_proofs.theorems.sharp.rounding import sharp_rounding

_Run = tuple[FractionalSolution, int]
"""x, and C − ℓ."""

_RUNS = st.tuples(strategies.fractional_solutions(), st.integers(0, 4))
_RUNS_DRAWN = "fractional solutions, with C from ℓ to ℓ + 4"

_CLOSE_WEIGHTS = st.sampled_from([Fraction(w) for w in (1, 3, 4, 5, 6, 7, 8, "3/5", "5/7", "7/2")])
_MERGING = strategies.fractional_solutions(
    strategies.instances(classes=(2, 5), max_points=12, max_requests=20, weights=_CLOSE_WEIGHTS)
)


def _real_runs(run: _Run) -> Iterator[Data]:
    """The data of the plain rounding, and of its tuned twin if that gives another schedule."""
    solution, extra = run
    instance = solution.instance
    numbering = Numbering(instance)
    copies = make_copies(instance, len(instance.classes) + extra)
    owners = [numbering.number_of[copy.point] for copy in copies.listed]
    numbers = {(owners[c], copy.level): c for c, copy in enumerate(copies.listed)}
    given: Data = {
        **numbering.of_solution(solution),
        statements.C: copies.each,
        statements.N: len(copies.listed),
        statements.owner: lambda c: owners[c],
        statements.level: lambda c: copies.listed[c].level,
        statements.copy: lambda v, h: numbers[v, h],
    }
    plain = result_of(sharp_steps(solution, copies))
    yield given | numbering.of_result(statements.sharp(), plain)
    tuned = round_sharply(solution, copies.each).schedule
    if tuned != schedule_of(instance, plain):
        yield given | numbering.of_result(statements.sharp(), positions_of(instance, tuned))


def _small_run() -> Data:
    solution, _ = small_run()
    return next(_real_runs((solution, 1)))


def _twins_agree(run: _Run) -> Iterator[object]:
    solution, extra = run
    instance = solution.instance
    copies = make_copies(instance, len(instance.classes) + extra)
    stays = round_sharply(solution, copies.each).stays
    if list(stays) != result_of(offer_stays(solution, copies)):
        yield "the plain and the tuned sharp rounding offer different intervals"
    yield from check_copies(solution, stays, copies.each)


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
        "solution. The list of the copies is an input, which a hypothesis describes. That "
        "`make_copies` gives such a list is only tested. The running time is not proved.",
        where="Beyond the paper: the upper half of an answer to Section 6, question 2",
        depends_on=["belady", "interval-cover"],
        code=[sharp_steps, round_sharply],
        evidence=[
            Proved(
                statements.sharp_rounding,
                sharp_rounding,
                _small_run,
                "all n, T, ℓ, k and weights, and all whole C ≥ ℓ",
            ),
            Tested(
                _RUNS_DRAWN, _RUNS, evaluates(statements.sharp_rounding, _real_runs), share=1 / 4
            ),
            Supporting(
                Tested(
                    "runs of both twins, for their intervals' packing, covering and cost",
                    _RUNS,
                    _twins_agree,
                    share=1 / 4,
                )
            ),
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
