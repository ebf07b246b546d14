"""An instance of weighted k-server on the uniform metric (Section 1.3)."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, repeat
from numbers import Integral
from typing import Self

from wkserver import limits
from wkserver.display import brief, counted, fleet, html_table, short_repr
from wkserver.errors import InputError
from wkserver.exact import RationalLike, augmentation_factor, rational, whole_number

__all__ = ["Instance", "Point", "Server", "ServerClass"]

Point = str


def as_point(name: object) -> Point:
    """A point is text; the integer 7 is the point "7"."""
    if isinstance(name, str):
        return name
    if isinstance(name, bool) or not isinstance(name, Integral):
        raise InputError(f"a point must be a string or an integer, not {name!r}")
    return str(int(name))


@short_repr
@dataclass(frozen=True)
class Server:
    """`count` servers of one weight, all on `start` or all unplaced: input to `Instance.of`."""

    weight: RationalLike
    count: int = 1
    start: str | int | None = None


@short_repr
@dataclass(frozen=True)
class ServerClass:
    """The k_j servers of weight W_j. Those that `starts` does not place are unplaced."""

    weight: Fraction
    count: int
    starts: tuple[Point, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "weight", rational(self.weight, "weight"))
        object.__setattr__(self, "starts", tuple(map(as_point, self.starts)))
        if self.weight < 0:
            raise InputError(f"weight must not be negative, but is {self.weight}")
        object.__setattr__(self, "count", whole_number(self.count, "count"))
        if self.count < 1:
            raise InputError(f"count must be a whole number of at least 1, not {self.count!r}")
        limits.require_at_most(limits.SERVERS, self.count, "servers")
        if len(self.starts) > self.count:
            servers = counted(self.count, "server(s)")
            raise InputError(f"{servers} cannot have {len(self.starts):,} starts")

    @cached_property
    def start_points(self) -> tuple[Point, ...]:
        """The distinct points that the class holds at time 0."""
        return tuple(dict.fromkeys(self.starts))

    def spares(self) -> Iterator[Point | None]:
        """Where servers that hold no point of their own come from, without end.

        A second server on a start point is as good as an unplaced one, and goes first.
        """
        return chain((Counter(self.starts) - Counter(self.start_points)).elements(), repeat(None))


@dataclass(frozen=True)
class Instance:
    """Servers in classes, heaviest first, and the requests σ_1, …, σ_T.

    >>> instance = Instance.of("1@10,2@1", "abcab")
    >>> instance.counts, instance.points
    ((1, 2), ('a', 'b', 'c'))
    >>> instance
    <Instance: servers 1@10,2@1, requests ('a', 'b', 'c', 'a', 'b')>
    """

    classes: tuple[ServerClass, ...]
    requests: tuple[Point, ...]

    def __post_init__(self) -> None:
        if not all(isinstance(servers, ServerClass) for servers in self.classes):
            raise InputError("classes must be ServerClass objects; Instance.of takes other forms")
        classes = sorted(self.classes, key=lambda servers: servers.weight, reverse=True)
        object.__setattr__(self, "classes", tuple(classes))
        object.__setattr__(self, "requests", tuple(map(as_point, self.requests)))
        if not self.classes:
            raise InputError("an instance needs at least one server")
        if len(set(self.weights)) < len(self.classes):
            raise InputError("two classes have the same weight; Instance.of merges them")
        limits.require_at_most(limits.SERVERS, sum(self.counts), "servers")
        limits.require_at_most(limits.REQUESTS, len(self.requests), "requests")

    @classmethod
    def of(
        cls, servers: str | Iterable[Server | RationalLike], requests: Iterable[str | int] = ()
    ) -> Self:
        """Build an instance. `servers` is like "4@10,12@1", or lists weights and `Server`s."""
        if isinstance(servers, Mapping):
            raise InputError("servers must not be a mapping; write Server(weight, count) for each")
        if isinstance(requests, Set | Mapping):
            raise InputError("requests must be in order, so not a set or a mapping")
        entries = _parse_servers(servers) if isinstance(servers, str) else servers
        return cls(_merge(entries), tuple(map(as_point, requests)))

    @property
    def weights(self) -> tuple[Fraction, ...]:
        """W_1 > … > W_ℓ."""
        return tuple(servers.weight for servers in self.classes)

    @property
    def counts(self) -> tuple[int, ...]:
        """k_1, …, k_ℓ."""
        return tuple(servers.count for servers in self.classes)

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The start points, then the requested ones, each once."""
        starts = (point for servers in self.classes for point in servers.starts)
        return tuple(dict.fromkeys(chain(starts, self.requests)))

    @property
    def is_free(self) -> bool:
        """Whether the optimum is 0: a weight is 0, or the start serves every request."""
        starts = {point for servers in self.classes for point in servers.starts}
        return self.weights[-1] == 0 or len(starts) == len(self.points)

    def augmented(self, factor: RationalLike) -> Self:
        """The instance with ⌊factor·k_j⌋ servers in class j. The extra ones are unplaced."""
        c = augmentation_factor(factor)
        if c == 1:
            return self
        classes = (replace(old, count=math.floor(c * old.count)) for old in self.classes)
        return replace(self, classes=tuple(classes))

    def __repr__(self) -> str:
        servers = fleet(dict(zip(self.weights, self.counts, strict=True)))
        starts = {servers.weight: servers.starts for servers in self.classes if servers.starts}
        placed = f", starts {brief(starts)}" if starts else ""
        return f"<Instance: servers {servers}{placed}, requests {brief(self.requests)}>"

    def _repr_html_(self) -> str:
        classes = (
            (servers.weight, servers.count, servers.starts or None) for servers in self.classes
        )
        caption = f"Instance on {counted(len(self.points), 'point(s)')}"
        servers = html_table(caption, ["weight", "servers", "starts"], classes, len(self.classes))
        length = len(self.requests)
        timed = enumerate(self.requests, start=1)
        return servers + html_table(counted(length, "request(s)"), ["time", "point"], timed, length)


def _parse_servers(text: str) -> Iterator[Server]:
    for entry in text.split(","):
        count, _, weight = entry.strip().partition("@")
        if not (count.strip().isdecimal() and len(count) < limits.DIGITS and weight):
            raise InputError(
                f"servers are written COUNT@WEIGHT, such as 4@10,12@1, not {entry[:40]!r}"
            )
        yield Server(weight, int(count))


def _merge(entries: Iterable[Server | RationalLike]) -> tuple[ServerClass, ...]:
    counts: Counter[Fraction] = Counter()
    starts: dict[Fraction, list[Point]] = {}
    total = 0
    for index, entry in enumerate(entries):
        server = entry if isinstance(entry, Server) else Server(entry)
        try:
            own = ServerClass(rational(server.weight, "weight"), server.count)
            weight = own.weight
            total += own.count
            limits.require_at_most(limits.SERVERS, total, "servers")
            placed = [] if server.start is None else [as_point(server.start)] * own.count
        except InputError as error:
            raise type(error)(f"servers[{index}]: {error}") from None
        counts[weight] += own.count
        starts.setdefault(weight, []).extend(placed)
    return tuple(ServerClass(weight, counts[weight], tuple(starts[weight])) for weight in counts)
