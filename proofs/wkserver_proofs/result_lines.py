"""Hold each claim of a result line to its instance, or say that it was not checked.

A key counts as checked only once one of the steps below has found it true or false. So a key that
is new, or that nothing here understands, is reported as unchecked with no further work.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from wkserver.budget import Budget
from wkserver.display import counted
from wkserver.errors import InputError, LimitError, UndecidedError
from wkserver.formats.json.answers import Answer
from wkserver.instance import Instance
from wkserver_proofs.checkers import ScheduleCheck, Violation, certificate_bound, check_schedule
from wkserver_proofs.optimality import OptimalityCheck, beaten, search_below


@dataclass
class AnswerCheck:
    """What was found out about an answer. What was not looked into is None."""

    schedule: ScheduleCheck | None = None
    certificate_bound: Fraction | None = None
    """What the certificate shows, with the servers that the caller allows."""
    bound_method: str | None = None
    """What confirmed a lower bound for which the answer itself had no evidence."""
    optimality: OptimalityCheck | None = None
    """Of the moves, with the servers that the caller allows, if that came out on the way."""
    violations: list[Violation] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    """The keys that claim something, and were found neither true nor false."""


def check_answer(
    instance: Instance, answer: Answer, augmentation: Fraction, budget: Budget
) -> AnswerCheck:
    """Check every claim that can be checked from the instance and the answer.

    Args:
        instance: What the answer is to.
        answer: A schedule or a result line.
        augmentation: How many times the servers the moves may use, whatever the answer says.
        budget: For seeking the optimum, if the answer states a bound on it without evidence.
    """
    checker = _Checker(instance, answer, augmentation)
    checker.check_moves()
    checker.check_augmentation()
    checker.check_servers()
    checker.check_consistency()
    checker.check_certificate()
    if not checker.found.violations:
        # The stated augmentation, or the instance, may be past what the search takes.
        with suppress(UndecidedError, InputError):
            checker.check_unsupported_bounds(budget)
    return checker.found


class _Checker:
    def __init__(self, instance: Instance, answer: Answer, allowed: Fraction) -> None:
        self.instance = instance
        self.answer = answer
        self.allowed = allowed
        self.found = AnswerCheck(unchecked=list(answer.claims))
        # The answer's own claims are about the servers that it says it was made for.
        self.made_for = allowed
        if answer.augmentation is not None:
            self.made_for = max(answer.augmentation, Fraction(1))
        self.cost = answer.cost if answer.schedule is None else answer.schedule.cost

    def check_moves(self) -> None:
        """The moves are feasible, and cost what is stated."""
        if self.answer.schedule is None:
            return
        self.found.schedule = check_schedule(
            self.instance,
            self.answer.schedule,
            augmentation=self.allowed,
            stated_cost=self.answer.cost,
        )
        self.found.violations += self.found.schedule.violations
        self._mark_checked("moves", "cost")

    def check_augmentation(self) -> None:
        """The moves keep within the augmentation that the answer states."""
        stated = self.answer.augmentation
        if stated is None:
            return
        if stated < 1:
            self._refute(f"the stated augmentation, {stated}, is below 1", "augmentation")
        elif self.found.schedule is not None:
            used, most = self.found.schedule.servers_used, self._servers(stated)
            for weight in most:
                if used[weight] > most[weight]:
                    message = (
                        f"the moves use {counted(used[weight], 'server(s)')} of weight {weight}, "
                        f"but the stated augmentation, {stated}, allows {most[weight]}"
                    )
                    self._refute(message, "augmentation", weight=weight)
        self._mark_checked("augmentation")

    def check_servers(self) -> None:
        """`servers_used` counts the servers of the moves, or with no moves, all that there are."""
        stated = self.answer.servers_used
        if stated is None:
            return
        schedule = self.found.schedule
        right = self._servers(self.made_for) if schedule is None else schedule.servers_used
        for weight in dict.fromkeys([*right, *stated]):
            count, stated_count = right.get(weight, 0), stated.get(weight, 0)
            if count != stated_count:
                message = f"servers_used of weight {weight} is {count}, not {stated_count}"
                self._refute(message, "servers_used", weight=weight)
        self._mark_checked("servers_used")

    def check_consistency(self) -> None:
        """The lower bound is at most the cost, and equal to it if that is said to be certified."""
        bound = self.answer.stated_bound
        if bound is None or self.cost is None:
            return
        if self.found.schedule is not None and not self.found.schedule.feasible:
            return
        if bound > self.cost:
            message = f"the stated lower bound, {bound}, is above the cost, {self.cost}"
            self._refute(message, "lower_bound")
        elif bound < self.cost and self.answer.certified:
            message = f"the cost, {self.cost}, is stated as certified, but its bound is {bound}"
            self._refute(message, "certified")

    def check_certificate(self) -> None:
        """The certificate is valid, and shows what it is said to."""
        if self.answer.certificate is None:
            return
        try:
            self.found.certificate_bound = shown = self._certificate_bound(self.allowed)
        except LimitError:
            raise
        except InputError as error:
            self._refute(f"the certificate is not valid: {error}", "certificate")
            return
        self._mark_checked("certificate", "certificate_bound")
        if self.made_for > self.allowed:  # More servers can only lower the bound.
            shown = self._certificate_bound(self.made_for)

        promised = self.answer.lower_bound
        if promised is not None and shown < promised:
            self._refute(f"the certificate shows {shown}, not the stated {promised}")
        self._confirm_up_to(shown)

        if self.answer.schedule is None and self.cost is not None and self.cost < shown:
            self._refute(f"the stated cost, {self.cost}, is below the certificate's bound", "cost")

    def check_unsupported_bounds(self, budget: Budget) -> None:
        """Seek the optimum, for the bounds on it that no certificate has shown."""
        schedule = self.answer.schedule
        bounds = self._stated_bounds()
        open_bounds = {key: bounds[key] for key in bounds if key in self.found.unchecked}
        if schedule is None or not open_bounds:
            return
        highest = max(open_bounds.values())
        method, cheaper = search_below(self.instance.augmented(self.made_for), highest, budget)
        if cheaper is None:
            self.found.bound_method = method
            self._confirm_up_to(highest)
            if highest == schedule.cost and self.made_for == self.allowed:
                self.found.optimality = OptimalityCheck(True, method)
            return
        claim = "the cost is stated as certified"
        if not self.answer.certified:
            claim = f"the stated lower bound is {highest}"
        self._refute(f"{claim}, but a schedule of cost {cheaper.cost} exists", *open_bounds)
        if self.made_for <= self.allowed:
            self.found.optimality = beaten(schedule, cheaper)

    def _stated_bounds(self) -> dict[str, Fraction]:
        """By key, the values that the answer says nothing is below."""
        bounds = {}
        if self.answer.stated_bound is not None:
            bounds["lower_bound"] = self.answer.stated_bound
        if self.answer.certified and self.cost is not None:
            bounds["certified"] = self.cost
        return bounds

    def _confirm_up_to(self, shown: Fraction) -> None:
        """Nothing is below `shown`, which confirms every claim that asks no more."""
        if self.answer.stated_bound is not None and self.answer.stated_bound <= shown:
            self._mark_checked("lower_bound")
        # Without feasible moves, nothing shows that the cost can be reached.
        schedule = self.found.schedule
        is_optimal = schedule is not None and schedule.feasible and schedule.cost <= shown
        if is_optimal:
            self._mark_checked("certified")
        if is_optimal and self.answer.algorithm == "optimum":
            self._mark_checked("algorithm")

    def _certificate_bound(self, augmentation: Fraction) -> Fraction:
        assert self.answer.certificate is not None
        return certificate_bound(
            self.instance,
            self.answer.certificate,
            augmentation=augmentation,
            integral=self.answer.schedule is not None,
        )

    def _servers(self, augmentation: Fraction) -> dict[Fraction, int]:
        return {c.weight: math.floor(augmentation * c.count) for c in self.instance.classes}

    def _mark_checked(self, *keys: str) -> None:
        self.found.unchecked = [key for key in self.found.unchecked if key not in keys]

    def _refute(self, message: str, *keys: str, weight: Fraction | None = None) -> None:
        self._mark_checked(*keys)
        self.found.violations.append(Violation(len(self.instance.requests), message, None, weight))
