"""`wkserver ratio`: an exact competitive ratio on a few points, with both bounds certified."""

import math
from fractions import Fraction
from typing import Annotated

from typer import Exit, Option

from wkserver.display import counted
from wkserver.errors import InputError
from wkserver.formats import write_instance
from wkserver.formats.json.conversion import JsonObject
from wkserver_cli import wording
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.output import JsonFlag, json_line, note, prints_aside, say
from wkserver_cli.paths import code_files, require_usable
from wkserver_cli.progress import showing_progress
from wkserver_proofs.games import RatioResult, competitive_ratio
from wkserver_proofs.games.ratio import MAX_STATES
from wkserver_proofs.games.reading import BUILT_IN

__all__ = ["command"]

_REQUESTS_SHOWN = 60


def command(
    *,
    servers: Annotated[
        list[str],
        Option(
            metavar="COUNT@WEIGHT,...", help="The servers, such as 1@5,1@1. They start unplaced."
        ),
    ],
    points: Annotated[int, Option(metavar="N", help="The ratio is for this many points.")],
    algorithm: Annotated[
        str | None,
        Option(
            "--algorithm",
            "-a",
            metavar="NAME",
            help=f"One of {', '.join(BUILT_IN)}, or your own as FILE.py:NAME. "
            "[default: the best deterministic algorithm]",
        ),
    ] = None,
    augmentation: Annotated[
        str, Option(metavar="C", help="The algorithm gets C times the servers, rounded down.")
    ] = "1",
    max_states: Annotated[
        int, Option(metavar="N", help="Refuse a game that has more states than this.")
    ] = MAX_STATES,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Give up after this long. [default: no limit]")
    ] = None,
    as_json: JsonFlag = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Save the worst cycle as an instance."),
    ] = None,
    rounds: Annotated[
        int, Option(metavar="N", min=1, help="How often that instance repeats the cycle.")
    ] = 100,
) -> None:
    """Compute the exact competitive ratio of an algorithm, or of the best one, on N points.

    \b
    Examples:
      wkserver ratio --servers 1@5,1@1 --points 3
      wkserver ratio --servers 1@5,1@1 --points 3 -a fifo -o worst.json
    """
    if output is not None and algorithm is None:
        raise InputError("--output saves an algorithm's worst cycle, so it needs --algorithm")
    if output == "-":
        raise InputError("--output needs the name of a file; --json has the cycle too")
    require_usable(code_files([algorithm]), [output])
    with showing_progress() as progress, prints_aside():
        result = competitive_ratio(
            ",".join(servers),
            points,
            algorithm,
            augmentation=augmentation,
            max_states=max_states,
            time_limit=time_limit,
            progress=progress,
        )
    for fault in result.faults:
        note(f"check failed: {fault}")
    if result.faults:
        raise Exit(CHECK_FAILED)
    if as_json:
        json_line(_line(result))
    else:
        _show(result)
    if output is not None:
        write_instance(output, result.instance(rounds))


def _line(result: RatioResult) -> JsonObject:
    return {
        "algorithm": result.algorithm,
        "ratio": str(result.ratio),
        "certified": result.certified,
        "assumed": result.assumed,
        "points": result.points,
        "augmentation": str(result.augmentation),
        "states": result.states,
        "prefix": result.prefix,
        "cycle": result.cycle,
    }


def _show(result: RatioResult) -> None:
    value = "unbounded"
    if isinstance(result.ratio, Fraction):
        value = f"{result.ratio} ({wording.ratio(result.ratio, Fraction(1))})"
    name = result.algorithm or "the best deterministic algorithm"
    say(f"{name} on {result.points} points: ratio {value}")
    servers = wording.describe_servers(result.servers.augmented(result.augmentation))
    if result.augmentation > 1:
        servers += f", against the optimum with {wording.describe_servers(result.servers)}"
    say(servers)
    if result.cycle:
        say(f"worst requests: {_listed(result.prefix)}, then {_listed(result.cycle)} for ever")
    say()
    states = counted(result.states, "state(s)")
    if result.certified:
        say(f"Certified on {states}: {_evidence(result)}.")
    else:
        say(f"Not certified. It assumes that {result.assumed}.")
        say(f"Given that, it was checked in integers, on {states}.")
    if result.ratio != math.inf:
        say(f"This holds for {result.points} points. On more, the ratio may be higher.")


def _evidence(result: RatioResult) -> str:
    if result.ratio == math.inf:
        return "in the cycle it keeps paying, and the optimum does not"
    if result.ratio == 0:
        return "a potential bounds its whole cost by a constant"
    below = "the cycle" if result.cycle else "an adversary's strategy"
    return f"from above by a potential, and from below by {below}"


def _listed(requests: tuple[str, ...]) -> str:
    rest = f" … ({len(requests):,} in all)" if requests[_REQUESTS_SHOWN:] else ""
    return " ".join(requests[:_REQUESTS_SHOWN]) + rest or "none at first"
