"""Theorem 1.3: Stage I, then Stage II, then servers for the chosen intervals."""

from wkserver.display import counted
from wkserver.errors import InputError
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline.assignment import Assigned, assignment_steps
from wkserver.offline.parameters import Parameters
from wkserver.offline.stage_one import Down, Up, stage_one_steps
from wkserver.offline.stage_two import Chosen, Offered, stage_two_steps
from wkserver.positions import Positions
from wkserver.steps import Steps

RoundingEvent = Up | Down | Offered | Chosen | Assigned


def rounding_steps(
    solution: FractionalSolution, parameters: Parameters
) -> Steps[RoundingEvent, list[Positions]]:
    """Round a solution of (LP) to a schedule that has more servers (Section 4).

    Args:
        solution: Any feasible fractional solution x. The paper takes an optimal one.
        parameters: The scale s and the gap g. `Parameters.repaired` gives those of Theorem 1.3.

    Yields:
        The events of Stage I, then those of Stage II, then the assignment to servers.

    Returns:
        For each class, the positions of its servers. `schedule_of` lists them as moves.

    Guarantee:
        With d = ⌊s − ℓ⌋ + 1, class j uses fewer than s·k_j/(1 − g) servers, and the cost is at
        most s/(g·d) times that of x (claim `tradeoff`). For the repaired parameters that is
        (2 + ε)ℓk_j servers, and (4 + ε)(2 + ε)/ε times the cost (claim `theorem-1.3`).

    Example:
        >>> from wkserver import result_of, schedule_of
        >>> from wkserver.relaxation import relax
        >>> instance = Instance.of("1@10,1@1", "ab" * 20)
        >>> steps = rounding_steps(relax(instance).solution, Parameters.repaired(classes=2))
        >>> schedule_of(instance, result_of(steps)).cost
        Fraction(11, 1)
    """
    instance = solution.instance
    check_parameters(instance, parameters)
    offered = yield from stage_one_steps(solution, parameters)
    chosen = yield from stage_two_steps(instance, offered)
    positions = yield from assignment_steps(instance, chosen)
    return positions


def check_parameters(instance: Instance, parameters: Parameters) -> None:
    """Raise `InputError` if the parameters were made for another number of weights."""
    if parameters.classes != len(instance.classes):
        raise InputError(
            f"the parameters are for {counted(parameters.classes, 'weight(s)')}, "
            f"but the instance has {len(instance.classes)}"
        )
