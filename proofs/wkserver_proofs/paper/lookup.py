"""From a number of the paper, however it is spelled, to the ids of its claims."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from wkserver.errors import InputError
from wkserver_proofs.paper.numbers import NUMBERS, Number

_KINDS = {
    "algorithm": ("algorithm", "alg"),
    "claim": ("claim",),
    "eq": ("equation", "eqn", "eq", "inequality", "constraint"),
    "lemma": ("lemma", "lem"),
    "theorem": ("theorem", "thm"),
}
_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words}
_SPELLING = re.compile(
    rf"(?P<kind>{'|'.join(_KIND_OF)})?[-._ ]*"
    r"(?P<bracket>\()?(?P<figure>\d+(\.\d+)?|lp[-_ ]?[2v]?)\)?"
    r"[-._ ]*\(?(?P<part>[ivx]+)?\)?[.,:]?"
)
_WHERE_TO_LOOK = "`wkserver verify --list` shows every number of the paper and every id."


def _parse(text: str) -> tuple[str | None, str] | None:
    """The kind, if the text tells it, and the rest: ("lemma", "4.2-iii") or (None, "19")."""
    found = _SPELLING.fullmatch(unicodedata.normalize("NFKC", text).strip().lower())
    if not found:
        return None
    figure = re.sub("[-_ ]", "", found["figure"])
    is_equation = found["bracket"] and "." not in figure
    kind = _KIND_OF.get(found["kind"], "eq" if is_equation else None)
    return kind, f"{figure}-{found['part']}" if found["part"] else figure


_BY_NAME = {name: number for number in NUMBERS if (name := _parse(number.label))}


def name_of(number: Number) -> str:
    """The number in the style of an id, such as `lemma-4.2-iii` or `eq-19`."""
    return next(f"{kind}-{rest}" for (kind, rest), own in _BY_NAME.items() if own == number)


def claims_of(number: Number, ids: Collection[str]) -> list[str]:
    """Those of the ids that belong to the number. Readings as printed come last."""
    begins_with_it = re.compile(rf"{re.escape(name_of(number))}($|[-:])")
    chosen = [name for name in ids if begins_with_it.match(name) or name in number.claims]
    return sorted(chosen, key=lambda name: name.endswith(":printed"))


def find_number(text: str, ids: Collection[str]) -> Number:
    """The number that the text names. The error for any other text suggests numbers and ids.

    >>> [find_number(text, ()).label for text in ("lemma 4.2 (iii)", "4.2", "eq. 19", "alg-2")]
    ['Lemma 4.2(iii)', 'Lemma 4.2', '(19)', 'Algorithm 2']
    """
    spelled = _parse(text)
    if spelled is None:
        nearest = get_close_matches(text.lower(), ids, n=3, cutoff=0.5)
        raise _error(f"unknown claim {text[:60]!r}", nearest)
    kind, rest = spelled
    alike = {own_kind: number for (own_kind, own), number in _BY_NAME.items() if own == rest}
    if kind in alike:
        return alike[kind]
    if kind is None and len(alike) == 1:
        return next(iter(alike.values()))
    if kind is None and alike:
        labels = [number.label for number in alike.values()]
        raise _error(f"the paper has more than one {text.strip()!r}", labels)
    nearest = _neighbours(kind, rest) or get_close_matches(text.lower(), ids, n=3, cutoff=0.8)
    raise _error(f"the paper has nothing numbered {text[:60]!r}", nearest)


def _neighbours(kind: str | None, rest: str) -> list[str]:
    """The labels of the algorithms, of what has the same figure, or of the section's results."""
    if kind == "algorithm":
        return [n.label for (own_kind, _), n in _BY_NAME.items() if own_kind == kind]
    figure = rest.partition("-")[0]
    parts = [n.label for (_, own), n in _BY_NAME.items() if own.partition("-")[0] == figure]
    if parts:
        return parts
    section, dot, _ = figure.partition(".")
    in_section = re.compile(rf"{section}\.\d+")
    return [n.label for (_, own), n in _BY_NAME.items() if dot and in_section.fullmatch(own)]


def _error(problem: str, nearest: list[str]) -> InputError:
    hint = f"; did you mean {' or '.join(nearest)}?" if nearest else "."
    return InputError(f"{problem}{hint} {_WHERE_TO_LOOK}")


def rejoined(words: Iterable[str]) -> list[str]:
    """The words of a command line, with each number that the shell has split in one piece again.

    >>> rejoined(["Lemma", "4.2", "(iii)", "eq-18", "5.1"])
    ['Lemma 4.2 (iii)', 'eq-18', '5.1']
    """
    names: list[str] = []
    for word in words:
        are_two_numbers = names and _parse(names[-1]) and _parse(word)
        if names and not are_two_numbers and _parse(f"{names[-1]} {word}"):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names
