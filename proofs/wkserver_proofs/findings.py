"""What evidence is run with, an `Effort`, and what it gives, a `Finding`."""

from dataclasses import dataclass
from typing import Literal

from wkserver.errors import InputError
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance

Example = Instance | FractionalSolution
Kind = Literal[
    "proved",
    "outlined",
    "bounded",
    "tested",
    "refuted",
    "partial",
    "supporting",
    "constant",
    "witness",
]
Status = Literal["holds", "counterexample", "broken", "unknown"]


@dataclass(frozen=True)
class Effort:
    """How deep to go. `size` is added to each bounded size; `time_limit` is for each Z3 query."""

    examples: int = 100
    seed: int = 0
    size: int = 0
    time_limit: float = 30
    shrink: bool = True

    def __post_init__(self) -> None:
        if self.examples < 1 or self.size < 0 or not self.time_limit >= 0:
            raise InputError("examples must be at least 1, and size and time limit at least 0")


@dataclass(frozen=True)
class Finding:
    """What one piece of evidence showed.

    `broken` evidence failed without showing the claim false, as when an induction step fails.
    `formal` is the formula that the finding is about, printed from the term that was checked.
    """

    kind: Kind
    status: Status
    text: str
    details: tuple[str, ...] = ()
    example: Example | None = None
    formal: str | None = None
