"""Ground truth for other implementations: vectors, schemas and a runner (docs/conformance.md)."""

from wkserver_proofs.conformance.reports import ConformanceReport, Failure
from wkserver_proofs.conformance.runner import assert_conforms, conform
from wkserver_proofs.conformance.schemas import json_schemas
from wkserver_proofs.conformance.tasks import TASKS
from wkserver_proofs.conformance.vectors import Vector, shipped_vectors

__all__ = [
    "TASKS",
    "ConformanceReport",
    "Failure",
    "Report",
    "Vector",
    "assert_conforms",
    "conform",
    "json_schemas",
    "shipped_vectors",
]

Report = ConformanceReport
"""Its name in release 0.1.0."""
