"""Runs edited source in place of a function's own, so that the reader of source sees the edit."""

import inspect
import linecache
from contextlib import contextmanager
from itertools import count
from types import CodeType

from wkserver_proofs.logic.memory import forget

_numbers = count()


def _find(code, qualified_name):
    if code.co_qualname == qualified_name:
        return code
    inner = (_find(c, qualified_name) for c in code.co_consts if isinstance(c, CodeType))
    return next(filter(None, inner), None)


@contextmanager
def running(function, module_source):
    """Give the function the code that it has in this text of its module."""
    name = f"<edit {next(_numbers)}>"
    linecache.cache[name] = (len(module_source), None, module_source.splitlines(True), name)
    original = function.__code__
    function.__code__ = _find(compile(module_source, name, "exec"), original.co_qualname)
    forget()
    try:
        yield
    finally:
        function.__code__ = original
        forget()


def replaced(function, right, wrong):
    """Run the function with one piece of its text replaced."""
    own = inspect.getsource(function)
    assert own.count(right) == 1
    whole = inspect.getsource(inspect.getmodule(function))
    return running(function, whole.replace(own, own.replace(right, wrong)))
