"""The names in printed formulas. Two different things never get one name: one gets a prime."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from wkserver_proofs.logic.shapes import bound_variables
from wkserver_proofs.logic.trusted.binders import canonical, parameter_of
from wkserver_proofs.logic.trusted.sorts import Sort
from wkserver_proofs.logic.trusted.terms import Op, Symbol, Term

Names = tuple[str, ...]
"""The names of the bound variables, from the nearest λ outwards."""

_BUILT_IN = ("true", "false", "min", "max", "len", "store", "list", "optional")


class Entry(NamedTuple):
    """An abbreviation at its first `use`, and the bound variables there that it `depends_on`."""

    text: str
    use: Term
    names: Names
    depends_on: list[str]


class Glossary:
    """Gives out names, and lists the `entries` that need a definition."""

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {name: name for name in _BUILT_IN}
        self.entries: list[Entry] = []

    def name(self, thing: Hashable, wanted: str, names: Names = ()) -> str:
        """The thing's name. A new one is neither another thing's, nor a bound variable's."""
        if thing not in self._names:
            while wanted in names or wanted in self._names.values():
                wanted += "′"
            self._names[thing] = wanted
        return self._names[thing]

    def fresh(self, function: Term, names: Names, whole: Term | None = None) -> str:
        """A name for a λ's variable that hides nothing in it, or in the `whole` term around it."""
        whole = function if whole is None else whole
        taken = {*names, *(self._names.get(symbol, symbol.name) for symbol in whole.free)}
        taken.update(entry.text for entry in self.entries if entry.use.tag in _words_in(whole))
        name = parameter_of(function).name
        while name in taken:
            name += "′"
        return name

    def abbreviation(
        self, wanted: str, use: Term, hidden: Sequence[Term], names: Names
    ) -> tuple[str, list[str]]:
        """A name for the `hidden` parts of a term, and the bound variables that those use."""
        used = sorted(frozenset[int]().union(*map(bound_variables, hidden)), reverse=True)
        depends_on = [names[index] for index in used]
        key = (wanted, tuple(used), *(id(canonical(part)) for part in hidden))
        if key not in self._names:
            needed = tuple(name if index in used else "" for index, name in enumerate(names))
            self.entries.append(Entry(self.name(key, wanted, names), use, needed, depends_on))
        return self._names[key], depends_on

    def declarations(self, symbols: Iterable[Symbol]) -> list[str]:
        """The symbols with their sorts, as in "n, T: Int" and "W: Int → Real"."""
        by_sort: dict[str, list[str]] = {}
        for symbol in sorted(symbols, key=lambda symbol: symbol.name):
            domain = " × ".join(map(_sort, symbol.domain))
            sort = f"{domain} → {_sort(symbol.sort)}" if domain else _sort(symbol.sort)
            by_sort.setdefault(sort, []).append(self.name(symbol, symbol.name))
        in_order = sorted(by_sort, key=lambda sort: (len(sort), sort))
        return [f"{', '.join(sorted(by_sort[sort]))}: {sort}" for sort in in_order]


def applied(head: str, arguments: list[str]) -> str:
    """A function's name with its arguments, if it has any."""
    return f"{head}({', '.join(arguments)})" if arguments else head


@cache
def _words_in(term: Term) -> frozenset[Hashable]:
    """The words that are printed within reach of the bound variables around the term."""
    if term.op is not Op.NAMED:
        return frozenset[Hashable]().union(*map(_words_in, term.args))
    within_reach = term.args if term.args[0].loose else term.args[1:]
    return frozenset([term.tag]).union(*map(_words_in, within_reach))


def _sort(sort: Sort) -> str:
    if sort.record_type is list:
        return f"list of {_sort(sort.fields[1][1].element or sort)}"
    if sort.record_type is type(None):
        return f"optional {_sort(sort.fields[1][1])}"
    return sort.name
