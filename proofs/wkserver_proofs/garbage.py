"""Keeps the garbage collector from searching the terms of proofs, which are never freed.

There are millions of them. The collector's settings are the whole process's, so each is put back.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS_A_SEARCH = 100_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Search for garbage only after many new objects. Threads must take turns at this block."""
    usual, *older = gc.get_threshold()
    gc.set_threshold(usual and max(usual, _NEW_OBJECTS_A_SEARCH), *older)
    try:
        yield
    finally:
        gc.set_threshold(usual, *older)


@contextmanager
def building_terms() -> Iterator[None]:
    """Do not search for garbage during the block, nor soon after among what it has built.

    Freezing and thawing moves all objects to the oldest generation, unsearched. That is left out
    if the program has frozen objects of its own.
    """
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            if not gc.get_freeze_count():
                gc.freeze()
                gc.unfreeze()
            gc.enable()
