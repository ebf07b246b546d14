"""An online algorithm of one's own: a class, or its name as FILE.py:NAME or MODULE:NAME."""

import hashlib
import inspect
import os
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Protocol, cast

from wkserver.errors import InputError, unknown_name
from wkserver.instance import ServerClass
from wkserver.online.interface import OnlineAlgorithm


class SeededBuilder(Protocol):
    """What makes a randomized online algorithm."""

    def __call__(self, classes: tuple[ServerClass, ...], /, *, seed: int) -> OnlineAlgorithm: ...


_PlainBuilder = Callable[[tuple[ServerClass, ...]], OnlineAlgorithm]
Builder = _PlainBuilder | SeededBuilder
"""A class, or any function, that makes an online algorithm from the classes of servers."""

_NOT_THEIRS = ("<frozen", inspect.getfile(import_module), f"{Path(__file__).parents[1]}{os.sep}")
"""How the names of files begin in which no mistake of the user's is to be looked for."""


@dataclass(frozen=True)
class OwnAlgorithm:
    """What builds the algorithm, and its name in results. It can be sent to another process."""

    name: str
    builder: Builder = field(hash=False)
    file: "_File | None" = None

    @cached_property
    def takes_seed(self) -> bool:
        """Whether the builder has a parameter `seed`, which marks a randomized algorithm."""
        try:
            parameters = inspect.signature(self.builder).parameters
        except ValueError:  # A built-in type shows no signature.
            return False
        return "seed" in parameters and "seed" not in getattr(self.builder, "keywords", ())

    def build(self, classes: Sequence[ServerClass], seed: int) -> OnlineAlgorithm:
        """A fresh algorithm. Whatever goes wrong in the user's code raises `InputError`."""
        try:
            if self.takes_seed:
                built = cast(SeededBuilder, self.builder)(tuple(classes), seed=seed)
            else:
                built = cast(_PlainBuilder, self.builder)(tuple(classes))
        except (Exception, SystemExit) as error:
            raise self.failure("could not be built as NAME(classes)", error) from error
        if not callable(getattr(built, "serve", None)):
            raise InputError(f"{self.name} has no method serve(point)")
        return built

    def failure(self, when: str, error: BaseException) -> InputError:
        """The error that reports an exception of the user's code, with its line."""
        home = self.file.path if self.file else _home(self.builder)
        return InputError(f"{self.name} {when}: {_describe(error, home)}")

    def source(self) -> bytes:
        """The text of its file or its definition. It is empty where Python has kept none."""
        if self.file:
            return self.file.source
        try:
            return inspect.getsource(_unwrapped(self.builder)).encode()
        except (OSError, TypeError):
            return b""

    def __reduce__(self) -> tuple[Callable[..., "OwnAlgorithm"], tuple[object, ...]]:
        """A worker gets the code itself, as it may be unable to import it."""
        if self.file:
            return _from_file, (self.name, self.file)
        return _unpacked, (self.name, self._packed)

    @cached_property
    def _packed(self) -> bytes:
        import cloudpickle

        module = inspect.getmodule(_unwrapped(self.builder))
        hidden = None if module is None or _can_be_imported(module) else module
        try:
            if hidden:
                cloudpickle.register_pickle_by_value(hidden)
            return cloudpickle.dumps(self.builder)
        except Exception as error:
            raise self.failure("cannot be sent to a worker", error) from error
        finally:
            if hidden:
                cloudpickle.unregister_pickle_by_value(hidden)


@dataclass(frozen=True)
class _File:
    """A Python file, as it was when it was read."""

    path: str
    source: bytes


def own_algorithm(algorithm: object) -> OwnAlgorithm:
    """Take a class or another builder, or load one that is named FILE.py:NAME or MODULE:NAME.

    Loading runs the file, as an import would. What cannot be loaded raises `InputError`.

    >>> own_algorithm("wkserver.online:Memoryless").takes_seed
    True
    """
    if isinstance(algorithm, OwnAlgorithm):
        return algorithm
    if isinstance(algorithm, str):
        return _load(algorithm)
    if not callable(algorithm):
        raise InputError(
            f"unknown algorithm: an object of the type {type(algorithm).__name__}. Give a name, or "
            "a class itself, from which each run builds an object of its own"
        )
    named = _unwrapped(algorithm)
    return OwnAlgorithm(getattr(named, "__name__", type(named).__name__), algorithm)


