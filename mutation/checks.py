"""What may kill a mutant: a test, or one piece of a claim's evidence."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import pytest

from mutation.mutants import digest
from wkserver.errors import UndecidedError
from wkserver_proofs.evidence import Effort, Evidence
from wkserver_proofs.formal import Proved
from wkserver_proofs.ledger import CLAIMS
from wkserver_proofs.logic import Unproved, Unsupported
from wkserver_proofs.logic.argument import SECONDS_A_STEP

_EFFORT = Effort(shrink=False)


class Check(NamedTuple):
    """`run` raises an exception if the check fails. A test's `version` changes with its file."""

    name: str
    kind: Literal["test", "evidence", "proof"]
    version: str
    run: Callable[[], None]


def failure_of(check: Check, in_kernel: bool) -> str | None:
    """Run the check, and name the exception by which it fails, if that says the code is wrong.

    It says nothing that Z3 gave no answer, since its time limit is by the clock. Nor does it that
    the reader of source does not know the mutant's Python, unless the reader is the mutant.
    """
    try:
        check.run()
    except (UndecidedError, pytest.skip.Exception):
        return None
    except Unsupported:
        return "Unsupported" if in_kernel else None
    except (Exception, SystemExit, pytest.fail.Exception) as error:
        return type(error).__name__
    return None


def from_test(item: pytest.Item) -> Check:
    """A test that pytest has collected."""

    def run() -> None:
        try:
            item.ihook.pytest_runtest_setup(item=item)
            item.ihook.pytest_runtest_call(item=item)
        finally:
            ended = pytest.CallInfo.from_call(lambda: None, "call")
            item.ihook.pytest_runtest_makereport(item=item, call=ended)  # `tmp_path` needs it.
            item.ihook.pytest_runtest_teardown(item=item, nextitem=None)

    return Check(item.nodeid, "test", digest(item.path.read_text(encoding="utf-8")), run)


def from_ledger() -> Iterator[Check]:
    """Each piece of evidence for each claim, at the default effort."""
    for claim in CLAIMS.values():
        for number, evidence in enumerate(claim.evidence, start=1):
            name = f"{claim.id}, evidence {number}"
            version = digest(f"{type(evidence).__name__} {claim.statement}")
            if isinstance(evidence, Proved):
                yield Check(name, "proof", version, partial(_prove, evidence))
            else:
                yield Check(name, "evidence", version, partial(_weigh, evidence))


def _prove(evidence: Proved) -> None:
    SECONDS_A_STEP.set(_EFFORT.time_limit)
    if not evidence.statement().is_shown_by(evidence.proof()):
        raise Unproved("the proof shows another statement")


def _weigh(evidence: Evidence) -> None:
    finding = evidence.run(_EFFORT)
    if finding.status == "unknown":
        raise UndecidedError(finding.text)
    is_expected = finding.kind == "refuted" and finding.status == "counterexample"
    if finding.status != "holds" and not is_expected:
        raise AssertionError(finding.text)
