"""docs/claims.md, written from a run of the ledger. `make claims` runs this module."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from wkserver_proofs.claim import Report, label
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
    return "\n".join([_PREFACE, "| verdict | | claims |", "|---|---|---|", *rows, *sections, ""])


def _links(reports: Sequence[Report], verdict: str) -> str:
    ids = (report.id for report in reports if report.verdict == verdict)
    return ", ".join(f"[{name}](#{name.replace('.', '').replace(':', '')})" for name in ids)


def _section(report: Report) -> Iterator[str]:
    yield f"\n## {report.id}\n\n**{report.verdict.capitalize()}.** {_text(report.statement)}\n"
    yield f"- *paper:* {_text(report.where)}"
    for finding in report.findings:
        yield f"- *{label(finding)}:* {_text(finding.text)}"
        yield from (f"  - {_text(line)}" for line in finding.details if not line.startswith("Z3: "))
    if report.repair:
        yield f"- *repair:* {_text(report.repair)}"


def _text(plain: str) -> str:
    return plain.replace("*", r"\*")


if __name__ == "__main__":
    sys.stdout.buffer.write(page(verify(workers=cores())).encode())
