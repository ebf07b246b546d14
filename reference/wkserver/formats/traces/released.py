"""Steps of reading a table, with the signatures that release 0.1.0 gave them. See `moved`."""

from collections.abc import Iterable, Iterator, Sequence

from wkserver.formats.report import Tally
from wkserver.formats.traces import rows
from wkserver.formats.traces.delimiters import choose_delimiter
from wkserver.formats.traces.layout import Layout, layout_of
from wkserver.formats.traces.notes import Notes
from wkserver.formats.traces.options import WHOLE, Column, TraceOptions
from wkserver.formats.traces.sample import Text
from wkserver.formats.traces.table import Table

__all__ = ["TextKeys", "find_delimiter", "find_layout", "rows_of"]


class TextKeys(Table):
    """The keys of a table's lines."""

    def __init__(
        self,
        lines: Iterator[str],
        delimiter: str | None,
        column: Column | None,
        header: bool | None,
        block_size: int | None,
    ) -> None:
        super().__init__(_text(lines), _options(delimiter, column, header, block_size), Notes())

    def notes(self) -> Iterator[str]:
        """What was skipped or assumed in the lines that were used."""
        return iter(self._notes)


def find_delimiter(sample: Sequence[str]) -> str:
    """The likeliest delimiter."""
    return choose_delimiter(_text(sample), None, None, Notes())


def find_layout(
    sample: Sequence[str], delimiter: str, column: Column | None, header: bool | None
) -> Layout:
    """`column` is a name or a number from 1. `header`, unless None, says whether there is one."""
    return layout_of(_text(sample), _options(delimiter, column, header, None), Notes())


def rows_of(lines: Iterable[str], delimiter: str, skipped: Tally) -> Iterator[rows.Row]:
    """The lines that hold data, split by the rules of CSV."""
    return rows.rows_of(lines, rows.Dialect(delimiter, 0, quotes=True), Notes(skipped=skipped))


def _text(lines: Iterable[str]) -> Text:
    return Text(line.removesuffix("\n") + "\n" for line in lines)


def _options(
    delimiter: str | None, column: Column | None, header: bool | None, block_size: int | None
) -> TraceOptions:
    if delimiter == WHOLE:
        return TraceOptions("lines", column, block_size, header=header)
    return TraceOptions("text", column, block_size, header=header, delimiter=delimiter)
