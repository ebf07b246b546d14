"""JSON Schemas, from the same types that parse and write each format."""

from collections.abc import Sequence

import msgspec
from msgspec import Struct

from wkserver.formats.json import documents
from wkserver.formats.json.conversion import JsonObject
from wkserver_proofs.conformance.protocol import Envelope
from wkserver_proofs.conformance.tasks import TASKS
from wkserver_proofs.conformance.tasks.online import Online, Ready, Request
from wkserver_proofs.conformance.vectors import VectorFile

_FILES: dict[str, type[Struct]] = {
    "instance": documents.InstanceDocument,
    "schedule": documents.ScheduleDocument,
    "result": documents.ResultDocument,
    "certificate": documents.CertificateDocument,
    "fractional": documents.FractionalDocument,
    "vectors": VectorFile,
}


def json_schemas() -> dict[str, JsonObject]:
    """By name. Each stands alone, and gives the shape only: whether it makes sense is not said."""
    lines: dict[str, type[Struct]] = {}
    for name, task in TASKS.items():
        lines |= {f"{name}-message": task, f"{name}-reply": task.reply}
    lines |= {
        "online-start-message": Online,
        "online-start-reply": Ready,
        "online-message": Request,
    }
    files = {name: _schema(name, [kind]) for name, kind in _FILES.items()}
    return files | {name: _schema(name, [Envelope, kind]) for name, kind in lines.items()}


def _schema(name: str, kinds: Sequence[type[Struct]]) -> JsonObject:
    parts, definitions = msgspec.json.schema_components(kinds)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"wkserver {name}, version {documents.VERSION}",
        "allOf": list(parts),
        "$defs": definitions,
    }
