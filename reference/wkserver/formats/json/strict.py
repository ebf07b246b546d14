"""JSON text to plain values, with nothing rounded and nothing dropped."""

import json
import re
from decimal import Decimal
from typing import NoReturn

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.exact import rational
from wkserver.formats.places import at, quoted

__all__ = ["parse_json"]

_TOKEN = re.compile(
    r'(?P<string>"(?:[^"\\]++|\\.)*+")(?P<colon>\s*:)?|(?P<open>[\[{])|(?P<close>[\]}])'
    r"|(?P<number>-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|-?Infinity|NaN)"
)


def parse_json(text: str) -> object:
    """Like `json.loads`, but decimals are exact, and NaN and repeated keys are refused.

    >>> parse_json('{"weight": 0.1}')
    {'weight': Decimal('0.1')}
    >>> parse_json('{"a": 1, "a": 2}')
    Traceback (most recent call last):
    wkserver.errors.InputError: line 1, column 10: the key 'a' appears twice
    """
    limits.require_at_most(limits.JSON_VALUES, sum(map(text.count, ",[{")), "values")
    try:
        value: object = json.loads(
            text,
            object_pairs_hook=_object,
            parse_int=_integer,
            parse_float=_decimal,
            parse_constant=_decimal,
        )
    except json.JSONDecodeError as error:
        _check_tokens(text[: error.pos])  # How deep the parser gets depends on Python's version.
        raise InputError(f"{_place(text, error.pos)}: not valid JSON: {_cause(error)}") from None
    except (InputError, RecursionError):
        _raise_first_fault(text)
    if _too_deep(value):
        _raise_first_fault(text)
    return value


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise InputError("a key appears twice")
    return members


def _integer(text: str) -> int:
    return int(text if len(text) <= limits.DIGITS else rational(text, "a number"))


def _decimal(text: str) -> Decimal | int:
    """As in JSON Schema, 2.0 is an integer."""
    number = rational(text, "a value")
    return number.numerator if number.denominator == 1 else Decimal(text)


def _too_deep(value: object) -> bool:
    level = [value]
    for _ in range(limits.NESTING):
        level = [
            child
            for parent in level
            if isinstance(parent, list | dict)
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if type(child) in (list, dict)
        ]
    return bool(level)


def _raise_first_fault(text: str) -> NoReturn:
    _check_tokens(text)
    raise LimitError("the brackets are nested too deeply")


def _check_tokens(text: str) -> None:
    """Go over the text again, slowly, as the standard parser tells its hooks no positions."""
    keys: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        try:
            _check_token(token, keys)
        except InputError:
            with at(_place(text, token.start())):
                raise


def _check_token(token: re.Match[str], keys: list[set[str]]) -> None:
    """`keys` holds those seen so far within each bracket that is still open."""
    if token["open"]:
        keys.append(set())
        limits.require_at_most(limits.NESTING, len(keys), "nested brackets")
    elif token["close"]:
        keys.pop()
    elif token["number"]:
        _decimal(token["number"])
    elif token["colon"]:
        key = json.loads(token["string"])
        if key in keys[-1]:
            raise InputError(f"the key {quoted(key)} appears twice")
        keys[-1].add(key)


def _place(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 80].strip()
    if not rest:
        return "the text ends too soon" if error.doc.strip() else "the text is empty"
    if error.msg == "Extra data":
        return "more follows the first value, but a file holds just one (solve -a picks one line)"
    if rest.startswith(("//", "/*", "#")):
        return "it allows no comments"
    if rest.startswith("```"):
        return "it is in a Markdown code fence; remove the lines of ```"
    if rest[0] in ",]}" and error.doc[: error.pos + 1].rstrip("]}").rstrip().endswith(","):
        return "there is a comma too many"
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{cause[0].lower()}{cause[1:]} at {quoted(rest.splitlines()[0])}"
