"""The mutants of a file. All of mutmut's operators make them, in every function and method.

mutmut's own runner is not used. It puts a trampoline in the place of each function, which the
kernel's reader of source would refuse, and it passes over decorated functions.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from hashlib import sha256
from itertools import takewhile
from operator import eq
from typing import NamedTuple

import libcst as cst
from libcst.metadata import CodeRange, MetadataWrapper, WhitespaceInclusivePositionProvider
from mutmut.mutation.mutators import mutation_operators

_PROSE = re.compile(r"[a-z]{2} [a-z]")
_SMT_LIB = re.compile(r"f?\"\(+[-a-z_=<>+*/]")
_TOKEN = re.compile(r"\s+|\w+|[-+*/<>=!|&]+|.")
_WRITER = cst.Module([])
_CONTEXT = 24
_LONGEST_CHANGE = 40


class Mutant(NamedTuple):
    """The text from `start` to `stop` of a file becomes `replacement`.

    `change` shows that with the text around it, and tells it from the function's other mutants.
    `version` is a digest of the function's source. `lines` are those that must run for the change
    to matter, counted from the function's first. There are none for a parameter's default.
    """

    file: str
    function: str
    version: str
    change: str
    operator: str
    lines: tuple[int, ...]
    start: int
    stop: int
    replacement: str

    @property
    def place(self) -> str:
        """The file and the function."""
        return f"{self.file}:{self.function}"

    @property
    def name(self) -> str:
        """What the mutant is known by. Edits elsewhere in its file do not change that."""
        return f"{self.place}: {self.change}"

    def applied_to(self, source: str) -> str:
        """The file's text with the change."""
        return source[: self.start] + self.replacement + source[self.stop :]


class Found(NamedTuple):
    """A file's mutants, and the number left out because they only change a message."""

    mutants: list[Mutant]
    in_messages: int


def digest(text: str) -> str:
    """A short fingerprint."""
    return sha256(text.encode()).hexdigest()[:10]


def mutants_of(file: str, source: str) -> Found:
    """Every mutant of the file's functions, apart from their annotations and decorators."""
    wrapper = MetadataWrapper(cst.parse_module(source), unsafe_skip_copy=True)
    finder = _Finder(file, source, wrapper.resolve(WhitespaceInclusivePositionProvider))
    for name, function in _functions(wrapper.module):
        finder.search(name, function)
    return Found(finder.mutants, finder.in_messages)


def _functions(parent: cst.Module | cst.ClassDef) -> Iterator[tuple[str, cst.FunctionDef]]:
    for node in parent.body if isinstance(parent, cst.Module) else parent.body.body:
        if isinstance(node, cst.FunctionDef):
            yield node.name.value, node
        elif isinstance(node, cst.ClassDef):
            yield from ((f"{node.name.value}.{name}", own) for name, own in _functions(node))


class _Finder:
    def __init__(self, file: str, source: str, spans: Mapping[cst.CSTNode, CodeRange]) -> None:
        self.mutants: list[Mutant] = []
        self.in_messages = 0
        self._file, self._source, self._spans = file, source, spans
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", source))]

    def search(self, name: str, function: cst.FunctionDef) -> None:
        start, stop = self._offsets(function)
        version = digest(self._source[start:stop].strip())
        first_line = self._spans[function].start.line + len(function.leading_lines)
        seen: Counter[str] = Counter()
        parts = [*_walk(function.params, None, False), *_walk(function.body, None, False)]
        for node, statement, in_message in parts:
            for operator, mutated in _mutations(node):
                if in_message or _drops_a_message(node, mutated):
                    self.in_messages += 1
                    continue
                start, stop = self._offsets(node)
                replacement = _text(mutated)
                if isinstance(node, cst.Match):
                    margin = re.findall(r"^ *(?=match )", self._source[start:stop], re.MULTILINE)
                    replacement = textwrap.indent(replacement, margin[0])
                change = self._shown(start, stop, replacement)
                seen[change] += 1
                change += f" #{seen[change]}" if seen[change] > 1 else ""
                lines = tuple(line - first_line for line in self._lines(statement, node))
                edit = start, stop, replacement
                self.mutants.append(
                    Mutant(self._file, name, version, change, operator, lines, *edit)
                )

    def _offsets(self, node: cst.CSTNode) -> tuple[int, int]:
        start, end = self._spans[node].start, self._spans[node].end
        return (
            self._line_starts[start.line - 1] + start.column,
            self._line_starts[end.line - 1] + end.column,
        )

    def _lines(self, statement: cst.CSTNode | None, node: cst.CSTNode) -> range:
        if statement is None:
            return range(0)
        return range(self._spans[statement].start.line, self._spans[node].end.line + 1)

    def _shown(self, start: int, stop: int, replacement: str) -> str:
        """The change as `before ‹old → new› after`, on one line."""
        line_start = self._source.rfind("\n", 0, start) + 1
        line_stop = self._source.find("\n", stop)
        before, after = self._source[line_start:start], self._source[stop:line_stop]
        old, new = (
            _TOKEN.findall(" ".join(f"{before}{text}{after}".split()))
            for text in (self._source[start:stop], replacement)
        )
        front = _in_common(old, new)
        back = _in_common(old[front:][::-1], new[front:][::-1])
        gone, come = ("".join(own[front : len(own) - back])[:_LONGEST_CHANGE] for own in (old, new))
        before, after = "".join(old[:front]), "".join(old[len(old) - back :])
        return f"{before[-_CONTEXT:]}‹{gone} → {come}›{after[:_CONTEXT]}".strip()


def _in_common(old: list[str], new: list[str]) -> int:
    """The number of tokens with which both begin."""
    return sum(takewhile(bool, map(eq, old, new)))


def _walk(
    node: cst.CSTNode, statement: cst.CSTNode | None, in_message: bool
) -> Iterator[tuple[cst.CSTNode, cst.CSTNode | None, bool]]:
    """Each node, with the statement or clause that it is in, and whether it is in a message."""
    if isinstance(node, cst.Annotation | cst.Decorator):
        return
    if isinstance(node, cst.Param) and isinstance(node.default, cst.Call):
        return  # Its mutants would fail as the function is defined, before any check.
    if isinstance(node, cst.BaseStatement | cst.MatchCase):
        statement = node
    in_message = in_message or isinstance(node, cst.Raise) or _is_message(node)
    yield node, statement, in_message
    for child in node.children:
        yield from _walk(child, statement, in_message)


def _mutations(node: cst.CSTNode) -> Iterator[tuple[str, cst.CSTNode]]:
    for node_type, name, operator in mutation_operators:
        if isinstance(node, node_type):
            yield from ((name, mutated) for mutated in operator(node))


def _is_message(node: cst.CSTNode | None) -> bool:
    """Whether it is a string of words that is not SMT-LIB, or a variable named `message`."""
    if isinstance(node, cst.Name):
        return node.value == "message"
    if not isinstance(node, cst.BaseString):
        return False
    text = _text(node.with_changes(lpar=(), rpar=()))
    words = re.sub(r"\{.*?\}", "", text)
    return bool(_PROSE.search(words)) and not _SMT_LIB.match(text)


def _drops_a_message(node: cst.CSTNode, mutated: cst.CSTNode) -> bool:
    if isinstance(node, cst.Call) and isinstance(mutated, cst.Call):
        return any(_is_message(arg.value) for arg in node.args if arg not in mutated.args)
    return isinstance(node, cst.Assign) and _is_message(node.value)


def _text(node: cst.CSTNode) -> str:
    return _WRITER.code_for_node(node)
