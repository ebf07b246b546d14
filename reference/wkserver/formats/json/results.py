"""A result as a line of JSON."""

from fractions import Fraction
from typing import TYPE_CHECKING

from wkserver.formats.json.conversion import JsonObject, to_json
from wkserver.formats.json.documents import VERSION, ResultDocument
from wkserver.formats.json.models import certificate_to_document, schedule_to_entries
from wkserver.instance import Instance

if TYPE_CHECKING:
    from wkserver.result import Result

__all__ = ["result_to_json"]


def result_to_json(
    result: "Result", instance: Instance, certificate_bound: Fraction | None = None
) -> JsonObject:
    """What `wkserver solve --json` writes.

    The certificate is long. It is written only if the bound that it shows is given, and that bound
    only if it falls short of the result's own.
    """
    dual = None if certificate_bound is None else result.certificate
    rounded = None if result.solution_certified is None else result.solution
    document = ResultDocument(
        version=VERSION,
        algorithm=result.algorithm,
        cost=result.cost,
        lower_bound=result.lower_bound,
        certified=result.certified,
        solution_cost=rounded.cost if rounded else None,
        solution_certified=result.solution_certified,
        expected_cost=result.expected_cost,
        fractional_cost=result.fractional_cost,
        seed=result.seed,
        servers_used={str(weight): count for weight, count in result.servers_used.items()},
        augmentation=result.augmentation,
        moves=None if result.schedule is None else schedule_to_entries(result.schedule),
        certificate_bound=None if certificate_bound == result.lower_bound else certificate_bound,
        certificate=None if dual is None else certificate_to_document(dual, instance),
    )
    return to_json(document)
