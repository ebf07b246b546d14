"""Sections 2 and 3: the instances behind the integrality gap and the hardness result.

`algorithm_one` generates the requests, `gap` gives them their servers and Lemma 3.1's
solution, `exact_gap` has the family that goes beyond the paper, and `vertex_cover` is the
reduction. Here a *gap* is always the integrality gap, and `printed` always asks for what the paper
prints, with its slip.
"""

from wkserver.lower_bounds.algorithm_one import Call, generate
from wkserver.lower_bounds.exact_gap import GapFamily, gap_family, gap_family_within
from wkserver.lower_bounds.gap import Construction, gap, gap_construction, warm_up
from wkserver.lower_bounds.vertex_cover import Reduction, reduce_vertex_cover

__all__ = [
    "Call",
    "Construction",
    "GapFamily",
    "Reduction",
    "gap",
    "gap_construction",
    "gap_family",
    "gap_family_within",
    "generate",
    "reduce_vertex_cover",
    "warm_up",
]
