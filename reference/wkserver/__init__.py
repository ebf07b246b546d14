"""Weighted k-server on the uniform metric, after Gupta, Kumar and Panigrahi.

>>> import wkserver
>>> instance = wkserver.Instance.of("1@10,1@1", "ab" * 20)
>>> wkserver.solve(instance, "optimum").cost
Fraction(11, 1)

The public names are those in `__all__`, here and in each subpackage.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from wkserver import moved

if TYPE_CHECKING:
    from wkserver.algorithms import ALGORITHMS, compare, solve
    from wkserver.certificate import Certificate
    from wkserver.errors import InputError, LimitError, UndecidedError, WkserverError
    from wkserver.explanation import explain
    from wkserver.fractional import FractionalSolution
    from wkserver.instance import Instance, Server, ServerClass
    from wkserver.positions import schedule_of
    from wkserver.result import Result
    from wkserver.schedule import Move, Schedule
    from wkserver.steps import result_of

__all__ = [
    "ALGORITHMS",
    "Certificate",
    "FractionalSolution",
    "InputError",
    "Instance",
    "LimitError",
    "Move",
    "Result",
    "Schedule",
    "Server",
    "ServerClass",
    "UndecidedError",
    "WkserverError",
    "compare",
    "explain",
    "result_of",
    "schedule_of",
    "solve",
]

moved.install()

_LIGHTEST_FIRST = (
    "errors steps instance schedule positions fractional certificate result algorithms explanation"
)


def __getattr__(name: str) -> object:
    """Import on first use, so that reading a file or asking for help does not wait for NumPy."""
    if name in __all__:
        for module in (import_module(f"{__name__}.{m}") for m in _LIGHTEST_FIRST.split()):
            if name in module.__all__:
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
