"""Checks on a command's files, made before any work is done."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from wkserver.errors import InputError

__all__ = ["code_files", "require_usable"]


def code_files(algorithms: Iterable[str | None]) -> list[str]:
    """The FILE of each algorithm that is named FILE.py:NAME. They are inputs too."""
    return [name.rpartition(":")[0] for name in algorithms if name and ":" in name]


def require_usable(inputs: Sequence[str | None], outputs: Sequence[str | None] = ()) -> None:
    """Refuse what would lose an input, an output, or the time spent on it. None is no file."""
    if inputs.count("-") > 1:
        raise InputError("only one file can be -, which is standard input")
    taken = {os.path.realpath(name) for name in inputs if name and name != "-"}
    for name in outputs:
        if name is None or name == "-" or name.startswith("/dev/"):
            continue
        target = Path(os.path.realpath(name))
        if str(target) in taken:
            raise InputError(f"{name}: writing it would overwrite another file of this command")
        if target.is_dir() or not target.parent.is_dir():
            cause = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise InputError(f"cannot write {name!r}: {cause}")
        taken.add(str(target))
