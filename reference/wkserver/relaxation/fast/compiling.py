"""The one place that imports Numba."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from numba import njit

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")


def compiled(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Compile a function at its first call. Other threads go on while it runs.

    Numba keeps the machine code beside the source, or else in the user's cache folder. If it can
    write to neither, each process compiles for itself. It renews the code only when the function's
    own file changes, so a compiled function must call none from another file.
    """
    try:
        return njit(function, nogil=True, error_model="numpy", cache=True)
    except RuntimeError:
        return njit(function, nogil=True, error_model="numpy", cache=False)
