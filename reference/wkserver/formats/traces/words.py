"""How a line of requests in a row falls into words."""

import re
from typing import NamedTuple

from wkserver.formats.traces.options import SPACES

__all__ = ["Splitter", "label_of", "without_remark"]

_QUOTED = r""""[^"]{0,500}"|'[^']{0,500}'|“[^”]{0,500}”"""
_PUNCTUATION = re.compile(rf"((?<!\w)(?:{_QUOTED}))|[][(){{}};|→]|-+>|(?<=[\w)\]}}])\.(?![\w.])")
_LABEL = re.compile(r"\s*[^\W\d][^:=]{0,80}[:=](?=[^:=]*$)")
_CALL = re.compile(r"[^(]{0,80}(?<![\w.])(c|list|(np\.)?array|tensor)(?=\()")
_REMARK = re.compile(r"\s(#|//)\s")
_LONGEST_QUOTED = 502


class Splitter(NamedTuple):
    """Splits at `delimiter`, or else at commas and white space. A quoted word stays whole.

    >>> Splitter().words("7 0,1, 'New York'")
    ['7', '0', '1', 'New York']
    >>> Splitter(drops_punctuation=True).words("(7; 0 -> 1).")
    ['7', '0', '1']
    """

    delimiter: str | None = None
    quotes: bool = True
    drops_punctuation: bool = False
    """Whether brackets, semicolons, bars, arrows and full stops only stand between words."""

    def words(self, line: str) -> list[str]:
        """The words of a line, without their quotation marks."""
        if self.drops_punctuation:
            line = _PUNCTUATION.sub(lambda match: match[1] or " ", line)
        if self.quotes and ('"' in line or "'" in line or "“" in line):
            found = re.findall(self._pattern(), line)
            words = [enclosed[1:-1] or bare for enclosed, bare in found]
        elif self.delimiter is None:
            return line.replace(",", " ").split()
        else:
            words = line.split(None if self.delimiter == SPACES else self.delimiter)
        return list(filter(None, map(str.strip, words)))

    def safe_cut(self, start: str) -> int:
        """A place between words near the end of a line's start, or 0 if there is none."""
        cut = 0
        for word in re.finditer(self._pattern(), start):
            if word.start() > len(start) - _LONGEST_QUOTED:
                break
            cut = word.start()
        return cut

    def _pattern(self) -> str:
        gaps = {None: r"\s,", SPACES: r"\s"}.get(self.delimiter) or re.escape(self.delimiter or "")
        if self.drops_punctuation:
            gaps += r";|\[\](){}→"
        return rf"({_QUOTED})(?=\s*(?:[{gaps}]|$))|([^\s{gaps}][^{gaps}]*)"


def label_of(line: str) -> str:
    """The start of a line such as "Pages: 7 0 1", "x = [7, 0, 1]" or "c(7, 0, 1)", or nothing."""
    label = _CALL.match(line) or _LABEL.match(line)
    return label[0] if label else ""


def without_remark(line: str) -> str:
    """A line up to a `#` or a `//` that stands alone."""
    remark = _REMARK.search(line) if "#" in line or "//" in line else None
    return line[: remark.start()] if remark else line
