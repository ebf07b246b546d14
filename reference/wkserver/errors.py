"""The errors that wkserver raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches

__all__ = ["InputError", "LimitError", "UndecidedError", "WkserverError"]


class WkserverError(Exception):
    """The base of every error below."""


class InputError(WkserverError, ValueError):
    """Bad input. The message names the cause and its place."""


class LimitError(InputError):
    """Input that is well formed, but past a stated limit."""


class UndecidedError(WkserverError):
    """A solver ran out of time or gave up, so there is no answer either way."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest ones that are."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, n=3, cutoff=0.5)
    hint = f"did you mean {' or '.join(nearest)}?" if nearest else f"known: {', '.join(names)}"
    return InputError(f"unknown {kind} {name[:60]!r}; {hint}")
