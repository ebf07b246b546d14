"""Every claim, and what it takes to state one's own.

>>> CLAIMS["eq-18:printed"].verify().verdict
'refuted'
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import replace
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
from wkserver_proofs.formal import Falsified, Proved, evaluates, proof_in
from wkserver_proofs.garbage import collecting_seldom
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

_SHARING_LEMMAS = (
    ("stage_one", "stage_two", "rounding", "belady", "scaling", "sharp"),
    ("relaxation", "flow", "paging", "online"),
)
"""Parts of `theorems`. A process remembers its lemmas, so one worker gets all of a group's proofs.

Any other part is a group by itself.
"""

_Piece = tuple[str, int]
"""The id of a claim, and the place of some evidence in its list."""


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
            for name, own in _share_out(claims, effort, pool):
                findings[name] = own
                budget.report("claims", len(findings), len(claims))
    reports = reports_of(claims, findings)
    return [reports[name] for name in chosen]


def export(ids: Iterable[str] = (), size: int = 0) -> Iterator[tuple[str, str]]:
    """A file name and an SMT-LIB script for each question that the kernel asks for these claims."""
    for name in known_ids(ids):
        with global_context():
            questions = [smt_lib(obligation) for obligation in _obligations(CLAIMS[name], size)]
        for proved in filter(None, map(proof_in, CLAIMS[name].evidence)):
            questions += [{"unsat": script} for script in proved.questions()]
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


def _share_out(
    claims: Sequence[Claim], effort: Effort | None, pool: Executor
) -> Iterator[tuple[str, tuple[Finding, ...]]]:
    """Each claim's id and findings, as soon as the workers have run all its evidence."""
    waiting = {claim.id: len(claim.evidence) for claim in claims}
    yield from ((name, ()) for name, size in waiting.items() if not size)
    found: defaultdict[str, dict[int, Finding]] = defaultdict(dict)
    jobs = {pool.submit(_findings, job, effort): job for job in _jobs(claims)}
    for future in as_completed(jobs):
        for (name, place), finding in zip(jobs[future], future.result(), strict=True):
            own = found[name]
            own[place] = finding
            if len(own) == waiting[name]:
                yield name, tuple(own[place] for place in sorted(own))


def _jobs(claims: Sequence[Claim]) -> list[list[_Piece]]:
    """First the proofs by groups, which take longest, and then the rest of each claim."""
    proofs: defaultdict[tuple[str, ...], list[_Piece]] = defaultdict(list)
    others: defaultdict[str, list[_Piece]] = defaultdict(list)
    for claim in claims:
        for place, evidence in enumerate(claim.evidence):
            proved = proof_in(evidence)
            job = proofs[_group_of(proved)] if proved else others[claim.id]
            job.append((claim.id, place))
    return [*sorted(proofs.values(), key=len, reverse=True), *others.values()]


def _group_of(proved: Proved) -> tuple[str, ...]:
    part = proved.proof.__module__.removeprefix("wkserver_proofs.theorems.").partition(".")[0]
    return next((group for group in _SHARING_LEMMAS if part in group), (part,))


def _findings(job: Sequence[_Piece], effort: Effort | None) -> list[Finding]:
    alone = (replace(CLAIMS[name], evidence=[CLAIMS[name].evidence[place]]) for name, place in job)
    with collecting_seldom():
        return [finding for claim in alone for finding in claim.findings(effort)]


def _obligations(claim: Claim, size: int) -> Iterator[Obligation]:
    for evidence in claim.evidence:
        if isinstance(evidence, Proof):
            yield from evidence.obligations()
        elif isinstance(evidence, Symbolic):
            yield from evidence.obligations(size)
