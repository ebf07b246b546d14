"""What a reader tells the user: notes on what it assumed, and refusals that say what to give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from wkserver.errors import InputError
from wkserver.formats.report import Tally

__all__ = ["CutOffError", "Notes", "Readings", "either", "hints"]

Readings = Mapping[str, str]
"""For each thing that may be true of a file, the options that then read it rightly."""


@dataclass(frozen=True)
class Notes:
    """Sentences, and counts of the rows that were skipped, or kept although they are odd."""

    sentences: list[str] = field(default_factory=list)
    skipped: Tally = field(default_factory=Tally)
    kept: Tally = field(default_factory=Tally)

    def add(self, sentence: str, otherwise: Readings | None = None) -> None:
        """Say what was assumed, and what to give if that was wrong."""
        self.sentences.append(f"{sentence}; {hints(otherwise)}" if otherwise else sentence)

    def __iter__(self) -> Iterator[str]:
        yield from self.sentences
        yield from self.skipped.notes("skipped")
        yield from self.kept.notes("kept")


class CutOffError(InputError):
    """A row is not whole. Whoever counts the requests adds the --limit that stops before it."""


def hints(readings: Readings) -> str:
    """Every hint has this one form, so that a test can find each and follow it.

    >>> hints({"it is a header": "--header", "it is a request": "--no-header"})
    'if it is a header, give --header; if it is a request, give --no-header'
    """
    return "; ".join(f"if {case}, give {options}" for case, options in readings.items())


def either(cause: str, readings: Readings) -> InputError:
    """The refusal of a file that can be read in several ways."""
    return InputError(f"{cause}; {hints(readings)}")
