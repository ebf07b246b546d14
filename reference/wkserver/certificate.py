"""A dual solution of (LP): evidence for a lower bound that needs no solver to check."""

from dataclasses import dataclass
from fractions import Fraction

from wkserver.display import counted, html_table

__all__ = ["Certificate"]


@dataclass(frozen=True)
class Certificate:
    """Multipliers α_t for the covering constraints (2) and β_{j,t} for the packing ones (1).

    Any non-negative multipliers give a valid lower bound; docs/certificates.md has the formula.
    `packing` has a row for each class, heaviest first. Every row has an entry for each request.
    """

    covering: tuple[Fraction, ...]
    packing: tuple[tuple[Fraction, ...], ...]

    def __repr__(self) -> str:
        return f"<Certificate: {self._summary()}>"

    def _repr_html_(self) -> str:
        length = len(self.covering)
        headers = ["time", "α", *(f"β of class {j}" for j in range(len(self.packing)))]
        rows = zip(range(1, length + 1), self.covering, *self.packing, strict=False)
        return html_table(f"Certificate: {self._summary()}", headers, rows, length)

    def _summary(self) -> str:
        requests = counted(len(self.covering), "request(s)")
        return f"multipliers for {requests} and {counted(len(self.packing), 'weight(s)')}"
