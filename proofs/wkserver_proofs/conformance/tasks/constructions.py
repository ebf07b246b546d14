"""The tasks `gap` and `vertex-cover`: the instances of the two lower bounds."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, zip_longest
from typing import Annotated, ClassVar, Self

from hypothesis import strategies as st
from msgspec import Meta, Struct
from msgspec.structs import replace

from wkserver import limits
from wkserver.errors import InputError
from wkserver.formats.json import models
from wkserver.formats.json.documents import InstanceDocument
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import Reduction, gap
from wkserver_proofs.conformance.edits import sublists
from wkserver_proofs.conformance.protocol import Ask, Case, Expected, Fault, require

_LONGEST = 300
Limit = Annotated[int, Meta(ge=0, le=limits.REQUESTS)]


class ConstructionReply(Struct, frozen=True):
    """The instance, cut off after `limit` requests."""

    instance: InstanceDocument


class ConstructionCase(Case, frozen=True):
    """A case that asks for the servers and the first `limit` requests of an instance."""

    limit: Limit
    reply: ClassVar[type[Struct]] = ConstructionReply

    @property
    def length(self) -> int:
        return self.limit

    def judge(self, ask: Ask, expected: Expected) -> None:
        assert expected.instance
        right = models.instance_from_document(expected.instance)
        try:
            given = models.instance_from_document(ask(self, ConstructionReply).instance)
        except InputError as error:
            raise Fault("malformed", f"instance: {error}") from None
        fleet = ",".join(f"{servers.count}@{servers.weight}" for servers in right.classes)
        message = f"the servers should be {fleet}, all unplaced"
        require(given.classes == right.classes, "wrong-answer", message)
        for t, (got, want) in enumerate(zip_longest(given.requests, right.requests), start=1):
            if got != want:
                message = f"request {t} is {_shown(got)}, but should be {_shown(want)}"
                raise Fault("wrong-answer", message)

    def variations(self) -> Iterator[Self]:
        steps = (self.limit >> shift for shift in range(self.limit.bit_length()))
        return (replace(self, limit=self.limit - step) for step in steps)

    def _cut_off(self, servers: Iterable[Server], requests: Iterable[Point]) -> Expected:
        instance = Instance.of(servers, islice(requests, self.limit))
        return Expected(instance=models.instance_to_document(instance))


class Gap(ConstructionCase, frozen=True, tag="gap"):
    """Generate Algorithm 1's instance, for ℓ `classes`, C = `ratio`, M = `base` and n `points`."""

    classes: int
    ratio: int
    base: int
    points: Annotated[int, Meta(le=limits.SERVERS)]

    @classmethod
    def of(cls, limit: int, classes: int, ratio: int, base: int, multiple: int = 1) -> Self:
        """The case on a `multiple` of the fewest points that fit."""
        return cls(limit, classes, ratio, base, multiple * classes * ratio ** (classes - 1))

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        # Small enough for a program that builds the whole instance before it cuts it off.
        shapes = st.sampled_from([(1, 2, 1), (1, 3, 5), (2, 2, 1), (2, 2, 2), (2, 3, 1), (2, 4, 1)])
        return st.builds(
            lambda limit, shape, base: cls.of(limit, shape[0], shape[1], base, shape[2]),
            st.integers(0, _LONGEST),
            shapes,
            st.integers(2, 6),
        )

    def expected(self) -> Expected:
        built = gap(self.classes, self.ratio, self.base, points=self.points)
        return self._cut_off(map(Server, built.weights, built.counts), built.requests())

    def variations(self) -> Iterator[Self]:
        yield from super().variations()
        yield from (self.of(self.limit, ell, 2, self.base) for ell in range(1, self.classes + 1))
        yield replace(self, base=2)


class VertexCover(ConstructionCase, frozen=True, tag="vertex-cover"):
    """Generate the reduction's instance, for a simple graph, a `cover` size and W = `weight`."""

    edges: list[tuple[str, str]]
    cover: Annotated[int, Meta(ge=1)]
    weight: int

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        edges = st.sampled_from(list(combinations("12345", 2)))
        return st.builds(
            cls,
            st.integers(0, _LONGEST),
            st.lists(edges | edges.map(lambda edge: edge[::-1]), max_size=6, unique_by=frozenset),
            st.integers(1, 4),
            st.integers(2, 6),
        )

    def expected(self) -> Expected:
        built = Reduction(tuple(self.edges), self.cover, self.weight)
        return self._cut_off([Server(self.weight, self.cover), Server(1)], built.requests())

    def variations(self) -> Iterator[Self]:
        yield from super().variations()
        yield from (replace(self, edges=fewer) for fewer in sublists(self.edges))
        yield from (replace(self, cover=1), replace(self, weight=2))


def _shown(point: Point | None) -> str:
    return "absent" if point is None else repr(point)
