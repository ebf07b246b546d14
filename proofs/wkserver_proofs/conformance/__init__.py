"""Ground truth for other implementations: vectors, schemas and a runner (docs/conformance.md)."""

from wkserver_proofs.conformance.runner import Failure, Report, assert_conforms, conform
from wkserver_proofs.conformance.schemas import json_schemas
from wkserver_proofs.conformance.tasks import TASKS
from wkserver_proofs.conformance.vectors import Vector, shipped_vectors

__all__ = [
    "TASKS",
    "Failure",
    "Report",
    "Vector",
    "assert_conforms",
    "conform",
    "json_schemas",
    "shipped_vectors",
]
