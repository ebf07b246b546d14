"""The tasks. Each says what it asks, what is right, and how its cases are made and shrunk."""

from typing import get_args

from wkserver.errors import unknown_name
from wkserver_proofs.conformance.protocol import Case
from wkserver_proofs.conformance.tasks.constructions import Gap, VertexCover
from wkserver_proofs.conformance.tasks.exact import Check, Lp, Optimum
from wkserver_proofs.conformance.tasks.offline import Cover, Discretize, Rounding
from wkserver_proofs.conformance.tasks.online import Online
from wkserver_proofs.conformance.tasks.sharp import Sharp

__all__ = ["TASKS", "AnyCase", "task_named"]

AnyCase = Optimum | Lp | Check | Discretize | Cover | Rounding | Sharp | Online | Gap | VertexCover
TASKS: dict[str, type[Case]] = {kind.task(): kind for kind in get_args(AnyCase)}


def task_named(name: str) -> type[Case]:
    """The task, or an error that suggests the nearest."""
    if name not in TASKS:
        raise unknown_name("task", name, TASKS)
    return TASKS[name]
