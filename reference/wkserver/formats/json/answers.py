"""A schedule or a result line from anywhere, read for what it claims."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from wkserver.certificate import Certificate
from wkserver.errors import InputError
from wkserver.formats.json.conversion import from_json
from wkserver.formats.json.documents import AnswerDocument
from wkserver.formats.json.models import certificate_from_document, schedule_from_entries
from wkserver.formats.places import at
from wkserver.instance import Instance
from wkserver.schedule import Schedule

_Value = TypeVar("_Value")

_FLAGS = ("certified", "solution_certified")
"""When one of these is false, it claims nothing."""


@dataclass(frozen=True)
class Answer:
    """What a schedule file or a result line states. None of it has been checked."""

    schedule: Schedule | None
    cost: Fraction | None
    lower_bound: Fraction | None
    """What the certificate is said to show."""
    certificate: Certificate | None
    stated_bound: Fraction | None = None
    """The key `lower_bound`, which may say more than the certificate is said to show."""
    certified: bool = False
    algorithm: str | None = None
    augmentation: Fraction | None = None
    servers_used: Mapping[Fraction, int] | None = None
    claims: tuple[str, ...] = ()
    """Every key that claims something, whether or not it was understood."""


def answer_from_json(data: object, instance: Instance) -> Answer:
    """A schedule, or a line of `wkserver solve --json`. It needs moves or a certificate.

    Another program may use `algorithm`, `augmentation` or `servers_used` in a way of its own. Such
    a key is no error. It is among the `claims`, and its field is None.
    """
    document = from_json(data, AnswerDocument)
    assert isinstance(data, Mapping)
    if document.moves is None and document.certificate is None:
        raise InputError(
            "there is nothing to check: it has neither a key 'moves' nor a key 'certificate'"
        )
    with at("certificate"):
        dual = document.certificate
        certificate = None if dual is None else certificate_from_document(dual, instance)
    return Answer(
        schedule=None if document.moves is None else schedule_from_entries(document.moves),
        cost=document.cost,
        lower_bound=_said_of_the_certificate(document),
        certificate=certificate,
        stated_bound=document.lower_bound,
        certified=bool(document.certified),
        algorithm=_if_well_formed(data.get("algorithm"), str),
        augmentation=_if_well_formed(data.get("augmentation"), Fraction),
        servers_used=_servers_used(data.get("servers_used")),
        claims=tuple(key for key, value in data.items() if _claims_something(key, value)),
    )


def _said_of_the_certificate(document: AnswerDocument) -> Fraction | None:
    if document.certificate_bound is not None:
        return document.certificate_bound
    bounds = (document.lower_bound, document.cost if document.certified else None)
    return max((bound for bound in bounds if bound is not None), default=None)


def _claims_something(key: str, value: object) -> bool:
    if key in _FLAGS and value is False:
        return False
    return key != "version" and value is not None


def _if_well_formed(value: object, kind: type[_Value]) -> _Value | None:
    try:
        return from_json(value, kind)
    except InputError:
        return None


def _servers_used(value: object) -> dict[Fraction, int] | None:
    """The counts by weight, unless a key is no number or two keys are the same number."""
    counts = _if_well_formed(value, dict[str, int])
    if counts is None:
        return None
    by_weight = {}
    for key, count in counts.items():
        weight = _if_well_formed(key, Fraction)
        if weight is None or weight in by_weight:
            return None
        by_weight[weight] = count
    return by_weight
