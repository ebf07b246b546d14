"""Section 4: rounding a fractional solution, with more servers."""

from wkserver.offline.parameters import Parameters
from wkserver.offline.rounding import Rounding, round_solution
from wkserver.offline.scaling import scale_solution
from wkserver.offline.stage_one import discretize
from wkserver.offline.stage_two import cover
from wkserver.offline.stays import Stay, schedule_stays

__all__ = [
    "Parameters",
    "Rounding",
    "Stay",
    "cover",
    "discretize",
    "round_solution",
    "scale_solution",
    "schedule_stays",
]
