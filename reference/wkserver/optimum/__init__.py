"""The exact optimum, with its schedule.

Read `configurations` first: it has the optimum and the work function as they are defined.
`optimum` gives the same cost by whichever route is quickest.
"""

from wkserver.optimum.configurations import optimum_over_configurations, work_functions
from wkserver.optimum.routes import Optimum, Route, optimum

__all__ = ["Optimum", "Route", "optimum", "optimum_over_configurations", "work_functions"]
