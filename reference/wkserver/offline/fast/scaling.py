"""The scaling algorithm, on the tuned twin of Belady's rule."""

from wkserver.fast.paging import serve_by_shares
from wkserver.fractional import FractionalSolution
from wkserver.schedule import Schedule


def scale_solution(solution: FractionalSolution) -> Schedule:
    """Give each request to a class that covers it by at least 1/ℓ, and use Belady's rule in each.

    Each class misses at the same times as in `scaling_steps`. Class j uses at most
    ℓ·k_j servers, and the cost is at most ℓ times the solution's (claim `scaling`).
    """
    instance = solution.instance
    return serve_by_shares(solution, instance.augmented(len(instance.classes)))
