"""Print each public name of the given modules in whose type `mypy --strict` sees `Any`.

It follows the types into wkserver's own classes, since a user reaches their members too.
"""

import os
import re
import sys

from mypy import build
from mypy.main import process_options
from mypy.nodes import Decorator, OverloadedFuncDef, TypeAlias, TypeInfo

# A user need not have the stubs that the maintainers install, and so sees these as Any.
WITHOUT_STUBS = ("scipy", "distributed")
OUR_NAME = re.compile(r"\bwkserver\w*(?:\.\w+)+")


def analysed(modules):
    program = "\n".join(f"import {module}" for module in modules)
    flags = ["--strict", "--config-file=", f"--cache-dir={os.devnull}", "-c", program]
    sources, options = process_options(flags)
    for library in WITHOUT_STUBS:
        options.per_module_options[f"{library}.*"] = {"follow_imports": "skip"}
        options.per_module_options[f"{library}.*"]["follow_imports_for_stubs"] = True
    result = build.build(sources, options)
    for error in result.errors:
        print(error)
    return result.files


def types_of(name, node):
    """The name and the type of a definition, or of each public member of a class."""
    if isinstance(node, TypeInfo):
        bases = [str(base) for base in node.bases if not node.is_named_tuple]
        yield name, "Any" if node.fallback_to_any else ", ".join(bases)
        for member, symbol in node.names.items():
            if not member.startswith("_") or member in ("__init__", "__call__", "__getitem__"):
                yield from types_of(f"{name}.{member}", symbol.node)
        if node.typeddict_type:
            yield name, str(node.typeddict_type)
    elif isinstance(node, OverloadedFuncDef):
        for item in node.items:
            yield from types_of(name, item)
    elif isinstance(node, TypeAlias):
        yield name, str(node.target)
    elif isinstance(node, Decorator):
        yield name, str(node.var.type or "Any")
    elif hasattr(node, "type"):
        yield name, str(node.type or "Any")


def main(modules):
    files = analysed(modules)
    waiting = [
        f"{module}.{name}"
        for module in modules
        for name, symbol in files[module].names.items()
        if symbol.module_public and not name.startswith("_")
    ]
    for name in waiting:
        module, _, own = name.rpartition(".")
        if module in files and own in files[module].names:
            for member, text in types_of(name, files[module].names[own].node):
                if re.search(r"\bAny\b", text):
                    print(f"{member}: {text}")
                waiting += [n for n in dict.fromkeys(OUR_NAME.findall(text)) if n not in waiting]
    print(f"{len(waiting)} names, from {files[modules[0]].path}")


if __name__ == "__main__":
    main(sys.argv[1:])
