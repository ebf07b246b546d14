"""The rounding of Theorem 1.3, from the tuned twins of its three steps."""

from dataclasses import dataclass

from wkserver.display import short_repr
from wkserver.fractional import FractionalSolution
from wkserver.offline.fast.assignment import schedule_stays
from wkserver.offline.fast.stage_one import discretize
from wkserver.offline.fast.stage_two import cover
from wkserver.offline.parameters import Parameters
from wkserver.offline.rounding import check_parameters
from wkserver.offline.stays import Stay
from wkserver.schedule import Schedule


@short_repr
@dataclass(frozen=True)
class Rounding:
    """A run: its input, the `stays` of Stage I, those `chosen` in Stage II, and the schedule."""

    solution: FractionalSolution
    parameters: Parameters
    stays: tuple[Stay, ...]
    chosen: tuple[Stay, ...]
    schedule: Schedule


def round_solution(solution: FractionalSolution, parameters: Parameters | None = None) -> Rounding:
    """Round any feasible solution of (LP), by default with the repaired parameters for ε = ½.

    The schedule is that of `rounding_steps`. Class j uses fewer than `parameters.server_factor`·k_j
    servers, and the cost is at most `parameters.cost_factor` times the solution's (Theorem 1.3;
    claims `theorem-1.3` and `tradeoff`).

    >>> from wkserver import Instance
    >>> from wkserver.relaxation import relax
    >>> round_solution(relax(Instance.of("1@10,1@1", "ab" * 20)).solution).schedule.cost
    Fraction(11, 1)
    """
    instance = solution.instance
    parameters = parameters or Parameters.repaired(len(instance.classes))
    check_parameters(instance, parameters)
    stays = discretize(solution, parameters)
    chosen = cover(instance, stays)
    return Rounding(solution, parameters, stays, chosen, schedule_stays(instance, chosen))
