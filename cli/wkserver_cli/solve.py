"""`wkserver solve`: run algorithms, check what they return, and set them side by side."""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated

from typer import Option

from wkserver.display import range_of
from wkserver.errors import InputError
from wkserver.formats import result_to_json
from wkserver.formats.json.conversion import JsonObject
from wkserver.formats.streams.output import whole_file
from wkserver.instance import Instance
from wkserver.relaxation import interval_program, program_text, time_indexed_program
from wkserver.result import Result
from wkserver_cli.options import Input, Tuning, grouped
from wkserver_cli.output import JsonFlag, note, say
from wkserver_cli.paths import code_files, require_usable
from wkserver_cli.runs import NAMES, Checked, require_known, require_sound, run_checked
from wkserver_cli.tables import show_table
from wkserver_cli.wording import describe_servers, exact, fleet, ratio
from wkserver_proofs.checkers import certificate_bound

__all__ = ["caveats", "command"]

_TAKEN_BY = {
    "epsilon": ("rounding",),
    "parameters": ("rounding",),
    "augmentation": ("optimum", "rounding", "sharp"),
    "fractional": ("rounding", "sharp", "scaling"),
}


@grouped
def command(
    *,
    algorithm: Annotated[
        list[str] | None,
        Option(
            "--algorithm",
            "-a",
            metavar="NAME",
            help=f"One of {NAMES}. Repeat it for several. [default: all that suit]",
        ),
    ] = None,
    source: Input,
    tuning: Tuning,
    as_json: JsonFlag = False,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Write the JSON lines here.")
    ] = None,
    certificate: Annotated[
        bool, Option("--certificate", help="Add the dual solution to the lines of optimum and lp.")
    ] = False,
    export_lp: Annotated[
        str | None, Option(metavar="FILE", help="Also write the relaxation, as .lp or .mps.")
    ] = None,
    intervals: Annotated[
        bool, Option("--lp2", help="Export (LP2), by intervals, in place of (LP).")
    ] = False,
) -> None:
    """Run algorithms on an instance or a trace, and check every schedule and certificate.

    \b
    Examples:
      wkserver solve examples/small.json
      wkserver solve examples/pages.csv --column page --servers 1@8,3@1 -a optimum -a lru
    """
    require_known(algorithm or [])
    require_usable(
        [source.file, tuning.fractional, *code_files(algorithm or [])], [output, export_lp]
    )
    if certificate and not (as_json or output):
        raise InputError("--certificate goes into the JSON lines, so it needs --json or -o FILE")
    if intervals and not export_lp:
        raise InputError("--lp2 needs --export-lp FILE")
    piped = output in ("-", "/dev/stdout") or (as_json and not output)
    tell = note if as_json or piped else say
    instance, report = source.read()
    for line in report.lines():
        tell(line)
    if export_lp:
        _export(instance, export_lp, intervals)
    checked, left_out = run_checked(instance, algorithm or [], tuning, certificate)
    if not (as_json or piped):
        _show(instance, checked)
    for name, reason in left_out.items():
        tell(f"left out {name}: {reason}")
    for line in caveats([entry.result for entry in checked], tuning):
        tell(line)
    require_sound(checked)
    if as_json or output:
        lines = (_line(entry.result, instance, certificate) for entry in checked)
        _write_lines(output or "-", lines)


def _export(instance: Instance, path: str, intervals: bool) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: the name for --export-lp must end in .lp or .mps")
    program = interval_program(instance) if intervals else time_indexed_program(instance)
    with whole_file(path) as file:
        file.write(program_text(program, "lp" if suffix == ".lp" else "mps").encode())


def _line(result: Result, instance: Instance, certificate: bool) -> JsonObject:
    if not (certificate and result.certificate):
        return result_to_json(result, instance)
    integral = result.schedule is not None
    bound = certificate_bound(
        instance, result.certificate, augmentation=result.augmentation, integral=integral
    )
    return result_to_json(result, instance, bound)


def _write_lines(path: str, lines: Iterable[JsonObject]) -> None:
    with whole_file(path) as file:
        file.writelines(f"{json.dumps(line, allow_nan=False)}\n".encode() for line in lines)


