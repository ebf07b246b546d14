"""Every small input, for bounded evidence."""

from collections.abc import Iterator, Sequence
from itertools import chain
from string import ascii_lowercase

from wkserver.instance import Instance, Point, Server

_STARTS = [(None, None), ("a", None), (None, "a"), ("a", "a"), ("a", "b")]


def sequences(
    points: int, length: int, fixed: int = 0, *, repeats: bool = True
) -> Iterator[tuple[Point, ...]]:
    """Every sequence of at most `length` requests, up to renaming all but the first `fixed` points.

    Without `repeats`, no point is requested twice in a row.

    >>> ["".join(requests) for requests in sequences(points=2, length=2)]
    ['', 'a', 'aa', 'ab']
    """

    def extend(prefix: tuple[Point, ...], known: int) -> Iterator[tuple[Point, ...]]:
        yield prefix
        if len(prefix) < length:
            for v, point in enumerate(ascii_lowercase[: min(known + 1, points)]):
                if repeats or prefix[-1:] != (point,):
                    yield from extend((*prefix, point), max(known, v + 1))

    return extend((), fixed)


def small_instances(size: int) -> Iterator[Instance]:
    """The instances that `small_scope` describes, once each."""
    pairs = ([Server(w, 1, u), Server(1, 1, v)] for w in (1, 2) for u, v in _STARTS)
    instances: list[Instance] = []
    for servers in chain([[Server(1)], [Server(1, 1, "a")]], pairs):
        instances += _all(servers, 4, 3 + size, repeats=True)
    instances += _all([Server(2), Server(1)], 3, 6 + size, repeats=False)
    instances += _all([Server(4), Server(2), Server(1)], 4, 5 + size, repeats=False)
    return iter(dict.fromkeys(instances))


def small_scope(size: int) -> str:
    """Up to renaming of points."""
    return (
        f"every sequence of up to {3 + size} requests on 4 points for 1@1, 2@1 and 1@2,1@1 from "
        f"any start; unplaced and with no point twice in a row, up to {6 + size} on 3 points for "
        f"1@2,1@1 and {5 + size} on 4 points for 1@4,1@2,1@1"
    )


def _all(servers: Sequence[Server], points: int, length: int, repeats: bool) -> list[Instance]:
    fixed = len({server.start for server in servers} - {None})
    every = sequences(points, length, fixed, repeats=repeats)
    return [Instance.of(servers, requests) for requests in every]