def _load(name: str) -> OwnAlgorithm:
    place, _, attribute = name.rpartition(":")
    if not (place and attribute.isidentifier()):
        raise InputError(f"an algorithm of one's own is FILE.py:NAME or MODULE:NAME, not {name!r}")
    if place.endswith(".py") or "/" in place:
        path = Path(place).expanduser()
        try:
            file = _File(str(path.resolve()), path.read_bytes())
        except OSError as error:
            raise InputError(f"{place}: {error.strerror}") from None
        return _from_file(name, file)
    try:
        module = import_module(place)
    except (Exception, SystemExit) as error:
        hint = f"; for a file, write {place}.py:{attribute}" if Path(f"{place}.py").exists() else ""
        raise InputError(f"{name} could not be loaded: {_describe(error)}{hint}") from error
    return OwnAlgorithm(name, _builder_in(module, name))


def _from_file(name: str, file: _File) -> OwnAlgorithm:
    """Run the file, once for each text that it has. It may import the files beside it."""
    module_name = "_own_" + hashlib.sha256(repr(file).encode()).hexdigest()[:16]
    module = sys.modules.get(module_name)
    if module is None or "__loaded__" not in vars(module):
        module = ModuleType(module_name)
        module.__file__ = file.path
        sys.modules[module_name] = module  # Dataclasses look their module up here.
        folder = str(Path(file.path).parent)
        if folder not in sys.path:
            sys.path.append(folder)
        try:
            exec(compile(file.source, file.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            reason = _describe(error, file.path)
            raise InputError(f"{name} could not be loaded: {reason}") from error
        vars(module)["__loaded__"] = True
    return OwnAlgorithm(name, _builder_in(module, name), file)


def _builder_in(module: ModuleType, name: str) -> Builder:
    place, _, attribute = name.rpartition(":")
    if not hasattr(module, attribute):
        serving = [key for key, value in vars(module).items() if hasattr(value, "serve")]
        hint = unknown_name("class", attribute, serving or ["none with a method serve"])
        raise InputError(f"{place}: {hint}")
    builder = getattr(module, attribute)
    if not callable(builder):
        raise InputError(f"{name} must be a class, not an object of {type(builder).__name__}")
    return cast(Builder, builder)


def _can_be_imported(module: ModuleType) -> bool:
    """Whether a new process would find it by its name. It would not find a script or a notebook."""
    package = module.__name__.partition(".")[0]
    return package != "__main__" and PathFinder.find_spec(package) is not None


def _unpacked(name: str, packed: bytes) -> OwnAlgorithm:
    return OwnAlgorithm(name, pickle.loads(packed))


def _unwrapped(builder: Builder) -> Builder:
    return _unwrapped(builder.func) if isinstance(builder, partial) else builder


def _home(builder: Builder) -> str | None:
    """The file in which a builder was written."""
    plain = _unwrapped(builder)
    for function in (plain, *getattr(plain, "__dict__", {}).values()):
        if inspect.isfunction(function):
            return function.__code__.co_filename
    return None


def _describe(error: BaseException, home: str | None = None) -> str:
    """An exception, after the last line that it passed in the file `home`, or else in any other."""
    kind = type(error).__name__
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}, line {error.lineno}: {kind}: {error.msg}"
    frames = traceback.extract_tb(error.__traceback__)[1:]
    at_home = [frame for frame in frames if frame.filename == home]
    foreign = [frame for frame in frames if not frame.filename.startswith(_NOT_THEIRS)]
    text = f"{kind}: {error}" if str(error) else kind
    for frame in reversed(at_home or foreign):
        return f"{frame.filename}, line {frame.lineno}: {text}"
    return text
