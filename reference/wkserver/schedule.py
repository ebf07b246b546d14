"""An integral solution: which servers move, and when."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, Self

from wkserver.display import counted, exact, html_table, short_repr
from wkserver.instance import Instance, Point

__all__ = ["Move", "Schedule"]


@short_repr
class Move(NamedTuple):
    """A server of this weight moves just before request `time`, counted from 1.

    A `source` of None places an unplaced server.
    """

    time: int
    weight: Fraction
    source: Point | None
    target: Point


@dataclass(frozen=True)
class Schedule:
    """Moves in the order in which they happen. Whether it is feasible is for a checker to say."""

    moves: tuple[Move, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "moves", tuple(self.moves))

    @classmethod
    def merged(cls, moves: Iterable[Move]) -> Self:
        """Interleave the moves of several classes by time."""
        return cls(tuple(sorted(moves, key=attrgetter("time"))))

    @cached_property
    def cost(self) -> Fraction:
        """The sum of the weights moved: without the paper's ½ (claim `relaxation:printed`)."""
        tally = Counter(move.weight.as_integer_ratio() for move in self.moves)
        return sum((Fraction(*weight) * moves for weight, moves in tally.items()), Fraction(0))

    def servers_used(self, instance: Instance) -> dict[Fraction, int]:
        """By weight: the servers placed at the start, and one for each placement."""
        used = {servers.weight: len(servers.starts) for servers in instance.classes}
        for move in self.moves:
            if move.source is None:
                used[move.weight] = used.get(move.weight, 0) + 1
        return used

    def __repr__(self) -> str:
        return f"<Schedule: {self._summary()}>"

    def _repr_html_(self) -> str:
        caption = f"Schedule: {self._summary()}. A move from nowhere places a server."
        return html_table(caption, ["time", "weight", "from", "to"], self.moves, len(self.moves))

    def _summary(self) -> str:
        return f"{counted(len(self.moves), 'move(s)')}, cost {exact(self.cost)}"
