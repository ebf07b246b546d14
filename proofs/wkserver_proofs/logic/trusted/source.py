"""Finds the source of the code that runs, and the names that it changes."""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from types import CodeType

from wkserver_proofs.logic.memory import remembered
from wkserver_proofs.logic.trusted.python_types import Unsupported


@remembered
def source_of(code: CodeType) -> ast.FunctionDef:
    """The function's source, which must compile to the very code that runs."""
    try:
        text = "".join(inspect.findsource(code)[0])
    except OSError:
        raise Unsupported(f"the source of {code.co_name} cannot be found") from None
    compiled, definitions = _module(text, code.co_filename)
    tree = definitions.get(code.co_firstlineno)
    if code in compiled and tree and tree.name == code.co_name:
        return tree
    raise Unsupported(f"{code.co_name} is decorated, or its source has changed since it was loaded")


@cache
def _module(text: str, name: str) -> tuple[list[CodeType], dict[int, ast.FunctionDef]]:
    """All that a module's text compiles to, and its functions by their first lines."""
    module = ast.parse(text)
    compiled = list(_code_objects(compile(module, name, "exec", dont_inherit=True)))
    functions = (tree for tree in ast.walk(module) if isinstance(tree, ast.FunctionDef))
    return compiled, {tree.lineno: tree for tree in functions}


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


@cache
def lists_changed(tree: ast.AST) -> frozenset[str]:
    """The names of the lists that the code changes in place."""
    names = set()
    for part in ast.walk(tree):
        match part:
            case ast.Attribute(ast.Name(name), "append" | "extend"):
                names.add(name)
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                names.add(name)
    return frozenset(names)


@cache
def names_changed(tree: ast.AST) -> set[str]:
    """The names that the code assigns to, and those of the lists that it changes."""
    names = (part for part in ast.walk(tree) if isinstance(part, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)} | {*lists_changed(tree)}
