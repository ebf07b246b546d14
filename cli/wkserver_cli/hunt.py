"""`wkserver hunt`: search for the requests on which one algorithm does worst against another."""

import os
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from wkserver.display import counted
from wkserver.errors import InputError, UndecidedError
from wkserver.formats import instance_to_json, write_instance
from wkserver.formats.json.conversion import JsonObject
from wkserver_cli import wording
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.options import grouped
from wkserver_cli.output import JsonFlag, json_line, note, prints_aside, say
from wkserver_cli.paths import code_files, require_usable
from wkserver_cli.progress import showing_progress
from wkserver_cli.runs import NAMES
from wkserver_cli.tables import show_table
from wkserver_proofs.hunting import Confirmation, HuntResult, Quarry, dask_executor, hunt
from wkserver_proofs.workers import cores

__all__ = ["command"]

_REQUESTS_SHOWN = 60
_CAVEATS = {
    "online": "counts with its exact mean cost.",
    "rounding": "starts from the solver's optimal solution; another may cost more.",
    "sharp": "starts from the solver's optimal solution; another may cost more.",
    "scaling": "starts from the solver's optimal solution; another may cost more.",
}


@dataclass(frozen=True)
class Work:
    """How long the hunt goes on, and where."""

    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="Stop after this long. [default: 10, or no limit with --exhaustive or --batches]",
        ),
    ] = None
    batches: Annotated[
        int | None, Option(metavar="N", help="Stop after N batches in all, which is repeatable.")
    ] = None
    checkpoint: Annotated[
        str | None, Option(metavar="FILE", help="Keep the progress here, and resume from it.")
    ] = None
    workers: Annotated[
        int | None,
        Option(metavar="N", min=1, help="The number of processes. [default: one for each core]"),
    ] = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster: tcp://HOST:PORT.")
    ] = None

    def executor(self) -> AbstractContextManager[Executor | None]:
        """The cluster, if there is one."""
        if self.scheduler is None:
            return nullcontext()
        if self.workers:
            raise InputError("--workers is for this machine, so it cannot go with --scheduler")
        return dask_executor(self.scheduler)


@grouped
def command(
    *,
    ratio: Annotated[str, Option(metavar="A/B", help=f"Two of {NAMES}.")],
    servers: Annotated[
        list[str],
        Option(
            metavar="COUNT@WEIGHT,...", help="The servers, such as 1@2,1@1. They start unplaced."
        ),
    ],
    points: Annotated[int, Option(metavar="N", help="Request at most this many points.")],
    length: Annotated[int, Option(metavar="T", help="Make at most this many requests.")],
    exhaustive: Annotated[bool, Option("--exhaustive", help="Try every sequence.")] = False,
    augmentation: Annotated[
        str | None,
        Option(
            metavar="C",
            help="A gets C times the servers, rounded down. Rounding takes the best parameters "
            "within C instead, and sharp takes C copies of each point.",
        ),
    ] = None,
    epsilon: Annotated[
        str,
        Option(metavar="E", help="The ε of rounding, between 0 and 1. Less takes fewer servers."),
    ] = "1/2",
    seed: Annotated[
        int, Option(metavar="N", help="The seed of the search, and of a randomized algorithm.")
    ] = 0,
    work: Work,
    as_json: JsonFlag = False,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Save the worst instance here.")
    ] = None,
) -> None:
    """Search for the requests with the highest ratio of A's cost to B's, and check that case.

    \b
    Examples:
      wkserver hunt --ratio optimum/lp --servers 1@2,1@1 --points 4 --length 9 --exhaustive
      wkserver hunt --ratio lru/optimum --servers 1@9,2@1 --points 5 --length 30 --time-limit 2
    """
    with prints_aside():
        quarry = Quarry(
            ratio, ",".join(servers), points, length, exhaustive, augmentation, epsilon, seed
        )
    _require_files(output, work.checkpoint)
    require_usable(code_files([quarry.numerator.name, quarry.denominator.name]), [output])
    with work.executor() as executor, showing_progress() as progress, prints_aside():
        finding = hunt(
            quarry,
            time_limit=work.time_limit,
            batches=work.batches,
            checkpoint=work.checkpoint,
            executor=executor,
            workers=1 if executor else work.workers or cores(),
            progress=progress,
        )
    for fault in finding.faults:
        note(f"check failed: {fault}")
    if finding.faults:
        note(f"on the requests {' '.join(finding.instance.requests)}")
        raise Exit(CHECK_FAILED)
    if as_json:
        json_line(_line(finding))
    else:
        _show(finding, quarry)
    if output:
        write_instance(output, finding.instance)
    if exhaustive and not finding.exhaustive:
        raise UndecidedError("the hunt was stopped before it had tried every sequence")


