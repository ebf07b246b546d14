"""Every small input, for bounded evidence."""

from collections.abc import Iterator, Sequence
from itertools import chain
from string import ascii_lowercase

from wkserver.instance import Instance, Point, Server

_STARTS = [(None, None), ("a", None), (None, "a"), ("a", "a"), ("a", "b")]


def sequences(points: int, length: int, fixed: int = 0) -> Iterator[tuple[Point, ...]]:
    """Every sequence of at most `length` requests, up to renaming all but the first `fixed` points.

    >>> ["".join(requests) for requests in sequences(points=2, length=2)]
    ['', 'a', 'aa', 'ab']
    """

    def extend(prefix: tuple[Point, ...], known: int) -> Iterator[tuple[Point, ...]]:
        yield prefix
        if len(prefix) < length:
            for v in range(min(known + 1, points)):
                yield from extend((*prefix, ascii_lowercase[v]), max(known, v + 1))

    return extend((), fixed)


def small_instances(size: int) -> Iterator[Instance]:
    """The instances that `small_scope` describes."""
    pairs = ([Server(w, 1, u), Server(1, 1, v)] for w in (1, 2) for u, v in _STARTS)
    for servers in chain([[Server(1)], [Server(1, 1, "a")]], pairs):
        yield from _all(servers, 4, 3 + size)
    yield from _all([Server(2), Server(1)], 3, 6 + size)
    yield from _all([Server(4), Server(2), Server(1)], 4, 5 + size)


def small_scope(size: int) -> str:
    """Up to renaming of points."""
    return (
        f"every sequence of up to {3 + size} requests on 4 points for 1@1, 2@1 and 1@2,1@1 from "
        f"any start; unplaced, up to {6 + size} on 3 points for 1@2,1@1 and {5 + size} on 4 points "
        "for 1@4,1@2,1@1"
    )


def _all(servers: Sequence[Server], points: int, length: int) -> Iterator[Instance]:
    fixed = len({server.start for server in servers} - {None})
    return (Instance.of(servers, requests) for requests in sequences(points, length, fixed))
