"""A claim with its evidence, and the verdict that running the evidence gives."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from wkserver.display import brief, html_table, printable
from wkserver.errors import InputError, LimitError, UndecidedError, unknown_name
from wkserver_proofs.evidence import Effort, Evidence, Finding
from wkserver_proofs.garbage import collecting_seldom
from wkserver_proofs.logic.memory import forget
from wkserver_proofs.smt import global_context

Verdict = Literal["proved", "outlined", "bounded", "tested", "refuted", "undecided"]
_STRONGEST_FIRST: tuple[Verdict, ...] = ("proved", "outlined", "bounded", "tested")
_WORDS_UNCHECKED = "Only the formula was checked, and not that these words say the same."


class Definition(Protocol):
    """A function or a class."""

    __module__: str
    __qualname__: str


class Standing(NamedTuple):
    """What the refutation of a printed statement counts as, and why. Only a slip is an error."""

    kind: Literal["slip", "consequence", "convention", "conjecture"]
    reason: str


@dataclass(frozen=True)
class Claim:
    """A statement in words, and the evidence for or against it.

    An id that ends in `:printed` marks a literal reading of the paper, expected to be false.
    `counts_as` says how much that weighs against the paper.

    `depends_on` lists what the claim's argument uses: ids of the ledger's claims, or claims of
    one's own. The claim falls with any of them, and is never stronger than the weakest. `code`
    lists the functions and classes that it is about.
    """

    id: str
    statement: str
    evidence: Sequence[Evidence]
    where: str = ""
    repair: str = ""
    depends_on: Sequence["str | Claim"] = ()
    code: Sequence[Definition] = ()
    counts_as: Standing | None = None

    def verify(self, effort: Effort | None = None) -> "Report":
        """Run all the evidence, and that of every claim that this one rests on."""
        claims = with_dependencies([self])
        forget()  # The code may have changed since a lemma about it was last proved.
        findings = {claim.id: claim.findings(effort) for claim in claims}
        return reports_of(claims, findings)[self.id]

    def findings(self, effort: Effort | None = None) -> tuple[Finding, ...]:
        """Run this claim's own evidence alone."""
        return tuple(_run(evidence, effort or Effort()) for evidence in self.evidence)

    def dependencies(self) -> list["Claim"]:
        """The claims that `depends_on` names."""
        return [_in_ledger(used) if isinstance(used, str) else used for used in self.depends_on]

    def __repr__(self) -> str:
        return f"<Claim {printable(self.id)}: {brief(self.statement)}>"


def _in_ledger(name: str) -> Claim:
    from wkserver_proofs.ledger import CLAIMS  # The ledger is made of claims, so it imports this.

    if name not in CLAIMS:
        raise unknown_name("claim", name, CLAIMS)
    return CLAIMS[name]


def _run(evidence: Evidence, effort: Effort) -> Finding:
    try:
        with global_context(), collecting_seldom():  # Evidence may build Z3 terms anywhere.
            return evidence.run(effort)
    except (UndecidedError, LimitError) as error:
        return Finding("partial", "unknown", str(error))
    except Exception as error:  # What is checked may crash; that is a finding too.
        return Finding("partial", "broken", f"the check raised {error!r}")


def with_dependencies(claims: Iterable[Claim]) -> list[Claim]:
    """The claims and all that they rest on, once each, and each after those that it uses."""
    ordered: dict[str, Claim] = {}

    def visit(claim: Claim, users: tuple[str, ...]) -> None:
        if claim.id in users:
            raise InputError(f"a claim rests on itself: {' → '.join([*users, claim.id])}")
        if claim.id not in ordered:
            for used in claim.dependencies():
                visit(used, (*users, claim.id))
            ordered[claim.id] = claim
        elif ordered[claim.id] is not claim:
            raise InputError(f"two different claims have the id {claim.id!r}")

    for claim in claims:
        visit(claim, ())
    return list(ordered.values())


def reports_of(
    claims: Sequence[Claim], findings: Mapping[str, tuple[Finding, ...]]
) -> dict[str, "Report"]:
    """A report for each id, from claims in the order of `with_dependencies`, and their findings."""
    reports: dict[str, Report] = {}
    for claim in claims:
        reports[claim.id] = Report(
            claim.id,
            claim.statement,
            claim.where,
            claim.repair,
            findings[claim.id],
            rests_on=tuple(reports[used.id] for used in claim.dependencies()),
            code=tuple(f"{part.__module__}:{part.__qualname__}" for part in claim.code),
            counts_as=claim.counts_as,
        )
    return reports


