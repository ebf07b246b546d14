"""How far a hunt has come, and the file that keeps that."""

import hashlib
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct

from wkserver.errors import InputError
from wkserver.formats.json.conversion import from_json, to_json
from wkserver.formats.json.documents import VERSION, Version
from wkserver.formats.json.files import read_json, write_json
from wkserver_proofs.hunting.case import BatchResult, Case
from wkserver_proofs.hunting.quarry import Quarry

_SECONDS_BETWEEN_SAVES = 1


class Standing(Struct, frozen=True, forbid_unknown_fields=True):
    """The first `batches` batches, summed up. Each record comes with the index of its batch."""

    settings: dict[str, str]
    batches: int = 0
    tried: int = 0
    records: tuple[tuple[int, Case], ...] = ()

    def worst_of(self, batches: int) -> Case | None:
        """The worst case in the first so many batches."""
        return next((case for index, case in reversed(self.records) if index < batches), None)

    @property
    def worst(self) -> Case | None:
        """The worst case so far."""
        return self.worst_of(self.batches)

    def after(self, outcome: BatchResult) -> Self:
        """With the next batch."""
        records = self.records
        if outcome.record and outcome.record.beats(self.worst):
            records += ((self.batches, outcome.record),)
        return type(self)(self.settings, self.batches + 1, self.tried + outcome.tried, records)


class _Checkpoint(Struct, frozen=True, forbid_unknown_fields=True):
    version: Version
    standing: Standing
    sha256: str


@contextmanager
def keeping(path: Path | None) -> Iterator[Callable[[Standing], None]]:
    """A function to tell of each standing. The last is saved each second, and on any way out."""
    unsaved: Standing | None = None
    due = -math.inf

    def keep(standing: Standing) -> None:
        nonlocal unsaved, due
        if path and standing.batches:
            unsaved = standing
            if time.monotonic() >= due:
                _save(path, standing)
                unsaved, due = None, time.monotonic() + _SECONDS_BETWEEN_SAVES

    try:
        yield keep
    finally:
        if path and unsaved:
            _save(path, unsaved)


def _save(path: Path, standing: Standing) -> None:
    write_json(path, to_json(_Checkpoint(VERSION, standing, _digest(standing))))


def load(path: Path | None, quarry: Quarry) -> Standing:
    """Where this hunt left off, or its beginning if there is no file."""
    if path is None or not path.exists():
        return Standing(quarry.settings())
    if not path.is_file():
        raise InputError(f"{path}: a checkpoint must be a regular file")
    try:
        return read_json(path, partial(_standing, quarry))
    except InputError as error:
        raise InputError(f"{error}; to start afresh, name another checkpoint file") from None


def _standing(quarry: Quarry, data: object) -> Standing:
    if not (isinstance(data, dict) and "standing" in data):
        raise InputError("this is not a hunt's checkpoint")
    checkpoint = from_json(data, _Checkpoint)
    standing = checkpoint.standing
    if checkpoint.sha256 != _digest(standing):
        raise InputError("the checkpoint is damaged: its content does not match its checksum")
    differences = [
        f"{name} {standing.settings.get(name)}, not {value}"
        for name, value in quarry.settings().items()
        if standing.settings.get(name) != value
    ]
    if differences:
        raise InputError(f"this is another hunt's checkpoint, with {' and '.join(differences)}")
    return standing


def _digest(standing: Standing) -> str:
    return hashlib.sha256(msgspec.json.encode(standing, enc_hook=str, order="sorted")).hexdigest()
