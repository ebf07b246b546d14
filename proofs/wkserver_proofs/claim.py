"""A claim with its evidence, and the verdict that running the evidence gives."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from wkserver.errors import LimitError, UndecidedError
from wkserver_proofs.evidence import Effort, Evidence, Finding

Verdict = Literal["proved", "bounded", "tested", "refuted", "undecided"]
_STRONGEST_FIRST: tuple[Verdict, ...] = ("proved", "bounded", "tested")


@dataclass(frozen=True)
class Claim:
    """An id that ends in `:printed` marks a statement as the paper has it, expected to be false."""

    id: str
    statement: str
    evidence: Sequence[Evidence]
    where: str = ""
    repair: str = ""

    def verify(self, effort: Effort | None = None) -> "Report":
        """Run all the evidence."""
        findings = tuple(_run(evidence, effort or Effort()) for evidence in self.evidence)
        return Report(self.id, self.statement, self.where, self.repair, findings)


def _run(evidence: Evidence, effort: Effort) -> Finding:
    try:
        return evidence.run(effort)
    except (UndecidedError, LimitError) as error:
        return Finding("partial", "unknown", str(error))
    except Exception as error:  # What is checked may crash; that is a finding too.
        return Finding("partial", "broken", f"the check raised {error!r}")


@dataclass(frozen=True)
class Report:
    """What one run of a claim's evidence found. `str` of it explains it."""

    id: str
    statement: str
    where: str
    repair: str
    findings: tuple[Finding, ...]

    @property
    def verdict(self) -> Verdict:
        """Refuted by any counterexample; else undecided by any failure; else the strongest kind."""
        return self._decision()[0]

    @property
    def scope(self) -> str:
        """How far the verdict reaches, or what stands in its way."""
        return self._decision()[1]

    @property
    def surprising(self) -> bool:
        """Whether evidence broke, or the verdict is the opposite of what the id announces."""
        if any(finding.status == "broken" for finding in self.findings):
            return True
        refuted = self.verdict == "refuted"
        return self.verdict != "undecided" and refuted != self.id.endswith(":printed")

    def _decision(self) -> tuple[Verdict, str]:
        for status in ("counterexample", "broken", "unknown"):
            for finding in self.findings:
                if finding.status == status:
                    return "refuted" if status == "counterexample" else "undecided", finding.text
        for verdict in _STRONGEST_FIRST:
            for finding in self.findings:
                if finding.kind == verdict:
                    return verdict, finding.text
        return "undecided", "there is no evidence for the whole claim"

    def __str__(self) -> str:
        entries = [("statement", self.statement), ("paper", self.where)]
        for finding in self.findings:
            entries += [(label(finding), finding.text), *(("", f"· {d}") for d in finding.details)]
        entries.append(("repair", self.repair))
        lines = (
            textwrap.fill(
                text,
                100,
                initial_indent=f"  {name:<11}",
                subsequent_indent=" " * (13 if name else 15),
            )
            for name, text in entries
            if text
        )
        return "\n".join([f"{self.id}: {self.verdict}", *lines])


def label(finding: Finding) -> str:
    """One word for a finding: its kind if it holds, and otherwise what became of it."""
    names = {"holds": finding.kind, "counterexample": "refuted"}
    return names.get(finding.status, finding.status)
