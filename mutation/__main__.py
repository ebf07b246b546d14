"""Mutate the plain algorithms, the checkers and the kernel, and see what notices.

The exit status is 1 if a survivor has no reason in mutation/survivors/, if a reason is stale, if a
check fails on the unchanged code, or if a run of everything kills less than 95%.
"""

import argparse
import inspect
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

import hypothesis
import pytest
from hypothesis import Phase, strategies

from mutation import checks, report, survivors
from mutation.campaign import Campaign
from mutation.memory import FOLDER, Fate, recall
from mutation.mutants import Found, Mutant, digest, mutants_of
from mutation.scope import AREAS, LEFT_OUT, ROOT, TESTS, files_of

_SECONDS_IF_LISTED = 1
_SECONDS_IF_LISTED_AGAIN = 0.02
"""A later run goes on with the cheapest checks that the mutant has not yet passed."""
_SECONDS_BETWEEN_SAVES = 60
_GENERATOR = version("mutmut") + (ROOT / "mutation" / "mutants.py").read_text(encoding="utf-8")


class Run:
    """A plugin that takes over from pytest once the tests are collected."""

    def __init__(self, only: Sequence[str], seconds: float, afresh: bool) -> None:
        self.succeeded = False
        self._only, self._seconds, self._afresh = only, seconds, afresh
        self._memory = recall()
        self._reasons = survivors.reasons()
        files = [file for area in AREAS for file in files_of(area)]
        self._sources = {file: (ROOT / file).read_text(encoding="utf-8") for file in files}
        self._found = {file: self._mutants_of(file) for file in files}

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        """Settle the chosen mutants, and report on them."""
        if session.testsfailed:
            raise session.Interrupted("some tests could not be collected")
        mutants = [mutant for found in self._found.values() for mutant in found.mutants]
        all_checks = [*map(checks.from_test, session.items), *checks.from_ledger()]
        _warm_up()
        campaign = Campaign(self._sources, mutants, all_checks, self._memory)
        fates: dict[Mutant, Fate] = {}
        try:
            campaign.survey_all()
            saved = time.monotonic()
            for number, mutant in enumerate(m for m in mutants if self._is_chosen(m.name)):
                if time.monotonic() > saved + _SECONDS_BETWEEN_SAVES:
                    self._memory.save()
                    saved = time.monotonic()
                    print(f"{number} done, now in {mutant.place}", file=sys.stderr)
                fates[mutant] = self._settle(campaign, mutant)
        finally:
            self._memory.save()
        self._report(campaign, fates)
        return True

    def _mutants_of(self, file: str) -> Found:
        key = digest(file + self._sources[file] + _GENERATOR)
        if key not in self._memory.found:
            self._memory.found[key] = mutants_of(file, self._sources[file])
        return self._memory.found[key]

    def _is_chosen(self, name: str) -> bool:
        return not self._only or any(part in name for part in self._only)

    def _settle(self, campaign: Campaign, mutant: Mutant) -> Fate:
        """A proof may break on a change that is harmless, so none is tried on a listed mutant."""
        is_listed = mutant.name in self._reasons
        is_again = mutant.name in self._memory.fates and not self._afresh
        if_listed = _SECONDS_IF_LISTED_AGAIN if is_again else _SECONDS_IF_LISTED
        seconds = min(self._seconds, if_listed) if is_listed else self._seconds
        return campaign.settle(mutant, seconds, proofs=not is_listed, afresh=self._afresh)

    def _report(self, campaign: Campaign, fates: dict[Mutant, Fate]) -> None:
        alive = {mutant.name: mutant for mutant, fate in fates.items() if fate.killer is None}
        unexplained = [mutant for name, mutant in alive.items() if name not in self._reasons]
        stale = [name for name in self._reasons if self._is_chosen(name) and name not in alive]
        problems = {
            "These survive, and have no reason": list(report.as_entries(unexplained)),
            "These have a reason, but are killed or gone": stale,
            "These checks fail on the unchanged code": sorted(campaign.failing),
        }
        for heading, lines in problems.items():
            if lines:
                print(f"{heading}:", *lines, "", sep="\n")
        if not fates:
            print("No mutant has such a name.")
            return
        print(*report.table(fates, self._reasons), sep="\n")
        print(report.killers(fates, {check.name: check.kind for check in campaign.checks.values()}))
        if not self._only:
            in_messages = sum(found.in_messages for found in self._found.values())
            print(f"Another {in_messages} only change a message, and were left out.")
        is_enough = bool(self._only) or report.share_killed(fates) >= report.GOAL
        self.succeeded = is_enough and not any(problems.values())


def _warm_up() -> None:
    """Do once what each child would otherwise do for itself."""
    inspect.getmodule(compile("", "<no module>", "exec"))  # It makes an index of all modules.
    hypothesis.find(strategies.integers(), lambda number: number > 0)


def main() -> int:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the names of the mutants to try")
    parser.add_argument(
        "--seconds", type=float, default=30, help="the CPU time to spend on one mutant (30)"
    )
    parser.add_argument(
        "--afresh", action="store_true", help="take earlier results only as hints for the order"
    )
    options = parser.parse_args()
    # The tests' own profile inherits this. A failure is enough, and need not be shrunk.
    hypothesis.settings.register_profile(
        "mutants", phases=[Phase.explicit, Phase.generate], report_multiple_bugs=False
    )
    hypothesis.settings.load_profile("mutants")
    run = Run(options.only, options.seconds, options.afresh)
    quiet = ["-qq", "--capture=no", "--assert=plain", "-p", "no:cacheprovider", "-p", "no:xdist"]
    paths = [str(ROOT / path) for path in TESTS]
    paths += [f"--ignore={ROOT / path}" for path in LEFT_OUT]
    FOLDER.mkdir(exist_ok=True)
    pytest.main([*quiet, f"--basetemp={FOLDER / 'files'}", *paths], plugins=[run])
    return 0 if run.succeeded else 1


if __name__ == "__main__":
    sys.exit(main())
