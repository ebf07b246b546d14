"""Theorem 1.3: Stage I, then Stage II, then a schedule."""

from dataclasses import dataclass

from wkserver.errors import InputError
from wkserver.fractional import FractionalSolution
from wkserver.offline.parameters import Parameters
from wkserver.offline.stage_one import discretize
from wkserver.offline.stage_two import cover
from wkserver.offline.stays import Stay, schedule_stays
from wkserver.schedule import Schedule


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

    Class j uses fewer than `parameters.server_factor`·k_j servers, and the cost is at most
    `parameters.cost_factor` times the solution's (Theorem 1.3; claims `theorem-1.3`, `tradeoff`).

    >>> from wkserver import Instance
    >>> from wkserver.relaxation import relax
    >>> round_solution(relax(Instance.of("1@10,1@1", "ab" * 20)).solution).schedule.cost
    Fraction(11, 1)
    """
    instance = solution.instance
    parameters = parameters or Parameters.repaired(len(instance.classes))
    if parameters.classes != len(instance.classes):
        raise InputError(
            f"the parameters are for {parameters.classes} weights, "
            f"but the instance has {len(instance.classes)}"
        )
    stays = discretize(solution, parameters)
    chosen = cover(instance, stays)
    return Rounding(solution, parameters, stays, chosen, schedule_stays(instance, chosen))
