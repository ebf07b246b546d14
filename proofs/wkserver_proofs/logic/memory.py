"""What is worked out once from the source of the algorithms, and can be forgotten if it changes."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_memories: list[Callable[[], None]] = []


def remembered(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Keep the function's results, by its arguments, until `forget` is called."""
    memory = lru_cache(maxsize=None, typed=True)(function)
    _memories.append(memory.cache_clear)
    recall: Callable[..., _Value] = memory
    return wraps(function)(recall)


def forget() -> None:
    """Have every function read, and every lemma proved, afresh. Call it after reloading code."""
    for clear in _memories:
        clear()
