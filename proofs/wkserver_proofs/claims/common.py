"""What the claims share."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

import z3

from wkserver.errors import UndecidedError
from wkserver.instance import Instance
from wkserver.optimum import Optimum, optimum
from wkserver.relaxation import Relaxation, relax
from wkserver_proofs.kernel import Obligation, prove

ALL_SIZES = "all n, T, ℓ, k and weights"
POSITIVE_WEIGHTS = "all n, T, ℓ, k and positive weights"


def positive_part(term: z3.ArithRef) -> z3.ArithRef:
    """max(term, 0)."""
    return z3.If(term > 0, term, 0)


def floor(term: z3.ArithRef) -> z3.ArithRef:
    """⌊term⌋, as a real."""
    return z3.ToReal(z3.ToInt(term))


def together(*parts: Callable[[], Iterable[Obligation]]) -> Callable[[], Iterator[Obligation]]:
    """The obligations of several proofs, so that a theorem falls with any of its lemmas."""
    return lambda: (obligation for part in parts for obligation in part())


def holds(obligation: Obligation) -> bool:
    """For a witness or a replay: the kernel's answer, or `UndecidedError`."""
    outcome = prove(obligation)
    if outcome.status == "unknown":
        raise UndecidedError(outcome.detail)
    return outcome.status == "holds"


def at_most(value: Fraction | float, bound: Fraction | float, what: str) -> list[str]:
    """The problem to report, unless value ≤ bound."""
    return [] if value <= bound else [f"{what}: {value} > {bound}"]


@lru_cache(maxsize=4096)
def exact_relaxation(instance: Instance) -> Relaxation:
    """(LP), certified. Several claims ask for the same small instances."""
    lp = relax(instance)
    if not lp.certified:
        raise UndecidedError(f"(LP) is only known to be from {lp.lower_bound} to {lp.cost}")
    return lp


def exact_optimum(instance: Instance) -> Optimum:
    """The optimum, by the dynamic program (claim `optimum`)."""
    return optimum(instance, route="dynamic-program")
