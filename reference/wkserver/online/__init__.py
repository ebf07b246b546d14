"""Section 5: the online algorithm, its two parts, and others to compare it with."""

from wkserver.online.algorithm import PaperAlgorithm, draw
from wkserver.online.comparators import LeastRecentlyUsed, Memoryless, WorkFunctionAlgorithm
from wkserver.online.flow import Flow
from wkserver.online.interface import OnlineAlgorithm, run
from wkserver.online.paging_rounding import PagingRounding

__all__ = [
    "Flow",
    "LeastRecentlyUsed",
    "Memoryless",
    "OnlineAlgorithm",
    "PagingRounding",
    "PaperAlgorithm",
    "WorkFunctionAlgorithm",
    "draw",
    "run",
]
