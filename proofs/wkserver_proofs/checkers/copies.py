"""The three properties of the sharp rounding's intervals, on one run, by Z3."""

from collections.abc import Sequence
from fractions import Fraction

from wkserver.display import counted
from wkserver.fractional import FractionalSolution
from wkserver_proofs.checkers.audit import Audit, number, total
from wkserver_proofs.checkers.stage_one import Interval, check_covering, check_packing, total_rise
from wkserver_proofs.checkers.violation import Violation


def check_copies(
    solution: FractionalSolution, intervals: Sequence[Interval], augmentation: int
) -> list[Violation]:
    """Packing, covering and cost, for the stays of C copies of each point.

    Class j has at most C·k_j intervals at a time. Each request lies in C − ℓ + 1 intervals. In each
    class, at most C·(rise of x) intervals begin after time 0.
    """
    instance = solution.instance
    return [
        *check_packing(instance, intervals, Fraction(augmentation)),
        *check_covering(instance, intervals, augmentation - len(instance.classes) + 1),
        *_check_loads(solution, intervals, augmentation),
    ]


def _check_loads(
    solution: FractionalSolution, intervals: Sequence[Interval], factor: int
) -> list[Violation]:
    """Unlike Lemma 4.2(i), this holds only for a class as a whole, and not point by point."""
    audit = Audit()
    for j, weight in enumerate(solution.instance.weights):
        paid = [begin for own, _, begin, _ in intervals if own == j and begin > 0]
        rises = (total_rise(x.steps) for x in solution.profiles if x.class_index == j)
        count = counted(len(paid), "interval(s)")
        message = f"weight {weight} has {count}, more than {factor} times x's rise"
        audit.require(
            f"(<= {number(len(paid))} (* {number(factor)} {total(rises)}))",
            Violation(max(paid, default=0), message, None, weight),
        )
    return audit.violations()
