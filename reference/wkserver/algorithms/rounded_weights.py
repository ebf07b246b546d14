"""The option `round_weights`: a run on weights that are powers of 2, told in the true weights."""

from collections.abc import Callable
from dataclasses import replace

from wkserver import powers
from wkserver.algorithms.job import Job
from wkserver.result import Guarantee, Result, RoundedRun

_ROUNDINGS = ("rounding", "sharp", "scaling")
DEPEND_ON_ELL = (*_ROUNDINGS, "online")
"""The algorithms whose guarantee grows with ℓ. Any other has nothing to gain from the option."""


def with_rounded_weights(job: Job, algorithm: str, runner: Callable[[Job], Result]) -> Result:
    """Run the algorithm on the rounded instance, and have the true servers make its moves.

    A rounding still starts from a solution in the true weights, so its guarantee is to that.
    """
    solution = job.solution if algorithm in _ROUNDINGS else None
    merged = None if solution is None else powers.rounded_solution(solution)
    instance = powers.rounded_instance(job.instance)
    rounded = runner(Job(instance, replace(job.settings, fractional=merged)))
    assert rounded.schedule is not None and rounded.guarantee is not None

    augmentation = powers.true_augmentation(job.instance, rounded.augmentation)
    schedule = powers.true_schedule(job.instance, rounded.schedule, augmentation)
    ratio = rounded.guarantee.ratio * powers.stretch(job.instance)
    return replace(
        job.result(algorithm, schedule),
        augmentation=augmentation,
        guarantee=Guarantee(ratio, "rounded-weights"),
        solution=solution,
        solution_certified=None if solution is None else job.solution_is_optimal,
        seed=rounded.seed,
        rounded=RoundedRun(instance, rounded),
    )
