"""Gives a loaded function the code that it has in another text of its file."""

import ast
import gc
import linecache
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType

from mutation.scope import ROOT
from wkserver_proofs.logic.memory import forget


def loaded_functions(files: Iterable[str]) -> dict[str, FunctionType]:
    """The files' functions by `file:name`, also those that a decorator or a property hides."""
    file_at = {str(ROOT / file): file for file in files}
    return {
        f"{file_at[found.__code__.co_filename]}:{found.__code__.co_qualname}": found
        for found in gc.get_objects()
        if type(found) is FunctionType
        and found.__code__.co_filename in file_at
        and "<" not in found.__code__.co_qualname
    }


def swap(functions: Iterable[FunctionType], source: str, *, defaults: bool = False) -> None:
    """Every module that has imported the functions sees the change, and so does the reader."""
    chosen = list(functions)
    name = f"<edited {chosen[0].__code__.co_filename}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    module = compile(source, name, "exec", dont_inherit=True)
    codes = {code.co_qualname: code for code in _definitions(module)}
    for function in chosen:
        function.__code__ = codes[function.__code__.co_qualname]
        if defaults:
            _set_defaults(function, source)
    forget()


def _definitions(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _definitions(constant)


def _set_defaults(function: FunctionType, source: str) -> None:
    def value(tree: ast.expr) -> object:
        return eval(ast.unparse(tree), function.__globals__)

    parameters = next(
        tree.args
        for tree in ast.walk(ast.parse(source))
        if isinstance(tree, ast.FunctionDef) and tree.lineno >= function.__code__.co_firstlineno
        if tree.name == function.__code__.co_name
    )
    by_keyword = zip(parameters.kwonlyargs, parameters.kw_defaults, strict=True)
    function.__defaults__ = tuple(map(value, parameters.defaults))
    function.__kwdefaults__ = {name.arg: value(tree) for name, tree in by_keyword if tree}
