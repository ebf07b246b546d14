"""What `compare` returns."""

from collections.abc import Mapping
from typing import NamedTuple, SupportsIndex, overload

from wkserver.display import fleet, html_table, printable
from wkserver.result import Result, describe_cost

_HEADERS = ("algorithm", "cost", "servers used")


class Comparison(NamedTuple):
    """The results, and for each algorithm that was left out, the reason.

    It is a pair, and an algorithm's name also picks that algorithm's result.

    >>> from wkserver import Instance, compare
    >>> comparison = compare(Instance.of("1@10,1@1", "abab"), ["optimum", "lru"])
    >>> print(comparison["lru"].cost)
    11
    >>> results, left_out = comparison
    >>> [result.algorithm for result in results]
    ['optimum', 'lru']
    """

    results: tuple[Result, ...]
    left_out: Mapping[str, str]

    @overload
    def __getitem__(self, key: str, /) -> Result: ...
    @overload
    def __getitem__(self, key: SupportsIndex, /) -> "_Field": ...
    @overload
    def __getitem__(self, key: "slice[object, object, object]", /) -> "tuple[_Field, ...]": ...
    def __getitem__(self, key: str | SupportsIndex | slice, /) -> object:
        if isinstance(key, str):
            return self.result(key)
        return (self.results, self.left_out)[key]

    def __contains__(self, key: object, /) -> bool:
        if isinstance(key, str):
            return any(result.algorithm == key for result in self.results)
        return key in (self.results, self.left_out)

    def result(self, algorithm: str) -> Result:
        """One algorithm's result. If it has none, a `KeyError` says why.

        This is `comparison[algorithm]`, in a form that type checkers understand on a tuple.
        """
        for result in self.results:
            if result.algorithm == algorithm:
                return result
        if algorithm in self.left_out:
            raise KeyError(f"{algorithm} was left out: {self.left_out[algorithm]}")
        compared = ", ".join(result.algorithm for result in self.results)
        raise KeyError(f"{algorithm} is not among the algorithms compared: {compared}")

    def __repr__(self) -> str:
        rows = [_HEADERS, *map(_row, self.results)]
        name_width = max(len(name) for name, _, _ in rows)
        cost_width = max(len(cost) for _, cost, _ in rows)
        lines = [f"{name:{name_width}}  {cost:{cost_width}}  {used}" for name, cost, used in rows]
        lines += [f"left out {name}: {reason}" for name, reason in self.left_out.items()]
        return "\n".join(map(printable, lines))

    def _repr_html_(self) -> str:
        left_out = [(name, f"left out: {reason}", "") for name, reason in self.left_out.items()]
        return html_table("Comparison", _HEADERS, [*map(_row, self.results), *left_out])


def _row(result: Result) -> tuple[str, str, str]:
    return result.algorithm, describe_cost(result), fleet(result.servers_used)


_Field = tuple[Result, ...] | Mapping[str, str]
