"""Errors that say where: in which file, and where in it."""

from collections.abc import Iterator
from contextlib import contextmanager

from wkserver.errors import InputError

__all__ = ["at", "quoted"]


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before the message of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def quoted(text: str) -> str:
    """A piece of the input, short enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:39]}…")
