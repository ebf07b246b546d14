"""The options of `solve` and `compare`: what they are, their defaults, and which are refused."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypedDict

from wkserver.budget import Progress
from wkserver.errors import InputError, unknown_name
from wkserver.exact import RationalLike, augmentation_factor, whole_number
from wkserver.fractional import FractionalSolution
from wkserver.instance import Instance
from wkserver.offline.parameters import read_epsilon


class Options(TypedDict, total=False):
    """The keyword arguments of `solve` and `compare`."""

    epsilon: RationalLike
    """For `rounding`; 1/2 by default."""
    parameters: Literal["repaired", "printed"]
    """For `rounding`, unless there is an augmentation."""
    augmentation: RationalLike | None
    """`optimum` gets ⌊C·k_j⌋ servers. `rounding` takes the best parameters within C > ℓ.
    `sharp` takes ⌊C⌋ ≥ ℓ, and 2ℓ by default."""
    round_weights: bool
    """Run `rounding`, `sharp`, `scaling` and `online` on weights rounded up to powers of 2. The
    results are in the true weights."""
    fractional: FractionalSolution | None
    """What `rounding`, `sharp` and `scaling` start from, in place of the solution of (LP)."""
    certificate: bool
    """Have `optimum` attach a dual solution even where its route needs none."""
    passes: int | None
    """How much work rents and the beam get, as a multiple of the usual amount."""
    seed: int
    """For `online`, `memoryless`, and one's own algorithm if it takes a `seed`; 0 by default."""
    time_limit: float | None
    """Seconds for each algorithm. By default only those that search have a limit (`optimum`, (LP)
    and `work-function`): 60, and 1 for each 500 requests."""
    progress: Progress | None
    """Is told how far each algorithm has come."""


@dataclass(frozen=True)
class Settings:
    """The `Options`, checked, and with a default for each that was not given."""

    epsilon: Fraction
    parameters: Literal["repaired", "printed"]
    augmentation: Fraction | None
    round_weights: bool
    fractional: FractionalSolution | None
    certificate: bool
    passes: int | None
    seed: int
    time_limit: float | None
    progress: Progress | None


def read_options(instance: Instance, options: Options) -> Settings:
    """Check the options, against each other and the instance. A bad one raises `InputError`."""
    for name in options:
        if name not in Options.__annotations__:
            raise unknown_name("option", name, Options.__annotations__)
    if not isinstance(instance, Instance):
        raise InputError("expected an Instance, from Instance.of or formats.read_instance")

    fractional = options.get("fractional")
    if not isinstance(fractional, FractionalSolution | None):
        raise InputError("fractional must be a FractionalSolution")
    if fractional is not None and fractional.instance != instance:
        raise InputError("the fractional solution belongs to another instance")

    augmentation = options.get("augmentation")
    parameters = options.get("parameters", "repaired")
    if parameters not in ("repaired", "printed"):
        raise unknown_name("parameters", str(parameters), ["repaired", "printed"])
    if parameters == "printed" and augmentation is not None:
        raise InputError(
            "an augmentation chooses its own parameters, so it cannot go with the printed ones"
        )

    return Settings(
        epsilon=read_epsilon(options.get("epsilon", "1/2")),
        parameters=parameters,
        augmentation=None if augmentation is None else augmentation_factor(augmentation),
        round_weights=options.get("round_weights", False),
        fractional=fractional,
        certificate=options.get("certificate", False),
        passes=options.get("passes"),
        seed=whole_number(options.get("seed", 0), "seed"),
        time_limit=options.get("time_limit"),
        progress=options.get("progress"),
    )
