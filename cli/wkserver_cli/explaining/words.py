"""The small parts of a step, in words."""

from collections.abc import Iterable
from itertools import groupby

from wkserver.instance import Point

_OWN_WORDS = ("dummy", "dummies", "unplaced")


def name(point: Point) -> str:
    """A point's name, in quotes wherever it could be taken for something else.

    >>> print(name("a"), name("a, b"), name("dummy"), name(""))
    a 'a, b' 'dummy' ''
    """
    return point if point.isalnum() and point not in _OWN_WORDS else repr(point)


def journey(source: Point | None, target: Point) -> str:
    """A server's way.

    >>> journey(None, "a"), journey("a", "b")
    ('unplaced → a', 'a → b')
    """
    return f"{'unplaced' if source is None else name(source)} → {name(target)}"


def ranges(numbers: Iterable[int]) -> str:
    """Whole numbers in order, with runs drawn together.

    >>> ranges([5, 0, 1, 2])
    '0–2, 5'
    """
    parts = []
    for _, pairs in groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        parts.append(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]))
    return ", ".join(parts)
