"""From an algorithm's name to its result."""

from collections.abc import Callable, Iterable
from typing import Unpack

from wkserver.algorithms import offline_results, online_results
from wkserver.algorithms.comparison import Comparison
from wkserver.algorithms.job import Job
from wkserver.algorithms.options import Options, read_options
from wkserver.errors import InputError, UndecidedError, unknown_name
from wkserver.instance import Instance
from wkserver.result import Result

Runner = Callable[[Job], Result]

_RUNNERS: dict[str, Runner] = {
    "optimum": offline_results.optimum,
    "lp": offline_results.lp,
    "rounding": offline_results.rounding,
    "scaling": offline_results.scaling,
    "online": online_results.online,
    "lru": online_results.lru,
    "work-function": online_results.work_function,
    "memoryless": online_results.memoryless,
}
ALGORITHMS = tuple(_RUNNERS)
"""The names that `solve` and `compare` know."""


def solve(instance: Instance, algorithm: str = "optimum", **options: Unpack[Options]) -> Result:
    """Run one of `ALGORITHMS` on the instance, with any of the `Options`.

    Bad input raises `InputError`. When the time limit runs out, an algorithm that has an answer
    gives it, marked as not certified, and one that has none raises `UndecidedError`.

    >>> solve(Instance.of("1@10,1@1", "ab" * 20)).cost
    Fraction(11, 1)
    """
    return compare(instance, [algorithm], **options).results[0]


def compare(
    instance: Instance, algorithms: str | Iterable[str] = (), **options: Unpack[Options]
) -> Comparison:
    """Run the named algorithms as `solve` does, but solve (LP) only once for all of them.

    With no names, run all of `ALGORITHMS`. One that does not suit the instance, or that runs out
    of time, is then left out with its reason, and raises no error.

    >>> comparison = compare(Instance.of("1@10,1@1", "ab" * 20))
    >>> print(comparison["optimum"].cost, comparison["online"].cost)
    11 2
    """
    names = [algorithms] if isinstance(algorithms, str) else list(algorithms)
    runners = {name: runner_for(name) for name in map(str, names)} or _RUNNERS
    job = Job(instance, read_options(instance, options))
    results = []
    left_out = {}
    for name, runner in runners.items():
        job.restart_clock()
        try:
            results.append(runner(job))
        except (InputError, UndecidedError) as error:
            if names:
                raise
            left_out[name] = str(error)
    return Comparison(tuple(results), left_out)


def runner_for(algorithm: str) -> Runner:
    """The function that runs an algorithm. An unknown name raises `InputError`."""
    if algorithm not in _RUNNERS:
        raise unknown_name("algorithm", algorithm, _RUNNERS)
    return _RUNNERS[algorithm]
