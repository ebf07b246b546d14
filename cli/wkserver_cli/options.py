"""Groups of options that several commands share."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass, replace
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from wkserver.budget import Budget, Progress
from wkserver.errors import unknown_name
from wkserver.exact import augmentation_factor
from wkserver.formats import FileReport, TraceOptions, read_fractional
from wkserver.formats.inputs import read_input
from wkserver.formats.traces.notes import hints
from wkserver.formats.traces.options import FORMATS
from wkserver.instance import Instance
from wkserver.offline.parameters import read_epsilon

if TYPE_CHECKING:
    from wkserver.algorithms import Options

__all__ = ["Input", "TimeLimit", "Tuning", "grouped"]

TimeLimit = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        help="The time for each algorithm. [default: for those that search, 60, and 1 more for"
        " each 500 requests]",
    ),
]


@dataclass(frozen=True)
class Input:
    """An instance's file, and how to read it."""

    file: Annotated[
        str, Argument(metavar="FILE", help="A JSON instance or a trace; - is standard input.")
    ]
    servers: Annotated[
        list[str] | None,
        Option(
            metavar="COUNT@WEIGHT,...",
            help="The servers for a trace. 4@10,12@1 is 4 of weight 10 and 12 of weight 1.",
        ),
    ] = None
    format: Annotated[
        str | None,
        Option(metavar="NAME", help=f"The format of FILE: {', '.join(FORMATS)}."),
    ] = None
    column: Annotated[
        list[str] | None,
        Option(metavar="NAME|N,...", help="The column of keys, counted from 1; A,B joins several."),
    ] = None
    block_size: Annotated[
        int | None, Option(metavar="N", help="Group addresses into blocks of this size.")
    ] = None
    count_column: Annotated[
        str | None, Option(metavar="NAME|N", help="How many blocks a row spans.")
    ] = None
    size_column: Annotated[
        str | None, Option(metavar="NAME|N", help="How many bytes a row spans, with --block-size.")
    ] = None
    sector_size: Annotated[
        int | None, Option(metavar="N", help="Addresses and counts are in sectors of N bytes.")
    ] = None
    radix: Annotated[
        int | None, Option(metavar="10|16", help="The base of addresses that do not begin with 0x.")
    ] = None
    limit: Annotated[int | None, Option(metavar="N", help="Read only the first N requests.")] = None
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether the trace has a header.")
    ] = None
    delimiter: Annotated[
        str | None,
        Option(
            metavar="CHARACTER", help="The character between columns, or the word tab or space."
        ),
    ] = None
    quotes: Annotated[
        bool | None, Option("--quotes/--no-quotes", help="Whether quotation marks enclose cells.")
    ] = None
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="The encoding of FILE if it is not Unicode, such as cp1251."),
    ] = None

    def read(self) -> tuple[Instance, FileReport]:
        """The instance, and what there is to say about reading it."""
        columns = self.column or []
        options = TraceOptions(
            format=self.format,
            column=columns[-1] if columns else None,
            block_size=self.block_size,
            limit=self.limit,
            header=self.header,
            delimiter=self.delimiter,
            encoding=self.encoding,
            count_column=self.count_column,
            size_column=self.size_column,
            sector_size=self.sector_size,
            radix=self.radix,
            quotes=self.quotes,
        )
        servers = ",".join(self.servers) if self.servers else None
        instance, report = read_input(self.file, servers, options)
        if len(columns) > 1:
            joined = {"the key is made of them all": f"--column {shlex.quote(','.join(columns))}"}
            note = f"--column was repeated, and only the last was used; {hints(joined)}"
            report = replace(report, notes=(note, *report.notes))
        return instance, report


@dataclass(frozen=True)
class Tuning:
    """How the algorithms are run."""

    epsilon: Annotated[
        str,
        Option(metavar="E", help="The ε of rounding, between 0 and 1. Less takes fewer servers."),
    ] = "1/2"
    parameters: Annotated[
        str,
        Option(
            metavar="repaired|printed",
            help="The parameters of rounding. The printed ones are the paper's.",
        ),
    ] = "repaired"
    augmentation: Annotated[
        str | None,
        Option(
            metavar="C",
            help="The optimum gets C times the servers, rounded down. Rounding takes the best "
            "parameters within C, which must exceed the number of weights. Sharp takes any C from "
            "that number on, and twice it by default.",
        ),
    ] = None
    fractional: Annotated[
        str | None,
        Option(metavar="FILE", help="Round this fractional solution in place of the cheapest one."),
    ] = None
    passes: Annotated[
        int | None,
        Option(
            min=1,
            metavar="N",
            help="Work N times as long to narrow a cost that is known only as a range. [default: "
            "1]",
        ),
    ] = None
    seed: Annotated[int, Option(metavar="N", help="The seed of a randomized algorithm.")] = 0
    time_limit: TimeLimit = None
    round_weights: Annotated[
        bool,
        Option(
            "--round-weights",
            help="Run rounding, sharp, scaling and online on weights rounded up to powers of 2, "
            "which makes fewer classes. Results are in the true weights.",
        ),
    ] = False

    def __post_init__(self) -> None:
        """Refuse a bad value before a long file is read."""
        read_epsilon(self.epsilon)
        augmentation_factor(1 if self.augmentation is None else self.augmentation)
        Budget(self.time_limit or 0)
        self._parameters()

    def options(self, instance: Instance, progress: Progress) -> "Options":
        """The keyword arguments of `wkserver.compare`."""
        return {
            "epsilon": self.epsilon,
            "parameters": self._parameters(),
            "augmentation": self.augmentation,
            "round_weights": self.round_weights,
            "fractional": read_fractional(self.fractional, instance) if self.fractional else None,
            "passes": self.passes,
            "seed": self.seed,
            "time_limit": self.time_limit,
            "progress": progress,
        }

    def _parameters(self) -> Literal["repaired", "printed"]:
        if self.parameters not in ("repaired", "printed"):
            raise unknown_name("parameters", self.parameters, ["repaired", "printed"])
        return "printed" if self.parameters == "printed" else "repaired"


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter, and hand the command the dataclass."""
    own = signature(command).parameters
    groups = [name for name in own if is_dataclass(own[name].annotation)]
    fields = {name: signature(own[name].annotation).parameters for name in groups}
    flat = [
        parameter.replace(kind=Parameter.KEYWORD_ONLY)
        for name in own
        for parameter in fields.get(name, {name: own[name]}).values()
    ]

    @wraps(command)
    def ungrouped(**values: object) -> None:
        for name in groups:
            values[name] = own[name].annotation(**{key: values.pop(key) for key in fields[name]})
        command(**values)

    vars(ungrouped)["__signature__"] = Signature(flat)
    ungrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return ungrouped
