"""Section 5: the online algorithm, its two parts, and others to compare it with.

Read `flow`, `paging_rounding` and `algorithm`, in that order. They follow the paper, and yield
their steps as `events`. The classes from `fast` do the same work on long traces.
"""

from wkserver.online import events
from wkserver.online.algorithm import draw, online_steps
from wkserver.online.comparators import (
    FirstInFirstOut,
    LeastRecentlyUsed,
    Memoryless,
    WorkFunctionAlgorithm,
)
from wkserver.online.fast.algorithm import PaperAlgorithm
from wkserver.online.fast.flow import Flow
from wkserver.online.fast.paging_rounding import PagingRounding
from wkserver.online.flow import flow_steps
from wkserver.online.interface import OnlineAlgorithm, run
from wkserver.online.paging_rounding import paging_steps

__all__ = [
    "FirstInFirstOut",
    "Flow",
    "LeastRecentlyUsed",
    "Memoryless",
    "OnlineAlgorithm",
    "PagingRounding",
    "PaperAlgorithm",
    "WorkFunctionAlgorithm",
    "draw",
    "events",
    "flow_steps",
    "online_steps",
    "paging_steps",
    "run",
]
