"""The task `online`. A request is sent only once the one before it has been answered."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, Self

from hypothesis import strategies as st
from msgspec import Struct
from msgspec.structs import replace

from wkserver.formats.json import models
from wkserver.formats.json.conversion import JsonObject, to_json
from wkserver.formats.json.documents import MoveEntry, PointName, Rational
from wkserver.online import Flow, rules
from wkserver_proofs import strategies
from wkserver_proofs.conformance.edits import edits
from wkserver_proofs.conformance.protocol import (
    Ask,
    Expected,
    InstanceCase,
    feasible_cost,
    require,
    servers_allowed,
)

TOLERANCE = 1e-6
_DIGITS = 12


class Ready(Struct, frozen=True):
    """The reply to the message that begins a run. It needs only the id."""


class Request(Struct, frozen=True, tag_field="task", tag="online"):
    """The next request of the run that was begun last."""

    time: int
    request: PointName


class OnlineReply(Struct, frozen=True, omit_defaults=True):
    """The moves for one request. The costs are those of the whole run so far."""

    moves: list[MoveEntry]
    fractional_cost: Rational | None = None
    expected_cost: Rational | None = None


class Online(InstanceCase, frozen=True, tag="online"):
    """Serve requests as they come. The message that begins a run is this, without its requests.

    The guarantee is on the mean cost, so it limits the cost of one run only while it is 0. The
    flow has no randomness and no ties that matter, so its cost is the same for everyone.
    """

    seed: int
    reply: ClassVar[type[Struct]] = OnlineReply
    bounds: ClassVar[Mapping[str, str]] = {
        "moves": "feasible with 2ℓk servers, and free while the optimum is 0; no ratio was checked",
        "fractional_cost": f"within {TOLERANCE:g} × (c + 1) of the flow's cost c",
        "expected_cost": f"at most {rules.ROUNDING_FACTOR} × the flow's cost; it may be untrue",
    }

    @classmethod
    def generated(cls, requests: int) -> st.SearchStrategy[Self]:
        # The flow magnifies a rounding error by the ratio of the weights, so none is extreme.
        weights = strategies.extreme_weights().filter(lambda w: w == 0 or 1 / 100 < w <= 100)
        return st.builds(
            lambda drawn, seed: cls(models.instance_to_document(drawn), seed),
            strategies.instances(max_points=16, max_requests=requests, weights=weights),
            st.integers(0, 999),
        )

    def expected(self) -> Expected:
        return Expected(
            most_servers=servers_allowed(self.model, self._augmentation),
            fractional_costs=[float(f"{cost:.{_DIGITS}g}") for cost in self._flow_costs()],
            tolerance=TOLERANCE,
        )

    def judge(self, ask: Ask, expected: Expected) -> None:
        ask(replace(self, instance=replace(self.instance, requests=[])), Ready)
        moves = []
        steps = zip(self.instance.requests, expected.fractional_costs or [], strict=True)
        for time, (point, flow_cost) in enumerate(steps, start=1):
            reply = ask(Request(time, point), OnlineReply)
            _judge_step(time, reply, flow_cost)
            moves += reply.moves
        feasible_cost(self.model, moves, self._augmentation)

    def variations(self) -> Iterator[Self]:
        yield from (replace(self, instance=edit.instance()) for edit in edits(self.instance))
        yield replace(self, seed=0)

    def replies_agree(self, mistaken: Struct, seen: Struct) -> bool:
        """A mistake is either in the flow, and then it states the flow's cost, or in the moves."""
        assert isinstance(mistaken, OnlineReply) and isinstance(seen, OnlineReply)
        cost = mistaken.fractional_cost
        if cost is None:
            return mistaken.moves == seen.moves
        if seen.fractional_cost is None:
            return False
        return abs(seen.fractional_cost - cost) <= TOLERANCE * (cost + 1)

    def shown(self, replies: Sequence[Struct]) -> list[JsonObject]:
        return [to_json(reply) for reply in replies]

    @property
    def _augmentation(self) -> int:
        return rules.slots(len(self.model.classes), 1)

    def _flow_costs(self) -> Iterator[float]:
        instance = self.model
        flow = Flow(instance.classes) if instance.weights[-1] else None
        for point in instance.requests:
            if flow:
                flow.serve(point)
            yield flow.cost if flow else 0.0


def _judge_step(time: int, reply: OnlineReply, flow_cost: float) -> None:
    for move in reply.moves:
        require(move.time == time, "infeasible", f"time {time}: a move has the time {move.time}")
        message = f"time {time}: a move costs {move.weight}, though the optimum so far is 0"
        require(flow_cost > 0 or move.weight == 0, "wrong-answer", message)
    right, slack = Fraction(flow_cost), TOLERANCE * (flow_cost + 1)
    if (stated := reply.fractional_cost) is not None:
        message = f"time {time}: the fractional cost is {_decimal(stated)}, not {flow_cost:.10g}"
        require(abs(stated - right) <= slack, "wrong-answer", message)
    if (mean := reply.expected_cost) is not None:
        factor = rules.ROUNDING_FACTOR
        message = f"time {time}: the expected cost is {mean}, not 0 to {factor} × {flow_cost:.10g}"
        require(0 <= mean <= factor * (flow_cost + slack), "wrong-answer", message)


def _decimal(number: Fraction) -> str:
    return f"{Decimal(number.numerator) / number.denominator:.10g}"
