"""`wkserver check`: hold a schedule or a certificate, from anywhere, to an instance."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated

import typer
from typer import Argument, Option

from wkserver.errors import InputError, LimitError, UndecidedError
from wkserver.exact import augmentation_factor
from wkserver.formats.json.conversion import JsonObject
from wkserver.formats.json.documents import VERSION
from wkserver.formats.json.files import read_answer
from wkserver.formats.json.models import Answer
from wkserver.instance import Instance
from wkserver_cli.exits import CHECK_FAILED
from wkserver_cli.options import Input, TimeLimit, grouped
from wkserver_cli.output import JsonFlag, json_line, note, say
from wkserver_cli.paths import require_usable
from wkserver_cli.progress import showing_progress
from wkserver_cli.wording import exact, fleet
from wkserver_proofs.checkers import Violation, certificate_bound, check_schedule
from wkserver_proofs.optimality import check_optimal

__all__ = ["command"]

_MOST_SHOWN = 20


@dataclass
class _Findings:
    """What has been shown so far, for programs and for people. What has not is null."""

    data: JsonObject = field(
        default_factory=lambda: dict.fromkeys(["feasible", "cost", "servers_used"])
    )
    lines: list[str] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)

    def show(self, as_json: bool) -> None:
        if as_json:
            violations = [violation._asdict() for violation in self.violations]
            json_line({"version": VERSION, **self.data, "violations": violations})
            return
        for line in [*self.lines, *map(str, self.violations[:_MOST_SHOWN])]:
            say(line)
        if rest := self.violations[_MOST_SHOWN:]:
            say(f"and {len(rest):,} more, which --json lists")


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
    """Check that a schedule is feasible, and any cost and certificate that come with it.

    A certificate is checked in exact arithmetic, with no solver. It may come without moves.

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
    findings = _Findings()
    _check_moves(findings, instance, answer, factor)
    _check_certificate(findings, instance, answer, factor)
    if optimal:
        findings.data["optimal"] = None
        try:
            _check_optimal(findings, instance, answer, factor, time_limit)
        except UndecidedError:
            findings.show(as_json)
            raise
    findings.show(as_json)
    if findings.violations:
        raise typer.Exit(CHECK_FAILED)


def _check_moves(findings: _Findings, instance: Instance, answer: Answer, factor: Fraction) -> None:
    if answer.schedule is None:
        findings.lines.append("there are no moves, so neither feasibility nor a cost was checked")
        return
    check = check_schedule(instance, answer.schedule, augmentation=factor, stated_cost=answer.cost)
    used = {str(weight): count for weight, count in check.servers_used.items()}
    findings.data.update(
        feasible=check.feasible, cost=check.cost, servers_used=used, method=check.method
    )
    findings.lines.append(
        f"{'feasible' if check.feasible else 'NOT feasible'} (by {check.method}): "
        f"cost {exact(check.cost)}, with servers {fleet(check.servers_used)}"
    )
    findings.violations += check.violations
    needed = max(Fraction(check.servers_used[c.weight], c.count) for c in instance.classes)
    if needed > factor:
        findings.lines.append(f"that many servers need --augmentation {exact(needed)}")


def _check_certificate(
    findings: _Findings, instance: Instance, answer: Answer, factor: Fraction
) -> None:
    if answer.certificate is None:
        return
    integral, end = answer.schedule is not None, len(instance.requests)
    try:
        bound = certificate_bound(
            instance, answer.certificate, augmentation=factor, integral=integral
        )
    except LimitError:
        raise
    except InputError as error:
        findings.violations.append(Violation(end, f"the certificate is not valid: {error}"))
        return
    findings.data["lower_bound"] = bound
    bounded = "the optimum" if integral else "LP"
    findings.lines.append(f"the certificate shows that {bounded} is at least {exact(bound)}")
    if answer.lower_bound is not None and bound < answer.lower_bound:
        message = f"the certificate shows {bound}, not the stated {answer.lower_bound}"
        findings.violations.append(Violation(end, message))
    if not integral and answer.cost is not None and answer.cost < bound:
        message = f"the stated cost, {answer.cost}, is below the certificate's bound"
        findings.violations.append(Violation(end, message))


def _check_optimal(
    findings: _Findings, instance: Instance, answer: Answer, factor: Fraction, seconds: float | None
) -> None:
    if findings.violations or answer.schedule is None:
        findings.lines.append("optimality was not checked, as a check has failed already")
        return
    with showing_progress() as progress:
        check = check_optimal(
            instance,
            answer.schedule,
            augmentation=factor,
            certificate=answer.certificate,
            time_limit=seconds,
            progress=progress,
        )
    findings.data.update(optimal=check.optimal, optimal_method=check.method)
    findings.lines.append(f"{'optimal' if check.optimal else 'NOT optimal'} (by {check.method})")
    findings.violations += check.violations
