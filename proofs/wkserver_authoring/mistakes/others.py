"""Mistakes in the tasks `online`, `gap` and `vertex-cover`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from msgspec import Struct, structs

from wkserver.formats.json.documents import MoveEntry
from wkserver.formats.json.models import instance_to_document
from wkserver.instance import Instance, Point, Server
from wkserver.lower_bounds import Construction, gap
from wkserver.online import LeastRecentlyUsed
from wkserver_authoring.mistake import mistake, single, unplaced, with_classes
from wkserver_proofs.conformance.tasks.constructions import ConstructionReply, Gap, VertexCover
from wkserver_proofs.conformance.tasks.online import Online, OnlineReply, Ready


def _moving(case: Online, change: Callable[[MoveEntry], MoveEntry | None]) -> list[Struct]:
    """The moves of a plain online algorithm, changed. They are right as long as they are not."""
    instance = case.model
    plain = LeastRecentlyUsed(instance.classes if instance.weights[-1] else instance.classes[-1:])
    changed = ((change(MoveEntry(*move)) for move in plain.serve(v)) for v in instance.requests)
    return [Ready(), *(OnlineReply([move for move in moves if move]) for moves in changed)]


def _flowing(case: Online, instance: Instance, factor: Fraction = Fraction(1)) -> list[Struct]:
    """Right moves, with a multiple of the flow's cost on another instance."""
    costs = Online(instance_to_document(instance), case.seed).expected().fractional_costs or []
    ready, *replies = _moving(case, lambda move: move)
    pairs = zip(replies, costs, strict=True)
    return [ready, *(structs.replace(r, fractional_cost=factor * Fraction(c)) for r, c in pairs)]


@mistake(Online, "start-ignored", "the flow starts on dummy points only")
def online_start_ignored(case: Online) -> list[Struct]:
    return _flowing(case, unplaced(case.model))


@mistake(Online, "count-ignored", "each class of the flow has mass 1")
def online_count_ignored(case: Online) -> list[Struct]:
    return _flowing(case, single(case.model))


@mistake(Online, "unscaled", "the flow's cost is not multiplied by 2ℓ")
def online_unscaled(case: Online) -> list[Struct]:
    return _flowing(case, case.model, Fraction(1, 2 * len(case.model.classes)))


@mistake(Online, "lightest-only", "mass flows in the lightest class only")
def online_lightest_only(case: Online) -> list[Struct]:
    return _flowing(case, replace(case.model, classes=case.model.classes[-1:]))


@mistake(Online, "whole-weights", "the flow rounds weights up to integers")
def online_whole_weights(case: Online) -> list[Struct]:
    return _flowing(
        case, with_classes(case.model, lambda c: replace(c, weight=c.weight + -c.weight % 1))
    )


@mistake(Online, "zero-divides", "a weight of 0 is divided by")
def online_zero_divides(case: Online) -> list[Struct]:
    return _flowing(case, case.model, case.model.weights[-1] / case.model.weights[-1])


@mistake(Online, "too-many-servers", "each miss places a new server")
def online_too_many_servers(case: Online) -> list[Struct]:
    return _moving(case, lambda move: structs.replace(move, source=None))


@mistake(Online, "bypass", "a miss is served without a move once the servers are placed")
def online_bypass(case: Online) -> list[Struct]:
    return _moving(case, lambda move: None if move.source else move)


@mistake(Online, "moves-on-hit", "a server is placed for the first request, even if one is there")
def online_moves_on_hit(case: Online) -> list[Struct]:
    replies, weight = _moving(case, lambda move: move), case.model.weights[-1]
    if replies[1:2] == [OnlineReply([])]:
        replies[1] = OnlineReply([MoveEntry(1, weight, None, case.model.requests[0])])
    return replies


def _built(servers: Iterable[Server], requests: Iterable[Point], limit: int) -> ConstructionReply:
    return ConstructionReply(instance_to_document(Instance.of(servers, islice(requests, limit))))


def _gap(case: Gap, change: Callable[[Construction], Construction]) -> ConstructionReply:
    built = change(gap(case.classes, case.ratio, case.base, points=case.points))
    return _built(map(Server, built.weights, built.counts), built.requests(), case.limit)


@mistake(Gap, "printed-repetitions", "depth r repeats M^r times, as printed, in place of M")
def gap_printed_repetitions(case: Gap) -> ConstructionReply:
    printed = gap(case.classes, case.ratio, case.base, points=case.points, printed=True)
    return _gap(case, lambda _: printed)


@mistake(Gap, "weights-reversed", "the largest class is the lightest")
def gap_weights_reversed(case: Gap) -> ConstructionReply:
    return _gap(case, lambda built: replace(built, weights=built.weights[::-1]))


@mistake(Gap, "fewest-points", "the number of points is ignored")
def gap_fewest_points(case: Gap) -> ConstructionReply:
    return _gap(case, lambda _: gap(case.classes, case.ratio, case.base))


def _reduction(case: VertexCover, phase: int, rounds: int) -> ConstructionReply:
    requests = [v for edge in case.edges for v in (edge * phase)[:phase]] * rounds
    return _built([Server(case.weight, case.cover), Server(1)], requests, case.limit)


@mistake(VertexCover, "short-phases", "a phase has W requests, in place of W pairs")
def vertex_cover_short_phases(case: VertexCover) -> ConstructionReply:
    return _reduction(case, case.weight, case.weight)


@mistake(VertexCover, "one-round", "the phases are gone through once, in place of W times")
def vertex_cover_one_round(case: VertexCover) -> ConstructionReply:
    return _reduction(case, 2 * case.weight, 1)
