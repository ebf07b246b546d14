"""A dual solution of (LP): evidence for a lower bound that needs no solver to check."""

from dataclasses import dataclass
from fractions import Fraction

__all__ = ["Certificate"]


@dataclass(frozen=True)
class Certificate:
    """Multipliers α_t for the covering constraints (2) and β_{j,t} for the packing ones (1).

    Any non-negative multipliers give a valid lower bound; docs/certificates.md has the formula.
    `packing` has a row for each class, heaviest first. Every row has an entry for each request.
    """

    covering: tuple[Fraction, ...]
    packing: tuple[tuple[Fraction, ...], ...]
