"""`wkserver vectors`: write out the test vectors and the JSON Schemas."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument

from wkserver.formats.json.documents import VERSION
from wkserver.formats.streams.output import whole_file
from wkserver_cli.output import JsonFlag, json_line, say
from wkserver_proofs.conformance import TASKS, json_schemas, shipped_vectors
from wkserver_proofs.conformance.vectors import write_vectors

__all__ = ["command"]


def command(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="The folder to write to. It is made if need be.")
    ],
    as_json: JsonFlag = False,
) -> None:
    """Write the test vectors to DIR/TASK.json, and the JSON Schemas to DIR/schemas.

    \b
    Example:
      wkserver vectors build/vectors
    """
    (folder / "schemas").mkdir(parents=True, exist_ok=True)
    counts = {}
    for task in TASKS:
        vectors = shipped_vectors(task)
        write_vectors(folder / f"{task}.json", vectors)
        counts[task] = len(vectors)
    by_name = json_schemas()
    for name, schema in by_name.items():
        with whole_file(folder / "schemas" / f"{name}.json") as file:
            file.write(f"{json.dumps(schema, indent=2)}\n".encode())
    if as_json:
        json_line({"version": VERSION, "vectors": counts, "schemas": list(by_name)})
    else:
        say(f"wrote {sum(counts.values())} vectors and {len(by_name)} schemas to {folder}")
