"""The verdicts on all claims, in a summary that fits a screen."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wkserver_proofs.claim import Report, Verdict

_WIDTH = 80
_MEANINGS: dict["Verdict", str] = {
    "proved": "a formula was derived for all sizes",
    "outlined": "Z3 checked the steps, and unchecked prose joins them",
    "bounded": "every input up to a stated size was checked",
    "tested": "a stated number of cases passed",
    "refuted": "a counterexample was replayed in exact arithmetic",
    "undecided": "a check broke, or ran out of time",
}
_THEOREMS = {
    "theorem-1.1": "Theorem 1.1, its reduction from vertex cover",
    "theorem-1.2": "Theorem 1.2, the integrality gap",
    "theorem-1.3": "Theorem 1.3, the offline algorithm",
    "theorem-1.4": "Theorem 1.4, the online algorithm, with its flow in exact reals",
}


def summary(reports: Sequence["Report"]) -> Iterator[str]:
    """How many claims have each verdict, those of the four theorems, and whatever went wrong."""
    from wkserver_proofs.claim import tally_of_refutations

    counts = Counter(report.verdict for report in reports)
    yield f"The {len(reports)} claims have these verdicts:"
    for verdict, meaning in _MEANINGS.items():
        if counts[verdict]:
            yield f"  {counts[verdict]:>2} {verdict:<10} {meaning}"
    yield ""
    if theorems := [report for report in reports if report.id in _THEOREMS]:
        yield "With the paper's slips repaired, and apart from running times:"
        for report in theorems:
            yield f"  {report.verdict:<13} {_THEOREMS[report.id]}"
        yield ""
    yield from wrapped(tally_of_refutations(reports))
    yield ""
    troubles = [report for report in reports if report.surprising or report.verdict == "undecided"]
    for report in troubles:
        yield from wrapped(f"Not as expected: {report.id} is {report.verdict} ({report.scope}).")
    if not troubles:
        yield "Every verdict is as expected: only ids that end in :printed are refuted."
    yield "`wkserver verify --list` lists the claims, and `wkserver verify 4.1` explains"
    yield "those of Lemma 4.1, with their statements and all their evidence."


def wrapped(text: str, width: int = _WIDTH) -> list[str]:
    """The lines of a paragraph, in which no id is broken."""
    return textwrap.wrap(text, width, break_on_hyphens=False, break_long_words=False)
