"""Instances, schedules, certificates and fractional solutions, to and from parsed JSON."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from wkserver.certificate import Certificate
from wkserver.display import counted
from wkserver.errors import InputError
from wkserver.exact import rational
from wkserver.formats.json.conversion import JsonObject, from_json, to_json
from wkserver.formats.json.documents import (
    CertificateDocument,
    FractionalDocument,
    InstanceDocument,
    MassEntry,
    MoveEntry,
    ScheduleDocument,
    ServerEntry,
)
from wkserver.formats.places import at
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance, Point, Server, ServerClass, as_point
from wkserver.schedule import Move, Schedule


def instance_to_json(instance: Instance) -> JsonObject:
    """The inverse of `instance_from_json`.

    >>> instance_to_json(Instance.of("2@0.5", "ab"))
    {'version': 1, 'servers': [{'weight': '1/2', 'count': 2}], 'requests': ['a', 'b']}
    """
    return to_json(instance_to_document(instance))


def instance_from_json(data: object) -> Instance:
    """An unknown key is an error that suggests the nearest known one."""
    return instance_from_document(from_json(data, InstanceDocument))


def instance_to_document(instance: Instance) -> InstanceDocument:
    """For a format that holds an instance within it."""
    servers = [entry for servers in instance.classes for entry in _server_entries(servers)]
    return InstanceDocument(servers=servers, requests=list(instance.requests))


def instance_from_document(document: InstanceDocument) -> Instance:
    """The inverse of `instance_to_document`."""
    servers = (Server(entry.weight, entry.count, entry.start) for entry in document.servers)
    return Instance.of(servers, document.requests)


def _server_entries(servers: ServerClass) -> Iterator[ServerEntry]:
    for start, together in groupby(servers.starts):
        yield ServerEntry(servers.weight, len(list(together)), start)
    if unplaced := servers.count - len(servers.starts):
        yield ServerEntry(servers.weight, unplaced)


def schedule_to_json(schedule: Schedule) -> JsonObject:
    """The moves, and their cost."""
    return to_json(ScheduleDocument(moves=schedule_to_entries(schedule), cost=schedule.cost))


def schedule_from_json(data: object) -> Schedule:
    """The moves alone: `answer_from_json` also gives the cost that is stated."""
    return schedule_from_entries(from_json(data, ScheduleDocument).moves)


def schedule_to_entries(schedule: Schedule) -> list[MoveEntry]:
    """For a format that holds moves within it."""
    return [MoveEntry(*move) for move in schedule.moves]


def schedule_from_entries(entries: Iterable[MoveEntry]) -> Schedule:
    """The inverse of `schedule_to_entries`."""
    return Schedule(tuple(map(_move, entries)))


def _move(entry: MoveEntry) -> Move:
    source = None if entry.source is None else as_point(entry.source)
    return Move(entry.time, entry.weight, source, as_point(entry.target))


def certificate_to_json(certificate: Certificate, instance: Instance) -> JsonObject:
    """The instance gives the weights by which the packing rows are keyed."""
    return to_json(certificate_to_document(certificate, instance))


def certificate_from_json(data: object, instance: Instance) -> Certificate:
    """Only its shape is held to the instance. What it shows is for a checker to say."""
    return certificate_from_document(from_json(data, CertificateDocument), instance)


def certificate_to_document(certificate: Certificate, instance: Instance) -> CertificateDocument:
    """For a format that holds a certificate within it."""
    rows = zip(instance.weights, certificate.packing, strict=True)
    return CertificateDocument(
        covering=list(certificate.covering),
        packing={str(weight): list(row) for weight, row in rows},
    )


def certificate_from_document(document: CertificateDocument, instance: Instance) -> Certificate:
    """The inverse of `certificate_to_document`."""
    with at("packing"):
        rows = {rational(key, "a key"): row for key, row in document.packing.items()}
        if len(rows) < len(document.packing) or rows.keys() != set(instance.weights):
            raise InputError(f"expected one row for each of the weights {_weights(instance)}")
    named = {"covering": document.covering} | {f"packing[{w}]": row for w, row in rows.items()}
    for name, row in named.items():
        if len(row) != len(instance.requests):
            requests = counted(len(instance.requests), "request(s)")
            raise InputError(f"{name}: its length is {len(row):,}, but the instance has {requests}")
    return Certificate(tuple(document.covering), tuple(tuple(rows[w]) for w in instance.weights))


def fractional_to_json(solution: FractionalSolution) -> JsonObject:
    """The changes of mass in order of time, and their cost."""
    return to_json(FractionalDocument(masses=fractional_to_entries(solution), cost=solution.cost))


def fractional_from_json(data: object, instance: Instance) -> FractionalSolution:
    """An infeasible solution is refused, and so is a stated cost that is wrong."""
    document = from_json(data, FractionalDocument)
    solution = fractional_from_entries(document.masses, instance)
    if document.cost not in (None, solution.cost):
        raise InputError(
            f"cost: it is stated as {document.cost}, but the masses cost {solution.cost}"
        )
    return solution


def fractional_to_entries(solution: FractionalSolution) -> list[MassEntry]:
    """For a format that holds masses within it."""
    weights = solution.instance.weights
    entries = (
        MassEntry(time, weights[j], point, mass)
        for j, point, steps in solution.profiles
        for time, mass in steps[1:]
    )
    return sorted(entries, key=attrgetter("time"))


def fractional_from_entries(entries: Iterable[MassEntry], instance: Instance) -> FractionalSolution:
    """The inverse of `fractional_to_entries`."""
    classes = {weight: j for j, weight in enumerate(instance.weights)}
    masses: defaultdict[tuple[int, Point], dict[int, Fraction]] = defaultdict(dict)
    for index, entry in enumerate(entries):
        if entry.weight not in classes:
            raise InputError(f"masses[{index}]: no server has weight {entry.weight}")
        changes = masses[classes[entry.weight], as_point(entry.point)]
        if entry.time in changes:
            raise InputError(f"masses[{index}]: that time, weight and point have a mass already")
        changes[entry.time] = entry.mass
    return FractionalSolution.of(instance, masses)


def _weights(instance: Instance) -> str:
    return ", ".join(map(str, instance.weights[:8])) + (", …" if instance.weights[8:] else "")
