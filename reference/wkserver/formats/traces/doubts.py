"""Keys are text. Some of them may have been meant otherwise, and these notes point them out."""

from collections.abc import Collection, Iterator
from itertools import filterfalse, islice
from unicodedata import normalize

from wkserver.formats.places import quoted
from wkserver.formats.traces.cells import is_number
from wkserver.instance import Point

__all__ = ["doubts_about"]


def doubts_about(points: Collection[Point]) -> Iterator[str]:
    """A word among numbers, and two spellings of what may be one key."""
    others = list(filterfalse(str.isdecimal, points))
    few = len(points) // 10 + 1
    words = list(islice(filterfalse(is_number, others), few + 1))
    if 0 < len(words) <= few and 2 * len(words) < len(points):
        yield f"most keys are numbers, but {quoted(words[0])} is not; it was kept as a point"
    spellings: dict[str, Point] = {}
    for point in points if others else ():
        plain = point if point.isascii() else normalize("NFKC", point)
        twin = spellings.setdefault(plain.casefold().removesuffix(".0").removesuffix("."), point)
        if twin != point:
            yield f"keys are text, so {quoted(twin)} and {quoted(point)} are different points"
            return
