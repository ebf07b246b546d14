"""Sections 2 and 3: the instances behind the hardness result and the integrality gap."""

from wkserver.lower_bounds.gap import Construction, gap, warm_up
from wkserver.lower_bounds.vertex_cover import Reduction, reduce_vertex_cover

__all__ = ["Construction", "Reduction", "gap", "reduce_vertex_cover", "warm_up"]
