"""Every claim, and what it takes to state one's own.

>>> CLAIMS["eq-18:printed"].verify().verdict
'refuted'
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import as_completed
from types import MappingProxyType

from wkserver.budget import Budget, Progress
from wkserver_proofs.answers import Bound
from wkserver_proofs.claim import Claim, Report, reports_of, with_dependencies
from wkserver_proofs.claims import (
    checking,
    comparators,
    conjecture,
    exact_gap,
    feasibility,
    flow,
    forms,
    gap,
    hardness,
    offline_printed,
    online,
    online_printed,
    paging,
    relaxation,
    rounding,
    routes,
    scaling,
    sharp,
    stage_one,
    stage_two,
    twins,
    warm_up,
)
from wkserver_proofs.evidence import Bounded, Effort, Finding, Proof, Symbolic, Tested
from wkserver_proofs.formal import Falsified, Proved, evaluates
from wkserver_proofs.kernel import Obligation, prove, smt_lib
from wkserver_proofs.logic.memory import forget
from wkserver_proofs.paper.lookup import claims_of, find_number
from wkserver_proofs.smt import global_context
from wkserver_proofs.workers import process_pool

__all__ = [
    "CLAIMS",
    "Bound",
    "Bounded",
    "Claim",
    "Effort",
    "Falsified",
    "Obligation",
    "Proof",
    "Proved",
    "Report",
    "Tested",
    "evaluates",
    "export",
    "global_context",
    "prove",
    "verify",
]

_IN_THE_PAPERS_ORDER = (
    relaxation,
    forms,
    hardness,
    warm_up,
    gap,
    stage_one,
    stage_two,
    rounding,
    scaling,
    offline_printed,
    flow,
    paging,
    online,
    online_printed,
    conjecture,
    sharp,
    exact_gap,
    feasibility,
    routes,
    twins,
    comparators,
    checking,
)
CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {claim.id: claim for module in _IN_THE_PAPERS_ORDER for claim in module.CLAIMS}
)


def verify(
    ids: Iterable[str] = (),
    effort: Effort | None = None,
    *,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Report]:
    """Verify these claims, or all. With more than one worker, they run in other processes.

    A script needs no main guard for that. The claims that they rest on are run too, once each, and
    are found in `Report.rests_on`. In place of an id, a number of the paper such as "Lemma 4.2" or
    "(19)" selects all its claims.
    """
    chosen, budget = known_ids(ids), Budget(progress=progress)
    claims = with_dependencies(CLAIMS[name] for name in chosen)
    findings: dict[str, tuple[Finding, ...]] = {}
    forget()  # The code may have changed since a lemma about it was last proved.
    if min(workers, len(chosen)) <= 1:
        for claim in claims:
            budget.report("claims", len(findings), len(claims))
            findings[claim.id] = claim.findings(effort)
    else:
        with process_pool(min(workers, len(chosen))) as pool:
            names = {pool.submit(_findings, claim.id, effort): claim.id for claim in claims}
            for future in as_completed(names):
                findings[names[future]] = future.result()
                budget.report("claims", len(findings), len(claims))
    reports = reports_of(claims, findings)
    return [reports[name] for name in chosen]


def export(ids: Iterable[str] = (), size: int = 0) -> Iterator[tuple[str, str]]:
    """A file name and an SMT-LIB script for each question that the kernel asks for these claims."""
    for name in known_ids(ids):
        with global_context():
            questions = [smt_lib(obligation) for obligation in _obligations(CLAIMS[name], size)]
        for evidence in CLAIMS[name].evidence:
            if isinstance(evidence, Proved):
                questions += [{"unsat": script} for script in evidence.questions()]
        for number, scripts in enumerate(questions, start=1):
            for answer, script in scripts.items():
                yield f"{file_stem(name)}.{number:02}.{answer}.smt2", script


def known_ids(ids: Iterable[str]) -> list[str]:
    """The ids, once each, or all if there are none. A number of the paper stands for its claims.

    >>> known_ids(["Lemma 4.2(iii)", "lemma-4.1"])
    ['lemma-4.2-iii', 'lemma-4.2-iii:printed', 'lemma-4.1']
    """
    chosen: list[str] = []
    for name in [ids] if isinstance(ids, str) else ids:
        chosen += [name] if name in CLAIMS else claims_of(find_number(name, CLAIMS), CLAIMS)
    return list(dict.fromkeys(chosen)) or list(CLAIMS)


def file_stem(name: str) -> str:
    """An id in a form that every file system takes."""
    return re.sub(r"[^\w.-]", "-", name)


def _findings(name: str, effort: Effort | None) -> tuple[Finding, ...]:
    return CLAIMS[name].findings(effort)


def _obligations(claim: Claim, size: int) -> Iterator[Obligation]:
    for evidence in claim.evidence:
        if isinstance(evidence, Proof):
            yield from evidence.obligations()
        elif isinstance(evidence, Symbolic):
            yield from evidence.obligations(size)
