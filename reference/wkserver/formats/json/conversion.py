"""Between plain JSON values and any msgspec type, with exact numbers and errors that say where."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

import msgspec
from msgspec import inspect

from wkserver import limits
from wkserver.errors import InputError, LimitError, unknown_name
from wkserver.exact import RationalLike, rational
from wkserver.formats.json.documents import VERSION

__all__ = ["JsonObject", "from_json", "to_json"]

JsonObject = dict[str, object]
_Document = TypeVar("_Document")

_DIGITS = f"[1-9][0-9]{{0,{limits.RESULT_DIGITS - 1}}}"
_RESULT = re.compile(f"{_DIGITS}(/{_DIGITS})?")
_FAULT = re.compile(r"(?P<cause>.*?)(?: - at `\$\.?(?P<place>[^`]*)`)?", re.DOTALL)
_UNKNOWN = re.compile(r"Object contains unknown field `(.*)`", re.DOTALL)
_WORDING = {
    "Object missing required field": "missing key",
    "Expected `array` of length >= 1": "must not be empty",
    "Expected": "expected",
    "`int | str | null`": "a string, an integer or null",
    "`int | str`": "a string or an integer",
    "`int`": "an integer",
    "`str`": "a string",
    "`decimal`": "a decimal",
    "`float`": "a decimal",
    "`bool`": "true or false",
    "`array`": "a list",
    "`array | null`": "a list",
    "`object`": "an object",
    "`object | null`": "an object",
    "`null`": "null",
    "`": "'",
}


def to_json(document: msgspec.Struct) -> JsonObject:
    """A document as dictionaries and lists, with every `Fraction` a string."""
    data: JsonObject = msgspec.to_builtins(document, enc_hook=str)
    return data


def from_json(data: object, kind: type[_Document]) -> _Document:
    """Check parsed JSON against a document type. A newer version is refused first."""
    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"version {version} is newer than version {VERSION}, which wkserver reads")
    try:
        return msgspec.convert(data, kind, dec_hook=_read_rational)
    except msgspec.ValidationError as error:
        raise _explain(error, kind) from None


def _read_rational(_kind: type, value: object) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, int | str | float | Decimal | Fraction):
        raise InputError('expected a number such as 3, 0.1 or "7/2"')
    return _remembered_rational(value)


@lru_cache(maxsize=1024, typed=True)
def _remembered_rational(value: RationalLike) -> Fraction:
    """A long schedule repeats a few weights."""
    if isinstance(value, str) and _RESULT.fullmatch(value):
        return Fraction(value)
    return rational(value, "the value")


def _explain(error: msgspec.ValidationError, kind: type) -> InputError:
    fault = _FAULT.fullmatch(str(error))
    assert fault
    cause, place = fault["cause"], fault["place"] or ""
    if unknown := _UNKNOWN.fullmatch(cause):
        cause = str(unknown_name("key", unknown[1], _keys_at(place, kind)))
    elif not error.__cause__:
        for theirs, ours in _WORDING.items():
            cause = cause.replace(theirs, ours)
    category = LimitError if isinstance(error.__cause__, LimitError) else InputError
    return category(f"{place}: {cause}" if place else cause)


def _keys_at(place: str, kind: type) -> list[str]:
    """The keys that the object at a place such as `servers[0]` may have."""
    fields = _fields(inspect.type_info(kind))
    for key in re.findall(r"[^.]+", re.sub(r"\[.*?\]", "", place)):
        fields = _fields(fields[key])
    return list(fields)


def _fields(kind: inspect.Type) -> dict[str, inspect.Type]:
    match kind:
        case inspect.StructType(fields=fields):
            return {field.encode_name: field.type for field in fields}
        case (
            inspect.Metadata(type=inner)
            | inspect.CollectionType(item_type=inner)
            | inspect.DictType(value_type=inner)
        ):
            return _fields(inner)
        case inspect.UnionType(types=options):
            return {key: value for option in options for key, value in _fields(option).items()}
    return {}
