"""Mistakes in the task `sharp`."""

from collections.abc import Iterable

from msgspec.structs import replace

from wkserver import offline, solve
from wkserver.formats.json.documents import MoveEntry
from wkserver.formats.json.models import schedule_to_entries
from wkserver.schedule import Schedule
from wkserver_authoring.mistake import mistake
from wkserver_proofs.conformance.tasks.offline import RoundingReply
from wkserver_proofs.conformance.tasks.sharp import Sharp


def _reply(schedule: Schedule) -> RoundingReply:
    return RoundingReply(schedule_to_entries(schedule))


def _moves(case: Sharp) -> Iterable[MoveEntry]:
    return schedule_to_entries(offline.round_sharply(case.solution, case.copies).schedule)


@mistake(Sharp, "no-stage-two", "every stay of a copy gets a server")
def sharp_no_stage_two(case: Sharp) -> RoundingReply:
    stays = offline.round_sharply(case.solution, case.copies).stays
    return _reply(offline.schedule_stays(case.model, stays))


@mistake(Sharp, "least-recently-used", "the least recently used server moves, whatever x is")
def sharp_least_recently_used(case: Sharp) -> RoundingReply:
    return _reply(solve(case.model.augmented(case.copies), "lru").schedule or Schedule())


@mistake(Sharp, "too-many-servers", "each move places a new server")
def sharp_too_many_servers(case: Sharp) -> RoundingReply:
    return RoundingReply([replace(move, source=None) for move in _moves(case)])


@mistake(Sharp, "start-ignored", "servers are placed on the start points, at a cost")
def sharp_start_ignored(case: Sharp) -> RoundingReply:
    placed = [MoveEntry(1, c.weight, None, v) for c in case.model.classes for v in c.start_points]
    return RoundingReply([*placed, *_moves(case)])
