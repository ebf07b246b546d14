"""Algorithms that can be watched: they yield each step as it happens, and then return a result."""

from collections.abc import Generator
from typing import TypeVar

__all__ = ["Steps", "result_of"]

Event = TypeVar("Event")
Outcome = TypeVar("Outcome")

Steps = Generator[Event, None, Outcome]
"""A run. Loop over it to see its events, or give it to `result_of` for its result alone."""


def result_of(steps: Steps[object, Outcome]) -> Outcome:
    """Let a run go to its end unwatched, and return its result.

    >>> from wkserver.paging import belady_steps
    >>> result_of(belady_steps("aba", slots=1))
    [[], ['a'], ['b'], ['a']]
    """
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            outcome: Outcome = finished.value
            return outcome
