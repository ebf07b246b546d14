"""Lines of text to rows of cells, with a tally of the lines that hold none."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from wkserver.errors import InputError
from wkserver.formats.report import Tally

__all__ = ["SPACES", "WHOLE", "Row", "rows_of", "split"]

Row = tuple[int, list[str]]
"""A line's number and its cells, which may still have spaces around them."""

SPACES = " "
"""As a delimiter: any run of white space."""
WHOLE = "\n"
"""As a delimiter: none, so that a line is one cell."""

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)")


def rows_of(lines: Iterable[str], delimiter: str, skipped: Tally) -> Iterator[Row]:
    """The lines that hold data, split. A quoted cell may run on over several lines."""
    numbered = enumerate(lines, start=1)
    separator = None if delimiter == SPACES else delimiter
    for number, line in numbered:
        bare = line.strip()
        if not bare:
            skipped.add("blank line(s)", number)
        elif bare[0] in "#*`" and (kind := _non_data(bare)):
            skipped.add(kind, number)
        elif '"' in bare:
            yield (
                number,
                _unquoted(chain([line], _continuation(numbered, number)), delimiter, number),
            )
        else:
            yield number, line.split(separator)


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the spaces around them."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(None if delimiter == SPACES else delimiter)]
    return [cell.strip() for cell in _unquoted(iter([line]), delimiter, 1)]


def _non_data(line: str) -> str | None:
    if line[0] == "#":
        return None if _SPREADSHEET_ERROR.match(line) else "comment line(s)"
    if line == "*":  # The traces of the LIRS authors have these between their phases.
        return "line(s) of just '*'"
    return "code fence(s)" if line.startswith("```") else None


def _unquoted(lines: Iterator[str], delimiter: str, number: int) -> list[str]:
    if delimiter == WHOLE:
        line = next(lines).strip()
        wrapped = len(line) > 1 and line[0] == line[-1] == '"'
        return [line[1:-1].replace('""', '"') if wrapped else line]
    if delimiter == SPACES:
        lines = (line.strip().replace("\t", " ") for line in lines)
    try:
        ended = (f"{line}\n" for line in lines)
        return next(csv.reader(ended, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise _unclosed(number) from None


def _continuation(numbered: Iterator[tuple[int, str]], number: int) -> Iterator[str]:
    for _, line in numbered:
        yield line
    raise _unclosed(number)


def _unclosed(number: int) -> InputError:
    return InputError(f"line {number}: a quotation mark is never closed")
