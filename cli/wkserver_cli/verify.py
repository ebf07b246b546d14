"""`wkserver verify`: the verdict on each of the paper's claims."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wkserver.formats import write_fractional, write_instance
from wkserver.formats.streams.output import whole_file
from wkserver.fractional import FractionalSolution
from wkserver_cli.exits import CHECK_FAILED, UNDECIDED
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.progress import showing_progress
from wkserver_cli.tables import show_table

if TYPE_CHECKING:
    from wkserver_proofs.claim import Report


def command(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="The claims to explain.")
    ] = None,
    examples: Annotated[int, typer.Option(min=1, help="Hypothesis cases for each test.")] = 100,
    seed: Annotated[int, typer.Option(help="The seed of those cases.")] = 0,
    size: Annotated[int, typer.Option(min=0, help="Add this to every bounded size.")] = 0,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="For each obligation.")
    ] = 30,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes to use; by default, one a core.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the counterexamples there.")
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write every obligation there as SMT-LIB.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Verify all the paper's claims, or explain those that are named.

    A verdict is proved (a formula, for all sizes), outlined (Z3 checked the steps, and prose joins
    them), bounded (up to a stated size), tested (on a stated number of cases), refuted or
    undecided. A claim falls with those that it rests on, which are run too. Ids that end in
    :printed are expected to be refuted.

    \b
    Example:
      wkserver verify lemma-4.1:printed
    """
    from wkserver_proofs import ledger
    from wkserver_proofs.workers import cores

    chosen = ledger.known_ids(ids or ())
    effort = ledger.Effort(examples, seed, size, time_limit)
    for folder in filter(None, (save, export)):
        folder.mkdir(parents=True, exist_ok=True)
    if export:
        scripts = dict(ledger.export(chosen, size))
        for name, script in scripts.items():
            with whole_file(export / name) as file:
                file.write(script.encode())
        note(f"wrote {len(scripts)} SMT-LIB files to {export}")
    with showing_progress() as progress:
        reports = ledger.verify(chosen, effort, workers=workers or cores(), progress=progress)

    if as_json:
        for report in reports:
            json_line(_as_json(report))
    elif ids:
        for line in "\n\n".join(map(str, reports)).splitlines():
            say(line)
    else:
        _summarize(reports)
    for report in reports if save else ():
        _save(report, Path(save or "", ledger.file_stem(report.id)))
    if any(report.surprising for report in reports):
        raise typer.Exit(CHECK_FAILED)
    if any(report.verdict == "undecided" for report in reports):
        raise typer.Exit(UNDECIDED)


def _as_json(report: "Report") -> dict[str, object]:
    evidence = [
        {"kind": f.kind, "status": f.status, "text": f.text, "details": f.details}
        for f in report.findings
    ]
    return {
        "id": report.id,
        "verdict": report.verdict,
        "scope": report.scope,
        "statement": report.statement,
        "formal": report.formal,
        "depends_on": report.depends_on,
        "code": report.code,
        "counts_as": report.counts_as.kind if report.counts_as else None,
        "evidence": evidence,
    }


def _summarize(reports: Sequence["Report"]) -> None:
    from wkserver_proofs.claim import tally_of_refutations

    show_table(["claim", "verdict", "scope"], [(r.id, r.verdict, _scope(r)) for r in reports])
    counts = Counter(report.verdict for report in reports)
    say()
    say(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()) + ".")
    say(tally_of_refutations(reports))
    if surprises := [report.id for report in reports if report.surprising]:
        say(f"Not as expected: {', '.join(surprises)}.")
    say("`wkserver verify ID` shows a claim's statement and all its evidence.")


def _scope(report: "Report") -> str:
    if report.counts_as and report.verdict == "refuted":
        return f"a {report.counts_as.kind}: {report.scope}"
    return report.scope


def _save(report: "Report", stem: Path) -> None:
    examples = [finding.example for finding in report.findings if finding.example]
    if report.verdict == "refuted" and not examples:
        note(f"{report.id} has no counterexample that fits in a file")
    for number, example in enumerate(examples, start=1):
        name = f"{stem}-{number}" if number > 1 else str(stem)
        if isinstance(example, FractionalSolution):
            write_instance(f"{name}.json", example.instance)
            write_fractional(f"{name}.fractional.json", example)
            note(f"saved {name}.json and {name}.fractional.json")
        else:
            write_instance(f"{name}.json", example)
            note(f"saved {name}.json")
