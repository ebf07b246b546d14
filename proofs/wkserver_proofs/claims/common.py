"""What the claims share."""

from functools import lru_cache

from wkserver.errors import UndecidedError
from wkserver.instance import Instance
from wkserver.optimum import Optimum, optimum
from wkserver.relaxation import Relaxation, relax
from wkserver_proofs.kernel import Obligation, prove

ALL_SIZES = "all n, T, ℓ, k and weights"
POSITIVE_WEIGHTS = "all n, T, ℓ, k and positive weights"


def holds(obligation: Obligation) -> bool:
    """For a witness or a replay: the kernel's answer, or `UndecidedError`."""
    outcome = prove(obligation)
    if outcome.status == "unknown":
        raise UndecidedError(outcome.detail)
    return outcome.status == "holds"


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
