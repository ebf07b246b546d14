"""What a test of a program found."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from wkserver.display import counted, short_repr
from wkserver.formats.json.conversion import JsonObject, to_json
from wkserver.formats.streams.source import FilePath
from wkserver_proofs.conformance.protocol import Case, Kind
from wkserver_proofs.conformance.vectors import Vector, write_vectors

_CHARACTERS_SHOWN = 400


@short_repr
@dataclass(frozen=True)
class Failure:
    """The program fails the last of the `vectors`. Any others must come first, in the same run."""

    kind: Kind
    message: str
    origin: Vector
    """What failed first, before shrinking."""
    vectors: tuple[Vector, ...]
    reproduced: bool | None
    """Whether it failed again when it was started afresh. None if that was not tried."""
    shrunk: bool
    """Whether shrinking went on until nothing smaller failed."""
    actual: JsonObject | list[JsonObject] | None = None
    """The reply to the shrunk case, or for `online` the list of them. None if none was read."""
    mistake: str | None = None
    """A known mistake that gives the very replies that the program gave."""

    @property
    def case(self) -> Case:
        """The shrunk case."""
        return self.vectors[-1].case

    @property
    def expected(self) -> JsonObject:
        """What all right answers to the shrunk case have in common."""
        return to_json(self.vectors[-1].expected)

    def lines(self) -> Iterator[str]:
        """The failure, for people."""
        yield f"{self.kind}: {self.message}"
        yield f"  case: {json.dumps(to_json(self.case))}"
        yield f"  expected: {_shortened(self.expected)}"
        yield f"  actual:   {_shortened(self.actual) if self.actual is not None else 'no reply'}"
        hint = f", which is there to catch: {self.mistake}" if self.mistake else ""
        origin = self.origin.id.replace("shrunk from ", "")  # As a replayed failure is named.
        yield f"  found by {origin}{hint}"
        if self.reproduced is False:
            yield "  it did not happen again when the program was given the same cases"
        if self.reproduced and not self.shrunk:
            yield "  shrinking ran out of time, so a smaller case may fail too"
        if self.reproduced and (earlier := len(self.vectors) - 1):
            yield f"  it happens after {counted(earlier, 'earlier case(s)')} in the same run"

    def save(self, folder: FilePath) -> Path:
        """Write a file for `replay`. Its name comes from its cases, so no other is overwritten."""
        cases = json.dumps([to_json(vector.case) for vector in self.vectors])
        name = f"{self.case.task()}-{self.kind}-{sha256(cases.encode()).hexdigest()[:8]}.json"
        Path(folder).mkdir(parents=True, exist_ok=True)
        write_vectors(Path(folder, name), self.vectors)
        return Path(folder, name)


@short_repr
@dataclass(frozen=True)
class ConformanceReport:
    """How many cases were run, and what failed. Failures that shrink to one case count once."""

    task: str
    vectors: int
    generated: int
    failed: int
    failures: tuple[Failure, ...]
    unchecked: tuple[str, ...]
    """The optional keys that no reply had."""
    partly_checked: tuple[str, ...] = ()
    """The optional keys that some replies had, and others did not."""
    bounded: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The keys that were held to a bound and not to one right value, each with what was asked."""

    def caveats(self) -> Iterator[str]:
        """What a pass does not show, for people."""
        for key, bound in self.bounded.items():
            yield f"{key}: only held to a bound: {bound}"
        if self.partly_checked:
            yield f"only some replies had {' or '.join(self.partly_checked)}: checked in those"
        if self.unchecked:
            yield f"no reply had {' or '.join(self.unchecked)}: not checked"


def _shortened(value: object) -> str:
    text = json.dumps(value)
    return text if len(text) <= _CHARACTERS_SHOWN else f"{text[:_CHARACTERS_SHOWN]} …"
