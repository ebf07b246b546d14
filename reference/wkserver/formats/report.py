"""What a reader says about a file that it has read."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from wkserver.display import counted, html_table, printable

__all__ = ["FileReport", "Tally"]


@dataclass(frozen=True)
class FileReport:
    """What was read from a file, and what was skipped or assumed on the way."""

    name: str
    summary: str
    notes: tuple[str, ...]

    def lines(self) -> list[str]:
        """The report as people read it."""
        return [f"{self.name}: {self.summary}", *(f"  {note}" for note in self.notes)]

    def __repr__(self) -> str:
        return printable(f"<FileReport of {self.name}: {'; '.join([self.summary, *self.notes])}>")

    def _repr_html_(self) -> str:
        return html_table(f"{self.name}: {self.summary}", [], ([note] for note in self.notes))


class Tally:
    """How often each odd thing came up, and where first."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._first: dict[str, int] = {}

    def add(self, what: str, line: int) -> None:
        """`what` is a noun for `counted`."""
        self.counts[what] += 1
        self._first.setdefault(what, line)

    def notes(self, verb: str) -> Iterator[str]:
        """A sentence for each kind."""
        for what, count in self.counts.items():
            where = "line" if count == 1 else "the first on line"
            yield f"{verb} {counted(count, what)} ({where} {self._first[what]})"