@dataclass(frozen=True)
class Report:
    """What one run of a claim's evidence found. `str` of it explains it.

    `rests_on` has the reports of the claims that it depends on, and `code` names the functions
    that it is about, as `module:name`.
    """

    id: str
    statement: str
    where: str
    repair: str
    findings: tuple[Finding, ...]
    rests_on: tuple["Report", ...] = ()
    code: tuple[str, ...] = ()
    counts_as: Standing | None = None

    @property
    def verdict(self) -> Verdict:
        """Refuted by any counterexample; else undecided by any failure; else the strongest kind.

        It is then lowered to the weakest verdict among the claims that this one rests on. If one
        of those is refuted, this one is undecided: it has lost its proof, but may still be true.
        """
        return self._decision()[0]

    @property
    def scope(self) -> str:
        """How far the verdict reaches, or what stands in its way."""
        return self._decision()[1]

    @property
    def formal(self) -> str | None:
        """The formula that was proved, if any. "Proved" speaks of it, and never of `statement`."""
        formulas = [
            finding.formal
            for finding in self.findings
            if finding.formal and finding.kind == "proved" and finding.status == "holds"
        ]
        return "\n".join(formulas) or None

    @property
    def depends_on(self) -> tuple[str, ...]:
        """The ids of the claims that this one uses directly."""
        return tuple(used.id for used in self.rests_on)

    @property
    def surprising(self) -> bool:
        """Whether evidence broke, a claim under it fell, or the verdict goes against the id."""
        if any(finding.status == "broken" for finding in self.findings):
            return True
        if any(used.surprising or used.verdict == "refuted" for used in self.rests_on):
            return True
        refuted = self.verdict == "refuted"
        return self.verdict != "undecided" and refuted != self.id.endswith(":printed")

    def entries(self) -> Iterator[tuple[str, str]]:
        """The explanation, as labels with their texts. A detail has an empty label."""
        if any(finding.formal for finding in self.findings):
            yield "in words", self.statement
            yield "", _WORDS_UNCHECKED
        else:
            yield "statement", self.statement
        yield "paper", self.where
        yield "code", ", ".join(self.code)
        yield "rests on", ", ".join(f"{used.id} ({used.verdict})" for used in self.rests_on)
        for finding in self.findings:
            yield label(finding), finding.text
            yield "formula", finding.formal or ""
            yield from (("", detail) for detail in finding.details)
        if self.counts_as and self.verdict == "refuted":
            yield "counts as", f"a {self.counts_as.kind}. {self.counts_as.reason}"
        yield "repair", self.repair

    def _decision(self) -> tuple[Verdict, str]:
        verdict, scope = self._own_decision()
        for used in self.rests_on:
            if verdict not in _STRONGEST_FIRST:
                break
            if used.verdict not in _STRONGEST_FIRST:
                verdict, scope = "undecided", f"it rests on {used.id}, which is {used.verdict}"
            elif _STRONGEST_FIRST.index(used.verdict) > _STRONGEST_FIRST.index(verdict):
                verdict, scope = used.verdict, f"as far as {used.id} reaches: {used.scope}"
        return verdict, scope

    def _own_decision(self) -> tuple[Verdict, str]:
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
        paragraphs = [_paragraph(name, text) for name, text in self.entries() if text]
        return "\n".join([f"{self.id}: {self.verdict}", *paragraphs])

    def __repr__(self) -> str:
        return f"<Report on {printable(self.id)}: {self.verdict}>"

    def _repr_html_(self) -> str:
        rows = [(name, text) for name, text in self.entries() if text]
        return html_table(f"{self.id}: {self.verdict}", [], rows, whole=True)


def _paragraph(name: str, text: str) -> str:
    """The text beside its label. A formula keeps its own lines, and any other text is filled."""
    margin = f"  {name:<11}"
    if name == "formula":
        return margin + text.replace("\n", "\n" + " " * len(margin))
    if not name:
        margin += "· "
    return textwrap.fill(text, 100, initial_indent=margin, subsequent_indent=" " * len(margin))


def tally_of_refutations(reports: Iterable[Report]) -> str:
    """A sentence that sorts the refuted readings of the paper by what they count as."""
    kinds = Counter(r.counts_as.kind for r in reports if r.counts_as and r.verdict == "refuted")
    return (
        f"Of the refuted, {kinds['slip']} are slips in the paper, {kinds['consequence']} follow "
        f"from those, {kinds['convention']} are conventions that it leaves to the reader, and "
        f"{kinds['conjecture']} is the stronger form of a conjecture."
    )


def label(finding: Finding) -> str:
    """One word for a finding: its kind if it holds, and otherwise what became of it."""
    names = {"holds": finding.kind, "counterexample": "refuted"}
    return names.get(finding.status, finding.status)
