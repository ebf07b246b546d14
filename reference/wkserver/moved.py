"""Released import paths keep working after a module is moved or split, or a name is changed.

`MOVED` lists, for each old module of the three packages, the modules that now define its names.
The old module may be gone, or may stay and have lost some names. Nothing is imported until an old
name is asked for. A pickle names a class by its module, so old pickles load too.

Type checkers do not see the old paths, which keeps them out of this project's own source.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import NamedTuple


class Renamed(NamedTuple):
    """What was called `old` is now called `new`, in `module`."""

    old: str
    module: str
    new: str


# In alphabetical order. A name is looked for among the renamings, and then in each module in turn.
MOVED: dict[str, list[str | Renamed]] = {
    # wkserver
    "wkserver.paging": ["wkserver.fast.paging"],
    # wkserver.formats
    "wkserver.formats.conversion": ["wkserver.formats.json.conversion"],
    "wkserver.formats.documents": ["wkserver.formats.json.documents"],
    "wkserver.formats.files": ["wkserver.formats.json.files"],
    "wkserver.formats.headings": ["wkserver.formats.traces.headings"],
    "wkserver.formats.layout": ["wkserver.formats.traces.released"],
    "wkserver.formats.models": ["wkserver.formats.json.models", "wkserver.formats.json.answers"],
    "wkserver.formats.output": ["wkserver.formats.streams.output", "wkserver.formats.json.files"],
    "wkserver.formats.records": ["wkserver.formats.traces.records"],
    "wkserver.formats.results": ["wkserver.formats.json.results"],
    "wkserver.formats.rows": [
        "wkserver.formats.traces.released",
        "wkserver.formats.traces.rows",
        "wkserver.formats.report",
    ],
    "wkserver.formats.source": ["wkserver.formats.streams.source"],
    "wkserver.formats.strict_json": ["wkserver.formats.json.strict"],
    "wkserver.formats.text": ["wkserver.formats.streams.text"],
    "wkserver.formats.text_keys": ["wkserver.formats.traces.released"],
    "wkserver.formats.traces": [
        "wkserver.formats.traces.reading",
        Renamed("Report", "wkserver.formats.report", "FileReport"),
    ],
    # wkserver.lower_bounds
    "wkserver.lower_bounds.gap": ["wkserver.lower_bounds.algorithm_one"],
    # wkserver.offline
    "wkserver.offline.rounding": ["wkserver.offline.fast.rounding"],
    "wkserver.offline.scaling": ["wkserver.offline.fast.scaling"],
    "wkserver.offline.stage_one": ["wkserver.offline.fast.stage_one"],
    "wkserver.offline.stage_two": ["wkserver.offline.fast.stage_two"],
    "wkserver.offline.stays": ["wkserver.offline.fast.assignment", "wkserver.offline.fast.stays"],
    # wkserver.online
    "wkserver.online.algorithm": ["wkserver.online.fast.algorithm"],
    "wkserver.online.flow": ["wkserver.online.fast.flow"],
    "wkserver.online.paging_rounding": ["wkserver.online.fast.paging_rounding"],
    "wkserver.online.plain_flow": ["wkserver.online.integration"],
    "wkserver.online.reservoir": ["wkserver.online.fast.reservoir"],
    # wkserver.optimum
    "wkserver.optimum.dynamic_program": ["wkserver.optimum.fast.dynamic_program"],
    "wkserver.optimum.work_function": ["wkserver.optimum.fast.work_function"],
    # wkserver.relaxation
    "wkserver.relaxation.highs": ["wkserver.solvers.highs", "wkserver.solvers.matrix"],
    "wkserver.relaxation.isolation": ["wkserver.solvers.process"],
    "wkserver.relaxation.printed": ["wkserver.relaxation.programs"],
    "wkserver.relaxation.refinement": ["wkserver.solvers.refinement"],
    "wkserver.relaxation.solution": ["wkserver.relaxation.windows"],
    # wkserver_cli
    # wkserver_proofs
    "wkserver_proofs.checkers.optimality": ["wkserver_proofs.checkers.cheaper"],
    "wkserver_proofs.conformance.authoring": ["wkserver_authoring"],
    "wkserver_proofs.conformance.authoring.cases": ["wkserver_authoring.cases"],
    "wkserver_proofs.conformance.authoring.confirmation": ["wkserver_authoring.confirmation"],
    "wkserver_proofs.conformance.authoring.exact_mistakes": ["wkserver_authoring.mistakes.exact"],
    "wkserver_proofs.conformance.authoring.mistake": ["wkserver_authoring.mistake"],
    "wkserver_proofs.conformance.authoring.other_mistakes": ["wkserver_authoring.mistakes.others"],
    "wkserver_proofs.conformance.authoring.stage_mistakes": ["wkserver_authoring.mistakes.stages"],
    "wkserver_proofs.conformance.runner": [
        Renamed("Report", "wkserver_proofs.conformance.reports", "ConformanceReport")
    ],
    "wkserver_proofs.conformance.shrinking": [
        Renamed("Witness", "wkserver_proofs.conformance.shrinking", "Reproduction")
    ],
    "wkserver_proofs.hunting.campaign": [
        Renamed("Finding", "wkserver_proofs.hunting.campaign", "HuntResult")
    ],
    "wkserver_proofs.hunting.case": [
        Renamed("Outcome", "wkserver_proofs.hunting.case", "BatchResult")
    ],
}


def install() -> None:
    """Let `import` find the old paths. Importing any of the three packages calls this."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Forwarding(ModuleType):
    """A module that looks up in `MOVED` the names that it does not have."""

    def __getattr__(self, name: str) -> object:
        if name == "__all__" and self.__name__ in MOVED:
            return _exported(self)
        if not name.startswith("_"):
            submodule = f"{self.__name__}.{name}"
            if "__path__" in vars(self) and (submodule in sys.modules or find_spec(submodule)):
                return import_module(submodule)
            places = MOVED.get(self.__name__, [])
            for place in places:
                if isinstance(place, Renamed) and place.old == name:
                    return getattr(import_module(place.module), place.new)
            for place in places:
                if isinstance(place, str) and name in vars(import_module(place)):
                    return getattr(import_module(place), name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        # Importing an old submodule must not hide a function of the package that has its name.
        is_old_submodule = isinstance(value, _Forwarding) and "__file__" not in vars(value)
        if not (is_old_submodule and name in vars(self)):
            super().__setattr__(name, value)


def _exported(module: ModuleType) -> list[str]:
    """What `from module import *` gives, when the module has no `__all__` of its own."""
    names = set(vars(module))
    for place in MOVED[module.__name__]:
        names.update([place.old] if isinstance(place, Renamed) else vars(import_module(place)))
    return sorted(name for name in names if not name.startswith("_"))


class _StayingLoader(SourceFileLoader):
    """Runs a module's file as usual, in a module that forwards."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarding(spec.name)


class _Finder:
    """Finds the modules in `MOVED` and the packages that hold them, and leaves all others alone."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        holds_moved = any(old.startswith(f"{name}.") for old in MOVED)
        if path is None or not (name in MOVED or holds_moved):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # No file, or a folder left with only its caches.
            return ModuleSpec(name, _GoneLoader(name, path=""), is_package=holds_moved)
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _StayingLoader(name, spec.loader.path)
        return spec


class _GoneLoader(_StayingLoader):
    """Makes a module that has no file any more, and only forwards."""

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run."""