def _require_files(output: str | None, checkpoint: str | None) -> None:
    """Refuse now what would otherwise fail, or destroy the checkpoint, after a long hunt."""
    names = [name for name in (output, checkpoint) if name is not None]
    for name in names:
        if name == "-" or Path(name).is_dir():
            raise InputError(f"a hunt needs the name of a file to write, not {name!r}")
        if not os.access(name if Path(name).exists() else Path(name).parent, os.W_OK):
            raise InputError(
                f"cannot write {name!r}: its folder does not exist, or writing is not allowed"
            )
    if len(set(map(os.path.realpath, names))) < len(names):
        raise InputError("--output and --checkpoint must be different files")


def _line(finding: HuntResult) -> JsonObject:
    sides = {"numerator": finding.numerator, "denominator": finding.denominator}
    return {
        "ratio": str(finding.ratio),
        "instance": instance_to_json(finding.instance),
        "exhaustive": finding.exhaustive,
        "tried": finding.tried,
        "batches": finding.batches,
        **{
            key: {"algorithm": side.result.algorithm, "cost": side.cost, "checked": side.checked}
            for key, side in sides.items()
        },
    }


def _show(finding: HuntResult, quarry: Quarry) -> None:
    requests, sides = finding.instance.requests, (finding.numerator, finding.denominator)
    rest = f" … ({len(requests):,} in all)" if requests[_REQUESTS_SHOWN:] else ""
    say(_headline(finding, quarry))
    say(wording.describe_servers(finding.instance))
    say(f"requests {' '.join(requests[:_REQUESTS_SHOWN])}{rest}")
    say()
    headers = ("algorithm", "cost", "servers used", "guarantee", "checked")
    show_table(headers, map(_row, sides), right=("cost",))
    for name, result in {side.result.algorithm: side.result for side in sides}.items():
        if name in _CAVEATS:
            say()
            say(f"{name} {_CAVEATS[name]}")
        elif result.seed is not None:
            say()
            say(f"{name} counts with its cost for one seed, not with its mean.")


def _headline(finding: HuntResult, quarry: Quarry) -> str:
    ratio = "infinite"
    if isinstance(finding.ratio, Fraction):
        ratio = f"{wording.exact(finding.ratio)} ({wording.ratio(finding.ratio, Fraction(1))})"
    if finding.exhaustive:
        length, points = counted(quarry.length, "request(s)"), counted(quarry.points, "point(s)")
        scope = f"all sequences of up to {length} to {points} ({finding.tried:,} distinct)"
        return f"ratio {ratio}, the highest of {scope}"
    batches = f"{finding.batches:,} {'batch' if finding.batches == 1 else 'batches'}"
    tried = counted(finding.tried, "sequence(s)")
    return f"ratio {ratio}, the highest found among {tried} in {batches}"


def _row(side: Confirmation) -> tuple[str, ...]:
    result = side.result
    guarantee = f"≤ {wording.exact(result.guarantee.ratio)} × LP" if result.guarantee else "-"
    used = wording.fleet(result.servers_used)
    return result.algorithm, wording.exact(side.cost), used, guarantee, ", ".join(side.checked)
