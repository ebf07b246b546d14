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
    """How often each odd thing came up, and where first. `unit` is what the places count."""

    def __init__(self, unit: str = "line") -> None:
        self.unit = unit
        self.counts: Counter[str] = Counter()
        self._first: dict[str, int] = {}
        self._advice: dict[str, str] = {}

    def add(self, what: str, place: int, advice: str = "") -> None:
        """`what` is a noun for `counted`, and `advice` ends its sentence."""
        self.counts[what] += 1
        if what not in self._first:
            self._first[what] = place
            self._advice[what] = f"; {advice}" if advice else ""

    def notes(self, verb: str) -> Iterator[str]:
        """A sentence for each kind."""
        for what, count in self.counts.items():
            where = f"{self.unit} {self._first[what]}"
            where = where if count == 1 else f"the first on {where}"
            yield f"{verb} {counted(count, what)} ({where}){self._advice[what]}"
