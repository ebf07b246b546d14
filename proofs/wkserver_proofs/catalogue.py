"""docs/claims.md, written from a run of the ledger. `make claims` runs this module."""

import sys
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from wkserver_proofs.claim import Report, tally_of_refutations
from wkserver_proofs.ledger import verify
from wkserver_proofs.workers import cores

_PREFACE = """\
# The claims

`make claims` writes this page from a default run of `wkserver verify`. [verifying.md](verifying.md)
says what the verdicts mean, and [errata.md](errata.md) explains the refutations.
"""


def page(reports: Sequence[Report]) -> str:
    """The reports, in Markdown."""
    counts = Counter(report.verdict for report in reports).most_common()
    rows = (f"| {verdict} | {count} | {_links(reports, verdict)} |" for verdict, count in counts)
    sections = (line for report in reports for line in _section(report))
    table = ["| verdict | | claims |", "|---|---|---|", *rows]
    return "\n".join([_PREFACE, *table, "", tally_of_refutations(reports), *sections, ""])


def _links(reports: Sequence[Report], verdict: str) -> str:
    ids = (report.id for report in reports if report.verdict == verdict)
    return ", ".join(f"[{name}](#{name.replace('.', '').replace(':', '')})" for name in ids)


def _section(report: Report) -> Iterator[str]:
    yield f"\n## {report.id}\n\n**{report.verdict.capitalize()}.**\n"
    for name, text in report.entries():
        if not text or text.startswith("Z3: "):
            continue
        if name == "formula":
            yield textwrap.indent(f"```text\n{text}\n```", "  ")
        elif name:
            yield f"- *{name}:* {_text(text)}"
        else:
            yield f"  - {_text(text)}"


def _text(plain: str) -> str:
    return plain.replace("*", r"\*")


if __name__ == "__main__":
    sys.stdout.buffer.write(page(verify(workers=cores())).encode())
