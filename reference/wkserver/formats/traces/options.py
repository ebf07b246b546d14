"""What a user can say about how a trace is to be read."""

import shlex
from dataclasses import dataclass, fields

from wkserver import limits
from wkserver.display import short_repr
from wkserver.errors import InputError, LimitError, unknown_name
from wkserver.exact import whole_number

__all__ = ["FORMATS", "SPACES", "WHOLE", "Column", "TraceOptions", "delimiter_option"]

Column = str | int
"""A name in the header, or a number from 1."""

SPACES = " "
"""As a delimiter: any run of white space."""
WHOLE = "\n"
"""As a delimiter: none, so that a line is one cell."""

FORMATS = (
    *("json", "jsonl", "text", "lines", "sequence", "lackey"),
    *("int32be", "int32le", "int64be", "int64le", "oracle-general"),
)

_SYNONYMS = {
    "csv": "text",
    "tsv": "text",
    "txt": "text",
    "ndjson": "jsonl",
    "oraclegeneral": "oracle-general",
}
_DELIMITERS = {"tab": "\t", "space": SPACES, "comma": ",", "semicolon": ";", "bar": "|"}


@short_repr
@dataclass(frozen=True)
class TraceOptions:
    """How to read a trace. Whatever is None is told from the content.

    >>> TraceOptions(column="volume,offset", size_column="bytes", block_size=4096).span_column
    'bytes'
    """

    format: str | None = None
    """One of `FORMATS`. "text" may have columns, while "lines" takes each line whole."""
    column: Column | None = None
    """The key's name in the header, or its number from 1. "A,B" makes a key of several columns."""
    block_size: int | None = None
    """The key, or its last column, is an address, and stands for ⌊address / block_size⌋."""
    limit: int | None = None
    """Read only this many requests."""
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    count_column: Column | None = None
    """A row requests as many blocks as this column says, or sectors with `sector_size`."""
    size_column: Column | None = None
    """A row requests every block that so many bytes touch, from its address on."""
    sector_size: int | None = None
    """Addresses count sectors of this many bytes, not bytes."""
    radix: int | None = None
    """10 or 16, for addresses that do not begin with 0x."""
    quotes: bool | None = None
    """Whether quotation marks enclose cells, as in CSV, or are characters like any other."""

    def __post_init__(self) -> None:
        if self.format is not None:
            object.__setattr__(self, "format", _read_format(self.format))
        if self.delimiter is not None:
            object.__setattr__(self, "delimiter", _read_delimiter(self.delimiter))
        if isinstance(self.column, list | tuple):
            object.__setattr__(self, "column", ",".join(map(str, self.column)))
        for name in ("column", "count_column", "size_column"):
            if not isinstance(getattr(self, name), str | None):
                object.__setattr__(self, name, whole_number(getattr(self, name), _flag(name)))
        for name, size in (("block_size", self.block_size), ("sector_size", self.sector_size)):
            if size is not None and size < 1:
                raise InputError(f"{_flag(name)} must be at least 1, not {size}")
            if size is not None and size >= 10**limits.DIGITS:
                raise LimitError(f"{_flag(name)} is past the limit of {limits.DIGITS} digits")
        if self.limit is not None and self.limit < 0:
            raise InputError(f"--limit must not be negative, but is {self.limit}")
        if self.radix not in (None, 10, 16):
            raise InputError(f"--radix must be 10 or 16, not {self.radix!r}")
        if self.count_column is not None:
            self.refuse("size_column", reason="--count-column gives the rows' lengths already")
        for name in ("size_column", "sector_size"):
            if getattr(self, name) is not None and self.block_size is None:
                raise InputError(f"{_flag(name)} needs --block-size, the bytes in a block")

    @property
    def span_column(self) -> Column | None:
        """The column that says how far a row reaches, in blocks or in bytes."""
        return self.size_column if self.count_column is None else self.count_column

    @property
    def has_addresses(self) -> bool:
        """Whether keys are numbers to compute with, and not just text."""
        return (self.block_size, self.radix, self.span_column) != (None, None, None)

    def refuse(self, *names: str, reason: str) -> None:
        """Refuse these options, if any is set, as it would be ignored."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"{_flag(name)} does not apply: {reason}")

    def allow_only(self, *names: str, reason: str) -> None:
        """Refuse all other options, but for the format and the limit, which always apply."""
        others = (field.name for field in fields(self) if field.name not in names)
        self.refuse(*(name for name in others if name not in ("format", "limit")), reason=reason)


def delimiter_option(delimiter: str) -> str:
    """The option that names a delimiter, as it is typed in a shell."""
    names = (name for name, character in _DELIMITERS.items() if character == delimiter)
    return f"--delimiter {next(names, shlex.quote(delimiter))}"


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _read_format(text: str) -> str:
    name = _SYNONYMS.get(text.lower(), text.lower())
    if name not in FORMATS:
        raise unknown_name("format", name, FORMATS)
    return name


def _read_delimiter(text: str) -> str:
    delimiter = "\t" if text == "\\t" else _DELIMITERS.get(text, text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(
            "--delimiter must be one character, or tab, space, comma, semicolon or bar, "
            f"not {text!r}"
        )
    return delimiter
