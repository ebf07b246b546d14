"""`wkserver verify`: the verdict on each of the paper's claims."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wkserver.display import counted
from wkserver.formats import write_fractional, write_instance
from wkserver.formats.streams.output import whole_file
from wkserver.fractional import FractionalSolution
from wkserver_cli.exits import CHECK_FAILED, UNDECIDED
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.progress import showing_progress
from wkserver_cli.tables import show_table
from wkserver_cli.verdicts import summary, wrapped

if TYPE_CHECKING:
    from wkserver_proofs.claim import Report


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[CLAIM]...",
            help='The claims to explain: ids, or numbers of the paper such as 4.2 or "(19)".',
        ),
    ] = None,
    examples: Annotated[
        int, typer.Option(min=1, help="How many cases Hypothesis draws for each test.")
    ] = 100,
    seed: Annotated[int, typer.Option(help="The seed of those cases.")] = 0,
    size: Annotated[int, typer.Option(min=0, help="Add this to every bounded size.")] = 0,
    time_limit: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="The time for each question to Z3.")
    ] = 30,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes to use; by default, one a core.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the counterexamples there.")
    ] = None,
    export: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write every question to Z3 there, as SMT-LIB."),
    ] = None,
    only_list: Annotated[
        bool,
        typer.Option("--list", help="List the paper's numbers and their ids, and run nothing."),
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Verify all the paper's claims, or explain those that are named.

    A verdict is proved (a formula, for all sizes), outlined (Z3 checked the steps, and prose joins
    them), bounded (up to a stated size), tested (on a stated number of cases), refuted or
    undecided. A claim falls with those that it rests on, which are run too. Ids that end in
    :printed are expected to be refuted.

    \b
    Examples:
      wkserver verify "Lemma 4.2(iii)"
      wkserver verify lemma-4.1:printed
    """
    from wkserver_proofs import ledger
    from wkserver_proofs.paper.lookup import rejoined
    from wkserver_proofs.workers import cores

    names = rejoined(ids or ())
    chosen = ledger.known_ids(names)
    if only_list:
        _list(chosen, as_json)
        return
    _introduce(names, as_json)
    effort = ledger.Effort(examples, seed, size, time_limit)
    for folder in filter(None, (save, export)):
        folder.mkdir(parents=True, exist_ok=True)
    if export:
        scripts = dict(ledger.export(chosen, size))
        for name, script in scripts.items():
            with whole_file(export / name) as file:
                file.write(script.encode())
        note(f"wrote {counted(len(scripts), 'SMT-LIB file(s)')} to {export}")
    with showing_progress() as progress:
        reports = ledger.verify(chosen, effort, workers=workers or cores(), progress=progress)

    if as_json:
        for report in reports:
            json_line(_as_json(report))
    elif ids:
        for line in "\n\n".join(map(str, reports)).splitlines():
            say(line)
    else:
        for line in summary(reports):
            say(line)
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


def _introduce(names: Sequence[str], as_json: bool) -> None:
    """Say what each number of the paper is, since a verdict below is a claim's and not its own."""
    from wkserver_proofs.ledger import CLAIMS
    from wkserver_proofs.paper.lookup import claims_of, find_number

    write = note if as_json else say
    for number in dict.fromkeys(find_number(name, CLAIMS) for name in names if name not in CLAIMS):
        code = f" Its code is {' and '.join(number.code)}." if number.code else ""
        claims = ", ".join(claims_of(number, CLAIMS))
        for line in wrapped(f"{number}{code} It leads to: {claims}.", 100):
            write(line)
        write("")


def _list(chosen: Sequence[str], as_json: bool) -> None:
    from wkserver_proofs.paper.lookup import claims_of
    from wkserver_proofs.paper.numbers import NUMBERS

    rows: dict[str | None, list[str]] = {n.label: claims_of(n, chosen) for n in NUMBERS}
    numbered = {name for ids in rows.values() for name in ids}
    rows[None] = [name for name in chosen if name not in numbered]
    found = [(label, ids) for label, ids in rows.items() if ids]
    if as_json:
        for label, ids in found:
            json_line({"number": label, "ids": ids})
    else:
        cells = [(label or "no number", ", ".join(ids)) for label, ids in found]
        show_table(["in the paper", "ids of the claims"], cells)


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
