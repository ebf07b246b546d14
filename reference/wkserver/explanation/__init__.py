"""A run of any algorithm, step by step.

Most steps are the events of the plain algorithms, in `wkserver.offline` and `wkserver.online`. The
few that only an explanation needs are defined here.
"""

from wkserver.explanation.dispatch import explain, steps_of
from wkserver.explanation.events import Drawn, Given, Held, Loaded, MassChanged, Missed, Step

__all__ = [
    "Drawn",
    "Given",
    "Held",
    "Loaded",
    "MassChanged",
    "Missed",
    "Step",
    "explain",
    "steps_of",
]
