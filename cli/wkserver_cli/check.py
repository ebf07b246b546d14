"""`wkserver check`: hold a schedule or a certificate, from anywhere, to an instance."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated

import typer
from typer import Argument, Option

from wkserver.budget import Budget
from wkserver.errors import InputError, UndecidedError
from wkserver.exact import augmentation_factor
from wkserver.formats.json.answers import Answer
from wkserver.formats.json.conversion import JsonObject
from wkserver.formats.json.documents import VERSION
from wkserver.formats.json.files import read_answer
from wkserver.instance import Instance
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.options import Input, TimeLimit, grouped
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.paths import require_usable
from wkserver_cli.progress import showing_progress
from wkserver_cli.wording import exact, fleet
from wkserver_proofs.checkers import ScheduleCheck, Violation
from wkserver_proofs.optimality import OptimalityCheck, check_optimal
from wkserver_proofs.result_lines import AnswerCheck, check_answer

__all__ = ["command"]

_MOST_SHOWN = 20
_SECONDS_FOR_A_BOUND = 10
"""For seeking the optimum when the user has not asked for it, but a line states a bound on it."""


@dataclass
class _Findings:
    """What has been shown so far, for programs and for people. What has not is null."""

    data: JsonObject = field(
        default_factory=lambda: dict.fromkeys(["feasible", "cost", "servers_used"])
    )
    lines: list[str] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    def show(self, as_json: bool) -> None:
        if as_json:
            violations = [violation._asdict() for violation in self.violations]
            findings = {"violations": violations, "unchecked": self.unchecked}
            json_line({"version": VERSION, **self.data, **findings})
            return
        for line in [*self.lines, *map(str, self.violations[:_MOST_SHOWN])]:
            say(line)
        if rest := self.violations[_MOST_SHOWN:]:
            say(f"and {len(rest):,} more, which --json lists")
        if self.unchecked:
            say(f"stated, but not checked: {', '.join(self.unchecked)}")


@grouped
def command(
    source: Input,
    schedule: Annotated[
        str, Argument(metavar="SCHEDULE", help="A schedule, or one line of solve --json.")
    ],
    augmentation: Annotated[
        str, Option(metavar="C", help="Allow C times the servers, rounded down.")
    ] = "1",
    optimal: Annotated[bool, Option("--optimal", help="Check that nothing is cheaper.")] = False,
    time_limit: TimeLimit = None,
    as_json: JsonFlag = False,
) -> None:
    """Check that a schedule is feasible, and whatever else its file states.

    A certificate is checked in exact arithmetic, with no solver. It may come without moves.
    Any key that states something and was not checked is listed.

    \b
    Example:
      wkserver check examples/small.json examples/small-schedule.json --optimal
    """
    require_usable([source.file, schedule])
    factor = augmentation_factor(augmentation)
    instance, report = source.read()
    answer = read_answer(schedule, instance)
    if optimal and answer.schedule is None:
        raise InputError(f"{schedule}: --optimal is for a schedule, but there are no moves")
    for line in report.lines():
        (note if as_json else say)(line)
    budget = Budget.for_requests(len(instance.requests), time_limit, None)
    with showing_progress() as progress:
        hurried = time_limit is None and not optimal
        seconds = _SECONDS_FOR_A_BOUND if hurried else budget.remaining
        check = check_answer(instance, answer, factor, Budget(seconds, progress))
    findings = _Findings(violations=check.violations, unchecked=check.unchecked)
    _report_moves(findings, instance, check.schedule, factor)
    _report_bounds(findings, check)
    if optimal:
        findings.data["optimal"] = None
        try:
            verdict = check.optimality or _optimality(findings, instance, answer, factor, budget)
        except UndecidedError:
            findings.show(as_json)
            raise
        _report_optimality(findings, verdict)
    findings.show(as_json)
    if findings.violations:
        raise typer.Exit(CHECK_FAILED)


def _report_moves(
    findings: _Findings, instance: Instance, check: ScheduleCheck | None, factor: Fraction
) -> None:
    if check is None:
        findings.lines.append("there are no moves, so neither feasibility nor a cost was checked")
        return
    used = {str(weight): count for weight, count in check.servers_used.items()}
    findings.data.update(
        feasible=check.feasible, cost=check.cost, servers_used=used, method=check.method
    )
    findings.lines.append(
        f"{'feasible' if check.feasible else 'NOT feasible'} (by {check.method}): "
        f"cost {exact(check.cost)}, with servers {fleet(check.servers_used)}"
    )
    needed = max(Fraction(check.servers_used[c.weight], c.count) for c in instance.classes)
    if needed > factor:
        findings.lines.append(f"that many servers need --augmentation {exact(needed)}")


def _report_bounds(findings: _Findings, check: AnswerCheck) -> None:
    if check.certificate_bound is not None:
        findings.data["lower_bound"] = check.certificate_bound
        bounded = "LP" if check.schedule is None else "the optimum"
        bound = exact(check.certificate_bound)
        findings.lines.append(f"the certificate shows that {bounded} is at least {bound}")
    if check.bound_method is not None:
        findings.data["bound_method"] = check.bound_method
        findings.lines.append(f"the stated bound on the optimum holds (by {check.bound_method})")


def _optimality(
    findings: _Findings, instance: Instance, answer: Answer, factor: Fraction, budget: Budget
) -> OptimalityCheck | None:
    if findings.violations or answer.schedule is None:
        return None
    with showing_progress() as progress:
        return check_optimal(
            instance,
            answer.schedule,
            augmentation=factor,
            certificate=answer.certificate,
            time_limit=budget.remaining,
            progress=progress,
        )


def _report_optimality(findings: _Findings, check: OptimalityCheck | None) -> None:
    if check is None:
        findings.lines.append("optimality was not checked, as a check has failed already")
        return
    findings.data.update(optimal=check.optimal, optimal_method=check.method)
    findings.lines.append(f"{'optimal' if check.optimal else 'NOT optimal'} (by {check.method})")
    findings.violations += check.violations
