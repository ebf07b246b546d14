from collections.abc import Callable
from typing import Literal, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

def njit(
    function: Callable[_Arguments, _Answer],
    /,
    *,
    nogil: bool = False,
    error_model: Literal["python", "numpy"] = "python",
    cache: bool = False,
) -> Callable[_Arguments, _Answer]: ...
