"""Bytes to text, in whatever encoding and with whatever line ends it was saved."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from wkserver import limits
from wkserver.errors import InputError, LimitError
from wkserver.formats.streams.source import Source

__all__ = [
    "is_binary",
    "line_batches",
    "opening",
    "refuse_stray_control",
    "split_lines",
    "text_pieces",
    "whole_text",
]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile(r"[\udc80-\udcff]")
_SOUND = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
# Windows-1252, with its five holes filled, so that different bytes stay different text.
_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def opening(source: Source, encoding: str | None = None) -> str:
    """The start of the text, roughly: enough to tell what kind of file it is."""
    text = source.head.decode(_encoding(source.head, encoding) or "utf-8", "replace")
    return text.replace("\ufeff", "")


def is_binary(source: Source, encoding: str | None = None) -> bool:
    """Whether the start holds control characters that no text does."""
    return bool(_CONTROL.search(opening(source, encoding)))


def refuse_stray_control(source: Source, encoding: str | None = None) -> None:
    """Refuse a start that is lines of text but for a control character or two, and say where."""
    text = opening(source, encoding)
    controls = list(_CONTROL.finditer(text))
    is_text = "\n" in text and "\ufffd" not in text and 20 * len(controls) < len(text)
    if controls and is_text:
        line = text.count("\n", 0, controls[0].start()) + 1
        raise InputError(f"line {line}: the control character {controls[0][0]!r} is in the text")


def whole_text(source: Source, encoding: str | None = None) -> str:
    """All the text, with "\\n" for every line end."""
    return "".join(_pieces(source, encoding, limits.JSON_BYTES)).lstrip("\ufeff")


def line_batches(source: Source, encoding: str | None = None) -> Iterator[list[str]]:
    """The lines without their ends, some thousands at a time."""
    return split_lines(text_pieces(source, encoding))


def text_pieces(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The text as it is read, with "\\n" for every line end. A piece may end anywhere."""
    lines = 0
    for piece in _pieces(source, encoding, limits.FILE_BYTES):
        if "\0" in piece:
            line = lines + piece.count("\n", 0, piece.index("\0")) + 1
            raise InputError(f"line {line}: there is binary data in the text")
        lines += piece.count("\n")
        limits.require_at_most(limits.LINES, lines, "lines")
        # Joining files leaves byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
        yield piece.replace("\ufeff", "").replace("\x1a", "")


def split_lines(pieces: Iterable[str]) -> Iterator[list[str]]:
    """For each piece of text, the lines that it completes."""
    partial, count = "", 0
    for piece in pieces:
        *lines, partial = (partial + piece).split("\n")
        if len(lines[0] if lines else partial) > limits.LINE_LENGTH:
            raise LimitError(
                f"line {count + 1}: it is past the limit of {limits.LINE_LENGTH:,} characters"
            )
        count += len(lines)
        yield lines
    if partial:
        yield [partial]


def _encoding(head: bytes, given: str | None) -> str | None:
    """That of a byte-order mark, else the given one, else UTF-16 if zero bytes show it."""
    if given is not None:
        try:
            "a".encode(given).decode(given, "replace")
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {given[:40]!r}; try utf-8 or cp1252") from None
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    return marked or given or _unmarked_utf16(head)


def _unmarked_utf16(head: bytes) -> str | None:
    for name in ("utf-16-le", "utf-16-be") if b"\0" in head else ():
        text = head.decode(name, "replace")
        mostly_ascii = 2 * len(text.encode("ascii", "ignore")) > len(text)
        if mostly_ascii and re.search(r"[\r\n{]", text) and not _CONTROL.search(text):
            return name
    return None


def _pieces(source: Source, encoding: str | None, limit: int) -> Iterator[str]:
    name = _encoding(source.head, encoding)
    decode = codecs.getincrementaldecoder(name)().decode if name else _Guess(source.notes).decode
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    for block in chain(source.blocks(limit), [b""]):
        try:
            piece = newlines.decode(decode(block, not block), final=not block)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(error.encoding, "replace").count("\n")
            raise InputError(
                f"line {line}: not valid {name or 'UTF-8'}; "
                "save the file as UTF-8, or for an instance or trace name its --encoding"
            ) from None
        line += piece.count("\n")
        yield piece


class _Guess:
    """UTF-8 or Windows-1252, but no mixture, in which one key could have two spellings."""

    def __init__(self, notes: list[str]) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        self._notes = notes
        self._utf8 = self._windows = False

    def decode(self, block: bytes, final: bool) -> str:
        text = self._decoder.decode(block, final)
        if text.isascii():
            return text
        sound, stray = _SOUND.search(text), _STRAY.search(text)
        if stray and not self._windows:
            self._notes.append("not UTF-8, so read as Windows-1252; --encoding names another")
        self._utf8 |= bool(sound)
        self._windows |= bool(stray)
        if self._utf8 and self._windows and (odd := stray or sound):
            before = text[: odd.start()].encode(errors="surrogateescape")
            raise UnicodeDecodeError("utf-8", before, len(before), len(before), "a mixture")
        return text.translate(_WINDOWS) if stray else text