def _show(instance: Instance, checked: Sequence[Checked]) -> None:
    results = [entry.result for entry in checked]
    reference = next(
        (r for name in ("optimum", "lp") for r in results if r.algorithm == name), None
    )
    rows = [
        (r.algorithm, _cost(r), _ratio(r, reference), fleet(r.servers_used), _guarantee(r), how)
        for r, how, _ in checked
    ]
    say(describe_servers(instance))
    say()
    headers = ("algorithm", "cost", "ratio", "servers used", "guarantee", "checked")
    show_table(headers, rows, right=("cost", "ratio"))
    for index, line in enumerate(_footnotes(results, reference)):
        if not index:
            say()
        say(line)


def _cost(result: Result) -> str:
    if result.certified is False and result.lower_bound is not None:
        return range_of(result.lower_bound, result.cost)
    return exact(result.cost)


def _ratio(result: Result, reference: Result | None) -> str:
    """To the optimum. If only a lower bound on it is known, the ratio is an upper bound."""
    if reference is None or reference.lower_bound is None:
        return "-"
    at_most = result.certified is False or not _is_optimum(reference)
    return ratio(result.cost, reference.lower_bound, at_most)


def _is_optimum(result: Result) -> bool:
    return result.algorithm == "optimum" and bool(result.certified)


def _guarantee(result: Result) -> str:
    if result.certified is not None:
        route = (result.route or "dual").replace("-", " ").replace("belady", "Belady's rule")
        return f"optimal ({route})" if result.certified else "not certified"
    if result.guarantee is None:
        return "-"
    mean = "" if result.seed is None else "mean "
    base = "LP"
    if result.solution is not None and not result.solution_certified:
        base = exact(result.solution.cost)
    servers = f"{exact(result.augmentation)} × the servers"
    return f"{mean}≤ {exact(result.guarantee.ratio)} × {base}, with {servers}"


def caveats(results: Sequence[Result], tuning: Tuning) -> Iterator[str]:
    """What a reader should know before relying on these results."""
    if any(result.certified is False for result in results):
        yield "A longer --time-limit, or more --passes, may narrow a range."
    yield from _unused_options(results, tuning)
    for result in results:
        if result.solution_certified is False and not tuning.fractional:
            yield f"{result.algorithm} started from a solution that is not certified optimal."
        if tuning.round_weights:
            yield _on_rounded_weights(result)
        if result.algorithm == "rounding" and tuning.parameters == "printed":
            yield (
                "The printed parameters were checked against the servers that they do guarantee. "
                "They can break the paper's bound: see `wkserver verify lemma-4.2-iii:printed`."
            )


def _unused_options(results: Sequence[Result], tuning: Tuning) -> Iterator[str]:
    """The options that were given, but that had no effect on these results."""
    defaults = Tuning()
    ran = {result.algorithm for result in results}
    for option, algorithms in _TAKEN_BY.items():
        if getattr(tuning, option) != getattr(defaults, option) and ran.isdisjoint(algorithms):
            yield f"--{option} changed nothing, as it is only for: {', '.join(algorithms)}."
    if "rounding" in ran and tuning.augmentation and tuning.epsilon != defaults.epsilon:
        yield "--epsilon changed nothing, as --augmentation chooses the parameters of rounding."


def _on_rounded_weights(result: Result) -> str:
    if result.rounded is None:
        return f"{result.algorithm} ran on the true weights: it gains nothing from fewer classes."
    instance, mean = result.rounded.instance, result.rounded.result.expected_cost
    servers = fleet(dict(zip(instance.weights, instance.counts, strict=True)))
    line = f"{result.algorithm} took the servers to be {servers}. Its cost is in the true weights"
    return f"{line}." if mean is None else f"{line}, and its mean at most {exact(mean)}."


def _footnotes(results: Sequence[Result], reference: Result | None) -> Iterator[str]:
    if reference and reference.lower_bound is not None:
        bound = exact(reference.lower_bound)
        if reference.algorithm == "lp":
            yield f"The optimum is not known here, so ratios are to the lower bound of lp, {bound}."
        elif not reference.certified:
            yield f"The optimum is not certified here, so ratios are to its lower bound, {bound}."
        if reference.augmentation > 1:
            yield f"This optimum may use {exact(reference.augmentation)} times the servers."
    if any(result.guarantee and result.solution_certified is False for result in results):
        yield "A number in place of LP is the cost of the fractional solution that was rounded."
    for result in results:
        if result.expected_cost is not None:
            mean = exact(result.expected_cost)
            yield f"{result.algorithm} ran with seed {result.seed}; its mean cost is {mean}."
        elif result.seed is not None:
            yield f"{result.algorithm} ran with seed {result.seed}; another may give another cost."
