"""The table of a run, and what is left to be done."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from mutation.memory import Fate
from mutation.mutants import Mutant
from mutation.scope import AREAS, files_of
from mutation.trials import ENDLESS

GOAL = 0.95
_ARGUMENTS = "argument.removal"


def share_killed(fates: Mapping[Mutant, Fate]) -> float:
    """Of all the mutants, those that change no behaviour included."""
    return sum(fate.killer is not None for fate in fates.values()) / len(fates)


def table(fates: Mapping[Mutant, Fate], reasons: Mapping[str, str]) -> Iterator[str]:
    """A row for each area, for all, and for all but the mutants that are the easiest to kill."""
    rows = {}
    for area in AREAS:
        files = files_of(area)
        rows[area] = {mutant: fate for mutant, fate in fates.items() if mutant.file in files}
    rows["all"] = dict(fates)
    rows["all but arguments"] = {m: fate for m, fate in fates.items() if m.operator != _ARGUMENTS}
    yield f"{'':18}{'mutants':>9}{'killed':>9}{'harmless':>10}{'open':>7}{'share':>8}"
    for name, own in rows.items():
        if own:
            alive = [mutant for mutant, fate in own.items() if fate.killer is None]
            harmless = sum(mutant.name in reasons for mutant in alive)
            yield (
                f"{name:18}{len(own):9}{len(own) - len(alive):9}{harmless:10}"
                f"{len(alive) - harmless:7}{share_killed(own):8.1%}"
            )


def killers(fates: Mapping[Mutant, Fate], kinds: Mapping[str, str]) -> str:
    """A sentence that counts the mutants by what was the first to kill them."""
    counts = Counter(
        ENDLESS if fate.how == ENDLESS else kinds[fate.killer[0]]
        for fate in fates.values()
        if fate.killer
    )
    return (
        f"The first to fail was a test for {counts['test']}, a claim's runs for "
        f"{counts['evidence']} and a proof for {counts['proof']}; {counts[ENDLESS]} did not end."
    )


def as_entries(mutants: Sequence[Mutant]) -> Iterator[str]:
    """The mutants, function by function."""
    for place, own in groupby(mutants, lambda mutant: mutant.place):
        yield place
        yield from (f"    {mutant.change}" for mutant in own)
