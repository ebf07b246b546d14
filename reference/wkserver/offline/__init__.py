"""Section 4: rounding a fractional solution, with more servers.

The plain algorithms follow the paper line by line, yield their steps, and are what the proofs are
about. Each has a tuned twin for long inputs, which gives the same answer:

| step | plain | tuned |
|---|---|---|
| Stage I | `scale_round`, `stage_one_steps` | `discretize` |
| Stage II | `cover_point`, `stage_two_steps` | `cover` |
| intervals to servers | `assignment_steps` | `schedule_stays` |
| all three | `rounding_steps` | `round_solution` |
| scaling | `scaling_steps` | `scale_solution` |
| the sharp rounding, beyond the paper | `sharp_steps` | `round_sharply` |
"""

from wkserver.offline.assignment import Assigned, assignment_steps
from wkserver.offline.copies import Copies, Copy, make_copies
from wkserver.offline.fast.assignment import schedule_stays
from wkserver.offline.fast.rounding import Rounding, round_solution
from wkserver.offline.fast.scaling import scale_solution
from wkserver.offline.fast.sharp import SharpRounding, round_sharply
from wkserver.offline.fast.stage_one import discretize
from wkserver.offline.fast.stage_two import cover
from wkserver.offline.parameters import Parameters
from wkserver.offline.rounding import rounding_steps
from wkserver.offline.scaling import Split, scaling_steps
from wkserver.offline.sharp import Needed, sharp_steps
from wkserver.offline.stage_one import Down, Up, scale_round, stage_one_steps
from wkserver.offline.stage_two import Chosen, Cover, Offered, cover_point, stage_two_steps
from wkserver.offline.stays import Stay

__all__ = [
    "Assigned",
    "Chosen",
    "Copies",
    "Copy",
    "Cover",
    "Down",
    "Needed",
    "Offered",
    "Parameters",
    "Rounding",
    "SharpRounding",
    "Split",
    "Stay",
    "Up",
    "assignment_steps",
    "cover",
    "cover_point",
    "discretize",
    "make_copies",
    "round_sharply",
    "round_solution",
    "rounding_steps",
    "scale_round",
    "scale_solution",
    "scaling_steps",
    "schedule_stays",
    "sharp_steps",
    "stage_one_steps",
    "stage_two_steps",
]
